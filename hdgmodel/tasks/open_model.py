"""Hands an encoding to the user, and turns a solution that comes back into a checked result."""

from __future__ import annotations

from collections.abc import Mapping
from time import monotonic
from typing import TYPE_CHECKING, Any

from hdgmodel.errors import InputError, NotApplicable, WrongAnswer, quoted
from hdgmodel.formats.fields import at
from hdgmodel.formats.language.expression_parser import ExpressionReader
from hdgmodel.model.outcome import Seating
from hdgmodel.model.question import Question
from hdgmodel.results.answers import SolveResult, asked
from hdgmodel.runtime.advice import advice_after, require_no_obstacle, require_support
from hdgmodel.runtime.answers import Checked
from hdgmodel.runtime.performing import checked
from hdgmodel.runtime.plans import plan_for
from hdgmodel.runtime.registry import SOLVERS, find_solver
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

if TYPE_CHECKING:
    from hdgmodel.solvers.encodings.model import Model


def _published(name: object, job: Job) -> tuple[str, Model]:
    """Builds the whole model of an encoding in this process. An engine's name chooses the formulation."""
    solver = find_solver(name)
    refusals = {}
    require_support(solver, Task.EXPORT, job)
    for step in plan_for(solver, Task.EXPORT, job).lanes[0]:
        try:
            require_no_obstacle(SOLVERS[step.solver], Task.EXPORT, job)
            return step.solver, SOLVERS[step.solver].backend.publish(job)
        except NotApplicable as refusal:
            refusals[step.solver] = f"{step.solver} does not apply: {refusal}"
    raise NotApplicable("\n".join(refusals.values()) + advice_after(refusals, Task.EXPORT, job))


def checked_seating(job: Job, seating: Seating) -> Checked:
    """Holds the seating of a user's solution to the definitions. It comes from outside, so a fault is bad input."""
    try:
        return checked(job, seating, "the solution", must_be_stable=not job.question.counts_deviators)
    except WrongAnswer as fault:
        raise InputError(f"{fault}. It belongs to another model, or parts of this one were removed") from None


def _seating_in(model: Model, solution: Any) -> Seating:
    try:
        return model.read(solution)
    except InputError:
        raise
    except (LookupError, ValueError, ArithmeticError, RuntimeError, StopIteration):
        raise InputError("this is no solution of the model: its seats do not fill its coalitions") from None


class OpenModel:
    """What `encode` returns: a model in an engine's own form, to add to and to solve.

    Attributes:
        model: A `CpModel` for CP-SAT, a `pysat.formula.CNF` for PySAT, or the text of a program for clingo.
        terms: For each name that was given, what stands for its expression in the model.
        solver: The encoding, such as "cpsat-shape".
    """

    def __init__(self, question: Question, solver: str, terms: Mapping[str, Any] | None) -> None:
        from hdgmodel.solvers.encodings.backends import class_legend  # It loads numpy, which most calls never need.

        if not isinstance(terms, Mapping | None):
            raise InputError(f'terms: expected a mapping such as {{"ab": "together(a, b)"}}, not {quoted(terms)}')
        reader = ExpressionReader(question.game)
        expressions = {}
        for name, value in (terms or {}).items():
            with at(f"the term {quoted(name)}"):
                if not isinstance(name, str) or not name.isprintable():
                    raise InputError("its name must be printable text")
                expressions[name] = reader.read(value)
        self._job = Job(question.with_terms(tuple(expressions.values())))
        self.solver, self._model = _published(solver, self._job)
        self.terms: dict[str, Any] = {}
        for name, expression in expressions.items():
            try:
                self.terms[name] = self._model.term(name, expression)
            except (InputError, NotApplicable) as error:
                raise type(error)(f"the term {quoted(name)}: {error}") from None
        self.model = self._model.native(class_legend(self._job))

    def decode(self, solution: Any) -> SolveResult:
        """Turns a solution of the model into an outcome that has passed the checker.

        Args:
            solution: The `CpSolver` after solving, the SAT solver's list of literals, or the symbols of an answer set.

        Raises:
            InputError: There is no solution, it belongs to another model, or its outcome is not stable.
        """
        began = monotonic()
        outcome = checked_seating(self._job, _seating_in(self._model, solution)).outcome
        seconds = round(monotonic() - began, 4)
        return SolveResult(
            status="stable", coalitions=outcome, solver=self.solver, seconds=seconds, **asked(self._job.question)
        )

    def __repr__(self) -> str:
        return f"<OpenModel of {self.solver} for {self._job.question.stability} stability, terms {list(self.terms)}>"
