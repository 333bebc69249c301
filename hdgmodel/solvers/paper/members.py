"""Coalitions of named members, for the two parts of Lemma 1."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from ..job import Job
from .asking import Asker, Vector, vectors_within


class Coalitions:
    """A coalition is a vector of agents by class, since agents of one class need not be told apart."""

    def __init__(self, job: Job) -> None:
        self.asker, self.individual = Asker(job.game), job.individual
        self.describe = lru_cache(2**18)(self._describe)
        job.built(classes=len(job.game.classes))

    def _describe(self, coalition: Vector) -> tuple[list[int], Vector]:
        members = [index for index, count in enumerate(coalition) if count]
        heads = [0] * len(self.asker.names)
        for index in members:
            heads[self.asker.color[index]] += coalition[index]
        return members, tuple(heads)

    def is_rational(self, coalition: Vector) -> bool:
        members, heads = self.describe(coalition)
        return all(self.asker.rank(index, heads) <= self.asker.alone[index] for index in members)

    def lures(self, target: Vector, source: Vector) -> bool:
        asker, (hosts, there), (guests, here) = self.asker, self.describe(target), self.describe(source)
        return any(
            asker.offer(guest, there) < asker.rank(guest, here)
            and not (self.individual and any(asker.objects(host, there, asker.color[guest]) for host in hosts))
            for guest in guests
        )

    def fits_with(self, coalition: Vector, others: Sequence[Vector]) -> bool:
        return not any(self.lures(coalition, other) or self.lures(other, coalition) for other in others)

    def led_by(self, leader: int, left: Sequence[int], least: int, most: int, below: Vector | None) -> Iterator[Vector]:
        """The coalitions that nobody would leave to be alone and whose first class is the leader, up to `below`."""
        caps = [left[leader] - 1, *left[leader + 1 :]]
        for first, *others in vectors_within(caps, least - 1, most - 1):
            coalition = (*(0,) * leader, first + 1, *others)
            if (below is None or coalition <= below) and self.is_rational(coalition):
                yield coalition
