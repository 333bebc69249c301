"""The rows that a certificate speaks of: every shape within the sizes, split by all vetoes."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.moves import Moves
from hdgmodel.model.question import Question
from hdgmodel.model.sizes import largest_size

from ...job import Job
from ...shapes.listing import rank_all_vectors
from ...shapes.ranks import Array, never
from ...shapes.sizing import count_vectors
from ...shapes.table import ShapeTable
from ...shapes.vetoes import split_by_veto

MOST_CELLS = 2 * 10**7
MOST_SHAPES = 2**21


@dataclass(frozen=True)
class Table:
    """Each row is one of the verifier's kinds. Brackets give the shapes of the arrays."""

    game: Game
    heads: Array
    """[rows, colors] These are the head counts."""
    closed: Array
    """[rows, colors] These colors are turned away."""
    stay: Array
    """[rows, classes] This is the rank of sitting there, or `never` where the class may not."""
    join: Array
    """[rows, classes] This is the rank after joining. It is one less than `never` where there is no offer, so that no
    offer contents someone who may not sit."""
    vetoers: Array
    """[rows, colors, classes] A member of the class would veto the color. Nash stability has no colors here."""
    alone: Array
    """[classes] This is the rank of being alone."""


class Regime(NamedTuple):
    """Feasible moves differ between outcomes that are below a bound on the number of coalitions, and those at it."""

    coalitions: range
    nontrivial: range
    hears_alone: bool
    lone_tempt_all: bool


def regimes_of(question: Question) -> list[Regime]:
    game, limits = question.game, question.game.limits
    coalitions, nontrivial = [range(limits.max_coalitions + 1)], [range(limits.max_nontrivial + 1)]
    if question.moves is Moves.FEASIBLE and limits.min_size == 1:
        if limits.max_coalitions < game.size:
            coalitions = [coalitions[0][:-1], coalitions[0][-1:]]
        if limits.max_nontrivial < game.size // 2:
            nontrivial = [nontrivial[0][:-1], nontrivial[0][-1:]]
    may_leave = question.moves is Moves.ANY or limits.min_size == 1
    return [
        Regime(all_of_them, larger, may_leave and not at_first_bound, not at_second_bound)
        for (at_first_bound, all_of_them), (at_second_bound, larger) in product(
            enumerate(coalitions), enumerate(nontrivial)
        )
    ]


def _require_few(shapes: int, cells_each: int) -> None:
    if shapes > MOST_SHAPES or shapes * cells_each > MOST_CELLS:
        raise NotApplicable("a certificate speaks of every shape of coalition, and this game has too many")


def table_of(job: Job) -> Table:
    game, limits, moves = job.game, job.game.limits, job.question.moves
    vetoed = range(len(game.heads) if job.individual else 0)
    _require_few(count_vectors(game, largest_size(game)), len(game.classes) * max(1, len(vetoed)))
    ranked = rank_all_vectors(game)
    kept = np.flatnonzero(ranked.heads.sum(axis=1) >= limits.min_size)
    heads, stay, nowhere = ranked.heads[kept].astype(np.int64), ranked.stay[kept], never(ranked.stay)
    join = np.minimum(ranked.offers(kept), nowhere - 1)
    is_target = (heads.sum(axis=1) < limits.max_size) | (moves is Moves.ANY)
    join[~is_target] = nowhere - 1
    vetoers = np.zeros((len(kept), len(vetoed), len(game.classes)), bool)
    for color, total in zip(vetoed, game.heads.values()):
        vetoers[:, color] = ranked.vetoes(kept, color) & (is_target & (heads[:, color] < total))[:, None]
    # No offer is `never` here, so every row counts as tempting and is split by all vetoes, as the verifier's kinds are.
    most, origin, closed = np.ones(len(kept), int), np.arange(len(kept)), np.zeros(heads.shape, bool)
    table = ShapeTable(game, heads, stay, join, ranked.alone, most, origin, lambda rows, c: vetoers[rows, c], closed)
    for color in vetoed:
        _require_few(len(table) + table.objectors(np.arange(len(table)), color).any(axis=1).sum(), vetoers[0].size)
        table = split_by_veto(table, color)
    if moves is Moves.FEASIBLE and limits.min_size > 1:
        table.stay[(table.sizes == limits.min_size)[:, None] & (table.stay < nowhere)] = -1  # Nobody may leave these.
    # Large shapes settle many agents at once, so they go first among equals.
    table = table.rows(np.lexsort((table.origin, *table.closed.T, -table.closed.sum(axis=1), -table.sizes)))
    join = np.minimum(table.join, nowhere - 1)
    return Table(game, table.heads, table.closed, table.stay, join, vetoers[table.origin], table.alone)
