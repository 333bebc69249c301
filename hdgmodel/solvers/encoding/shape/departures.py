"""Where the concepts report who would deviate. That is forbidden, or else counted."""

from collections import defaultdict
from collections.abc import Sequence

from ..builder import FALSE, TRUE, Literal, Number, Terms
from .seats import Seats


class Departures:
    def __init__(self, model: Seats, excused: frozenset[int], are_counted: bool) -> None:
        self.model, self.builder, self.excused, self.are_counted = model, model.builder, excused, are_counted
        self._cases: list[defaultdict[int, list[Sequence[Literal]]]] = [defaultdict(list) for _ in model.seats_of]

    def add(self, position: int, classes: Sequence[int], *conditions: Literal) -> None:
        """Agents of these classes who sit in this row deviate if all the conditions hold."""
        if FALSE in conditions:
            return
        judged = [index for index in classes if index not in self.excused]
        if self.are_counted:
            for index in judged:
                self._cases[index][position].append(conditions)
        else:
            someone = self.builder.any_of([self.model.seated(position, index) for index in judged])
            self.builder.clause(-someone, *(-condition for condition in conditions))

    def count(self) -> Terms:
        return [(1, self._deviators_of(index)) for index in range(len(self._cases))]

    def _deviators_of(self, index: int) -> Number:
        builder, model, agents = self.builder, self.model, self.model.game.classes[index].agents
        tempted = {position: builder.whenever(cases) for position, cases in self._cases[index].items()}
        if agents == 1:
            cases = [(model.seated(position, index), literal) for position, literal in tempted.items()]
            return builder.as_number(builder.whenever(cases))
        # Each seat is either calm or restless, and a tempted class has no calm seats.
        restless = []
        for position, literal in tempted.items():
            room = model.room[position][index]
            calm = builder.number(0 if literal == TRUE else room)
            restless.append((1, builder.number(room)))
            builder.require_not_less([(1, calm), restless[-1]], [(1, model.seats[position][index])], room, equal=True)
            builder.clause(-literal, -builder.at_least(calm, 1))
        return builder.total(restless, agents)
