"""Encodes the concepts in which one agent moves, in the shape formulation."""

from collections import defaultdict
from functools import cache, cached_property, partial

import numpy as np

from hdgmodel.model.concepts import Move
from hdgmodel.model.inequalities import normal_form
from hdgmodel.model.tree import And, Node, leaves
from hdgmodel.model.votes import NOBODY, Conditions, MoveCondition, Tally, Votes
from hdgmodel.solvers.shared.move_rules import MoveRules
from hdgmodel.solvers.shared.shapes.opinions import Opinions, Shape, changed
from hdgmodel.solvers.shared.shapes.sizing import REMEDY
from hdgmodel.solvers.shared.shapes.table import ShapeTable

from ..builder import FALSE, TRUE, Literal
from .departures import Departures
from .offer_ladders import Offer
from .polls import Poll

CONSTRAINTS_PER_RESULT = 8
"""About this many say that a vote has one result."""


def encode_tabled_moves(departures: Departures, table: ShapeTable) -> None:
    """Reports the moves of single agents from a dense table, whose rows must be those of the model.

    The table has the vetoes and the kind of moves worked into its offers already.
    """
    model = departures.model
    for index, alone in enumerate(table.alone.tolist()):
        sources = np.flatnonzero(table.join[:, index] < table.never)
        offers = list(map(Offer, table.join[sources, index].tolist(), sources.tolist()))
        departures.add_offers(index, offers)
        for position in model.seats_of[index]:
            if model.stay[position][index] > alone:
                departures.add(position, [index])


