"""Seats as many agents as can be in a node's coalitions, and finds the sets that Hall's theorem speaks of."""

import numpy as np
from ortools.graph.python import max_flow

from hdgmodel.solvers.shared.arrays import Array

from .node import Node


class Matching:
    """A largest seating of content agents in the chosen coalitions. Brackets give the shapes of arrays."""

    def __init__(self, node: Node) -> None:
        self.content = node.content  # [positions, classes]
        self.color = node.color  # [classes]

        # Pinned agents and their seats are left out, and each that is not content uses up one deviator.
        self.agents = node.agents.copy()  # [classes]
        self.seats = node.table.heads[node.chosen]  # [positions, colors]
        self.budget = node.budget
        for position, index in node.pins:
            self.agents[index] -= 1
            self.seats[position, self.color[index]] -= 1
            if not node.content[position, index]:
                self.budget -= 1
        self.is_overbooked = self.budget < 0 or self.agents.min() < 0 or self.seats.min(initial=0) < 0

        self.seated = np.zeros(self.content.shape, np.int64)  # [positions, classes]
        if node.chosen and not self.is_overbooked:
            self._seat_by_maximum_flow()

        has_color = node.agents_by_color > 0  # [classes, colors]
        self.unmatched = self.agents - self.seated.sum(axis=0)  # [classes]
        self.empty = self.seats - self.seated @ has_color  # [positions, colors]

    def _seat_by_maximum_flow(self) -> None:
        # There is a vertex for each class, then one for the seats of each coalition and color, then the two ends.
        class_vertices = np.arange(len(self.agents))
        seat_vertices = len(self.agents) + np.arange(self.seats.size)
        source = seat_vertices[-1] + 1
        sink = source + 1

        # Three groups of arcs: from a class to seats where it is content, from the source, and to the sink.
        positions, members = np.nonzero(self.content)
        seat_vertex_of = seat_vertices.reshape(self.seats.shape)  # [positions, colors]
        seats_of_members = seat_vertex_of[positions, self.color[members]]
        sources = np.full(len(class_vertices), source)
        sinks = np.full(len(seat_vertices), sink)
        starts = np.concatenate([members, sources, seat_vertices])
        ends = np.concatenate([seats_of_members, class_vertices, sinks])
        capacities = np.concatenate([self.agents[members], self.agents, self.seats.ravel()])

        flow = max_flow.SimpleMaxFlow()
        arcs = flow.add_arcs_with_capacity(starts, ends, capacities)
        flow.solve(source, sink)
        seating_arcs = arcs[: len(members)]
        self.seated[positions, members] = flow.flows(seating_arcs)

    def too_few(self, color: int) -> Array:
        """Marks classes of this color that alone can fill some coalitions, and fall short by the empty seats."""
        of_color = self.color == color
        coalitions = self.empty[:, color] > 0
        while True:
            # Whoever could fill these coalitions would leave a seat empty elsewhere, so that coalition is added.
            classes = self.content[coalitions].any(axis=0) & of_color
            wider = coalitions | self.seated[:, classes].any(axis=1)
            if (wider == coalitions).all():
                return np.asarray(classes)
            coalitions = wider

    def too_many(self, index: int) -> Array:
        """Marks an unmatched class and all whom it could displace. Together they outnumber their seats."""
        of_color = self.color == self.color[index]
        classes = np.arange(len(self.color)) == index
        while True:
            coalitions = self.content[:, classes].any(axis=1)
            displaced = self.seated[coalitions].any(axis=0) & of_color
            wider = classes | displaced
            if (wider == classes).all():
                return classes
            classes = wider
