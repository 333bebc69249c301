"""For each cost: the lower bound, good partitions, and ever wider choices of seats for a better one."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hdgmodel.model.preference import Cost

from ..encoding.optimizing import Optimization
from ..job import Job
from ..shapes.ranks import Array
from .diving import dive
from .prices import Appraiser
from .program import Column, Program
from .table import LARGEST_UNITS, CostTable

FIRST_SEATS_PER_CLASS = 8
GROWTH = 2
COLUMNS_KEPT = 10
"""For each class, from one level to the next."""
STEEPNESS = 16


class Selection(NamedTuple):
    seats: Array
    """By shape and class."""
    cost_of_others: Cost | None
    """A lower bound for the partitions that use any other seat. None if there is no other."""


class TotalCost:
    def __init__(self, job: Job, table: CostTable) -> None:
        """Reports the bound as it rises."""
        self.table, self.program = table, Program(Appraiser(table, table.units))
        for appraisal in self.program.rounds():
            job.lower_bound(table.least_total(appraisal.bound))

    def dive(self, optimization: Optimization) -> None:
        if seating := dive(self.program):
            optimization.receive(seating)

    def selections(self) -> Iterator[Selection]:
        """By rising excess."""
        table, appraisal = self.table, self.program.best
        excess = self.program.appraiser.excess_of_seats(appraisal)
        in_order, count = np.sort(excess[table.may_sit]), FIRST_SEATS_PER_CLASS * len(table.agents)
        while count < len(in_order):
            too_much = int(in_order[count]) + 1
            yield Selection(table.may_sit & (excess < too_much), table.least_total(appraisal.bound + too_much))
            count = GROWTH * int(np.searchsorted(in_order, too_much))
        yield Selection(table.may_sit, None)


class WorstCost:
    def __init__(self, job: Job, table: CostTable) -> None:
        """Bisects the costs, since prices can prove that someone must sit above a level. Reports each such bound."""
        unavoidable = int(table.cheapest(table.units).max())
        job.lower_bound(table.least_cost_above(unavoidable - 1) or 0)
        levels = np.unique(table.units[table.may_sit & (table.units >= unavoidable)]).tolist()
        low, high = 0, len(levels) - 1
        self.table = table
        self.columns: list[Column] = []
        while low < high:
            middle = (low + high) // 2
            program = Program(Appraiser(table, LARGEST_UNITS * (table.units > levels[middle])), self.columns)
            if any(appraisal.bound > 0 for appraisal in program.rounds()):
                low = middle + 1
                job.lower_bound(table.least_cost_above(levels[middle]) or 0)
            else:
                high = middle
            self.columns = list(program.columns)[-COLUMNS_KEPT * len(table.agents) :]
        # Two seats of one cost can be a unit apart.
        self.ceilings = [level + 1 for level in levels[low:]]

    def _some_ceilings(self) -> Iterator[int]:
        position = 0
        while position < len(self.ceilings):
            yield self.ceilings[position]
            position = GROWTH * position + 1

    def dive(self, optimization: Optimization) -> None:
        """Tries to stay below ever higher ceilings, until the best partition has."""
        for ceiling in self._some_ceilings():
            if optimization.to_beat is not None and optimization.to_beat * self.table.scale <= ceiling + 2:
                return
            above = np.clip(STEEPNESS * (self.table.units - ceiling), 0, LARGEST_UNITS)
            program = Program(Appraiser(self.table, above), self.columns)
            for _ in program.rounds():
                pass
            if seating := dive(program):
                optimization.receive(seating)

    def selections(self) -> Iterator[Selection]:
        """By rising cost."""
        table = self.table
        for ceiling in self._some_ceilings():
            yield Selection(table.may_sit & (table.units <= ceiling), table.least_cost_above(ceiling))
        yield Selection(table.may_sit, None)
