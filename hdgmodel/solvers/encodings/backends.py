"""The backends that solve, enumerate, optimize, export and prove, on top of any engine's model."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, Protocol, TypeVar

from hdgmodel.errors import WrongAnswer
from hdgmodel.model.moves import Moves
from hdgmodel.model.outcome import Seating
from hdgmodel.model.preference import Cost
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Backend, NoOutcome, Refutation, Verdict
from hdgmodel.solvers.shared.shapes.cases import Part, ProbingCase
from hdgmodel.solvers.shared.shapes.sizing import suits_dense_table, suits_narrowing
from hdgmodel.solvers.shared.shapes.strict_core.table import strict_core_table
from hdgmodel.solvers.shared.shapes.table import ShapeTable

from .blockers import LazyBlockers
from .builder import Purpose
from .casework import Casework
from .criteria import Criteria
from .knowledge import Knowledge
from .model import Model
from .optimizing import MISJUDGED, Optimization, aim_for_export

ON_SINGLE_AGENTS = (
    "Agents of a class are interchangeable in this model: of outcomes that differ only in which of them sits where,",
    "it may keep just one. Equal coalitions may be pooled, too. A rule about single agents that you add by hand can",
    "therefore make it unsatisfiable by mistake. Name the agents instead, in export --require 'together(a, b)', or in",
    "the terms of hdgmodel.encode, which gives a literal for each.",
)
Known = TypeVar("Known", covariant=True)


def class_legend(job: Job) -> list[str]:
    """Returns comment lines that name the question and the classes. Names go through JSON, to stay text in any file."""
    lines = [f"hedonic diversity game, {job.question.stability} stability"]
    if job.question.moves is not Moves.ANY:
        lines[0] += f", {job.question.moves.value} moves"
    lines += [f"constraint: {json.dumps(constraint)}" for constraint in job.game.constraints]
    for index, group in enumerate(job.game.classes):
        agents = {entry.name: entry.agents for entry in group.entries}
        lines.append(f"class {index}: color {json.dumps(group.color)}, agents {json.dumps(agents)}")
    return lines + list(ON_SINGLE_AGENTS)


def first_solution(model: Model) -> Verdict:
    """Returns the first seating that the model finds, or `NO_OUTCOME` if it has none."""
    found: list[Seating] = []

    def keep_and_stop(seating: Seating) -> bool:
        found.append(seating)
        return False

    model.visit(keep_and_stop)
    return found[0] if found else NO_OUTCOME


def report_all(job: Job, model: Model) -> None:
    """Gives every solution of a model that was built to enumerate to `job.found`."""

    def receive(seating: Seating) -> bool:
        job.found(seating)
        return True

    model.visit(receive)


def _purpose(job: Job, otherwise: Purpose) -> Purpose:
    """Returns `DEVIATORS` if the question counts them, else `otherwise`. A cost needs no purpose of its own."""
    return Purpose.DEVIATORS if job.question.counts_deviators else otherwise


def exported_text(job: Job, model: Model) -> str:
    """Returns the model as the text of a file, with the question's objective and the legend."""
    return model.text(class_legend(job) + aim_for_export(job, model))


class Learner(Protocol[Known]):
    """A learner holds the part of a question that the models know so far.

    Attributes:
        is_complete: Whether a model judges every outcome exactly.
    """

    is_complete: bool

    def criteria(self) -> Known:
        """Returns what the next model is built from."""

    def refutes(self, seating: Seating) -> bool:
        """Tells whether a solution of the model is unstable after all."""

    def refine(self, seating: Seating) -> None:
        """Learns from a solution that the model has misjudged."""


