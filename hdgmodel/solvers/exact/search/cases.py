"""The tables that the search runs on. Mostly there is one.

Feasible moves under a bound on the number of coalitions depend on whether the outcome has reached that bound. So the
outcomes are split into cases, within each of which every coalition again makes the same offers wherever it stands.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Limits
from hdgmodel.model.moves import Moves
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.listing import list_shapes
from hdgmodel.solvers.shared.shapes.sizing import fits_table
from hdgmodel.solvers.shared.shapes.table import ShapeTable
from hdgmodel.solvers.shared.shapes.vetoes import split_by_vetoes

MOST_LONE_ROWS = 12
"""Each subset of the one-agent rows that make offers is a case, so their number must stay small."""


class Fewest(NamedTuple):
    """Lower bounds on the numbers of all coalitions, and of those with two or more agents."""

    coalitions: int = 0
    nontrivial: int = 0


class Case(NamedTuple):
    """The outcomes within `limits` and `fewest` that use all `required_rows`, and the table that is true for them."""

    table: ShapeTable
    limits: Limits
    fewest: Fewest = Fewest()
    required_rows: tuple[int, ...] = ()

    @property
    def is_whole(self) -> bool:
        """Whether it holds all outcomes of the game."""
        return self.limits == self.table.game.limits and self.fewest == Fewest() and not self.required_rows

    def holds(self, copies: Array) -> bool:
        """Whether an outcome with these copies of each row uses the required rows. The kernels see to the bounds."""
        return all(copies[row] for row in self.required_rows)


def _table(job: Job) -> ShapeTable:
    # Large shapes settle many agents at once, and shapes with more vetoes tempt fewer.
    table = list_shapes(job, large_first=True)
    if not job.individual:
        return table
    table = split_by_vetoes(table)
    return table.rows(np.lexsort((-table.closed.sum(axis=1), -table.sizes)))


def _by_coalitions(job: Job) -> Iterator[Case]:
    """Splits at the bound on coalitions. Below it, anyone may leave to be alone. At it, nobody may."""
    limits = job.game.limits
    permissible = replace(job.question, moves=Moves.PERMISSIBLE)
    with_room = _table(replace(job, question=permissible))
    if limits.max_coalitions == job.game.size:
        yield Case(with_room, limits)
    else:
        yield Case(with_room, limits._replace(max_coalitions=limits.max_coalitions - 1))
        yield Case(_table(job), limits, Fewest(coalitions=limits.max_coalitions))


def _with_lone_rows(case: Case, tempting: list[int], present: tuple[int, ...]) -> Case:
    """The case at the bound on nontrivial coalitions that uses, of the `tempting` one-agent rows, just `present`."""
    table = case.table
    stay = table.stay.copy()
    join = table.join.copy()

    # Only the members of pairs can take these offers. So drop the offers, and give whoever would leave a pair for
    # one of them a rank there that is worse than being alone.
    best_offer = join[list(present)].min(axis=0, initial=table.never)  # [classes]
    is_pair = (table.sizes == 2)[:, None]
    would_leave = is_pair & (stay > best_offer) & (stay < table.never)
    stay[would_leave] = table.never - 1
    alone = np.minimum(table.alone, table.never - 2)
    join[tempting] = table.never

    # Leave out the other tempting rows, which gives the present ones new numbers.
    absent = np.setdiff1d(tempting, present)
    kept = np.setdiff1d(np.arange(len(table)), absent)
    table = replace(table, stay=stay, join=join, alone=alone).rows(kept)
    required_rows = tuple(np.searchsorted(kept, present).tolist())

    fewest = case.fewest._replace(nontrivial=case.limits.max_nontrivial)
    return Case(table, case.limits, fewest, required_rows)


def _by_nontrivial(case: Case) -> Iterator[Case]:
    """Splits at the bound on nontrivial coalitions. At it, only someone who leaves a pair can join a lone agent."""
    table = case.table
    game = table.game
    most = case.limits.max_nontrivial
    if most >= min(game.size // 2, game.limits.max_coalitions):
        yield case
        return

    # Below the bound, the table is true as it is.
    if most:
        yield case._replace(limits=case.limits._replace(max_nontrivial=most - 1))

    # At the bound, there is a case for each set of one-agent rows that make offers.
    makes_offers = (table.join < table.never).any(axis=1)
    tempting = np.flatnonzero((table.sizes == 1) & makes_offers).tolist()
    if len(tempting) > MOST_LONE_ROWS:
        raise NotApplicable("feasible moves under max_nontrivial need a search for every set of lone colors")
    for size in range(len(tempting) + 1):
        for present in combinations(tempting, size):
            yield _with_lone_rows(case, tempting, present)


def cases_of(job: Job) -> Iterator[Case]:
    """The cases to search. Every outcome is in exactly one."""
    if fits_table(job.question):
        yield Case(_table(job), job.game.limits)
    else:
        for case in _by_coalitions(job):
            yield from _by_nontrivial(case)
