"""Which of the partitions that local search passes are reported, and when."""

from collections.abc import Callable, Iterable
from time import monotonic
from typing import NamedTuple

from hdgmodel.model.checker import find_deviations
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.solvers.job import Job

SECONDS_PER_RANK = 1e-5
SECONDS_PER_AGENT = 1e-4


class Candidate(NamedTuple):
    deviators: int
    seating: Callable[[], Seating]  # It is built on demand, since most candidates are never looked at.
    is_checked: bool = False  # Whether the checker has counted the deviators.


def checked(job: Job, seating: Seating) -> Candidate:
    deviations = find_deviations(job.question, outcome_of(job.game, seating))
    return Candidate(sum(deviation.agents for deviation in deviations), lambda: seating, is_checked=True)


def is_stable(job: Job, candidate: Candidate) -> bool:
    """Scores are floats, which may tie where ranks do not, so the checker has the last word."""
    return not candidate.deviators and (candidate.is_checked or not checked(job, candidate.seating()).deviators)


def _pause_after(game: Game, seating: Seating) -> float:
    """Somewhat longer than the check of this report takes, in which every class ranks every shape."""
    shapes = {frozenset(game.heads_of(members).items()) for members, _ in seating}
    classes = len(game.classes)
    agents = min(game.size, 2 * classes)
    return SECONDS_PER_AGENT * agents + SECONDS_PER_RANK * classes * len(shapes)


def report_improvements(job: Job, candidates: Iterable[Candidate]) -> None:
    """Reports ever better candidates. Checking a report takes time, so some are skipped, but never the best."""
    fewest = job.game.size + 1
    next_report = monotonic()
    unreported: Candidate | None = None
    try:
        for candidate in candidates:
            if is_stable(job, candidate):
                unreported = candidate
                return
            if candidate.deviators < fewest:
                fewest = candidate.deviators
                unreported = candidate
            if unreported is not None and monotonic() >= next_report:
                seating = unreported.seating()
                unreported = None
                job.found(seating)
                next_report = monotonic() + _pause_after(job.game, seating)
    finally:
        if unreported is not None:
            job.found(unreported.seating())
