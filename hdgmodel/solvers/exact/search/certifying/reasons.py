"""Chooses the kinds to take, and the weights that close a branch once those kinds are no candidates any more.

The weights here are the two sides of Hall's theorem: 1 on classes that outnumber their seats, and -1 on classes that
cannot fill theirs. Brackets give the shapes of arrays.
"""

from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.sizing import is_crowd

from .crowded import crowded_branches
from .matching import Matching
from .node import Node, Reason
from .table import KindTable

BLAME_KEPT = 0.85
"""The share of its extra blame that each class keeps whenever another branch is closed."""
SETS_TRIED: Annotated[int, Lowered(1)] = 6
"""The most classes of a node for which `Matching.too_many` has to follow a chain of displacements."""


def _no_weights(node: Node) -> Reason:
    """Closes a branch that needs no weighing: its pins are overbooked, or it has no candidate left."""
    return Reason(np.zeros(len(node.agents), np.int64))


class Reasoner:
    def __init__(self, table: KindTable) -> None:
        self.table = table
        self.is_crowd = is_crowd(table.game)
        # [classes] Classes that have closed branches lately are branched on sooner.
        self.blame = np.ones(len(table.game.classes))

    def shortage(self, node: Node) -> Reason | None:
        """Weights that close the node, if its chosen coalitions cannot be filled."""
        matching = self.matching = Matching(node)
        if matching.is_overbooked:
            return _no_weights(node)
        if matching.empty.sum() <= matching.budget:
            return None

        weights = np.zeros(len(node.agents), np.int64)
        short_colors = np.flatnonzero(matching.empty.any(axis=0))
        for color in short_colors.tolist():
            weights[matching.too_few(color)] = -1
        return Reason(weights)

    def _closing(self, node: Node, placeless: Array) -> Reason | None:
        """Weights that close the node if no candidate takes the marked classes. None if the budget allows for that."""
        matching = self.matching
        weights = np.zeros(len(node.agents), np.int64)
        deviators = 0
        empty_by_color = matching.empty.sum(axis=0)
        for color, empty in enumerate(empty_by_color.tolist()):
            of_color = placeless & (node.color == color)
            without_seat = int(matching.unmatched[of_color].sum())

            # An agent without a seat may fill an empty one, so only the larger number counts.
            deviators += max(without_seat, empty)
            if empty > without_seat:
                weights[matching.too_few(color)] = -1
            elif without_seat:
                weights[of_color] = 1
        return Reason(weights) if deviators > node.budget else None

    def branches(self, node: Node) -> tuple[Array, Reason | None]:
        """The kinds to take in turn, and what closes the node after them. Without a reason, the node goes on.

        It uses the matching that `shortage` has just made for the same node.
        """
        matching = self.matching
        rows = node.candidates
        if not len(rows):
            return rows, _no_weights(node)

        # Look first at the unmatched classes that have the fewest candidates for their blame.
        willing = self.table.stay.take(rows, axis=0) <= node.best_offer  # [candidates, classes]
        options = np.count_nonzero(willing, axis=0)  # [classes]
        fits_a_chosen = np.asarray(node.content.any(axis=0))  # [classes]
        unmatched = np.flatnonzero(matching.unmatched)
        scores = options[unmatched] / self.blame[unmatched]
        in_order = unmatched[np.argsort(scores, kind="stable")]

        # Each of them leads to a set of classes that outnumbers its chosen seats, and so needs a candidate.
        neediest = None  # The set with the least score.
        least_score = np.inf
        placeless = np.zeros(len(options), bool)  # The sets that have no candidate at all.
        sets_tried = 0
        for index in in_order.tolist():
            blame = self.blame[index]
            if options[index] >= least_score * blame:
                break  # A set has at least the candidates of its first class, so no later one scores less.
            if fits_a_chosen[index] and options[index]:
                sets_tried += 1
                if sets_tried > SETS_TRIED:
                    continue

            classes = matching.too_many(index)
            options_of_set = np.count_nonzero(willing[:, classes].any(axis=1))
            if not options_of_set:
                placeless |= classes
                reason = self._closing(node, placeless)
                if reason is not None:
                    self.blame = 1 + (self.blame - 1) * BLAME_KEPT
                    self.blame[index] += 1
                    return rows[:0], reason
            elif options_of_set < least_score * blame:
                least_score = options_of_set / blame
                neediest = classes

        if neediest is None:
            return rows, _no_weights(node)  # Only deviators are left, and any kind may take them.
        if self.is_crowd:
            crowded = crowded_branches(node, willing)
            if crowded is not None:
                return crowded

        # Kinds with few willing classes to spare end soonest, and are then barred from the harder branches.
        is_needed = willing[:, neediest].any(axis=1)
        needed = rows[is_needed]
        to_spare = np.count_nonzero(willing[is_needed], axis=1) - node.sizes[needed]
        tightest_first = needed[np.argsort(to_spare, kind="stable")]
        return tightest_first, self._closing(node, placeless | neediest)
