"""Coalitions of named members, for the two parts of Lemma 1 in games that are too large for a table."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from hdgmodel.solvers.job import Job

from .asking import Asker, Vector, vectors_within
from .depth_first import walk


class Coalitions:
    """A coalition is a vector of agents by class, since agents of one class need not be told apart."""

    def __init__(self, job: Job) -> None:
        self.asker = Asker(job.game)
        self.individual = job.individual
        self.describe = lru_cache(2**18)(self._describe)
        job.built(classes=len(job.game.classes))

    def _describe(self, coalition: Vector) -> tuple[list[int], Vector]:
        """The classes in the coalition, and its head counts."""
        members = [index for index, count in enumerate(coalition) if count]
        heads = [0] * len(self.asker.names)
        for index in members:
            heads[self.asker.color[index]] += coalition[index]
        return members, tuple(heads)

    def accepts(self, coalition: Vector, color: int) -> bool:
        hosts, heads = self.describe(coalition)
        return not (self.individual and any(self.asker.objects(host, heads, color) for host in hosts))

    def tempted_by(self, heads: Vector, placed: Sequence[Vector]) -> Iterator[int]:
        """The colors of the placed agents who would rather join these head counts."""
        asker = self.asker
        for guests, here in map(self.describe, placed):
            yield from (asker.color[guest] for guest in guests if asker.offer(guest, heads) < asker.rank(guest, here))

    def openings(
        self, left: Vector, placed: Sequence[Vector], least: int, most: int
    ) -> Iterator[tuple[Vector, Vector]]:
        """The head counts that could still be added, each with the agents left who would stay there."""
        asker = self.asker
        waiting, totals = self.describe(left)

        # An agent stays only at a rank no worse than its best offer from the placed coalitions, or from being alone.
        best_offer = {index: asker.alone[index] for index in waiting}
        for other in placed:
            for index in waiting:
                if self.accepts(other, asker.color[index]):
                    best_offer[index] = min(best_offer[index], asker.offer(index, self.describe(other)[1]))

        for heads in vectors_within(totals, least, most):
            # Without vetoes, the head counts alone tell whether a placed agent would come over.
            if not self.individual and any(True for _ in self.tempted_by(heads, placed)):
                continue
            willing = tuple(
                count if count and heads[asker.color[index]] and asker.rank(index, heads) <= best_offer[index] else 0
                for index, count in enumerate(left)
            )
            if all(have >= need for have, need in zip(self._describe(willing)[1], heads)):
                yield heads, willing

    def strands_someone(self, left: Vector, placed: Sequence[Vector], least: int, most: int) -> bool:
        """Whether an agent without a seat would leave every coalition that could still be formed."""
        stranded = set(self.describe(left)[0])
        for _, willing in self.openings(left, placed, least, most):
            stranded = {index for index in stranded if not willing[index]}
            if not stranded:
                break
        return bool(stranded)

    def _fillings(self, heads: Vector, willing: Vector, leader: int) -> Iterator[Vector]:
        """The ways to fill the head counts with willing agents, one of whom is of the class `leader`."""
        colors = [color for color, count in enumerate(heads) if count]
        classes_of = self.asker.classes_of

        def add_color(filled: tuple[Vector, ...]) -> Iterator[tuple[Vector, ...]]:
            if len(filled) < len(colors):
                color = colors[len(filled)]
                classes = classes_of[color]
                seats = heads[color] - (leader in classes)
                for part in vectors_within([willing[index] - (index == leader) for index in classes], seats, seats):
                    yield *filled, part

        nothing: tuple[Vector, ...] = ()
        for filled in walk(nothing, add_color):
            if len(filled) == len(colors):
                counts = {i: n for color, part in zip(colors, filled) for i, n in zip(classes_of[color], part)}
                yield tuple(counts.get(index, 0) + (index == leader) for index in range(len(willing)))

    def led_by(self, leader: int, left: Vector, placed: Sequence[Vector], least: int, most: int) -> Iterator[Vector]:
        """The coalitions with an agent of the class `leader` that no member would leave and no placed agent join."""
        for heads, willing in self.openings(left, placed, least, most):
            if willing[leader]:
                tempted = set(self.tempted_by(heads, placed))
                for coalition in self._fillings(heads, willing, leader):
                    if not any(self.accepts(coalition, color) for color in tempted):
                        yield coalition
