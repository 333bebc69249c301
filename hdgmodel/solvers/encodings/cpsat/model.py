"""Drives CP-SAT to solve, enumerate, optimize or export a model of any formulation."""

from collections.abc import Callable
from math import floor
from typing import Annotated, Any

from ortools.sat.python import cp_model

from hdgmodel.errors import GaveUp, InputError, InternalError, NotApplicable, quoted
from hdgmodel.lowering import Lowered
from hdgmodel.machine.allowance import is_in_caller, leave_caller, seconds_here
from hdgmodel.machine.cp_sat import new_solver
from hdgmodel.model.expression import Expression
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.job import Job

from ..builder import TRUE, Charge, Encoding, Purpose
from ..goals import Goal, Stage, terms_for
from ..linear import Sum, Terms
from ..model import Model
from .builder import CpSatBuilder

MOST_AGENTS = 10**12
LARGE_NUMBER: Annotated[int, Lowered(0)] = 1000
"""Presolve runs from this many agents on."""
FEW_WORKERS = 4
"""With two to this many workers, we choose the subsolvers that minimize a cost."""


def is_feasible(solver: Any, model: Any, status: Any) -> bool:
    """Tells from the status of a finished run whether the model has a solution. Only INFEASIBLE means "none".

    Raises:
        NotApplicable: The model's numbers could overflow.
        InternalError: The model is invalid for another reason.
        GaveUp: The search stopped early, even if it had a solution by then.
    """
    if status == cp_model.MODEL_INVALID:
        fault = model.validate()
        if "overflow" in fault:  # CP-SAT has no status of its own for this.
            raise NotApplicable("this game's numbers could overflow CP-SAT's 64 bits")
        raise InternalError(f"CP-SAT refused the model: {fault}")
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise GaveUp(f"CP-SAT stopped early with status {solver.status_name(status)}")
    return bool(status == cp_model.OPTIMAL)


def reader(response: Any) -> Callable[[int], int]:
    """Returns a function that gives the value of a builder's number or literal in the response's solution."""
    values = [0, *response.solution]
    return lambda number: values[number] if number > 0 else 1 - values[-number]


class _Callback(cp_model.CpSolverSolutionCallback):
    """Passes each solution to `receive`, and stops the search when that returns False or raises.

    An exception is kept in `error`, for the caller to raise once the search has ended.
    """

    def __init__(self, receive: Callable[[Callable[[int], int]], bool]) -> None:
        super().__init__()
        self.receive = receive
        self.stopped = False
        self.error: BaseException | None = None

    def on_solution_callback(self) -> None:
        try:
            self.stopped = self.stopped or not self.receive(reader(self.response_proto))
        except BaseException as error:  # It must not unwind through the solver's threads.
            self.error = error
            self.stopped = True
        if self.stopped:
            self.stop_search()


