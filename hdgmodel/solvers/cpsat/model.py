"""Solving, enumerating and optimizing a CP-SAT model."""

from collections.abc import Callable
from math import ceil
from typing import Any

from ortools.sat.python import cp_model

from hdgmodel.errors import GaveUp, InternalError, NotApplicable
from hdgmodel.model.outcome import Seating

from ..encoding.backends import Model
from ..encoding.builder import Encoding, Purpose
from ..job import Job
from .builder import CpSatBuilder

MOST_AGENTS = 10**12
LARGE_NUMBER = 1000


def is_feasible(solver: Any, model: Any, status: Any) -> bool:
    """Only INFEASIBLE is "none"; an overflow or an early stop is not."""
    if status == cp_model.MODEL_INVALID:
        fault = model.validate()
        if "overflow" in fault:  # CP-SAT has no status of its own for this.
            raise NotApplicable("this game's numbers could overflow CP-SAT's 64 bits; try size-ilp or type-dp")
        raise InternalError(f"CP-SAT refused the model: {fault}")
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise GaveUp(f"CP-SAT stopped early with status {solver.status_name(status)}")
    return bool(status == cp_model.OPTIMAL)


def reader(response: Any) -> Callable[[int], int]:
    values = [0, *response.solution]
    return lambda number: values[number] if number > 0 else 1 - values[-number]


class _Callback(cp_model.CpSolverSolutionCallback):
    def __init__(self, receive: Callable[[Callable[[int], int]], bool]) -> None:
        super().__init__()
        self.receive, self.stopped = receive, False
        self.error: BaseException | None = None

    def on_solution_callback(self) -> None:
        try:
            self.stopped = self.stopped or not self.receive(reader(self.response_proto))
        except BaseException as error:  # It must not unwind through the solver's threads.
            self.error, self.stopped = error, True
        if self.stopped:
            self.stop_search()


class CpSatModel(Model):
    def __init__(self, job: Job, purpose: Purpose, encode: Callable[[CpSatBuilder], Encoding]) -> None:
        if job.game.size > MOST_AGENTS:
            raise NotApplicable(f"sums over more than {MOST_AGENTS:,} agents could overflow CP-SAT's 64 bits")
        self.job, self.purpose = job, purpose
        self.builder = CpSatBuilder(defines_helpers=purpose is Purpose.ENUMERATE)
        self.encoding = encode(self.builder)
        if purpose is Purpose.OPTIMIZE:
            most = job.game.size if job.to_beat is None else job.to_beat - 1
            self.cost = self.builder.total([(1, self.builder.number(0)), *self.encoding.cost], most)
            self.builder.model.proto.objective.vars.append(abs(self.cost) - 1)
            self.builder.model.proto.objective.coeffs.append(1 if self.cost > 0 else -1)
            self.builder.model.proto.objective.offset = 0 if self.cost > 0 else 1
        job.built(variables=len(self.builder.variables), constraints=len(self.builder.constraints))

    def _solver(self) -> Any:
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.num_workers, parameters.random_seed = self.job.workers, self.job.seed
        parameters.catch_sigint_signal = False
        # Presolve costs more than it saves on these models, except that it steadies the search on large numbers.
        if self.job.game.size < LARGE_NUMBER:
            parameters.cp_model_presolve = False
            parameters.cp_model_probing_level = parameters.symmetry_level = 0
        return solver

    def _run(self, solver: Any, receive: Callable[[Callable[[int], int]], bool]) -> bool:
        callback = _Callback(receive)
        status = solver.solve(self.builder.model, callback)
        if callback.error:
            raise callback.error
        return callback.stopped or is_feasible(solver, self.builder.model, status)

    def visit(self, receive: Callable[[Seating], bool]) -> None:
        solver = self._solver()
        if self.purpose is Purpose.ENUMERATE:
            solver.parameters.enumerate_all_solutions = True
            solver.parameters.num_workers = 1  # More workers lose solutions and still report OPTIMAL.
        seen: set[tuple[tuple[int, int], ...]] = set()

        def receive_new(value: Callable[[int], int]) -> bool:
            # CP-SAT has no projection, and the same seats can have their vetoes cast by different crews.
            key = tuple((number, value(number)) for number in self.encoding.decisions if value(number))
            if key in seen:
                return True
            seen.add(key)
            return all(map(receive, self.encoding.decode(value)))

        self._run(solver, receive_new)

    def minimize(self, receive: Callable[[Seating], None]) -> int | None:
        solver = self._solver()
        ceiling = self.job.game.size if self.job.to_beat is None else self.job.to_beat
        solver.best_bound_callback = lambda bound: self.job.lower_bound(max(0, ceil(min(ceiling, bound) - 0.01)))

        def receive_better(value: Callable[[int], int]) -> bool:
            receive(next(self.encoding.decode(value)))
            return True

        return reader(solver.response_proto)(self.cost) if self._run(solver, receive_better) else None

    def text(self, comments: list[str]) -> str:
        self.builder.put_names()
        return "".join(f"# {line}\n" for line in comments + self.encoding.legend()) + str(self.builder.model.proto)
