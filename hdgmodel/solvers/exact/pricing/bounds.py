"""For each cost: the lower bound, good partitions, and ever wider choices of seats for a better one."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.model.preference import Cost
from hdgmodel.solvers.encodings.optimizing import Optimization
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from .diving import dive
from .prices import Pricer
from .program import Column, MasterProgram
from .table import LARGEST_UNITS, CostTable

FIRST_SEATS_PER_CLASS: Annotated[int, Lowered(1)] = 8  # in the first selection
GROWTH = 2  # from one selection or ceiling to the next
COLUMNS_KEPT: Annotated[int, Lowered(1)] = 10  # for each class, from one level of the bisection to the next
STEEPNESS = 16  # A dive charges a seat this many times what it costs above the ceiling.


class Selection(NamedTuple):
    """The seats that CP-SAT may use in step 6."""

    seats: Array  # [shape, class]
    cost_of_others: Cost | None  # a lower bound for the partitions that use any other seat; None if there is no other


class TotalCost:
    def __init__(self, job: Job, table: CostTable) -> None:
        """Steps 2 and 3: reports the bound as it rises."""
        self.table = table
        self.program = MasterProgram(Pricer(table, table.units))
        for priced in self.program.rounds():
            job.lower_bound(table.least_total(priced.bound))

    def dive(self, optimization: Optimization) -> None:
        if seating := dive(self.program):
            optimization.receive(seating)

    def selections(self) -> Iterator[Selection]:
        """Step 6: yields ever more seats, those with the least excess first."""
        table = self.table
        priced = self.program.best
        excess = self.program.pricer.excess_of_seats(priced)  # [shape, class]
        rising = np.sort(excess[table.may_sit])

        count = FIRST_SEATS_PER_CLASS * len(table.agents)
        while count < len(rising):
            # Seats that tie with the last one are taken too.
            cutoff = int(rising[count]) + 1
            seats = table.may_sit & (excess < cutoff)

            # Any other seat puts a partition at least the cutoff above the bound.
            cost_of_others = table.least_total(priced.bound + cutoff)
            yield Selection(seats, cost_of_others)

            taken = int(np.searchsorted(rising, cutoff))
            count = GROWTH * taken
        yield Selection(table.may_sit, None)


class WorstCost:
    def __init__(self, job: Job, table: CostTable) -> None:
        """Step 4: bisects the costs, and reports a bound whenever prices prove that someone sits above a level."""
        self.table = table
        self.columns: list[Column] = []

        # No class pays less than in its cheapest seat.
        unavoidable = int(table.cheapest(table.units).max())
        job.lower_bound(table.least_cost_above(unavoidable - 1) or 0)
        could_be_worst = table.may_sit & (table.units >= unavoidable)
        levels = np.unique(table.units[could_be_worst]).tolist()

        # The levels before `low` are ruled out.
        low = 0
        high = len(levels) - 1
        while low < high:
            middle = (low + high) // 2
            if self._rules_out(levels[middle]):
                low = middle + 1
                job.lower_bound(table.least_cost_above(levels[middle]) or 0)
            else:
                high = middle

        # After rounding, two seats of one cost can be a unit apart.
        self.ceilings = [level + 1 for level in levels[low:]]

    def _rules_out(self, level: int) -> bool:
        """Tells whether prices prove that every partition has a seat above the level."""
        is_above = self.table.units > level
        pricer = Pricer(self.table, LARGEST_UNITS * is_above)
        program = MasterProgram(pricer, self.columns)
        is_proved = any(priced.bound > 0 for priced in program.rounds())

        # The next program starts from the newest columns.
        kept = COLUMNS_KEPT * len(self.table.agents)
        self.columns = list(program.columns)[-kept:]
        return is_proved

    def _some_ceilings(self) -> Iterator[int]:
        """Yields the lowest ceiling, and then higher ones in ever longer strides."""
        position = 0
        while position < len(self.ceilings):
            yield self.ceilings[position]
            position = GROWTH * position + 1

    def dive(self, optimization: Optimization) -> None:
        """Step 5: dives under ever higher ceilings, until the best partition stays below one."""
        table = self.table
        for ceiling in self._some_ceilings():
            # A true cost is up to two units above the table's.
            best = optimization.to_beat
            if best is not None and best * table.scale <= ceiling + 2:
                return

            charges = np.clip(STEEPNESS * (table.units - ceiling), 0, LARGEST_UNITS)
            program = MasterProgram(Pricer(table, charges), self.columns)
            program.improve()
            if seating := dive(program):
                optimization.receive(seating)

    def selections(self) -> Iterator[Selection]:
        """Step 6: yields ever more seats, the cheapest first."""
        table = self.table
        for ceiling in self._some_ceilings():
            seats = table.may_sit & (table.units <= ceiling)
            yield Selection(seats, table.least_cost_above(ceiling))
        yield Selection(table.may_sit, None)
