"""Turns a complete path into an outline: a table of just the parts that its blocks may use."""

import numpy as np

from hdgmodel.errors import InternalError
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.rank_table import never, rank_table
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.rows import allowed_by_constraints
from hdgmodel.solvers.shared.shapes.table import ShapeTable

from ..multisets.outlines import Block, Outline, outline_of
from .kernel import BLUE, HEADS, LARGEST_HARMLESS, RED, SIZE, TIMES
from .paths import Path

BYTES_PER_SEAT = 40


def _no_vetoes(origins: Array, color: int) -> Array:
    raise InternalError("under Nash stability nobody has a veto")


def _table(game: Game, heads: Array, most: Array) -> ShapeTable:
    """Ranks these shapes, their offers and being alone, and nothing else."""
    require_memory(BYTES_PER_SEAT * len(heads) * len(game.classes), "the table of a path", "set a small max_size")
    colors = np.array(game.class_colors)
    classes = np.arange(len(colors))
    lone = np.eye(len(game.heads), dtype=heads.dtype)
    joined = [heads + newcomer for newcomer in lone]
    ranks = rank_table(game, np.vstack([lone, heads, *joined]))

    alone = ranks[colors, classes]
    stay, *after_joining = np.split(ranks[len(lone) :], 1 + len(lone))
    join = np.choose(colors, after_joining)
    stay[(heads[:, colors] == 0) | (stay > alone)] = never(ranks)
    join[join >= alone] = never(ranks)
    closed = np.zeros(heads.shape, bool)
    return ShapeTable(game, heads, stay, join, alone, most, np.arange(len(heads)), _no_vetoes, closed)


def usable_parts(parts: list[int], times: int, largest_harmless: int) -> list[int]:
    """Rule 4: returns the parts that occur in some split of a block with at most one part that tempts its members."""
    harmless = [part for part in parts if part <= largest_harmless]
    tempting = [part for part in parts if part > largest_harmless]

    # Bit k says that harmless parts can add up to k.
    harmless_sums = 1
    for part in harmless:
        for _ in range(times // part):
            harmless_sums |= harmless_sums << part
        harmless_sums &= (2 << times) - 1

    # Beside a harmless part, the rest of the block may have one tempting part too.
    any_sums = harmless_sums
    for part in tempting:
        any_sums |= harmless_sums << part
    usable_harmless = [part for part in harmless if any_sums >> (times - part) & 1]
    usable_tempting = [part for part in tempting if harmless_sums >> (times - part) & 1]
    return usable_harmless + usable_tempting


def path_outline(game: Game, path: Path) -> Outline | None:
    """Returns the outline of the path, with the largest parts first. None if it plainly has no stable outcome."""
    heads: list[Array] = []
    most: list[int] = []
    blocks = []
    for block, allowed in zip(path.blocks, path.parts):
        palette = np.array([block[HEADS + RED], block[HEADS + BLUE]])[: len(game.heads)]
        first_row = len(heads)
        meets_constraints = allowed_by_constraints(game, np.outer(allowed, palette))
        parts = np.compress(meets_constraints, allowed).tolist()
        for part in reversed(usable_parts(parts, block[TIMES], block[LARGEST_HARMLESS])):
            heads.append(part * palette)
            # Rule 4: a part that tempts the block's own members is used once at most.
            most.append(block[TIMES] // part if part <= block[LARGEST_HARMLESS] else 1)
        if len(heads) == first_row:
            return None
        blocks.append(Block(range(first_row, len(heads)), agents=block[TIMES] * block[SIZE]))
    return outline_of(_table(game, np.array(heads), np.array(most)), blocks)
