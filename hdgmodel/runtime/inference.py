"""Solves a wider question in the place of the one that was asked, and draws the conclusions."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from hdgmodel.errors import WrongAnswer
from hdgmodel.solvers.description import Solver
from hdgmodel.solvers.events import Bound, Compiled, Compiling
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Counts
from hdgmodel.solvers.support import Task

from .answers import Answer, Checked, Event, Finished, Inferred, NoneStable
from .performing import checked, perform
from .relations import Related


def deciding_task(job: Job) -> Task:
    return Task.EXPLAIN if job.excused else Task.SOLVE


def related_job(job: Job, related: Related) -> Job:
    return replace(job, question=related.question, to_beat=None, wants_path=False)


def _consequence_of_none(task: Task, job: Job) -> tuple[Answer, str]:
    """Returns what follows for the task if no outcome is stable, and the words to add for it."""
    if task is Task.COUNT:
        return Finished(Counts(0, 0)), ""
    if task is Task.ENUMERATE:
        return Finished(None), ""
    if job.question.counts_deviators:
        return Bound(1), ", so every partition has a deviator"
    return NoneStable(), ""


def infer(solver: Solver, task: Task, job: Job, related: Related, send: Callable[[Event], None]) -> None:
    """Solves the related question. A "none" carries over to the task, and an outcome is offered to the checker."""
    wanted = related.description(job.question)

    def conclude(event: Event) -> None:
        if isinstance(event, NoneStable):
            answer, consequence = _consequence_of_none(task, job)
            reasons = "".join(f"; {reason}" for reason in dict.fromkeys(related.reasons))
            send(Inferred(answer, f"{solver.name} proved that no outcome is {wanted}{reasons}{consequence}"))
        elif isinstance(event, Checked) and task not in (Task.COUNT, Task.ENUMERATE):
            with suppress(WrongAnswer):  # It answers only the wider question.
                outcome = checked(job, event.seating, solver.name, must_be_stable=not job.question.counts_deviators)
                send(Inferred(outcome, f"{solver.name} found an outcome that is {wanted}, and the checker took it"))
        elif isinstance(event, Compiling | Compiled):
            send(event)  # The other reports describe a model of another question.

    perform(solver, deciding_task(job), related_job(job, related), conclude)