@dataclass(frozen=True)
class RefiningBackend(Backend, Generic[Known]):
    """Runs the tasks on a formulation with lazy refinement.

    If a model knows the question only in part and misjudges a solution, more is learned and a new model is built.

    Attributes:
        build: Makes the engine's model for a job, the criteria known so far, and a purpose.
        learn: Makes the learner for a job. If told to be complete, it learns everything at once or refuses.
        repeats_outcomes: Whether one model can have several solutions for the same outcome.
    """

    build: Callable[[Job, Known, Purpose], Model]
    learn: Callable[[Job, bool], Learner[Known]]
    repeats_outcomes: bool = True

    def solve(self, job: Job) -> Verdict:
        knowledge = self.learn(job, False)
        while True:
            verdict = first_solution(self.build(job, knowledge.criteria(), Purpose.DECIDE))
            if verdict is NO_OUTCOME or not knowledge.refutes(verdict):
                return verdict
            knowledge.refine(verdict)

    def enumerate_outcomes(self, job: Job) -> None:
        knowledge = self.learn(job, False)
        if knowledge.is_complete and not self.repeats_outcomes:
            report_all(job, self.build(job, knowledge.criteria(), Purpose.ENUMERATE))
            return
        seen: set[Seating] = set()  # Some symmetry may survive, and a refinement starts over.
        refuted: list[Seating] = []

        def receive(seating: Seating) -> bool:
            if seating not in seen and knowledge.refutes(seating):
                refuted.append(seating)
            elif seating not in seen:
                seen.add(seating)
                job.found(seating)
            return not refuted

        while True:
            self.build(job, knowledge.criteria(), Purpose.ENUMERATE).visit(receive)
            if not refuted:
                return
            knowledge.refine(refuted.pop())

    def optimize(self, job: Job) -> NoOutcome | None:
        knowledge = self.learn(job, False)
        optimization = Optimization(job, knowledge.refutes)
        while not optimization.is_settled_by(self.build(job, knowledge.criteria(), _purpose(job, Purpose.DECIDE))):
            if knowledge.is_complete:
                raise WrongAnswer(MISJUDGED)
            knowledge.refine(optimization.last)
        return optimization.conclude()

    def publish(self, job: Job) -> Model:
        """Builds the model that leaves the program. It has to know everything beforehand."""
        return self.build(job, self.learn(job, True).criteria(), _purpose(job, Purpose.PUBLISH))

    def export(self, job: Job) -> str:
        return exported_text(job, self.publish(job))

    def prove(self, job: Job) -> Refutation | None:
        return self.publish(job).prove(class_legend(job))


@dataclass(frozen=True)
class AssignBackend(RefiningBackend[Criteria]):
    """Runs the assignment formulation, which learns the preferences palette by palette."""

    learn: Callable[[Job, bool], Learner[Criteria]] = Knowledge


def _report_first(backend: Backend, job: Job) -> None:
    verdict = backend.solve(job)
    if verdict is not NO_OUTCOME:
        job.found(verdict)


@dataclass(frozen=True)
class ShapeBackend(Backend):
    """Runs the tasks on the shape formulation, with one model for each case.

    Attributes:
        list_table: Makes the engine's dense table, for a job that suits one.
        build: Makes the engine's model of a part of that table. Without a part, it lists sparse rows itself.
    """

    list_table: Callable[[Job, Purpose], ShapeTable]
    build: Callable[[Job, Purpose, Part | None], Model]

    def _backend_of(self, part: Part | None) -> RefiningBackend[Part | None]:
        return RefiningBackend(
            build=lambda job, refined_part, purpose: self.build(job, purpose, refined_part),
            learn=lambda job, complete: LazyBlockers(job, part),
            repeats_outcomes=False,
        )

    def _run(self, job: Job, purpose: Purpose, task: Callable[[RefiningBackend[Part | None], Job], object]) -> None:
        """Does a task on each case. The task gives its outcomes to `job.found`."""
        job = replace(job, probing=job.probing and purpose.allows_probing)
        if suits_narrowing(job):
            table = strict_core_table(job, needs_every_outcome=purpose is Purpose.ENUMERATE)
        elif suits_dense_table(job):
            table = self.list_table(job, purpose)
        else:
            task(self._backend_of(None), job)
            return

        def run_engine(job_of_case: Job, case: ProbingCase) -> None:
            task(self._backend_of(Part.of(case, table)), job_of_case)

        Casework(job, table, run_engine).run(stops_at_first=task is _report_first)

    def solve(self, job: Job) -> Verdict:
        found: list[Seating] = []

        def keep(seating: Seating) -> Cost:
            found.append(seating)
            return 0

        self._run(replace(job, found=keep), Purpose.DECIDE, _report_first)
        return found[0] if found else NO_OUTCOME

    def enumerate_outcomes(self, job: Job) -> None:
        self._run(job, Purpose.ENUMERATE, RefiningBackend.enumerate_outcomes)

    def optimize(self, job: Job) -> NoOutcome | None:
        over_all_cases = Optimization(job)
        self._run(replace(job, found=over_all_cases.take), _purpose(job, Purpose.DECIDE), RefiningBackend.optimize)
        return over_all_cases.conclude()

    def publish(self, job: Job) -> Model:
        """Builds the model that leaves the program. Nothing is probed."""
        job = replace(job, probing=False)
        purpose = _purpose(job, Purpose.PUBLISH)
        part = Part(self.list_table(job, purpose)) if suits_dense_table(job) else None
        return self.build(job, purpose, part)

    def export(self, job: Job) -> str:
        return exported_text(job, self.publish(job))

    def prove(self, job: Job) -> Refutation | None:
        return self.publish(job).prove(class_legend(job))
