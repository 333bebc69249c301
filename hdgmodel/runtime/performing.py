"""Performs one task with one solver in this process. Every outcome passes the checker on its way out."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from hdgmodel.errors import GaveUp, InternalError, NotApplicable, WrongAnswer
from hdgmodel.machine.allowance import checkpoint
from hdgmodel.model.checker import find_deviations, find_problems
from hdgmodel.model.concepts import NONE, Move
from hdgmodel.model.outcome import Seating, outcome_of, partitions_behind, seating_of, seats_everyone
from hdgmodel.model.preference import Cost
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.render.deviations import deviation_documents
from hdgmodel.solvers.description import Solver
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Counts
from hdgmodel.solvers.support import Task

from .advice import require_no_obstacle, require_support
from .answers import Checked, Event, Finished, NoneStable

MOST_AGENTS_TO_COUNT = 50_000
MOST_MOVES_FOR_A_QUICK_CHECK = 10**5


def checked(job: Job, seating: Seating, name: str, must_be_stable: bool = True) -> Checked:
    """Puts a seating through the checker. `name` says whose fault a `WrongAnswer` is."""
    game = job.game
    question = job.question
    if not isinstance(seating, tuple):
        raise InternalError(f"{name} returned {seating!r}, not an outcome")
    if not seats_everyone(game, seating):
        raise WrongAnswer(f"{name} gave an outcome that does not seat every agent once")

    outcome = outcome_of(game, seating)
    if problems := find_problems(game, outcome):
        raise WrongAnswer(f"{name} gave an invalid outcome: {problems[0]}")

    deviations = find_deviations(question, outcome)
    faults = [deviation for deviation in deviations if game.class_of[deviation.name] not in job.excused]
    if must_be_stable and faults:
        (fault,) = deviation_documents(game, outcome, faults[:1])
        raise WrongAnswer(f"{name} gave an unstable outcome: {fault['text']}")

    value = question.objective.value_of(game, outcome, deviations) if question.objective else 0
    return Checked(seating, outcome, deviations, value)


def _offer_everyone_alone(job: Job) -> None:
    """Offers everyone alone as a first outcome, so that a time limit never leaves a cost above that one's."""
    game = job.game
    concepts = job.question.concepts
    if not (job.question.asks_for_costs and job.is_timed and game.limits.max_coalitions == game.size):
        return

    moves_to_check = len(game.classes) * len(game.heads)
    has_few_moves = moves_to_check <= MOST_MOVES_FOR_A_QUICK_CHECK
    if concepts == (NONE,) or (has_few_moves and all(isinstance(concept, Move) for concept in concepts)):
        alone = seating_of(({index: 1}, group.agents) for index, group in enumerate(game.classes))
        with suppress(WrongAnswer):  # It is unstable, or breaks a bound or a constraint.
            job.found(alone)


class _Performance:
    """Has a method for each task, which calls the backend and turns what that returns into events."""

    def __init__(self, solver: Solver, job: Job, send: Callable[[Event], None]) -> None:
        self.solver = solver
        self.backend = solver.backend
        self.job = replace(job, send=send)
        self.send = send

    def job_with(self, receive: Callable[[Checked], object], must_be_stable: bool = True) -> Job:
        """The job, with its outcomes going through the checker to `receive`."""

        def found(seating: Seating) -> Cost:
            checkpoint()
            outcome = checked(self.job, seating, self.solver.name, must_be_stable)
            receive(outcome)
            return outcome.value

        return replace(self.job, found=found)

    def send_none(self) -> None:
        if not self.solver.exact:
            raise InternalError(f"{self.solver.name} is not exact and cannot prove that there is no outcome")
        self.send(NoneStable())

    def solve(self) -> None:
        verdict = self.backend.solve(self.job)
        if verdict is NO_OUTCOME:
            self.send_none()
        else:
            self.send(checked(self.job, verdict, self.solver.name))

    def enumerate(self) -> None:
        listed = 0

        def pass_on(outcome: Checked) -> None:
            nonlocal listed
            self.send(outcome)
            listed += 1
            if listed == self.job.most_outcomes:
                raise GaveUp("the limit is reached")

        self.backend.enumerate_outcomes(self.job_with(pass_on))
        self.send(Finished(None))

    def count(self) -> None:
        if self.job.game.size > MOST_AGENTS_TO_COUNT:
            raise NotApplicable(
                f"a count for more than {MOST_AGENTS_TO_COUNT:,} agents can have too many digits to compute; "
                "enumerate lists the outcomes up to interchangeable agents"
            )
        if counts := self.backend.count(self.job_with(lambda outcome: None)):
            self.send(Finished(counts))
            return

        # The solver has no way of its own to count, so it lists the outcomes.
        partitions = seatings = 0

        def tally(outcome: Checked) -> None:
            nonlocal partitions, seatings
            partitions += partitions_behind(self.job.game, outcome.seating)
            seatings += 1
            if seatings % 256 == 0:
                job.progress(f"{seatings:,} outcomes so far")

        job = self.job_with(tally)
        self.backend.enumerate_outcomes(job)
        self.send(Finished(Counts(partitions, seatings)))

    def optimize(self) -> None:
        best: Checked | None = None

        def consider(candidate: Checked) -> None:
            nonlocal best
            if best is None or candidate.value < best.value:
                best = candidate
                self.send(candidate)

        job = self.job_with(consider, must_be_stable=not self.job.question.counts_deviators)
        _offer_everyone_alone(job)
        if self.backend.optimize(job) is NO_OUTCOME:
            # The deviators are counted among all partitions, so only bounds or constraints can leave none.
            game = self.job.game
            if self.job.question.counts_deviators and not game.constraints and fitting_sizes(game):
                raise WrongAnswer(f"{self.solver.name} found no partition within bounds that can be met")
            self.send_none()

    def export(self) -> None:
        self.send(Finished(self.backend.export(self.job)))

    def prove(self) -> None:
        self.send(Finished(self.backend.prove(self.job)))

    def certify(self) -> None:
        self.send(Finished(self.backend.certify(self.job)))


_METHODS: dict[Task, Callable[[_Performance], None]] = {
    Task.SOLVE: _Performance.solve,
    Task.EXPLAIN: _Performance.solve,
    Task.ENUMERATE: _Performance.enumerate,
    Task.COUNT: _Performance.count,
    Task.OPTIMIZE: _Performance.optimize,
    Task.EXPORT: _Performance.export,
    Task.CERTIFY: _Performance.certify,
    Task.PROVE: _Performance.prove,
}


def perform(solver: Solver, task: Task, job: Job, send: Callable[[Event], None]) -> None:
    """This is the only way into a solver, so none is ever asked what it has not declared."""
    require_support(solver, task, job)
    try:
        require_no_obstacle(solver, task, job)
        _METHODS[task](_Performance(solver, job, send))
    except NotApplicable as refusal:
        raise NotApplicable(f"{solver.name} does not apply: {refusal}") from None
