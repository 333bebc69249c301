"""Turns a complete path of blocks into a stable outcome, if it has one."""

from collections import Counter
from dataclasses import replace

from hdgmodel.model.condition import Or
from hdgmodel.model.expression import Compare, Every, Expression, HeadsOf, Linear, Node
from hdgmodel.model.outcome import Seating, seating_of

from ..job import Job
from ..protocol import Verdict
from .kernel import BLUE, HEADS, HIGHEST, LARGEST_HARMLESS, RED, TIMES, part_cell, tempts_either
from .line import Line

Block = list[int]


def _split(block: Block, allowed: list[int]) -> list[int] | None:
    """Returns parts that add up to the block, of which only the first may tempt its members (rule 4)."""
    times = block[TIMES]
    harmless = [part for part in allowed if part <= block[LARGEST_HARMLESS]]

    # For each total that harmless parts can add up to, one way to do so.
    sums: dict[int, list[int]] = {0: []}
    for total in range(1, times + 1):
        for part in harmless:
            if total - part in sums:
                sums[total] = [part, *sums[total - part]]
                break

    for first in reversed(allowed):
        rest = times - first
        if rest in sums:
            return [first, *sums[rest]]
    return None


def sorted_seating(line: Line, blocks: list[Block], banned: list[int]) -> Seating | None:
    """Seats everyone in the order of the line. Returns None if the path has survived only by trusting a host."""
    coalitions = []
    for block in blocks:
        # In sorted order nobody sits in a host, so rules 1 to 3 have to hold without their exception.
        others = [other for other in blocks if other is not block]
        allowed = [
            part
            for part in range(1, block[TIMES] + 1)
            if not banned[part_cell(block, part)]
            and not any(tempts_either(line.problem, other, block, part, trusts_hosts=False) for other in others)
        ]
        parts = _split(block, allowed)
        if parts is None:
            return None

        # The first part gets the agents who are keenest on their own color, whom its offers might tempt.
        red = block[HIGHEST + RED]
        blue = block[HIGHEST + BLUE]
        for part in parts:
            reds = part * block[HEADS + RED]
            blues = part * block[HEADS + BLUE]
            agents = [*range(red, red - reds, -1), *range(blue, blue + blues)]
            members = Counter(line.class_of[agent] for agent in agents)
            coalitions.append((members, 1))
            red -= reds
            blue += blues
    return seating_of(coalitions)


def any_seating(job: Job, palettes: frozenset[tuple[int, int]]) -> Verdict:
    """Decides exactly whether a stable outcome has only these palettes, by the shape formulation on them alone."""
    from ..cpsat import SHAPE

    red, blue = map(HeadsOf, job.game.heads)
    has_palette: list[Node] = []
    for reds, blues in sorted(palettes):
        # A coalition has this palette if red * blues - blue * reds is 0.
        difference = Linear(((red, blues), (blue, -reds)))
        has_palette.append(Compare(difference, "=="))

    only_these = Expression.of("the palettes of a path", Every(Or(tuple(has_palette))))
    game = replace(job.game, constraints=(only_these,))
    question = replace(job.question, game=game)
    return SHAPE.solve(Job(question, seed=job.seed, probing=job.probing))
