"""Encodes the concepts in which one agent moves, in the shape formulation."""

from collections import defaultdict
from functools import cache, cached_property

import numpy as np

from hdgmodel.model.concepts import Consent, Move
from hdgmodel.solvers.shared.move_rules import MoveRules
from hdgmodel.solvers.shared.shapes.opinions import Opinions, Shape, changed
from hdgmodel.solvers.shared.shapes.table import ShapeTable

from ..builder import FALSE, TRUE, Literal
from .departures import Departures
from .offer_ladders import Offer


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
    """Works out the moves of single agents, with the consent and the bounds that they need.

    Attributes:
        positions_of: `positions_of[shape]` lists the rows that have the shape.
    """

    def __init__(self, departures: Departures, opinions: Opinions, consent: Consent) -> None:
        self.departures = departures
        self.model = departures.model
        self.builder = departures.builder
        self.opinions = opinions
        self.consent = consent
        self.game = opinions.game
        self.rules = MoveRules.of(opinions.question)
        self.positions_of: defaultdict[Shape, list[int]] = defaultdict(list)
        for position, row in enumerate(self.model.rows):
            self.positions_of[row.heads].append(position)
        self.losers = cache(self._losers)
        self.is_closed = cache(self._is_closed)

    def _losers(self, position: int, color: int, change: int) -> list[int]:
        """Returns the row's classes that lose if an agent of this color comes (+1) or goes (-1)."""
        row = self.model.rows[position]
        colors = self.game.class_colors
        after = changed(row.heads, color, change)
        present = dict(after)
        remaining = (index for index in row.stay if colors[index] in present)
        return [index for index in remaining if self.opinions.rank(index, after) > row.stay[index]]

    def _is_closed(self, position: int, color: int) -> Literal:
        """Returns a literal that says that a member of the row vetoes a newcomer of this color."""
        losers = self.losers(position, color, +1) if self.consent.joined else []
        return self.builder.any_of(self.model.in_each_copy(position, index) for index in losers)

    def is_held(self, position: int, leaver: int) -> Literal:
        """Returns a literal that says that a veto or `min_size` keeps an agent of the class `leaver` in the row.

        The leaver's own loss does not count, so its class needs a second agent to object.
        """
        if not self.rules.may_leave(self.model.rows[position].size):
            return TRUE
        losers = self.losers(position, self.game.class_colors[leaver], -1) if self.consent.left else []
        return self.builder.any_of(self.model.in_each_copy(position, i, 2 if i == leaver else 1) for i in losers)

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

    def offers(self, index: int, to_beat: int) -> list[Offer]:
        """Returns the offers of the rows that the class could join for a rank better than `to_beat`."""
        color = self.game.class_colors[index]
        largest = min(self.game.limits.max_size + 1, self.rules.most_size)
        return [
            Offer(rank, position, -self.is_closed(position, color))
            for shape, rank in self.opinions.wishes(index, to_beat, largest)
            for position in self.positions_of.get(changed(shape, color, -1), ())
        ]

    def encode(self, index: int) -> None:
        """Reports when an agent of the class would join another coalition or leave to be alone."""
        model = self.model
        alone = self.opinions.alone(index)
        offers = self.offers(index, model.worst_stay(index))
        is_free = {position: -self.is_held(position, index) for position in model.seats_of[index]}

        # Joining a lone agent makes one more coalition of two, unless it breaks up a pair. A bound may forbid that.
        if self.rules.minds_nontrivial:
            of_lone_agents = [offer for offer in offers if model.rows[offer.position].size == 1]
            offers = [offer for offer in offers if model.rows[offer.position].size > 1]
            if of_lone_agents:
                may_pair = {position: self._may_pair(position, free) for position, free in is_free.items()}
                self.departures.add_offers(index, of_lone_agents, may_pair)
        self.departures.add_offers(index, offers, is_free)

        for position, free in is_free.items():
            if alone < model.stay[position][index]:
                self.departures.add(position, [index], free, self.allows_new_coalition)

    def _may_pair(self, position: int, is_free: Literal) -> Literal:
        """Returns a literal that says that a member of the row may leave for a lone agent."""
        if self.model.rows[position].size == 2:
            return is_free
        return self.builder.all_of((is_free, self.allows_new_pair))


def encode_moves(departures: Departures, opinions: Opinions, concept: Move) -> None:
    """Reports the moves of single agents. If anyone's consent is asked, the rows must be settled."""
    moves = _Moves(departures, opinions, concept.consent)
    for index in range(len(opinions.game.classes)):
        moves.encode(index)
