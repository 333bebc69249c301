"""The rows that a certificate speaks of: every shape within the sizes, split by all vetoes."""

from dataclasses import dataclass, replace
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
from ...shapes.table import fillable_copies

MOST_CELLS = 2 * 10**7
MOST_SHAPES = 2**21


@dataclass(frozen=True)
class Table:
    game: Game
    heads: Array
    closed: Array
    stay: Array
    """`never` where the class may not sit."""
    join: Array
    """One less than `never` where there is no offer, so that no offer contents someone who may not sit."""
    vetoers: Array
    """By row, color and class."""
    alone: Array

    def rows(self, kept: Array) -> "Table":
        return replace(
            self, **{name: getattr(self, name)[kept] for name in ("heads", "closed", "stay", "join", "vetoers")}
        )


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


def _split_by_veto(table: Table, color: int) -> Table:
    nowhere = never(table.stay)
    may_veto = np.asarray((table.vetoers[:, color] & (table.stay < nowhere)).any(axis=1))
    _require_few(len(may_veto) + may_veto.sum(), table.vetoers[0].size)
    is_shut = np.repeat([False, True], [len(may_veto), may_veto.sum()])
    table = table.rows(np.append(np.arange(len(may_veto)), np.flatnonzero(may_veto)))
    table.closed[:, color] = is_shut
    table.stay[table.vetoers[:, color] & ~is_shut[:, None]] = nowhere
    table.join[np.ix_(is_shut, np.array(table.game.class_colors) == color)] = nowhere - 1
    seated = table.stay < nowhere
    lacks_vetoer = (table.closed & ~(table.vetoers & seated[:, None]).any(axis=2)).any(axis=1)
    return table.rows((fillable_copies(table.game, table.heads, seated) > 0) & ~lacks_vetoer)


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
    table = Table(game, heads, np.zeros(heads.shape, bool), stay, join, vetoers, ranked.alone)
    for color in vetoed:
        table = _split_by_veto(table, color)
    sizes = table.heads.sum(axis=1)
    if moves is Moves.FEASIBLE and limits.min_size > 1:
        table.stay[(sizes == limits.min_size)[:, None] & (table.stay < nowhere)] = -1  # Nobody may leave these.
    # Large shapes settle many agents at once, so they go first among equals.
    return table.rows(np.lexsort((-table.closed.sum(axis=1), -sizes)))
