"""Tells whether a game given by values can do with its tolerated coalitions. Cheap to ask before anything is built."""

from hdgmodel.model.concepts import NASH
from hdgmodel.model.values import is_given_by_values
from hdgmodel.solvers.job import Job

from .sizing import fits_table, needs_every_seat

MOST_AGENTS = 64
"""A coalition is one word of bits."""


def lists_tolerated(job: Job) -> bool:
    """Whether the job's outcomes have only coalitions that no member would leave to be alone, and sums tell those."""
    return job.game.size <= MOST_AGENTS and is_given_by_values(job.game) and not needs_every_seat(job)


def suits_cover(job: Job) -> bool:
    """Whether the search can take the job as an exact cover by tolerated coalitions."""
    return job.question.concepts == (NASH,) and fits_table(job.question) and lists_tolerated(job)
