"""What the question and the bounds do to plain ranks. Rows are shapes of the given sizes, and columns are classes."""

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.rank_table import never
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.move_rules import MoveRules


def drop_forbidden_exits(job: Job, alone: Array) -> None:
    """Being alone becomes the worst place for the classes that may not leave for it."""
    alone[list(job.excused)] = never(alone) - 1
    if job.envy or not MoveRules.of(job.question).may_always_be_alone:
        alone[:] = never(alone) - 1


def drop_unwanted_seats(job: Job, stay: Array, alone: Array, sizes: Array, any_seat: bool) -> None:
    least_left = MoveRules.of(job.question).least_left
    if least_left > 1 and not job.envy:
        # Nobody may leave a coalition of the least size, which is as if it were the best place for all its members.
        least = sizes == least_left
        stay[least] = np.where(stay[least] < never(stay), 0, never(stay))
    if not any_seat and not job.question.counts_deviators:
        _set_never(stay, stay > alone)


def drop_idle_offers(job: Job, join: Array, alone: Array, sizes: Array) -> None:
    join[:, list(job.excused)] = never(join)
    join[sizes >= MoveRules.of(job.question).most_size] = never(join)
    _set_never(join, join >= alone)


def _set_never(ranks: Array, marks: Array) -> None:
    # No rank is negative or above `never`. Without a branch per cell, this is several times as fast as a masked write.
    np.maximum(ranks, np.multiply(marks, never(ranks), dtype=ranks.dtype), out=ranks)


def copies_within_bounds(game: Game, sizes: Array) -> Array:
    min_size, max_size, max_coalitions, max_nontrivial = game.limits
    most = np.where(sizes > 1, max_nontrivial, max_coalitions)
    # Even if all other coalitions are full, these agents are left for this one.
    left_over = min(2**62, game.size - (max_coalitions - 1) * max_size)
    most[sizes < max(min_size, left_over)] = 0
    return most
