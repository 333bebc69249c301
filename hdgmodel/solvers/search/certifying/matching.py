"""Seats as many agents as can be in a node's coalitions, and finds the sets that Hall's theorem speaks of."""

import numpy as np
from ortools.graph.python import max_flow

from ...shapes.ranks import Array
from .node import Node


class Matching:
    def __init__(self, node: Node) -> None:
        self.content, self.color = node.content, node.color
        self.agents, self.seats, self.budget = node.agents.copy(), node.table.heads[node.chosen], node.budget
        for position, index in node.pins:
            self.agents[index] -= 1
            self.seats[position, self.color[index]] -= 1
            self.budget -= not node.content[position, index]
        self.is_overbooked = self.budget < 0 or self.agents.min() < 0 or self.seats.min(initial=0) < 0
        self.seated = np.zeros(self.content.shape, np.int64)
        if node.chosen and not self.is_overbooked:
            self._flow()
        self.unmatched = self.agents - self.seated.sum(axis=0)
        self.empty = self.seats - self.seated @ (node.by_color > 0)

    def _flow(self) -> None:
        classes, parts = np.arange(len(self.agents)), np.arange(self.seats.size) + len(self.agents)
        positions, members = np.nonzero(self.content)
        source, sink = parts[-1] + 1, parts[-1] + 2
        flow = max_flow.SimpleMaxFlow()
        arcs = flow.add_arcs_with_capacity(
            np.concatenate([members, np.full(len(classes), source), parts]),
            np.concatenate(
                [parts.reshape(self.seats.shape)[positions, self.color[members]], classes, np.full(len(parts), sink)]
            ),
            np.concatenate([self.agents[members], self.agents, self.seats.ravel()]),
        )
        flow.solve(source, sink)
        self.seated[positions, members] = flow.flows(arcs[: len(members)])

    def too_few(self, color: int) -> Array:
        """Classes of this color that have all the agents for some coalitions, and are short by the empty seats."""
        coalitions, of_color = self.empty[:, color] > 0, self.color == color
        while True:
            classes = self.content[coalitions].any(axis=0) & of_color
            wider = coalitions | self.seated[:, classes].any(axis=1)
            if (wider == coalitions).all():
                return np.asarray(classes)
            coalitions = wider

    def too_many(self, index: int) -> Array:
        """An unmatched class and all whom it could displace. They outnumber their seats."""
        classes, of_color = np.arange(len(self.color)) == index, self.color == self.color[index]
        while True:
            wider = classes | (self.seated[self.content[:, classes].any(axis=1)].any(axis=0) & of_color)
            if (wider == classes).all():
                return classes
            classes = wider
