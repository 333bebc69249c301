"""A branch of the certifying search, with the rules take, veto and prune of docs/methods/certificate-rules.md.

It must drop no kind that the verifier's `prune` keeps. A row is the number of a kind in the table, and a position is
the number of a coalition in `chosen`. Brackets give the shapes of arrays. Lower ranks are better.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from hdgmodel.model.rank_table import never
from hdgmodel.solvers.shared.arrays import Array

from .table import BoundCase, KindTable


class Reason(NamedTuple):
    """What removes a branch: the weights of a `close`, or with a modulus those of a `divide`."""

    weights: Array  # [classes]
    modulus: int | None = None


class Node:
    """The partitions that have the chosen kinds, further coalitions of candidate kinds, and few deviators."""

    def __init__(self, table: KindTable, case: BoundCase, budget: int) -> None:
        game = table.game
        no_offer = never(table.stay) - 1
        self.table = table
        self.case = case
        self.budget = budget  # The most deviators, which the manual calls k.

        # Facts about the game, which all nodes share.
        self.sizes = table.heads.sum(axis=1)  # [rows]
        self.color = np.array(game.class_colors)  # [classes]
        self.agents = np.array([group.agents for group in game.classes])  # [classes]
        self.join = table.join  # [rows, classes] The offers that every outsider hears.
        if case.only_pairs_join_the_lone:
            is_lone = self.sizes == 1
            self.join = np.where(is_lone[:, None], no_offer, table.join)

        # `marked @ agents_by_color` counts the agents of the marked classes, for each color.
        # Floats multiply faster than integers, and these hold the counts exactly.
        exact_float = np.float32 if game.size < 2**24 else np.float64
        has_color = self.color[:, None] == np.arange(len(game.heads))
        self.agents_by_color = (has_color * self.agents[:, None]).astype(exact_float)  # [classes, colors]
        # `counts @ all_colors` adds up over the colors, far quicker than `sum` does on rows this short.
        self.all_colors = np.ones(len(game.heads))

        # The branch itself. Children share these values, so they are replaced and never changed in place.
        self.chosen: list[int] = []
        self.candidates = np.arange(len(table.heads))
        self.pins: list[tuple[int, int]] = []  # Vetoers, each as a position and a class.
        self.left = np.array(list(game.heads.values()))  # [colors] The heads outside the chosen coalitions.
        self.content = np.zeros((0, len(self.agents)), bool)  # [positions, classes]
        # [classes] The best offer that a member of a further coalition hears.
        self.best_offer = table.alone if case.may_be_alone else np.full_like(table.alone, no_offer)
        # Chosen kinds that the candidates have been tested against, each as row, copies and content classes.
        self.tested_against: frozenset[tuple[int, int, bytes]] = frozenset()

    @property
    def is_complete(self) -> bool:
        return not self.left.any()

    def take(self, row: int) -> Node:
        """Take: returns the child with one more coalition of this kind. This node goes on without the kind."""
        table = self.table
        child = copy(self)
        child.chosen = [*self.chosen, row]
        child.left = self.left - table.heads[row]
        child.best_offer = np.minimum(self.best_offer, self.join[row])

        # The earlier coalitions hear the new offer, and the new coalition hears the earlier offers.
        resists_new_offer = table.stay[self.chosen] <= self.join[row]
        content_in_new = table.stay[row] <= self.best_offer
        child.content = np.vstack([self.content & resists_new_offer, content_in_new])

        # `self.join` leaves out the offers of lone agents in this case, but the members of pairs do hear them.
        if self.case.only_pairs_join_the_lone:
            is_pair = self.sizes[child.chosen] == 2
            lone_rows = [other for other in child.chosen if self.sizes[other] == 1]
            for lone in lone_rows:
                stay_in_pairs = table.stay[child.chosen][is_pair]
                child.content[is_pair] &= stay_in_pairs <= table.join[lone]

        self.candidates = self.candidates[self.candidates != row]
        return child

    def missing_veto(self) -> tuple[int, int] | None:
        """A position, and a color that its coalition turns away, for which no vetoer has been pinned."""
        for position, row in enumerate(self.chosen):
            pinned = [index for place, index in self.pins if place == position]
            turned_away = np.flatnonzero(self.table.closed[row])
            for color in turned_away.tolist():
                if not self.table.vetoers[row, color, pinned].any():
                    return position, color
        return None

    def with_each_vetoer(self, position: int, color: int) -> Iterator[Node]:
        """Veto: yields a child for each class that may sit in the coalition and objects to the color."""
        table = self.table
        row = self.chosen[position]
        may_sit = table.stay[row] < never(table.stay)
        vetoers = np.flatnonzero(table.vetoers[row, color] & may_sit)
        for index in vetoers.tolist():
            child = copy(self)
            child.pins = [*self.pins, (position, index)]
            yield child

    def prune(self) -> None:
        """Prune: drops each candidate that would break a bound, or make more agents deviate than the budget allows."""
        table = self.table
        rows = self._within_bounds()  # Case 1 of `prune` in the manual.

        # Case 2, empty seats in the candidate itself: those beyond the agents who would be content there.
        # `stay` is the rank of sitting in a kind. The two products count agents by color, and add up the colors.
        willing = table.stay.take(rows, axis=0) <= self.best_offer  # [rows, classes]
        seats = table.heads.take(rows, axis=0)  # [rows, colors]
        empty = np.maximum(0, seats - willing @ self.agents_by_color)  # [rows, colors]
        keeps = empty @ self.all_colors <= self.budget

        # Case 3: without deviators, every veto has to come from a content agent.
        if not self.budget and table.vetoers.size:
            willing_vetoers = table.vetoers[rows] & willing[:, None]  # [rows, colors, classes]
            lacks_vetoer = table.closed[rows] & ~willing_vetoers.any(axis=2)
            keeps &= ~lacks_vetoer.any(axis=1)

        # The rest of case 2, for the rows that are left. `compress` and `take` pick rows, as indexing does.
        rows = rows[keeps]
        empty = empty.compress(keeps, axis=0)
        rows, empty = self._add_empty_seats_of_chosen(rows, empty)

        # A stranded agent may be the one who fills an empty seat, so only the larger number counts for a color.
        deviators = np.maximum(empty, self._stranded(rows))
        self.candidates = rows[deviators @ self.all_colors <= self.budget]

    def _within_bounds(self) -> Array:
        """The candidates whose heads are left over, and after which the case's numbers of coalitions can be met."""
        limits = self.table.game.limits
        case = self.case
        rows = self.candidates
        for color, left in enumerate(self.left.tolist()):
            heads_of_color = self.table.heads[:, color]
            rows = rows[heads_of_color[rows] <= left]

        # [rows] The partition so far, if the candidate is taken.
        sizes = self.sizes[rows]
        unseated = self.left.sum() - sizes
        coalitions = len(self.chosen) + 1
        chosen_nontrivial = (self.sizes[self.chosen] > 1).sum()
        nontrivial = chosen_nontrivial + (sizes > 1)

        # Not too many, if the unseated agents form as few coalitions as they can.
        # The case gives its numbers of coalitions as ranges, so `stop` is the first that is too large.
        fewest_further = -(-unseated // limits.max_size)  # Rounded up.
        fits = coalitions + fewest_further < case.coalitions.stop
        fits &= nontrivial < case.nontrivial.stop

        # Not too few, if they form as many as they can.
        if case.coalitions.start or case.nontrivial.start:
            most_further = unseated // limits.min_size
            most_pairs = unseated // 2
            fits &= coalitions + most_further >= case.coalitions.start
            fits &= nontrivial + most_pairs >= case.nontrivial.start
        return np.asarray(rows[fits])

    def _add_empty_seats_of_chosen(self, rows: Array, empty: Array) -> tuple[Array, Array]:
        """Adds the seats that each candidate's offer would empty in the chosen kinds.

        Returns the rows that stay within the budget, and their empty seats by color.
        """
        table = self.table
        offers = self.join.take(rows, axis=0)  # [rows, classes]
        # The kind that was chosen last comes first. All copies of a kind have the same content classes.
        latest_first = reversed(list(enumerate(self.chosen)))
        position_of = {row: position for position, row in latest_first}

        for chosen_row, position in position_of.items():
            copies = self.chosen.count(chosen_row)
            members = self.content[position]  # [classes]

            # Without a budget, a candidate that has survived this very test once empties no seat here.
            # With one, it may have survived with empty seats, and these have to be counted again.
            test = (chosen_row, copies, members.tobytes())
            if not self.budget and test in self.tested_against:
                continue
            self.tested_against = self.tested_against | {test}

            seats = copies * table.heads[chosen_row]  # [colors]
            resists = table.stay[chosen_row] <= offers  # [rows, classes]
            members_by_color = self.agents_by_color * members[:, None]  # [classes, colors]
            empty += np.maximum(0, seats - resists @ members_by_color)

            # Dropping rows at once makes the tests against the other kinds cheaper.
            (kept,) = np.nonzero(empty @ self.all_colors <= self.budget)
            if len(kept) < len(rows):
                rows = rows.take(kept, axis=0)
                empty = empty.take(kept, axis=0)
                offers = offers.take(kept, axis=0)
        return rows, empty

    def _stranded(self, rows: Array) -> Array:
        """[rows, colors] How many agents must deviate because the candidate offers more than any seat they can have."""
        table = self.table
        nowhere = never(table.stay)  # A rank worse than that of any seat.
        stay = table.stay.take(rows, axis=0)  # [rows, classes]

        # [classes] The best seat in which the class could be content, in a candidate or in a chosen coalition.
        best_new_seat = stay.min(axis=0, initial=nowhere)
        best_new_seat[best_new_seat > self.best_offer] = nowhere
        best_chosen_seat = table.stay[self.chosen].min(axis=0, initial=nowhere, where=self.content)
        best_seat = np.minimum(best_new_seat, best_chosen_seat)

        # A tempted agent deviates unless it sits in the candidate itself, which needs it content and a seat free.
        # The same agent may fail on both counts, so the larger one is taken and not their sum.
        tempted = self.join.take(rows, axis=0) < best_seat  # [rows, classes]
        unwilling = stay > self.best_offer
        not_content = (tempted & unwilling) @ self.agents_by_color
        beyond_the_seats = tempted @ self.agents_by_color - table.heads[rows]
        return np.asarray(np.maximum(not_content, beyond_the_seats))
