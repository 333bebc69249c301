"""Chooses the shapes to branch on, and the weights that close a node once they are barred."""

import numpy as np

from ...shapes.ranks import Array
from ...shapes.sizing import is_crowd
from .crowded import crowded_branches
from .matching import Matching
from .node import Node, Reason
from .table import Table

BLAME_KEPT = 0.85
SETS_TRIED = 6


class Reasoner:
    def __init__(self, table: Table) -> None:
        self.table, self.is_crowd = table, is_crowd(table.game)
        self.blame = np.ones(len(table.game.classes))
        """Classes that have ended branches lately are branched on sooner."""

    def shortage(self, node: Node) -> Reason | None:
        """Weights that close the node, if its coalitions cannot be filled."""
        matching = self.matching = Matching(node)
        weights = np.zeros(len(node.agents), np.int64)
        if matching.is_overbooked:
            return Reason(weights)
        if matching.empty.sum() <= matching.budget:
            return None
        for color in np.flatnonzero(matching.empty.any(axis=0)).tolist():
            weights[matching.too_few(color)] = -1
        return Reason(weights)

    def _closing(self, node: Node, placeless: Array) -> Reason | None:
        """A color has as many deviators as empty seats, and as agents without a place. Weights, if that is too many."""
        matching, weights, deviators = self.matching, np.zeros(len(node.agents), np.int64), 0
        for color, empty in enumerate(matching.empty.sum(axis=0).tolist()):
            of_color = placeless & (node.color == color)
            sure = int(matching.unmatched[of_color].sum())
            if sure or empty:
                weights[of_color if sure >= empty else matching.too_few(color)] = 1 if sure >= empty else -1
            deviators += max(sure, empty)
        return Reason(weights) if deviators > node.budget else None

    def branches(self, node: Node) -> tuple[Array, Reason | None]:
        """It follows `shortage` of the same node. Without a reason, the node goes on after these shapes."""
        matching, rows = self.matching, node.candidates
        if not len(rows):
            return rows, Reason(0 * node.agents)
        willing = self.table.stay.take(rows, axis=0) <= node.best_offer
        support = np.count_nonzero(willing, axis=0)
        is_housed = np.asarray(node.content.any(axis=0))
        waiting = np.flatnonzero(matching.unmatched)
        placeless = np.zeros(len(support), bool)
        least, needy, tried = np.inf, None, 0
        for index in waiting[np.argsort(support[waiting] / self.blame[waiting], kind="stable")].tolist():
            if support[index] >= least * self.blame[index]:
                break
            if is_housed[index] and support[index] and (tried := tried + 1) > SETS_TRIED:
                continue
            classes = matching.too_many(index)
            count = np.count_nonzero(willing[:, classes].any(axis=1))
            if not count:
                placeless |= classes
                if (reason := self._closing(node, placeless)) is not None:
                    self.blame = 1 + (self.blame - 1) * BLAME_KEPT
                    self.blame[index] += 1
                    return rows[:0], reason
            elif count < least * self.blame[index]:
                least, needy = count / self.blame[index], classes
        if needy is None:
            return rows, Reason(0 * node.agents)  # Only deviators are left, and any shape may take them.
        if self.is_crowd and (crowded := crowded_branches(node, willing)) is not None:
            return crowded
        # Shapes with few willing agents to spare end soonest, and are then barred from the harder branches.
        is_needed = willing[:, needy].any(axis=1)
        to_spare = np.count_nonzero(willing[is_needed], axis=1) - node.sizes[rows[is_needed]]
        return rows[is_needed][np.argsort(to_spare, kind="stable")], self._closing(node, placeless | needy)
