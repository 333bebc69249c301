"""The tables that the search runs on. Mostly there is one.

Feasible moves under a bound on the number of coalitions depend on whether the outcome has reached that bound. So the
outcomes are split into cases, within each of which every coalition again makes the same offers wherever it stands.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations
from typing import NamedTuple

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Limits
from hdgmodel.model.moves import Moves

from ..job import Job
from ..shapes.listing import list_shapes
from ..shapes.ranks import Array
from ..shapes.sizing import fits_table
from ..shapes.table import ShapeTable
from ..shapes.vetoes import split_by_vetoes

MOST_LONE_ROWS = 12


class Fewest(NamedTuple):
    coalitions: int = 0
    nontrivial: int = 0


class Case(NamedTuple):
    table: ShapeTable
    limits: Limits
    fewest: Fewest = Fewest()
    required_rows: tuple[int, ...] = ()

    @property
    def is_whole(self) -> bool:
        """Whether it holds all outcomes of the game."""
        return self.limits == self.table.game.limits and self.fewest == Fewest() and not self.required_rows

    def holds(self, copies: Array) -> bool:
        return all(copies[row] for row in self.required_rows)


def _table(job: Job) -> ShapeTable:
    # Large shapes settle many agents at once, and shapes with more vetoes tempt fewer.
    table = list_shapes(job, large_first=True)
    if not job.individual:
        return table
    table = split_by_vetoes(table)
    return table.rows(np.lexsort((-table.closed.sum(axis=1), -table.sizes)))


def _by_coalitions(job: Job) -> Iterator[Case]:
    """With a coalition to spare, anyone may leave to be alone. Without, nobody may."""
    limits = job.game.limits
    with_room = _table(replace(job, question=replace(job.question, moves=Moves.PERMISSIBLE)))
    if limits.max_coalitions == job.game.size:
        yield Case(with_room, limits)
    else:
        yield Case(with_room, limits._replace(max_coalitions=limits.max_coalitions - 1))
        yield Case(_table(job), limits, Fewest(coalitions=limits.max_coalitions))


def _with_lone_rows(case: Case, tempting: list[int], present: tuple[int, ...]) -> Case:
    """Of the lone agents who make offers, exactly these rows are present, and only the members of pairs hear them."""
    table = case.table
    stay, join = table.stay.copy(), table.join.copy()
    best_offer = join[list(present)].min(axis=0, initial=table.never)
    stay[(table.sizes == 2)[:, None] & (stay > best_offer) & (stay < table.never)] = table.never - 1
    join[tempting] = table.never
    kept = np.setdiff1d(np.arange(len(table)), np.setdiff1d(tempting, present))
    table = replace(table, stay=stay, join=join, alone=np.minimum(table.alone, table.never - 2)).rows(kept)
    fewest = case.fewest._replace(nontrivial=case.limits.max_nontrivial)
    return Case(table, case.limits, fewest, tuple(np.searchsorted(kept, present).tolist()))


def _by_nontrivial(case: Case) -> Iterator[Case]:
    """At the bound on coalitions of two or more, a lone agent can only be joined by someone who leaves a pair."""
    table, game, most = case.table, case.table.game, case.limits.max_nontrivial
    if most >= min(game.size // 2, game.limits.max_coalitions):
        yield case
        return
    if most:
        yield case._replace(limits=case.limits._replace(max_nontrivial=most - 1))
    tempting = np.flatnonzero((table.sizes == 1) & (table.join < table.never).any(axis=1)).tolist()
    if len(tempting) > MOST_LONE_ROWS:
        raise NotApplicable("feasible moves under max_nontrivial need a search for every set of lone colors")
    for present in chain.from_iterable(combinations(tempting, size) for size in range(len(tempting) + 1)):
        yield _with_lone_rows(case, tempting, present)


def cases_of(job: Job) -> Iterator[Case]:
    """Every outcome is in exactly one."""
    if fits_table(job.question):
        yield Case(_table(job), job.game.limits)
    else:
        for case in _by_coalitions(job):
            yield from _by_nontrivial(case)
