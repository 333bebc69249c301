"""Seats a complete path of blocks in sorted order, which needs no table and no model."""

from collections import Counter

from hdgmodel.model.outcome import Seating, seating_of

from .kernel import BLUE, HEADS, HIGHEST, LARGEST_HARMLESS, RED, TIMES, tempts_either
from .line import Line
from .paths import Path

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


def sorted_seating(line: Line, path: Path) -> Seating | None:
    """Seats everyone in the order of the line. Returns None if the path has survived only by trusting a host."""
    coalitions = []
    for block, surviving in zip(path.blocks, path.parts):
        # In sorted order nobody sits in a host, so rules 1 to 3 have to hold without their exception.
        others = [other for other in path.blocks if other is not block]
        allowed = [
            part
            for part in surviving
            if not any(tempts_either(line.problem, other, block, part, trusts_hosts=False) for other in others)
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
