"""Tells whether a game given by values can do with its tolerated coalitions. Cheap to ask before anything is built."""

from hdgmodel.model.concepts import NASH
from hdgmodel.model.values import Values, is_given_by_values, values_of

from ..job import Job
from .sizing import fits_table, needs_every_seat

MOST_AGENTS = 64
"""A coalition is one word of bits."""
LARGEST_IN_64_BITS = 2**62


def gains_of(agent: int, row: Values) -> list[int]:
    """Returns what each member adds to the agent's sum, counted so that being alone has the sum 0."""
    # A mean is compared with the agent's own worth. In a sum, that worth is the same everywhere.
    baseline = row.worth[agent] if row.is_fractional else 0
    gains = [value - baseline for value in row.worth]
    gains[agent] = 0
    return gains


def _fits_64_bits(agent: int, row: Values) -> bool:
    span = sum(map(abs, gains_of(agent, row)))
    factor = len(row.worth) ** 2 if row.is_fractional else 1  # Means are compared at this scale.
    return span * factor < LARGEST_IN_64_BITS


def lists_tolerated(job: Job) -> bool:
    """Whether the job's outcomes have only coalitions that no member would leave to be alone, and sums tell those."""
    game = job.game
    if game.size > MOST_AGENTS or not is_given_by_values(game) or needs_every_seat(job):
        return False
    return all(_fits_64_bits(agent, row) for agent, row in enumerate(values_of(game)))


def suits_cover(job: Job) -> bool:
    """Whether the search can take the job as an exact cover by tolerated coalitions."""
    return job.question.concepts == (NASH,) and fits_table(job.question) and lists_tolerated(job)
