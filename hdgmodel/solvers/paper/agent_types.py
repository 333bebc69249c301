"""Observation 2: with bounded sizes, agents who order the few palettes alike are of one type."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating, deal, seating_of
from hdgmodel.model.points import Array
from hdgmodel.model.rank_table import all_vectors, rank_table, vectors_along
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job

from .asking import Vector, at_most_vectors


class AgentType(NamedTuple):
    color: int
    ranks: Array  # for each row of `Types.vectors`: from 0 without gaps, or -1 where the color is absent
    agents: int
    classes: list[int]


class Types:
    """Holds the types of agent, sorted by color, and lists the types of coalition."""

    def __init__(self, job: Job) -> None:
        self.job = job
        game = job.game
        self.totals = tuple(game.heads.values())
        self.largest = largest_size(game)
        # Joining a full coalition gives size σ + 1, so agents must agree there too.
        palettes = at_most_vectors(self.totals, self.largest + 1)
        bytes_each = 300 + 60 * len(game.classes) + 40 * len(self.totals)
        require_memory(palettes * bytes_each, "the types", "set a small max_size")
        self.vectors = all_vectors(game, self.largest + 1)[1:]
        self.sizes = self.vectors.sum(axis=1)

        # Number each class's ranks from 0 without gaps. Classes of one color with equal numbers are one type.
        by_order: dict[tuple[int, bytes], list[int]] = {}
        for index, (color, ranks) in enumerate(zip(game.class_colors, rank_table(game, self.vectors).T)):
            has_color = self.vectors[:, color] > 0
            order = np.full(len(ranks), -1, ">i4")  # With the high byte first, the bytes sort as the numbers do.
            order[has_color] = np.unique(ranks[has_color], return_inverse=True)[1]
            by_order.setdefault((color, order.tobytes()), []).append(index)
        self.types = []
        for (color, numbers), classes in sorted(by_order.items()):
            agents = sum(game.classes[index].agents for index in classes)
            self.types.append(AgentType(color, np.frombuffer(numbers, ">i4").astype(np.int64), agents, classes))
        self.colors = np.array([kind.color for kind in self.types])
        self.ranks = np.column_stack([kind.ranks for kind in self.types])  # [vector, type]
        self.alone: list[int] = self.ranks[self.sizes == 1].max(axis=0).tolist()

    def table(self, bytes_each: int) -> list[Array]:
        """Lists the types of coalition within the bounds that no member would leave to be alone.

        Returns:
            Three arrays, each with a row for each type of coalition and a column for each type of agent.
            `counts` has the members. `stay` has the rank of the coalition, or -1 for a type that is not in it.
            `offer` has the rank of joining it, or of being alone if that is better or a member objects.
        """
        shapes, counts = self._fillings(bytes_each + 60 * len(self.types))
        stay = np.where(counts > 0, self.ranks[shapes], -1)
        offer = np.tile(self.alone, (len(counts), 1))
        for color in range(len(self.totals)):
            joined = self._joined(color)[shapes]
            is_open = joined >= 0
            if self.job.individual:
                is_open &= ~((counts > 0) & (stay < self.ranks[joined])).any(axis=1)
            newcomers = self.colors == color
            cells = np.ix_(is_open, newcomers)
            offer[cells] = np.minimum(offer[cells], self.ranks[np.ix_(joined[is_open], newcomers)])
        return [counts, stay, offer]

    def _joined(self, color: int) -> Array:
        """For each vector: its row after an agent of the color has joined, or -1 if there is no such row."""
        heads = self.vectors[:, color]
        can_grow = (self.sizes <= self.largest) & (heads < self.totals[color])
        joined = np.full(len(heads), -1)
        # Adding an agent keeps the lexicographic order, so the rows before and after pair up as they come.
        joined[can_grow] = np.flatnonzero((heads > 0) & (self.sizes > 1))
        return joined

    def _fillings(self, bytes_each: int) -> tuple[Array, Array]:
        """Returns each way to fill a vector with willing agents: the vector's row, and the counts by type."""
        agents = np.array([min(kind.agents, self.largest) for kind in self.types])
        willing = np.where(self.ranks <= self.alone, agents, 0)  # [vector, type]
        first_types = np.searchsorted(self.colors, np.arange(len(self.totals)))
        supply = np.add.reduceat(willing, first_types, axis=1)  # [vector, color]
        fits = (self.job.game.limits.min_size <= self.sizes) & (self.sizes <= self.largest)
        shapes = np.flatnonzero(fits & (self.vectors <= supply).all(axis=1))[::-1]

        # Grow a tree with a level for each type. A node takes what the later types cannot, so none is a dead end.
        steps = []
        for color in range(len(self.totals)):
            seats = self.vectors[shapes, color]  # [node]: those of this color that are still free
            for kind in np.flatnonzero(self.colors == color):
                supply[:, color] -= willing[:, kind]
                most = np.minimum(seats, willing[shapes, kind])
                least = np.maximum(seats - supply[shapes, color], 0)
                children = most - least + 1
                require_memory(int(children.sum()) * bytes_each, "the types of coalition")
                parents = np.repeat(np.arange(len(shapes)), children)
                first_child = np.cumsum(children) - children
                taken = most[parents] - (np.arange(len(parents)) - first_child[parents])
                steps.append((parents, taken))
                shapes = shapes[parents]
                seats = seats[parents] - taken
        return shapes, vectors_along(steps).astype(np.int64)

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