class _Moves:
    """Works out the moves of single agents that meet a condition and the bounds.

    Once the joined side has voted, the rest of the condition is a *demand* on those who are left behind. Offers with
    the same demand share a ladder. There is only one demand, unless the condition mixes the sides.

    Attributes:
        positions_of: `positions_of[shape]` lists the rows that have the shape.
        demands: The number of each demand that has come up, since a number is quicker to look up than a tree.
    """

    def __init__(self, departures: Departures, opinions: Opinions, condition: MoveCondition) -> None:
        self.departures = departures
        self.model = departures.model
        self.builder = departures.builder
        self.opinions = opinions
        self.condition = condition
        self.game = opinions.game
        self.rules = MoveRules.of(opinions.question)
        self.positions_of: defaultdict[Shape, list[int]] = defaultdict(list)
        for position, row in enumerate(self.model.rows):
            self.positions_of[row.heads].append(position)
        self.demands: dict[Node, int] = {}
        self.mixed_numbers = {tally.number for tally in leaves(condition.mixed) if tally.side == "joined"}
        self.poll = cache(partial(Poll, self.model, opinions))
        self.demand_after = cache(self._demand_after)
        self.welcomes = cache(self._welcomes)
        if condition.kind is not Conditions.VETOES and condition.voting_sides:
            self._reserve()

    def _reserve(self) -> None:
        """Lets the builder refuse the model if the sums of votes, or the ladders for all demands, would not fit."""
        colors = len(self.game.heads)
        constraints = 0
        sums = []
        for row, room in zip(self.model.rows, self.model.room):
            demands = row.size + 1 if self.condition.mixed.parts else 1
            constraints += demands * (CONSTRAINTS_PER_RESULT * colors + 2 * len(self.game.classes))
            if not row.members:
                seats = sum(room.values())
                sums.append((seats * colors, seats))
        self.builder.reserve(constraints, sums, REMEDY)

    def _demand_after(self, joined: Votes) -> int:
        """Returns the number of the demand that remains after these votes."""
        known = {Tally("joined", number): getattr(joined, number) for number in self.mixed_numbers}
        demand = normal_form(And((self.condition.leaving, self.condition.mixed)), known)
        return self.demands.setdefault(demand, len(self.demands))

    def _welcomes(self, position: int, color: int) -> dict[int, Literal]:
        """Returns, by demand, the literal that says that the row takes a newcomer of this color on that demand."""
        if not self.condition.joining.parts and not self.condition.mixed.parts:
            return {self.demand_after(NOBODY): TRUE}
        poll = Poll(self.model, self.opinions, position, color, +1)
        is_open = poll.truth(self.condition.joining)
        if is_open == FALSE:
            return {}
        if not self.condition.mixed.parts:
            return {self.demand_after(NOBODY): is_open}

        results = defaultdict(list)
        for votes, is_result in poll.results(self.mixed_numbers):
            results[self.demand_after(votes)].append(is_result)
        all_of, any_of = self.builder.all_of, self.builder.any_of
        return {demand: all_of((is_open, any_of(literals))) for demand, literals in results.items()}

    def is_free(self, position: int, leaver: int, demand: Node) -> Literal:
        """Returns a literal that says that `min_size` and the demand let an agent of the class `leaver` go."""
        if not self.rules.may_leave(self.model.rows[position].size):
            return FALSE
        if isinstance(demand, And) and not demand.parts:
            return TRUE
        return self.poll(position, self.game.class_colors[leaver], -1).truth(demand, leaver)

    @cached_property
    def allows_new_coalition(self) -> Literal:
        """The literal that says that the kind of moves lets an agent leave to be alone."""
        if not self.rules.may_form(1):
            return FALSE
        if not self.rules.minds_coalitions:
            return TRUE
        return -self.builder.holds(self.model.coalitions() >= self.rules.most_coalitions)

    @cached_property
    def allows_new_pair(self) -> Literal:
        """The literal that says that the kind of moves allows one more coalition of two or more."""
        return -self.builder.holds(self.model.coalitions(least_size=2) >= self.rules.most_nontrivial)

    def offers(self, index: int, to_beat: int) -> dict[int, list[Offer]]:
        """Returns, by demand, the offers of the rows that the class could join for a rank better than `to_beat`."""
        color = self.game.class_colors[index]
        largest = min(self.game.limits.max_size + 1, self.rules.most_size)
        offers = defaultdict(list)
        for shape, rank in self.opinions.wishes(index, to_beat, largest):
            for position in self.positions_of.get(changed(shape, color, -1), ()):
                for demand, is_open in self.welcomes(position, color).items():
                    offers[demand].append(Offer(rank, position, is_open))
        return offers

    def encode(self, index: int) -> None:
        """Reports when an agent of the class would join another coalition or leave to be alone."""
        offers = self.offers(index, self.model.worst_stay(index))
        to_be_alone = self.demand_after(NOBODY) if self.condition.allows_joining(NOBODY) else None
        for demand, number in self.demands.items():
            if number not in offers and number != to_be_alone:
                continue
            is_free = {position: self.is_free(position, index, demand) for position in self.model.seats_of[index]}
            self._report_joining(index, offers.get(number, []), is_free)
            if number == to_be_alone:
                self._report_being_alone(index, is_free)

    def _report_joining(self, index: int, offers: list[Offer], is_free: dict[int, Literal]) -> None:
        model = self.model

        # Joining a lone agent makes one more coalition of two, unless it breaks up a pair. A bound may forbid that.
        if self.rules.minds_nontrivial:
            of_lone_agents = [offer for offer in offers if model.rows[offer.position].size == 1]
            offers = [offer for offer in offers if model.rows[offer.position].size > 1]
            if of_lone_agents:
                may_pair = {position: self._may_pair(position, free) for position, free in is_free.items()}
                self.departures.add_offers(index, of_lone_agents, may_pair)
        self.departures.add_offers(index, offers, is_free)

    def _report_being_alone(self, index: int, is_free: dict[int, Literal]) -> None:
        alone = self.opinions.alone(index)
        for position, free in is_free.items():
            if alone < self.model.stay[position][index]:
                self.departures.add(position, [index], free, self.allows_new_coalition)

    def _may_pair(self, position: int, is_free: Literal) -> Literal:
        """Returns a literal that says that a member of the row may leave for a lone agent."""
        if self.model.rows[position].size == 2:
            return is_free
        return self.builder.all_of((is_free, self.allows_new_pair))


def encode_moves(departures: Departures, opinions: Opinions, concept: Move) -> None:
    """Reports the moves of single agents. If the condition counts votes, the rows must be settled."""
    moves = _Moves(departures, opinions, concept.condition)
    for index in range(len(opinions.game.classes)):
        moves.encode(index)
