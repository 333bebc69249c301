"""(S8) Forbid deviations. The concepts report here who would deviate, which is then forbidden, or else counted."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ..builder import FALSE, TRUE, Literal
from ..linear import Number, Sum, Terms
from .offer_ladders import Offer, temptations
from .seat_ladder import SeatLadder
from .seats import Seats


class Departures:
    """Departures take the deviations that encoders report, and forbid them or keep them to be counted.

    Attributes:
        model: The rows and their variables.
        excused: The classes whose deviations do not count.
        are_counted: Whether deviations are counted instead of forbidden.
    """

    def __init__(self, model: Seats, excused: frozenset[int], are_counted: bool) -> None:
        self.model = model
        self.builder = model.builder
        self.excused = excused
        self.are_counted = are_counted
        self._cases: list[defaultdict[int, list[Sequence[Literal]]]] = [defaultdict(list) for _ in model.seats_of]

    def add(self, position: int, classes: Sequence[int], *conditions: Literal) -> None:
        """Reports that agents of these classes who sit in this row deviate if all the conditions hold.

        Each class must be one that may sit in the row. Excused classes are skipped.
        """
        if FALSE in conditions:
            return
        judged = [index for index in classes if index not in self.excused]
        if self.are_counted:
            for index in judged:
                self._cases[index][position].append(conditions)
        else:
            someone = self.builder.any_of([self.model.seated(position, index) for index in judged])
            self.builder.forbid(someone, *conditions)

    def add_offers(self, index: int, offers: list[Offer], is_free: Mapping[int, Literal] | None = None) -> None:
        """Reports that an agent of the class deviates if another coalition offers it a better rank than it has.

        Each row makes at most one of the offers. `is_free` says for each row of the class whether it may be left.
        """
        if not offers or index in self.excused:
            return
        if is_free is not None and all(literal == TRUE for literal in is_free.values()):
            is_free = None
        if not self.are_counted:
            SeatLadder(self.model, index, is_free).forbid(offers)
            return
        for position, is_tempted in temptations(self.model, index, offers).items():
            self.add(position, [index], is_tempted, TRUE if is_free is None else is_free[position])

    def count(self) -> Terms:
        """Returns the sum that counts the deviators. Call it once, after all encoders have reported."""
        return [(1, self._deviators_of(index)) for index in range(len(self._cases))]

    def _deviators_of(self, index: int) -> Number:
        """Returns the number of the class's agents who deviate. A solution may overstate it, but need not."""
        builder = self.builder
        model = self.model
        agents = self.model.game.classes[index].agents
        tempted = {position: builder.whenever(cases) for position, cases in self._cases[index].items()}
        if agents == 1:
            cases = [(model.seated(position, index), literal) for position, literal in tempted.items()]
            return builder.as_number(builder.whenever(cases))
        # Each seat is either calm or a deviator's, and a tempted class has no calm seats.
        deviating = []
        for position, literal in tempted.items():
            room = model.room[position][index]
            calm = builder.number(0 if literal == TRUE else room)
            deviating.append(builder.number(room))
            builder.require(model.y(index, position) == Sum.of(calm, deviating[-1]), cap=room)
            builder.forbid(literal, builder.at_least(calm, 1))
        return builder.number_for(Sum.of(*deviating), agents)
