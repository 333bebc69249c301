"""Narrowing: small blockers put a cap on the rank at which each class can sit."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.model.game import Game
from hdgmodel.solvers.shared.arrays import Array

from ..cases import ProbingCase, count_seats
from ..table import ShapeTable

NEAREST_ROWS: Annotated[int, Lowered(2)] = 2000
"""Only this many of a class's best rows are read. Past them, nothing is assumed about its rivals."""
MOST_CELLS_OF_ENVY: Annotated[int, Lowered(50)] = 10**8
"""Each blocker takes a cell for each pair of classes. With many classes, fewer blockers are used."""
LEAST_PROGRESS = 0.1
"""Another round follows if this share of the seats has gone in the last."""


def cap_by_blocker(game: Game, heads: Array, own: Array, envied: Array) -> Array:
    """Returns for each class the worst that it can sit without the blocker forming. Ranks and distances both serve.

    Args:
        game: The game, which has the agents for the blocker.
        heads: The blocker's heads by color.
        own: By class, how good the blocker is. It is beyond every seat for a class that cannot gain by it.
        envied: `envied[partner, index]` is the worst, for class `index`, of the seats that the partner's class
            prefers to the blocker. An agent who sits worse than that would take the partner's place in any of them.
    """
    colors = np.array(game.class_colors)
    agents = np.array([group.agents for group in game.classes])
    cap = own
    for color in np.flatnonzero(heads):
        needed = heads[color]
        classes = np.flatnonzero(colors == color)
        partners = np.repeat(classes, np.minimum(agents[classes], needed))
        last_partner = np.partition(envied[partners], needed - 1, axis=0)[needed - 1]
        cap = np.maximum(cap, last_partner)
    return cap


def _envied_seats(table: ShapeTable, stay: Array, blocker_ranks: Array) -> Array:
    """Returns, by blocker and class, the worst offer among the rows in which one partner would sit better.

    `stay` and `blocker_ranks` are that partner's ranks, by row and by blocker.
    """
    rows = np.flatnonzero(stay < blocker_ranks[blocker_ranks < table.never].max(initial=0))
    rows = rows[np.argsort(stay[rows], kind="stable")]
    better_rows = np.searchsorted(stay[rows], blocker_ranks)  # [blockers]
    is_read = (blocker_ranks < table.never) & (better_rows <= NEAREST_ROWS)

    # Cut the partner's rows where a blocker comes in, and keep a running maximum over the pieces.
    cuts = np.unique(np.append(better_rows[is_read], 0))
    worst = np.full((len(cuts), len(table.color)), -1, table.join.dtype)
    if len(cuts) > 1:
        worst[1:] = np.maximum.reduceat(table.join[rows[: cuts[-1]]], cuts[:-1])
    worst = np.maximum.accumulate(worst)

    envied = np.full((len(blocker_ranks), len(table.color)), table.never, table.join.dtype)
    envied[is_read] = worst[np.searchsorted(cuts, better_rows[is_read])]
    return envied


def _caps(table: ShapeTable, excused: frozenset[int]) -> Array:
    """Returns for each class the lowest of the caps that the blockers put on its rank."""
    assert table.blockers
    classes = len(table.color)
    affordable = MOST_CELLS_OF_ENVY // classes**2
    heads = table.blockers.heads[:affordable]
    ranks = table.blockers.ranks[:affordable]

    envied = np.empty((len(heads), classes, classes), table.join.dtype)
    for partner, stay in enumerate(np.ascontiguousarray(table.stay.T) if len(heads) else ()):
        envied[:, partner] = _envied_seats(table, stay, ranks[:, partner])
        envied[:, partner, partner] = -1  # Nobody of the class sits better than the agent itself.

    caps = np.full(classes, table.never, table.stay.dtype)
    for blocker in zip(heads, ranks, envied):
        caps = np.minimum(caps, cap_by_blocker(table.game, *blocker))
    caps[list(excused)] = table.never
    return caps


def narrow(case: ProbingCase, whole: ShapeTable, excused: frozenset[int]) -> ProbingCase:
    """Returns a case with the same strict core and fewer seats. If no row is left, that core is empty."""
    table = case.part_of(whole)
    while len(case):
        seats_before = count_seats(table)
        case = replace(case, worst=np.minimum(case.worst, _caps(table, excused))).with_fillable_rows(whole)
        table = case.part_of(whole)
        has_a_seat = (table.stay < table.never).any(axis=0)
        if not has_a_seat.all():
            return case.keeping(np.zeros(len(case), bool))
        if count_seats(table) >= (1 - LEAST_PROGRESS) * seats_before:
            break
    return case
