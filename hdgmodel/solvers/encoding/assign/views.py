"""How the classes rank a slot, as it is and as it would be after an agent has joined, left, or both."""

from collections.abc import Sequence

from ..builder import FALSE, TRUE, Builder, Literal
from ..criteria import AllHold, Criteria, Fails, PaletteIs, ShareIs, SumReaches
from .slots import Place, Slots

Ladder = list[Literal]
"""For each rank of a class: whether a coalition has that rank or a better one."""


def is_better(builder: Builder, first: Ladder, second: Ladder) -> Literal:
    return builder.any_of(builder.all_of((reached, -other)) for reached, other in zip(first, second))


class View:
    """A literal for each test of a slot: as it is, or after a joiner and a leaver, each given by its color."""

    def __init__(self, slots: Slots, criteria: Criteria, slot: int, joiner: int | None, leaver: int | None) -> None:
        self.builder, self.criteria = slots.builder, criteria
        self.is_actual = joiner is None and leaver is None
        if joiner == leaver:
            joiner = leaver = None
        self.joiner, self.leaver = joiner, leaver
        self.growth = (joiner is not None) - (leaver is not None)
        self.heads, self.size = slots.heads[slot], slots.size[slot]
        self.joiner_is_unique = joiner is not None and list(slots.game.heads.values())[joiner] == 1
        self._literals: dict[int, Literal] = {}
        self._ladders: dict[int, Ladder] = {}

    def holds(self, test_id: int) -> Literal:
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
        return (color == self.joiner) - (color == self.leaver)

    def _is_multiple(self, parts: Sequence[tuple[int, int]], size: int) -> Literal:
        builder = self.builder
        return builder.any_of(
            builder.all_of(
                [builder.equals(self.size, times * size - self.growth)]
                + [builder.equals(self.heads[color], times * count - self._change(color)) for color, count in parts]
            )
            for times in range(1, self.criteria.largest // size + 1)
        )

    def _heads_reach(self, test: SumReaches) -> Literal:
        terms = [(weight, self.heads[color]) for color, weight in test.weights] + [(test.size_weight, self.size)]
        brought = test.size_weight * self.growth + sum(weight * self._change(color) for color, weight in test.weights)
        return self.builder.reaches(terms, test.least - brought)

    def _presences_reach(self, test: SumReaches) -> Literal:
        builder = self.builder
        terms = [
            (weight, builder.as_number(builder.at_least(self.heads[color], 2 if color == self.leaver else 1)))
            for color, weight in test.weights
        ]
        brought = next((weight for color, weight in test.weights if color == self.joiner), 0)
        if self.joiner is None or not brought or self.joiner_is_unique:
            # The only agent of a color never joins a slot that has this color already.
            return builder.reaches(terms, test.least - brought)
        present = builder.at_least(self.heads[self.joiner], 1)
        cases = (present, builder.reaches(terms, test.least)), (-present, builder.reaches(terms, test.least - brought))
        return builder.any_of(map(builder.all_of, cases))

    def within(self, index: int) -> Ladder:
        if index not in self._ladders:
            tiers, listed, matched = self.criteria.tiers[index], [], FALSE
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
    """All views of one model. Each is made when a concept first asks for it, and the concepts share them."""

    def __init__(self, slots: Slots, criteria: Criteria) -> None:
        self.slots, self.criteria, self.builder = slots, criteria, slots.builder
        self._views: dict[tuple[int, int | None, int | None], View] = {}

    def ladder(self, index: int, slot: int, joiner: int | None = None, leaver: int | None = None) -> Ladder:
        key = (slot, joiner, leaver)
        if key not in self._views:
            self._views[key] = View(self.slots, self.criteria, slot, joiner, leaver)
        return self._views[key].within(index)

    def _alone(self, index: int) -> Ladder:
        tiers = self.criteria.tiers[index]
        return [TRUE if rank >= tiers.alone else FALSE for rank in range(len(tiers.tests))]

    def staying(self, index: int, place: Place) -> Ladder:
        return self._alone(index) if place is None else self.ladder(index, place)

    def replacing(self, index: int, place: Place, leaver: int) -> Ladder:
        """What an agent of the class gets by taking the seat of an agent of the leaver's color."""
        if place is None:
            return self._alone(index)
        return self.ladder(index, place, self.slots.game.class_colors[index], leaver)

    def loses(self, index: int, slot: int, joiner: int | None = None, leaver: int | None = None) -> Literal:
        """Whether the change is for the worse to a member of this class. It is, if either palette is unknown."""
        return is_better(self.builder, self.ladder(index, slot), self.ladder(index, slot, joiner, leaver))
