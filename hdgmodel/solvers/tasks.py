"""Performs one task with one solver in this process. Every outcome passes the checker on its way out.

What is sent on: `outcome` (a Checked), `none`, `bound`, `count`, `complete`, `file`, and the solver's own notes.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from hdgmodel.errors import InternalError, NotApplicable, WrongAnswer
from hdgmodel.formats.phrases import deviation_texts
from hdgmodel.model.checker import Deviation, find_deviations, find_problems
from hdgmodel.model.outcome import Outcome, Seating, outcome_of, partitions_behind, seats_everyone
from hdgmodel.model.sizes import fitting_sizes

from .job import NO_OUTCOME, Job
from .registry import Solver

MOST_AGENTS_TO_COUNT = 50_000


class Checked(NamedTuple):
    seating: Seating
    outcome: Outcome
    deviations: list[Deviation]

    @property
    def deviators(self) -> int:
        return sum(deviation.agents for deviation in self.deviations)


def _checked(solver: Solver, job: Job, seating: Any, must_be_stable: bool = True) -> Checked:
    game = job.game
    if not isinstance(seating, tuple):
        raise InternalError(f"{solver.name} returned {seating!r}, not an outcome")
    if not seats_everyone(game, seating):
        raise WrongAnswer(f"{solver.name} gave an outcome that does not seat every agent once")
    outcome = outcome_of(game, seating)
    if problems := find_problems(game, outcome):
        raise WrongAnswer(f"{solver.name} gave an invalid outcome: {problems[0]}")
    deviations = find_deviations(game, outcome, job.stability)
    if must_be_stable and (faults := [move for move in deviations if game.class_of[move.name] not in job.excused]):
        text = deviation_texts(game, outcome, job.stability, faults[:1])[0]
        raise WrongAnswer(f"{solver.name} gave an unstable outcome: {text}")
    return Checked(seating, outcome, deviations)


def _receiving(job: Job, receive: Callable[[Seating], None]) -> Job:
    return replace(job, send=lambda kind, payload: receive(payload) if kind == "seating" else job.send(kind, payload))


def _send_none(solver: Solver, job: Job) -> None:
    if not solver.exact:
        raise InternalError(f"{solver.name} is not exact and cannot prove that there is no outcome")
    job.send("none", None)


def _solve(solver: Solver, job: Job) -> None:
    verdict = solver.load().solve(job)
    if verdict is NO_OUTCOME:
        _send_none(solver, job)
    else:
        job.send("outcome", _checked(solver, job, verdict))


def _enumerate(solver: Solver, job: Job) -> None:
    solver.load().enumerate_outcomes(
        _receiving(job, lambda seating: job.send("outcome", _checked(solver, job, seating)))
    )
    job.send("complete", None)


def _count(solver: Solver, job: Job) -> None:
    if job.game.size > MOST_AGENTS_TO_COUNT:
        raise NotApplicable(
            f"a count for more than {MOST_AGENTS_TO_COUNT:,} agents can have too many digits to compute; "
            "enumerate lists the outcomes up to interchangeable agents"
        )
    partitions = seatings = 0

    def tally(seating: Seating) -> None:
        nonlocal partitions, seatings
        partitions += partitions_behind(job.game, _checked(solver, job, seating).seating)
        seatings += 1
        if seatings % 256 == 0:
            job.progress(f"{seatings:,} outcomes so far")

    solver.load().enumerate_outcomes(_receiving(job, tally))
    job.send("count", (partitions, seatings))


def _optimize(solver: Solver, job: Job) -> None:
    """The solver sends candidates and lower bounds, and returns NO_OUTCOME if no partition meets the bounds."""
    fewest = job.game.size + 1

    def consider(seating: Seating) -> None:
        nonlocal fewest
        if (candidate := _checked(solver, job, seating, must_be_stable=False)).deviators < fewest:
            fewest = candidate.deviators
            job.send("outcome", candidate)

    if solver.load().optimize(_receiving(job, consider)) is NO_OUTCOME:
        if fitting_sizes(job.game):
            raise WrongAnswer(f"{solver.name} found no partition within bounds that can be met")
        _send_none(solver, job)


TASKS: dict[str, Callable[[Solver, Job], None]] = {
    "solve": _solve,
    "explain": _solve,
    "enumerate": _enumerate,
    "count": _count,
    "optimize": _optimize,
    "export": lambda solver, job: job.send("file", solver.load().export(job, optimizing=False)),
    "export-optimize": lambda solver, job: job.send("file", solver.load().export(job, optimizing=True)),
    "prove": lambda solver, job: job.send("file", solver.load().prove(job)),
}


def perform(solver: Solver, task: str, job: Job) -> None:
    try:
        TASKS[task](solver, job)
    except NotApplicable as refusal:
        raise NotApplicable(f"{solver.name} does not apply: {refusal}") from None
