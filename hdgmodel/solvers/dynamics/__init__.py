"""Local search within the bounds. It finds stable outcomes, and cannot tell that there is none."""

from collections.abc import Iterator
from time import monotonic

from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations
from hdgmodel.model.outcome import Seating, outcome_of, seating_of

from ..events import Walked
from ..job import Job
from ..protocol import Backend, Verdict
from ..shapes.ranks import Array
from .loop import walks
from .walk import Walk

PAUSE_PER_REPORT = 5
"""Every report is checked. The next waits so many times as long as that took, which leaves the time to the search."""


def _members(walk: Walk) -> Array:
    return walk.partition.members[: walk.partition.length].copy()


def _seating(members: Array) -> Seating:
    return seating_of((dict(enumerate(row)), 1) for row in members.tolist())


def _is_stable(job: Job, walk: Walk) -> bool:
    """Scores are floats, which may tie where ranks do not, so the checker has the last word."""
    return not walk.deviators and not find_deviations(job.question, outcome_of(job.game, _seating(_members(walk))))


def _until_giving_up(job: Job) -> Iterator[Walk]:
    fewest = job.game.size
    for walk in walks(job):
        fewest = min(fewest, walk.deviators)
        yield walk
    job.send(Walked(walk.path))
    raise GaveUp(f"local search gave up; at best {fewest:,} would still move")


class Dynamics(Backend):
    def solve(self, job: Job) -> Verdict:
        found = next(walk for walk in _until_giving_up(job) if _is_stable(job, walk))
        job.send(Walked(found.path))
        return _seating(_members(found))

    def optimize(self, job: Job) -> None:
        fewest, next_report = job.game.size + 1, monotonic()
        unreported: Array | None = None
        try:
            for walk in _until_giving_up(job):
                if _is_stable(job, walk):
                    unreported = _members(walk)
                    return
                if walk.deviators < fewest:
                    fewest, unreported = walk.deviators, _members(walk)
                if unreported is not None and monotonic() >= next_report:
                    began, seating, unreported = monotonic(), _seating(unreported), None
                    job.found(seating)
                    next_report = monotonic() + PAUSE_PER_REPORT * (monotonic() - began)
        finally:
            if unreported is not None:
                job.found(_seating(unreported))


BACKEND = Dynamics()
