"""Every partition, up to interchangeable agents. The reference that the other solvers are held against."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from hdgmodel.errors import NotApplicable
from hdgmodel.model.outcome import Members, Seating, seating_of
from hdgmodel.model.palette import joined

from .job import Job
from .protocol import NO_OUTCOME, Backend, NoOutcome, Verdict

MOST_AGENTS = 400


class _Partitions:
    def __init__(self, job: Job) -> None:
        if job.game.size > MOST_AGENTS:
            raise NotApplicable(f"it lists every partition, and {job.game.size:,} agents have too many; try auto")
        self.job, self.game = job, job.game
        self.rank: Callable[..., Any] = lru_cache(2**20)(self._rank)
        self.accepts: Callable[[Members, str], bool] = lru_cache(2**18)(self._accepts)
        job.built(classes=len(job.game.classes))

    def _rank(self, index: int, members: Members, newcomer: str | None = None) -> Any:
        heads = self.game.heads_of(members)
        group = self.game.classes[index]
        return group.preference.rank(heads if newcomer is None else joined(heads, newcomer), group.color)

    def _accepts(self, members: Members, color: str) -> bool:
        return not self.job.individual or all(
            self.rank(host, members, color) <= self.rank(host, members) for host, _ in members
        )

    def deviators(self, partition: list[Members]) -> int:
        """Adding a coalition only adds targets, so this count never falls as a partition grows."""
        total = 0
        for position, members in enumerate(partition):
            targets = [(), *partition[:position], *partition[position + 1 :]]
            for index, count in members:
                stay, color = self.rank(index, members), self.game.classes[index].color
                if index not in self.job.excused and any(
                    self.rank(index, target, color) < stay and self.accepts(target, color) for target in targets
                ):
                    total += count
        return total

    def coalitions(self, left: list[int], start: int, room: int) -> Iterator[Members]:
        """All that hold an agent of class `start`, and otherwise only agents of later classes."""
        for count in range(1, min(left[start], room) + 1):
            yield ((start, count),)
            for later in range(start + 1, len(left) if count < room else 0):
                for others in self.coalitions(left, later, room - count):
                    yield ((start, count), *others)

    def grow(self, partition: list[Members], left: list[int], tolerated: Callable[[], int]) -> Iterator[list[Members]]:
        """The completions of a partition with no more deviators than tolerated; coalitions come in sorted order."""
        min_size, max_size, max_coalitions, max_nontrivial = self.game.limits
        if not any(left):
            yield partition
            return
        if sum(left) > (max_coalitions - len(partition)) * max_size:
            return
        nontrivial = sum(sum(count for _, count in members) > 1 for members in partition)
        first = next(index for index, count in enumerate(left) if count)
        for members in self.coalitions(left, first, max_size if nontrivial < max_nontrivial else 1):
            if sum(count for _, count in members) < min_size or (partition and members < partition[-1]):
                continue
            longer = [*partition, members]
            if self.deviators(longer) <= tolerated():
                taken = dict(members)
                yield from self.grow(longer, [n - taken.get(index, 0) for index, n in enumerate(left)], tolerated)

    def within(self, tolerated: Callable[[], int]) -> Iterator[list[Members]]:
        return self.grow([], [group.agents for group in self.game.classes], tolerated)


def _seating(partition: list[Members]) -> Seating:
    return seating_of((dict(members), 1) for members in partition)


class BruteForce(Backend):
    def solve(self, job: Job) -> Verdict:
        return next(map(_seating, _Partitions(job).within(lambda: 0)), NO_OUTCOME)

    def enumerate_outcomes(self, job: Job) -> None:
        for partition in _Partitions(job).within(lambda: 0):
            job.found(_seating(partition))

    def optimize(self, job: Job) -> NoOutcome | None:
        partitions, fewest = _Partitions(job), job.game.size + 1

        def tolerated() -> int:
            return fewest - 1

        for partition in partitions.within(tolerated):
            fewest = partitions.deviators(partition)
            job.found(_seating(partition))
        if fewest > job.game.size:
            return NO_OUTCOME
        job.lower_bound(fewest)
        return None


BACKEND = BruteForce()
