"""Observation 2: with bounded sizes, agents who order the few palettes alike are of one type."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating, deal, seating_of
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job

from .asking import Asker, Vector, at_most_vectors, plus, vectors_within


class AgentType(NamedTuple):
    color: int
    ranks: dict[Vector, int]
    agents: int
    classes: list[int]


class CoalitionType(NamedTuple):
    """Each field has an entry for each type of agent."""

    counts: Vector  # its members
    stay: tuple[int, ...]  # the rank of the coalition, or -1 for a type that is not in it
    offer: tuple[int, ...]  # the rank of joining it, or of being alone if that is better or a member objects


class Types:
    def __init__(self, job: Job) -> None:
        self.job = job
        asker = Asker(job.game)
        self.totals = asker.totals
        self.largest = largest_size(job.game)
        # Joining a full coalition gives size σ + 1, so agents must agree there too.
        palettes = at_most_vectors(self.totals, self.largest + 1)
        require_memory(palettes * (150 * len(asker.agents) + 8 * len(self.totals)), "the types", "set a small max_size")
        vectors = list(vectors_within(self.totals, 1, self.largest + 1))

        # Number each class's ranks from 0 without gaps. Classes of one color with equal numbers are one type.
        by_order: dict[tuple[int, Vector], list[int]] = {}
        orders = {}
        for index, color in enumerate(asker.color):
            ordered = sorted((v for v in vectors if v[color]), key=lambda vector: asker.rank(index, vector))
            ranks = {ordered[0]: 0}
            for better, vector in pairwise(ordered):
                ranks[vector] = ranks[better] + bool(asker.rank(index, better) < asker.rank(index, vector))
            key = color, tuple(ranks.get(vector, -1) for vector in vectors)
            by_order.setdefault(key, []).append(index)
            orders[key] = ranks
        self.types = [
            AgentType(key[0], orders[key], sum(asker.agents[index] for index in classes), classes)
            for key, classes in sorted(by_order.items())
        ]
        self.alone = [kind.ranks[asker.unit(kind.color)] for kind in self.types]

    def table(self, bytes_each: int) -> list[Any]:
        """The fields of `CoalitionType` as three arrays, with a row for each type of coalition."""
        listed = list(self._coalitions(bytes_each))
        return [np.array([row[field] for row in listed], np.int64).reshape(-1, len(self.types)) for field in range(3)]

    def _willing_by_color(self, heads: Vector) -> list[list[int]]:
        """For each color and each of its types: the agents who like these head counts no less than being alone."""
        willing: list[list[int]] = [[] for _ in self.totals]
        for t, alone in zip(self.types, self.alone):
            would_stay = heads[t.color] > 0 and t.ranks[heads] <= alone
            willing[t.color].append(t.agents if would_stay else 0)
        return willing

    def _coalitions(self, bytes_each: int) -> Iterator[CoalitionType]:
        """The types of coalition within the bounds that no member would leave to be alone."""
        shapes = vectors_within(self.totals, self.job.game.limits.min_size, self.largest)
        willing_in = {heads: self._willing_by_color(heads) for heads in shapes}

        # Estimate their number before listing them.
        count = 0
        for heads, willing in willing_in.items():
            ways = 1
            for caps, seats in zip(willing, heads):
                # The last type takes whatever the others leave.
                ways *= at_most_vectors(sorted(caps)[:-1], seats)
            count += ways
        require_memory(count * (bytes_each + 30 * len(self.types)), "the types of coalition")

        # The types are sorted by color, so one filling for each color joins up to the counts by type.
        for heads, willing in willing_in.items():
            fillings = [vectors_within(caps, seats, seats) for caps, seats in zip(willing, heads)]
            for parts in product(*fillings):
                yield self._coalition(sum(parts, ()), heads)

    def _coalition(self, counts: Vector, heads: Vector) -> CoalitionType:
        members = [kind for kind, count in zip(self.types, counts) if count]

        # For each color: the head counts after one more has joined, or None if none is left or a member objects.
        joined = [plus(heads, color) if heads[color] < total else None for color, total in enumerate(self.totals)]
        if self.job.individual:
            for color, after in enumerate(joined):
                if after and any(kind.ranks[heads] < kind.ranks[after] for kind in members):
                    joined[color] = None

        stay = []
        offer = []
        for kind, count, alone in zip(self.types, counts, self.alone):
            stay.append(kind.ranks[heads] if count else -1)
            after = joined[kind.color]
            offer.append(min(alone, kind.ranks[after]) if after else alone)
        return CoalitionType(counts, tuple(stay), tuple(offer))

    def seating(self, coalitions: Iterable[tuple[Vector, int]]) -> Seating:
        """Turns coalitions, each as its counts by type and its copies, into a seating by class."""
        classes = self.job.game.classes
        supplies = {
            n: deque((index, classes[index].agents) for index in kind.classes) for n, kind in enumerate(self.types)
        }
        return seating_of(
            filled
            for counts, copies in coalitions
            for filled in deal({number: count for number, count in enumerate(counts) if count}, copies, supplies)
        )
