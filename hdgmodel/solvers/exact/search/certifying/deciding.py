"""Solves a game with the search in numpy, for as long as the kernel is not ready."""

from collections import Counter
from collections.abc import Callable
from time import monotonic
from typing import Any

from hdgmodel.errors import NotApplicable
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Verdict

from .matching import Matching
from .node import Node
from .table import table_of
from .walk import Walk

SECONDS_BETWEEN_LOOKS = 0.25


class _KernelTakesOver(Exception):
    """Ends the walk from inside its `note`."""


def _seating_at(leaf: Node) -> Seating:
    """Seats the agents of the matching, and the vetoers whom it leaves out."""
    seated = Matching(leaf).seated.tolist()  # By coalition and class.
    coalitions = [Counter(dict(enumerate(by_class))) for by_class in seated]
    for position, index in leaf.pins:
        coalitions[position][index] += 1
    # The plus drops the classes that have no member.
    return seating_of((+members, 1) for members in coalitions)


def decide(job: Job, should_stop: Callable[[], bool]) -> Verdict | None:
    """Solves a game without constraints. It returns None if it is told to stop first, or cannot take the game."""
    steps = 0
    next_look = monotonic()

    def note(step: list[Any]) -> None:
        nonlocal steps, next_look
        steps += 1
        if monotonic() >= next_look:
            if should_stop():
                raise _KernelTakesOver
            job.progress(f"{steps:,} steps without compiled code")
            next_look = monotonic() + SECONDS_BETWEEN_LOOKS

    try:
        table = table_of(job)
        job.built(shapes=len(table.heads))
        leaf = Walk(table, note).first_leaf(job.question, budget=0)
    except (_KernelTakesOver, NotApplicable):
        return None
    return NO_OUTCOME if leaf is None else _seating_at(leaf)
