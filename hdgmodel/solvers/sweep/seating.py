"""Turns a complete path of blocks into a stable outcome, if it has one."""

from collections import Counter
from dataclasses import replace

from hdgmodel.model.condition import Or
from hdgmodel.model.expression import Compare, Every, Expression, HeadsOf, Linear, Node
from hdgmodel.model.outcome import Seating, seating_of

from ..job import Job
from ..protocol import Verdict
from .kernel import BLUE, HEADS, HIGHEST, RED, SPARING, TIMES, part_cell, tempts_either
from .line import Line

Block = list[int]


def _split(block: Block, allowed: list[int]) -> list[int] | None:
    """Returns parts that add up to the block, of which only the first may tempt its members."""
    sums: dict[int, list[int]] = {0: []}
    for total in range(1, block[TIMES] + 1):
        part = next((part for part in allowed if part <= block[SPARING] and total - part in sums), None)
        if part is not None:
            sums[total] = [part, *sums[total - part]]
    return next(([part, *sums[block[TIMES] - part]] for part in reversed(allowed) if block[TIMES] - part in sums), None)


def sorted_seating(line: Line, blocks: list[Block], banned: list[int]) -> Seating | None:
    """Seats everyone in the order of the line. Returns None if the path has survived only by trusting a host."""
    coalitions = []
    for block in blocks:
        others = [other for other in blocks if other is not block]
        allowed = [
            part
            for part in range(1, block[TIMES] + 1)
            if not banned[part_cell(block, part)]
            and not any(tempts_either(line.problem, other, block, part, trusts_hosts=False) for other in others)
        ]
        if (parts := _split(block, allowed)) is None:
            return None
        # The first part gets the agents who are keenest on their own color, whom its offers might tempt.
        red, blue = block[HIGHEST + RED], block[HIGHEST + BLUE]
        for part in parts:
            reds, blues = part * block[HEADS + RED], part * block[HEADS + BLUE]
            agents = [*range(red, red - reds, -1), *range(blue, blue + blues)]
            coalitions.append((Counter(line.class_of[agent] for agent in agents), 1))
            red, blue = red - reds, blue + blues
    return seating_of(coalitions)


def any_seating(job: Job, palettes: frozenset[tuple[int, int]]) -> Verdict:
    """Decides exactly whether a stable outcome has only these palettes, by the shape formulation on them alone."""
    from ..cpsat import SHAPE

    red, blue = map(HeadsOf, job.game.heads)
    has_palette: list[Node] = [Compare(Linear(((red, b), (blue, -r))), "==") for r, b in sorted(palettes)]
    game = replace(job.game, constraints=(Expression.of("the palettes of a path", Every(Or(tuple(has_palette)))),))
    return SHAPE.solve(Job(replace(job.question, game=game), seed=job.seed))