class CpSatModel(Model):
    """Holds one formulation of a job in CP-SAT, and runs the solver on it.

    Args:
        job: The question, with the settings of the run.
        purpose: What the model is for. It must be the purpose that `encode` uses.
        encode: A function that writes the formulation into the builder that it is given.

    Attributes:
        builder: The builder, whose `model` is the native `CpModel`.
        encoding: What `encode` returned: the decisions, and how to read a solution.
        payers: `payers[i]` is the number of agents who pay charge i. It is empty until `charges` is called.
        objective: The pairs of a weight and a number whose sum `minimize` makes least.
    """

    largest_sum = 2**50
    """CP-SAT reports bounds as floats, which hold every whole number up to this size."""

    def __init__(self, job: Job, purpose: Purpose, encode: Callable[[CpSatBuilder], Encoding]) -> None:
        if job.game.size > MOST_AGENTS:
            raise NotApplicable(f"sums over more than {MOST_AGENTS:,} agents could overflow CP-SAT's 64 bits")
        self.job = job
        self.purpose = purpose
        self.builder = CpSatBuilder(defines_helpers=purpose is Purpose.ENUMERATE)
        self.encoding = encode(self.builder)
        self.payers: list[int] = []
        self.objective: Terms = self.encoding.deviators
        job.built(variables=len(self.builder.variables), constraints=len(self.builder.constraints))

    def _solver(self, workers: int) -> Any:
        # Presolve costs more than it saves on these models, except that it steadies the search on large numbers.
        solver = new_solver(workers, self.job.seed, presolve=self.job.game.size >= LARGE_NUMBER)
        solver.parameters.enumerate_all_solutions = self.purpose is Purpose.ENUMERATE
        if self.payers and 1 < workers <= FEW_WORKERS and self.builder.model.has_objective():
            # A cost is bounded by the linear relaxation, which CP-SAT's own choice for few workers neglects.
            solver.parameters.subsolvers.extend(["default_lp", "max_lp"])
            solver.parameters.num_full_subsolvers = 2
        return solver

    def _run(
        self, receive: Callable[[Callable[[int], int]], bool], raise_bound: Callable[[float], None] | None = None
    ) -> Any:
        """Searches, and gives `receive` a reader of each solution until it returns False.

        In the caller's process, one worker searches while the allowance lasts. If that is too short, the search starts
        over in a child, so `receive` may get a solution twice.

        Returns:
            The solver's response, or None if there is no solution.
        """
        is_limited = is_in_caller()
        # When they enumerate, more workers lose solutions and still report OPTIMAL.
        solver = self._solver(1 if is_limited or self.purpose is Purpose.ENUMERATE else self.job.workers)
        solver.parameters.max_time_in_seconds = seconds_here()
        solver.best_bound_callback = raise_bound
        callback = _Callback(receive)
        status = solver.solve(self.builder.model, callback)
        if callback.error:
            raise callback.error
        if is_limited and not callback.stopped and status in (cp_model.UNKNOWN, cp_model.FEASIBLE):
            leave_caller()
            return self._run(receive, raise_bound)
        return solver.response_proto if callback.stopped or is_feasible(solver, self.builder.model, status) else None

    def visit(self, receive: Callable[[Seating], bool]) -> None:
        """Hands over solutions while `receive` returns True. Only a model built to enumerate goes through all."""
        seen: set[tuple[tuple[int, int], ...]] = set()

        def receive_new(value: Callable[[int], int]) -> bool:
            # CP-SAT has no projection, and the same seats can have their vetoes cast by different crews.
            key = tuple((number, value(number)) for number in self.encoding.decisions if value(number))
            if key in seen:
                return True
            seen.add(key)
            return all(map(receive, self.encoding.decode(value)))

        self._run(receive_new)

    def charges(self) -> list[Charge]:
        charges = self.encoding.charges()
        self.payers = [number for _, number in charges]
        return [charge for charge, _ in charges]

    def aim(self, goal: Goal) -> None:
        """Sets the objective. For a stage with a carry, the excess of the stage before becomes a new variable."""
        before = self.objective
        self.objective = terms_for(self.builder, goal, self.payers)
        if isinstance(goal, Stage) and goal.carry:
            excess = self.builder.number(goal.most_excess)
            self.builder.require_weighted(Sum(before) == Sum.of(excess) + goal.least_before)
            self.objective = [*self.objective, (goal.carry, excess)]

    def minimize(
        self, receive: Callable[[Seating], None], raise_bound: Callable[[int], None], to_beat: int | None
    ) -> int | None:
        """Minimizes the objective in one run of CP-SAT. The bound from `to_beat` stays in the model afterwards."""
        if to_beat is not None:
            self.builder.require_weighted(Sum(self.objective) < to_beat)
        self.builder.set_objective(self.objective)

        def receive_better(value: Callable[[int], int]) -> bool:
            receive(next(self.encoding.decode(value)))
            return True

        response = self._run(receive_better, lambda bound: raise_bound(max(0, floor(min(bound, to_beat or bound)))))
        if response is None:
            return None
        value = reader(response)
        return sum(weight * value(number) for weight, number in self.objective)

    def text(self, comments: list[str]) -> str:
        """Returns the `CpModelProto` as text, with named variables, under the comments and the legend."""
        if self.job.question.objective:
            self.builder.set_objective(self.objective)
        self.builder.put_names()
        return "".join(f"# {line}\n" for line in comments + self.encoding.legend()) + str(self.builder.model.proto)

    def term(self, name: str, expression: Expression) -> Any:
        """Returns a literal for a truth value, and a linear expression for a whole number."""
        model = self.builder.model
        compiler = self.encoding.compiler
        if expression.is_truth:
            literal = compiler.truth(expression.tree)
            variable = model.get_bool_var_from_proto_index(abs(literal) - 1)
            return variable if literal > 0 else ~variable
        form = compiler.whole_number(expression.tree).form
        # Variable 1 is always true, so it can carry the constant, and the sum is an expression even without parts.
        terms = [(int(form.constant), TRUE), *((int(part.weight), part.number) for part in form.parts)]
        weights, constant = self.builder.flatten(terms)
        weights[TRUE] = constant
        variables = [model.get_int_var_from_proto_index(variable - 1) for variable in weights]
        return cp_model.LinearExpr.weighted_sum(variables, list(weights.values()))

    def native(self, comments: list[str]) -> Any:
        """Returns the `CpModel`, with named variables."""
        self.builder.put_names()
        return self.builder.model

    def read(self, solution: Any) -> Seating:
        """Reads a `CpSolver` that has solved the model, or a solution callback."""
        if not isinstance(solution, cp_model.CpSolver | cp_model.CpSolverSolutionCallback):
            raise InputError(f"expected the CpSolver that has solved the model, not {quoted(solution)}")
        try:
            response = solution.response_proto
        except RuntimeError:
            raise InputError("this CpSolver has not solved anything yet") from None
        if isinstance(solution, cp_model.CpSolver) and response.status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise InputError(f"CP-SAT has no solution: its status is {solution.status_name(response.status)}")
        if len(response.solution) < len(self.builder.most) - 1:
            raise InputError("this is a solution of another model, which has fewer variables")
        return next(self.encoding.decode(reader(response)))
