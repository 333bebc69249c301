"""Minimizes an objective with PySAT: by cheap ways first, then with the MaxSAT solver RC2."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Any

from pysat.card import ITotalizer
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

from hdgmodel.lowering import Lowered
from hdgmodel.machine.allowance import leave_caller
from hdgmodel.model.evaluation import meets_constraints
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, outcome_of, seating_of
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job

from ..builder import Encoding, Literal
from ..goals import Goal, Peak
from ..linear import Terms
from .answers import answer_of, decided, reader, solver_with
from .builder import CnfBuilder, weighted_literals

CONFLICTS_PER_IMPROVEMENT: Annotated[int, Lowered(1)] = 10_000
SOLUTIONS_BEFORE_CORES: Annotated[int, Lowered(1)] = 300


def _seated_in_order(game: Game, sizes: dict[int, int]) -> Seating:
    """Fills coalitions with the agents in order, whatever the constraints. `sizes` maps a size to its copies."""
    agents = iter(game.agent_classes())
    return seating_of((Counter(islice(agents, size)), 1) for size, copies in sizes.items() for _ in range(copies))


class _Reporting(RC2):
    """Runs RC2, and reports each model and each lower bound on the way. Set both callbacks before `compute`."""

    report_bound: Callable[[int], None]
    report_model: Callable[[list[int]], object]

    def _call_oracle(self, *arguments: Any, **options: Any) -> bool:
        """Calls the SAT solver and reports its model. A stop raises `GaveUp`; RC2 would read "unsatisfiable"."""
        if satisfiable := decided(super()._call_oracle(*arguments, **options)):
            self.report_model(self.oracle.get_model())
        return satisfiable

    def process_core(self) -> None:
        """Relaxes a core as RC2 does, and reports the lower bound that results."""
        super().process_core()
        self.report_bound(self.cost)


class _ReportingStratified(_Reporting, RC2Stratified):
    """Takes the heavy weights first, and so has models on the way."""


@dataclass
class Minimizer:
    """Finds the least value of an objective over a finished formula, in a way that suits the goal.

    Attributes:
        objective: The pairs of a weight and a number whose sum is made least.
    """

    job: Job
    builder: CnfBuilder
    encoding: Encoding
    objective: Terms
    goal: Goal | None
    """The goal that the objective stands for. It is None when deviators are counted."""

    def _solver(self) -> Any:
        return solver_with(self.job.sat_solver, self.builder.clauses)

    def _penalties(self) -> list[tuple[int, Literal]]:
        """Returns the objective as pairs of a weight and a literal. Its value is the weight of the true ones."""
        return weighted_literals(self.objective)

    def _take(self, assignment: list[int], receive: Callable[[Seating], None]) -> int:
        """Hands over a solution, and returns its value."""
        value = reader(assignment)
        receive(next(self.encoding.decode(value)))
        return sum(weight * value(number) for weight, number in self.objective)

    def _descend(self, receive: Callable[[Seating], None], ceiling: int | None) -> tuple[int | None, bool]:
        """Asks for ever fewer deviators while that is easy, since RC2 has no model before the optimum.

        Returns:
            The fewest found below `ceiling`, or None, and whether it is proved that there cannot be fewer.
        """
        best = None
        penalties = [literal for _, literal in self._penalties()]
        with self._solver() as solver:
            counter = None
            while best != 0:
                assumptions = []
                if ceiling is not None and ceiling <= len(penalties):
                    if counter is None:
                        counter = ITotalizer(penalties, ubound=ceiling, top_id=self.builder.pool.top)
                        solver.append_formula(counter.cnf.clauses)
                    assumptions = [-counter.rhs[ceiling - 1]]
                answer = answer_of(solver, assumptions, CONFLICTS_PER_IMPROVEMENT)
                if answer is None and not assumptions:
                    # Tight bounds make even the first partition hard for SAT, so have one ready for a time-out.
                    game = self.job.game
                    sizes = fitting_sizes(game)
                    if not sizes:
                        return None, True
                    in_order = _seated_in_order(game, sizes)
                    if meets_constraints(game, outcome_of(game, in_order)):
                        receive(in_order)
                    answer = decided(answer_of(solver))
                if not answer:
                    return best, answer is False
                best = ceiling = self._take(solver.get_model(), receive)
        return best, True

    def _list_a_few(self, receive: Callable[[Seating], None]) -> tuple[int | None, bool]:
        """Lists a limited number of solutions, and hands over each that is cheaper than those before.

        Stable outcomes are often so few that this is quicker than cores with many different weights.

        Returns:
            The least value found, or None, and whether it is proved that there is no smaller one.
        """
        penalties = self._penalties()
        best = None
        with self._solver() as solver:
            for _ in range(SOLUTIONS_BEFORE_CORES):
                if not decided(answer_of(solver)):
                    return best, True
                assignment = solver.get_model()
                true = set(assignment)
                paid = [(weight, literal) for weight, literal in penalties if literal in true]
                if best is None or sum(weight for weight, _ in paid) < best:
                    best = self._take(assignment, receive)
                if not paid:
                    # Nothing is cheaper. Stratified RC2 would also crash on an objective without penalties.
                    return best, True
                solver.add_clause([-literal for _, literal in paid])
        return best, False

    def _bisect(
        self, receive: Callable[[Seating], None], raise_bound: Callable[[int], None], to_beat: int | None
    ) -> int | None:
        """Finds the least worst cost by bisection. The objective is a ladder, so its literals bound the level."""
        low = 0
        high = len(self.objective) + 1 if to_beat is None else to_beat
        best = None
        tried = high
        with self._solver() as solver:
            while low < high:
                reached = [self.builder.at_least(number, 1) for _, number in self.objective[tried - 1 :]]
                if decided(answer_of(solver, [-literal for literal in reached])):
                    best = high = self._take(solver.get_model(), receive)
                elif best is None:
                    return None
                else:
                    low = tried
                    raise_bound(low)
                tried = (low + high + 1) // 2
        return best

    def weighted_formula(self) -> WCNF:
        """Returns the MaxSAT formula, with a soft clause for each penalty. It shares the builder's list of clauses."""
        formula = WCNF()
        formula.hard = self.builder.clauses
        formula.nv = self.builder.pool.top
        for weight, literal in self._penalties():
            formula.append([-literal], weight=weight)
        return formula

    def minimize(
        self, receive: Callable[[Seating], None], raise_bound: Callable[[int], None], to_beat: int | None
    ) -> int | None:
        """Does the work of `Model.minimize`: it bisects a worst cost, and otherwise tries a cheap way before RC2.

        Neither RC2 nor the listing for a total cost uses `to_beat`, so the value returned need not be below it.
        """
        if isinstance(self.goal, Peak):
            return self._bisect(receive, raise_bound, to_beat)
        best, is_least = self._descend(receive, to_beat) if self.goal is None else self._list_a_few(receive)
        if is_least:
            return best
        leave_caller()  # RC2 has no checkpoints.
        kind = _Reporting if self.goal is None else _ReportingStratified
        with kind(self.weighted_formula(), solver=self.job.sat_solver) as maxsat:
            maxsat.report_bound = raise_bound
            maxsat.report_model = lambda assignment: self._take(assignment, receive)
            return None if maxsat.compute() is None else int(maxsat.cost)
