"""Views say how the classes rank a slot, as it is and as it would be after an agent has joined, left, or both."""

from collections.abc import Sequence

from ..builder import FALSE, TRUE, Builder, Literal
from ..criteria import AllHold, Criteria, Fails, PaletteIs, ShareIs, SumReaches
from ..linear import Sum
from .slots import Place, Slots

Ladder = list[Literal]
"""A ladder has a literal per rank of a class: `ladder[rank]` holds if a coalition has that rank or a better one."""


def is_better(builder: Builder, first: Ladder, second: Ladder) -> Literal:
    """Returns a literal that holds exactly when `first` has a better rank than `second`. Both are of one class."""
    return builder.any_of(builder.all_of((reached, -other)) for reached, other in zip(first, second))


class View:
    """A view applies the tests to one slot: as it is, or after a joiner has come, a leaver has gone, or both.

    Attributes:
        is_actual: Whether the view was asked for without a joiner and without a leaver.
        joiner: The color that comes, or None. A joiner and a leaver of one color cancel out, and both become None.
        leaver: The color that goes, or None. The view means something only if the slot has that color.
        growth: The change in size, which is -1, 0 or 1.
        heads: `heads[color]` is the slot's number of agents of the color, before the change.
        size: The slot's number of agents, before the change.
        joiner_is_unique: Whether the game has only one agent of the joiner's color.
    """

    def __init__(self, slots: Slots, criteria: Criteria, slot: int, joiner: int | None, leaver: int | None) -> None:
        self.builder = slots.builder
        self.criteria = criteria
        self.is_actual = joiner is None and leaver is None
        if joiner == leaver:
            joiner = leaver = None
        self.joiner = joiner
        self.leaver = leaver
        self.growth = (joiner is not None) - (leaver is not None)
        self.heads = slots.heads[slot]
        self.size = slots.size[slot]
        self.joiner_is_unique = joiner is not None and list(slots.game.heads.values())[joiner] == 1
        self._literals: dict[int, Literal] = {}
        self._ladders: dict[int, Ladder] = {}

    def holds(self, test_id: int) -> Literal:
        """Returns a literal that says that the slot passes the test after the change."""
        if test_id not in self._literals:
            test = self.criteria.tests[test_id]
            if isinstance(test, Fails):
                literal = -self.holds(test.test)
            elif isinstance(test, AllHold):
                literal = self.builder.all_of([self.holds(part) for part in test.tests])
            elif isinstance(test, ShareIs):
                literal = self._is_multiple([(test.color, test.numerator)], test.denominator)
            elif isinstance(test, PaletteIs):
                literal = self._is_multiple(test.parts, sum(count for _, count in test.parts))
            else:
                literal = self._presences_reach(test) if test.of_presences else self._heads_reach(test)
            self._literals[test_id] = literal
        return self._literals[test_id]

    def _change(self, color: int) -> int:
        """Returns by how much the heads of the color change."""
        return (color == self.joiner) - (color == self.leaver)

    def _is_multiple(self, parts: Sequence[tuple[int, int]], size: int) -> Literal:
        """Returns a literal that says that the changed slot has m times these heads and this size, for some m."""
        builder = self.builder
        return builder.any_of(
            builder.all_of(
                [builder.equals(self.size, times * size - self.growth)]
                + [builder.equals(self.heads[color], times * count - self._change(color)) for color, count in parts]
            )
            for times in range(1, self.criteria.largest // size + 1)
        )

    def _heads_reach(self, test: SumReaches) -> Literal:
        """Returns the literal for a sum of head counts. The change only shifts the threshold."""
        heads = Sum([(weight, self.heads[color]) for color, weight in test.weights])
        brought = test.size_weight * self.growth + sum(weight * self._change(color) for color, weight in test.weights)
        return self.builder.holds(heads + test.size_weight * Sum.of(self.size) >= test.least - brought)

    def _presences_reach(self, test: SumReaches) -> Literal:
        """Returns the literal for a sum of presences. The leaver's color stays present only if it had two agents."""
        builder = self.builder
        terms = [
            (weight, builder.as_number(builder.at_least(self.heads[color], 2 if color == self.leaver else 1)))
            for color, weight in test.weights
        ]
        presences = Sum(terms)
        brought = next((weight for color, weight in test.weights if color == self.joiner), 0)
        if self.joiner is None or not brought or self.joiner_is_unique:
            # The only agent of a color never joins a slot that has this color already.
            return builder.holds(presences >= test.least - brought)
        present = builder.at_least(self.heads[self.joiner], 1)
        if_present = builder.holds(presences >= test.least)
        if_absent = builder.holds(presences >= test.least - brought)
        return builder.any_of(map(builder.all_of, [(present, if_present), (-present, if_absent)]))

    def within(self, index: int) -> Ladder:
        """Returns the ladder of the class for this view. What no test matches gets the rank of the rest."""
        if index not in self._ladders:
            tiers = self.criteria.tiers[index]
            listed = []
            matched = FALSE
            for tests in tiers.tests:
                matched = self.builder.any_of([matched, *map(self.holds, tests)])
                listed.append(matched)
            rest = tiers.rest_staying if self.is_actual else tiers.rest_joining
            ladder = listed[:rest]
            for literal in listed[rest:]:
                ladder.append(TRUE if literal == matched else self.builder.any_of((literal, -matched)))
            self._ladders[index] = ladder
        return self._ladders[index]


class Views:
    """Holds all views of one model. Each is made when a concept first asks for it, and is then shared."""

    def __init__(self, slots: Slots, criteria: Criteria) -> None:
        self.slots = slots
        self.criteria = criteria
        self.builder = slots.builder
        self._views: dict[tuple[int, int | None, int | None], View] = {}

    def ladder(self, index: int, slot: int, joiner: int | None = None, leaver: int | None = None) -> Ladder:
        """Returns how a class ranks a slot, as it is or after a change. `joiner` and `leaver` are colors."""
        key = (slot, joiner, leaver)
        if key not in self._views:
            self._views[key] = View(self.slots, self.criteria, slot, joiner, leaver)
        return self._views[key].within(index)

    def _alone(self, index: int) -> Ladder:
        """Returns the constant ladder of the class for being alone."""
        tiers = self.criteria.tiers[index]
        return [TRUE if rank >= tiers.alone else FALSE for rank in range(len(tiers.tests))]

    def staying(self, index: int, place: Place) -> Ladder:
        """Returns the ladder of an agent of the class who is in the place and stays there."""
        return self._alone(index) if place is None else self.ladder(index, place)

    def replacing(self, index: int, place: Place, leaver: int) -> Ladder:
        """Returns the ladder of an agent of the class who takes the seat of an agent of the color `leaver`."""
        if place is None:
            return self._alone(index)
        return self.ladder(index, place, self.slots.game.class_colors[index], leaver)

    def loses(self, index: int, slot: int, joiner: int | None = None, leaver: int | None = None) -> Literal:
        """Returns a literal that says that a member of the class loses by the change, given by colors as in `ladder`.

        The member is taken to lose if either palette is unknown.
        """
        return is_better(self.builder, self.ladder(index, slot), self.ladder(index, slot, joiner, leaver))
