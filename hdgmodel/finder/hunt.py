"""The formula of one split into colors: there are preferences under which every partition has a deviation."""

from collections.abc import Callable
from itertools import islice
from math import prod
from typing import Any

from pysat.solvers import Solver

from hdgmodel.errors import GaveUp
from hdgmodel.machine.memory import require_memory

from .clauses import FALSE, Clauses
from .deviations import Deviations, Partition, keeps_bounds, partitions
from .documents import game_document
from .orders import Orders
from .wanted import Heads, Wanted

PARTITIONS_AT_ONCE = 5000
"""With more, a partition gets its clause only when it has been stable in some game that was proposed."""
CONFLICTS_PER_ROUND = 200
"""What a round of proposing a game and solving it is charged, so that every turn ends."""
CONFLICTS_TO_SIMPLIFY = 3000
SAT_SOLVER = "cadical195"

Document = dict[str, Any]
StableOutcomes = Callable[[Document], list[Partition]]


class Hunt:
    def __init__(self, wanted: Wanted, split: Heads, some_stable_outcomes: StableOutcomes) -> None:
        self.wanted = wanted
        self.split = split
        self.some_stable_outcomes = some_stable_outcomes
        agents = sum(split)
        shapes = prod(count + 1 for count in split)
        options = min(shapes, agents**2 // 3) if wanted.own_color else shapes
        require_memory(50 * agents * options**3, "the formula for the orders", "try fewer colors, or --own-color")
        self.clauses = Clauses()
        self.orders = Orders(self.clauses, wanted, split)
        self.solver = Solver(name=SAT_SOLVER)
        self.clauses_given = 0
        self.game: Document | None = None

        # A few partitions all get their clauses now. Many get them lazily, in `_search`.
        every = partitions(agents, wanted.bounds.max_size or agents)
        allowed = (partition for partition in every if keeps_bounds(wanted.bounds, list(map(len, partition))))
        first = list(islice(allowed, PARTITIONS_AT_ONCE + 1))
        self.is_lazy = len(first) > PARTITIONS_AT_ONCE
        for partition in () if self.is_lazy else first:
            self._require_a_deviation(partition)
            if self.clauses.clauses[-1] == [FALSE]:
                break  # Stable whatever the agents prefer.

    def _require_a_deviation(self, partition: Partition) -> None:
        deviations = Deviations(self.orders, partition)
        self.clauses.require(*(way for concept in self.wanted.concepts for way in deviations.under(concept)))

    def _search(self, conflicts: int, assumptions: list[int]) -> bool | None:
        """Tells whether there is such a game, or returns None if the budget of `conflicts` runs out first."""
        stop = self.solver.accum_stats()["conflicts"] + conflicts
        while (left := stop - self.solver.accum_stats()["conflicts"]) > 0:
            self.solver.append_formula(self.clauses.clauses[self.clauses_given :])
            self.clauses_given = len(self.clauses.clauses)
            self.solver.conf_budget(left)
            answer: bool | None = self.solver.solve_limited(assumptions)
            if not answer:
                return answer
            true = set(self.solver.get_model())
            # The solver leaves out variables that no clause has.
            true.update(-n for n in range(1, self.clauses.variables + 1) if n not in true)

            # The proposed game is the answer unless a partition that has no clause yet is stable in it.
            game = game_document(self.orders, true)
            stable = self.some_stable_outcomes(game) if self.is_lazy else []
            if not stable:
                self.game = game
                return True
            for partition in stable:
                self._require_a_deviation(partition)
            stop -= CONFLICTS_PER_ROUND
        return None

    def take_a_turn(self, conflicts: int) -> bool | None:
        return self._search(conflicts, [])

    def simplest_game(self) -> Document:
        """The game that was found, after giving agents of one color the same preference wherever that is easy."""
        alike: list[int] = []
        for first, second in self.orders.neighbors():
            same = self.clauses.new()
            for mine, yours in zip(self.orders.variables[first], self.orders.variables[second]):
                self.clauses.clauses += [[-same, mine, -yours], [-same, -mine, yours]]
            if self._search(CONFLICTS_TO_SIMPLIFY, [*alike, same]):
                alike.append(same)
        assert self.game
        return self.game

    def refutation(self) -> tuple[str, str]:
        """The formula in DIMACS and a DRAT proof that it has no model, from a fresh run."""
        with Solver(name=SAT_SOLVER, bootstrap_with=self.clauses.clauses, with_proof=True) as solver:
            if solver.solve_limited() is not False:
                raise GaveUp("the SAT solver did not refute the formula a second time")
            steps = [*(solver.get_proof() or []), "0"]
        comment = f"{self.wanted.kind.value} preferences without a stable outcome, for agents by color {self.split}"
        return self.clauses.dimacs([comment]), "\n".join(steps) + "\n"
