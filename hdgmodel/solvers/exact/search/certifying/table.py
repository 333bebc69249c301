"""The kinds and the cases that a certificate speaks of. A kind is a shape with the colors that it turns away."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.question import Question
from hdgmodel.model.rank_table import never
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.move_rules import MoveRules
from hdgmodel.solvers.shared.shapes.listing import rank_all_vectors
from hdgmodel.solvers.shared.shapes.sizing import count_vectors
from hdgmodel.solvers.shared.shapes.table import ShapeTable
from hdgmodel.solvers.shared.shapes.vetoes import split_by_veto

MOST_CELLS_OF_KINDS = 2 * 10**7
"""Bounds the kinds times the classes, and for individual stability times the colors too."""
MOST_SHAPES = 2**21
CANNOT_LEAVE = -1
"""A rank that no offer beats."""


@dataclass(frozen=True)
class KindTable:
    """Each row is one of the verifier's kinds. Brackets give the shapes of the arrays."""

    game: Game
    heads: Array  # [rows, colors]
    closed: Array  # [rows, colors] Whether the color is turned away.
    stay: Array  # [rows, classes] The rank of sitting there, or `never` where the class may not.
    # [rows, classes] The rank after joining. Where there is no offer it is one less than `never`,
    # so that `stay <= join` is still false for a class that may not sit.
    join: Array
    vetoers: Array  # [rows, colors, classes] Whether a member of the class would veto the color. No colors for Nash.
    alone: Array  # [classes] The rank of being alone.


class BoundCase(NamedTuple):
    """Feasible moves differ between outcomes that are below a bound on the number of coalitions, and those at it."""

    coalitions: range
    nontrivial: range  # The numbers of coalitions with two or more agents.
    may_be_alone: bool
    only_pairs_join_the_lone: bool


def _below_and_at(bound: int, changes_moves: bool) -> list[tuple[range, bool]]:
    """Splits the numbers up to a bound into ranges, each with whether the bound then forbids moves."""
    if changes_moves:
        return [(range(bound), False), (range(bound, bound + 1), True)]
    return [(range(bound + 1), False)]


def cases_of(question: Question) -> list[BoundCase]:
    """The cases, in the order in which a certificate has to refute them."""
    limits = question.game.limits
    rules = MoveRules.of(question)
    return [
        BoundCase(coalitions, nontrivial, rules.may_form(1) and not at_max_coalitions, at_max_nontrivial)
        for coalitions, at_max_coalitions in _below_and_at(limits.max_coalitions, rules.minds_coalitions)
        for nontrivial, at_max_nontrivial in _below_and_at(limits.max_nontrivial, rules.minds_nontrivial)
    ]


def _require_few(shapes: int, cells_each: int) -> None:
    if shapes > MOST_SHAPES or shapes * cells_each > MOST_CELLS_OF_KINDS:
        raise NotApplicable("a certificate speaks of every shape of coalition, and this game has too many")


def table_of(job: Job) -> KindTable:
    game = job.game
    limits = game.limits
    rules = MoveRules.of(job.question)
    vetoed_colors = range(len(game.heads) if job.individual else 0)
    cells_each = len(game.classes) * max(1, len(vetoed_colors))
    _require_few(count_vectors(game, largest_size(game)), cells_each)

    # Every shape within the sizes, whether or not anyone likes it.
    ranked = rank_all_vectors(game)
    kept = np.flatnonzero(ranked.heads.sum(axis=1) >= limits.min_size)
    heads = ranked.heads[kept].astype(np.int64)
    nowhere = never(ranked.stay)
    no_offer = nowhere - 1

    # A shape makes offers, and has vetoes, only if the moves let it grow.
    may_grow = heads.sum(axis=1) < rules.most_size
    join = np.minimum(ranked.offers(kept), no_offer)
    join[~may_grow] = no_offer
    vetoers = np.zeros((len(kept), len(vetoed_colors), len(game.classes)), bool)
    for color, total in zip(vetoed_colors, game.heads.values()):
        could_join = may_grow & (heads[:, color] < total)
        vetoers[:, color] = ranked.vetoes(kept, color) & could_join[:, None]

    # No offer is `never` here, so every row counts as tempting and is split by all vetoes, as the verifier's kinds are.
    table = ShapeTable(
        game=game,
        heads=heads,
        stay=ranked.stay[kept],
        join=join,
        alone=ranked.alone,
        most=np.ones(len(kept), int),
        origin=np.arange(len(kept)),
        vetoes=lambda rows, color: vetoers[rows, color],
        closed=np.zeros(heads.shape, bool),
    )
    for color in vetoed_colors:
        objectors = table.objectors(np.arange(len(table)), color)
        rows_to_split = objectors.any(axis=1).sum()
        _require_few(len(table) + rows_to_split, vetoers[0].size)
        table = split_by_veto(table, color)

    # No feasible move leaves a coalition of the least size.
    if rules.least_left > 1:
        is_smallest = table.sizes == rules.least_left
        may_sit = table.stay < nowhere
        table.stay[is_smallest[:, None] & may_sit] = CANNOT_LEAVE

    # Large shapes settle many agents at once, so they go first among equals. The last key counts most.
    colors_closed = table.closed.sum(axis=1)
    order = np.lexsort((table.origin, *table.closed.T, -colors_closed, -table.sizes))
    table = table.rows(order)
    return KindTable(
        game=game,
        heads=table.heads,
        closed=table.closed,
        stay=table.stay,
        join=np.minimum(table.join, no_offer),
        vetoers=vetoers[table.origin],
        alone=table.alone,
    )
