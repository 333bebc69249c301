"""Observation 2: with bounded sizes, agents who order the few palettes alike are of one type."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating, deal, seating_of
from hdgmodel.model.sizes import largest_size

from ..job import Job
from .asking import Asker, Vector, at_most_vectors, plus, vectors_within


class AgentType(NamedTuple):
    color: int
    ranks: dict[Vector, int]
    agents: int
    classes: list[int]


class CoalitionType(NamedTuple):
    counts: Vector
    """Agents by type."""
    stay: tuple[int, ...]
    """By type: the rank of the coalition, or -1 for a type that is not in it."""
    offer: tuple[int, ...]
    """By type: the rank of joining it; being alone where that is no better, or where a member objects."""


class Types:
    def __init__(self, job: Job) -> None:
        self.job, asker = job, Asker(job.game)
        self.totals = asker.totals
        self.largest = largest_size(job.game)
        # Joining a full coalition gives size σ + 1, so agents must agree there too.
        palettes = at_most_vectors(self.totals, self.largest + 1)
        require_memory(palettes * (150 * len(asker.agents) + 8 * len(self.totals)), "the types", "set a small max_size")
        vectors = list(vectors_within(self.totals, 1, self.largest + 1))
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

    def _coalitions(self, bytes_each: int) -> Iterator[CoalitionType]:
        """The types of coalition within the bounds that no member would leave to be alone."""
        types, colors = self.types, range(len(self.totals))
        plans = []
        for heads in vectors_within(self.totals, self.job.game.limits.min_size, self.largest):
            caps = [
                [
                    t.agents * (heads[c] > 0 and t.ranks[heads] <= alone)
                    for t, alone in zip(types, self.alone)
                    if t.color == c
                ]
                for c in colors
            ]
            plans.append((heads, caps))
        count = 0
        for heads, caps in plans:
            ways = 1
            for color in colors:
                # The last type takes whatever the others leave.
                ways *= at_most_vectors(sorted(caps[color])[:-1], heads[color])
            count += ways
        require_memory(count * (bytes_each + 30 * len(types)), "the types of coalition")
        for heads, caps in plans:
            for parts in product(*(vectors_within(caps[color], heads[color], heads[color]) for color in colors)):
                yield self._coalition(sum(parts, ()), heads)

    def _coalition(self, counts: Vector, heads: Vector) -> CoalitionType:
        members = [kind for kind, count in zip(self.types, counts) if count]
        joined = [plus(heads, color) if heads[color] < total else None for color, total in enumerate(self.totals)]
        if self.job.individual:
            joined = [v if v and all(kind.ranks[v] <= kind.ranks[heads] for kind in members) else None for v in joined]
        return CoalitionType(
            counts,
            tuple(kind.ranks[heads] if count else -1 for kind, count in zip(self.types, counts)),
            tuple(
                min(alone, kind.ranks[after]) if after else alone
                for kind, alone, after in zip(self.types, self.alone, (joined[kind.color] for kind in self.types))
            ),
        )

    def seating(self, coalitions: Iterable[tuple[Vector, int]]) -> Seating:
        classes = self.job.game.classes
        supplies = {
            n: deque((index, classes[index].agents) for index in kind.classes) for n, kind in enumerate(self.types)
        }
        return seating_of(
            filled
            for counts, copies in coalitions
            for filled in deal({number: count for number, count in enumerate(counts) if count}, copies, supplies)
        )
