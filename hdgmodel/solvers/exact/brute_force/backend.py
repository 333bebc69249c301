"""Every partition, up to interchangeable agents. The reference that the other solvers are held against."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from hdgmodel.machine.allowance import checkpoint
from hdgmodel.model.evaluation import meets_constraints
from hdgmodel.model.objectives import TOTAL_COST, WORST_COST, Objective, may_cost_below_zero
from hdgmodel.model.outcome import Members, Seating, outcome_of, seating_of
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Backend, NoOutcome, Verdict

from .deviators import Deviators, size_of

COMBINED: dict[Objective, Callable[..., Any]] = {TOTAL_COST: sum, WORST_COST: max}


class _Partitions:
    def __init__(self, job: Job, tolerated: int = 0) -> None:
        self.game = job.game
        self.deviators = Deviators(job)
        self.tolerated = tolerated
        """The most deviators in a partition that is listed. It may be lowered along the way."""
        self.is_hopeless: Callable[[list[Members]], bool] = lambda partition: False
        job.built(classes=len(job.game.classes))

    def coalitions(self, left: list[int], start: int, room: int) -> Iterator[Members]:
        """The coalitions of up to `room` agents from `left` whose first class is `start`."""
        for count in range(1, min(left[start], room) + 1):
            yield ((start, count),)
            for later in range(start + 1, len(left) if count < room else 0):
                for others in self.coalitions(left, later, room - count):
                    yield ((start, count), *others)

    def grow(self, partition: list[Members], left: list[int]) -> Iterator[list[Members]]:
        """The completions of a partition; coalitions come in sorted order."""
        limits = self.game.limits
        if not any(left):
            yield partition
            return
        if sum(left) > (limits.max_coalitions - len(partition)) * limits.max_size:
            return

        # The first agent without a seat is in the next coalition, so no partition comes up twice.
        nontrivial = sum(size_of(members) > 1 for members in partition)
        first = next(index for index, count in enumerate(left) if count)
        largest = limits.max_size if nontrivial < limits.max_nontrivial else 1
        for members in self.coalitions(left, first, largest):
            checkpoint()
            if size_of(members) < limits.min_size or (partition and members < partition[-1]):
                continue
            longer = [*partition, members]
            taken = dict(members)
            if not self.is_hopeless(longer) and self.deviators.count(longer) <= self.tolerated:
                yield from self.grow(longer, [count - taken.get(index, 0) for index, count in enumerate(left)])

    def __iter__(self) -> Iterator[list[Members]]:
        if not fitting_sizes(self.game):
            return iter(())
        partitions = self.grow([], [group.agents for group in self.game.classes])
        return filter(self._meets_constraints, partitions) if self.game.constraints else partitions

    def _meets_constraints(self, partition: list[Members]) -> bool:
        return meets_constraints(self.game, outcome_of(self.game, _seating(partition)))


def _seating(partition: list[Members]) -> Seating:
    return seating_of((dict(members), 1) for members in partition)


def _least_cost(job: Job) -> NoOutcome | None:
    game = job.game
    least = None
    assert job.question.objective
    combined = COMBINED[job.question.objective]

    @lru_cache(2**18)
    def cost_of(members: Members) -> Any:
        heads = game.heads_of(members)
        agents = [game.classes[index] for index, count in members for _ in range(count)]
        return combined(agent.preference.cost(heads, agent.color) for agent in agents)

    def is_too_dear(partition: list[Members]) -> bool:
        return least is not None and combined(map(cost_of, partition)) >= least

    partitions = _Partitions(job)
    if not may_cost_below_zero(game):
        partitions.is_hopeless = is_too_dear  # Without costs below 0, a further coalition saves nothing.
    for partition in partitions:
        if not is_too_dear(partition):
            least = combined(map(cost_of, partition))
            job.found(_seating(partition))
    if least is None:
        return NO_OUTCOME
    job.lower_bound(least)
    return None


def _least_value(job: Job) -> NoOutcome | None:
    """Nothing is known of a user's objective on a part of a partition, so every stable outcome is looked at."""
    least = min((job.found(_seating(partition)) for partition in _Partitions(job)), default=None)
    if least is None:
        return NO_OUTCOME
    job.lower_bound(least)
    return None


class BruteForce(Backend):
    def solve(self, job: Job) -> Verdict:
        return next(map(_seating, _Partitions(job)), NO_OUTCOME)

    def enumerate_outcomes(self, job: Job) -> None:
        for partition in _Partitions(job):
            job.found(_seating(partition))

    def optimize(self, job: Job) -> NoOutcome | None:
        if not job.question.counts_deviators:
            return _least_cost(job) if job.question.asks_for_costs else _least_value(job)

        # Each partition that is found lowers the number of deviators that the next may have.
        partitions = _Partitions(job, tolerated=job.game.size)
        fewest = None
        for partition in partitions:
            fewest = partitions.deviators.count(partition)
            partitions.tolerated = fewest - 1
            job.found(_seating(partition))
        if fewest is None:
            return NO_OUTCOME
        job.lower_bound(fewest)
        return None


BACKEND = BruteForce()
