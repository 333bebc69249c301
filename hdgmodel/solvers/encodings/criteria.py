"""Criteria state preferences as tiers of tests on head counts, for the assignment formulation.

Conditions never become lists of palettes. The id of a test is its position in `Criteria.tests`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.condition import And, Comparison, Condition, Not, mentions_own
from hdgmodel.model.game import AgentClass
from hdgmodel.model.palette import OWN, Palette, share_of
from hdgmodel.model.preference import ClosestOwnShare, Cost, Ranking
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.sizing import most_multiples, needs_every_seat

REMEDY = "set max_nontrivial"


class ShareIs(NamedTuple):
    """Holds if the color's share of the coalition is `numerator / denominator`, given in lowest terms."""

    color: int
    numerator: int
    denominator: int


class PaletteIs(NamedTuple):
    """Holds if the coalition's head counts are a multiple of `parts`.

    Attributes:
        parts: Pairs of a color and its heads, in lowest terms and without absent colors.
    """

    parts: tuple[tuple[int, int], ...]


class SumReaches(NamedTuple):
    """Holds if a weighted sum over the colors, plus `size_weight` times the size, is at least `least`.

    Attributes:
        of_presences: Whether a color counts 1 if it is present, in place of its heads. `size_weight` is then 0.
        weights: Pairs of a color and its weight, which may be negative.
    """

    of_presences: bool
    weights: tuple[tuple[int, int], ...]
    size_weight: int
    least: int


class AllHold(NamedTuple):
    """Holds if all tests with the given ids do. With no ids, it always holds."""

    tests: tuple[int, ...]


class Fails(NamedTuple):
    """Holds if the test with the given id does not."""

    test: int


Test = ShareIs | PaletteIs | SumReaches | AllHold | Fails


class Tiers(NamedTuple):
    """Tiers are one class's order, with ranks from 0 and no gaps. A coalition has the best rank that it matches.

    `rest_staying` and `rest_joining` differ for an order that is known in part: its unknown palettes are better than
    all known ones to stay in, and worse than all as the result of a change. So they tempt nobody and everyone who is
    asked objects, and the model allows every stable outcome.

    Attributes:
        tests: `tests[rank]` lists the ids of the tests that match this rank. One that holds is enough.
        rest_staying: The rank of a coalition that no test matches, as it is.
        rest_joining: The rank of a coalition that no test matches, as the result of a change.
        alone: The rank of being alone.
        pairs: `pairs[color]` is the rank of joining a lone agent of that color, for each color but the class's own.
        originals: `originals[rank]` is what the preference itself calls the rank, or None for unknown palettes.
    """

    tests: list[list[int]]
    rest_staying: int
    rest_joining: int
    alone: int
    pairs: dict[int, int]
    originals: list[Any]


class Criteria:
    """Criteria hold the preferences of all classes as tiers over one shared list of tests.

    Attributes:
        largest: The largest size that is judged: one above the largest coalition, but at most all agents.
        tests: `tests[id]` is a test. Equal tests have one id.
        known: The palettes that open-ended preferences are asked about.
        tiers: `tiers[index]` is the order of a class.
    """

    def __init__(self, job: Job, known: Iterable[Palette]) -> None:
        """Compiles the job's preferences. Those without tests of their own are asked about the `known` palettes."""
        self.game = job.game
        self.largest = min(largest_size(self.game) + 1, self.game.size)
        self.tests: list[Test] = []
        self._ids: dict[tuple[type, Test], int] = {}
        self._compiled: dict[int, int] = {}
        self.known = list(known)
        # An excuse changes only where the excused class may sit.
        every_seat = needs_every_seat(replace(job, excused=frozenset()))
        self.tiers = [
            self._tiers(group, keep_all=every_seat or index in job.excused)
            for index, group in enumerate(self.game.classes)
        ]

    def _id(self, test: Test) -> int:
        """Returns the test's id, and adds it if it is new. The key has the type, since tests compare as tuples."""
        key = (type(test), test)
        if key not in self._ids:
            self._ids[key] = len(self.tests)
            self.tests.append(test)
        return self._ids[key]

    def _palette(self, palette: Palette) -> int:
        return self._id(PaletteIs(tuple((self.game.color_order[name], count) for name, count in palette)))

    def _comparison(self, comparison: Comparison, color: str) -> int:
        """Returns the id of a test for the comparison, in which the own color is `color`."""
        weights: dict[int, int] = {}
        for name, weight in comparison.terms:
            position = self.game.color_order.get(color if name == OWN else name)
            if position is not None:
                weights[position] = weights.get(position, 0) + weight
        terms = tuple(sorted(term for term in weights.items() if term[1]))

        def exceeds_by(margin: int) -> int:
            """Tests that the left side is at least the right side plus the margin. Shares are taken times the size."""
            if comparison.measure == "has":
                return self._id(SumReaches(True, terms, 0, comparison.constant + margin))
            return self._id(SumReaches(False, terms, -comparison.constant, margin))

        # In whole numbers, every relation follows from "at least" with a margin of 0 or 1.
        if comparison.relation in ("==", "!="):
            test = self._id(AllHold((exceeds_by(0), self._id(Fails(exceeds_by(1))))))
        else:
            test = exceeds_by(1 if comparison.relation in (">", "<=") else 0)
        return self._id(Fails(test)) if comparison.relation in ("<", "<=", "!=") else test

    def _condition(self, condition: Condition, color: str) -> int:
        """Returns the id of a test for the condition, in which the own color is `color`."""
        if isinstance(condition, Comparison):
            return self._comparison(condition, color)
        if isinstance(condition, Not):
            return self._id(Fails(self._condition(condition.part, color)))
        parts = [self._condition(part, color) for part in condition.parts]
        if isinstance(condition, And):
            return self._id(AllHold(tuple(parts)))

        # Some part holds exactly if not all of them fail.
        failures = tuple(self._id(Fails(part)) for part in parts)
        all_fail = self._id(AllHold(failures))
        return self._id(Fails(all_fail))

    def _shared_condition(self, condition: Condition, color: str) -> int:
        """Works like `_condition`, but compiles a condition only once if it does not mention the own color."""
        if id(condition) in self._compiled:
            return self._compiled[id(condition)]
        test = self._condition(condition, color)
        if not mentions_own(condition):
            self._compiled[id(condition)] = test
        return test

    def _ranked_tests(self, group: AgentClass) -> list[tuple[Any, int]]:
        """Returns the class's preference as pairs of a rank, in the preference's own terms, and the id of a test."""
        color = group.color
        preference = group.preference
        if isinstance(preference, ClosestOwnShare):
            return self._own_share_tests(preference, color)
        if isinstance(preference, Ranking):
            return self._ranking_tests(preference, color)
        with_own_color = [palette for palette in self.known if color in dict(palette)]
        return [(preference.rank(dict(palette), color), self._palette(palette)) for palette in with_own_color]

    def _own_share_tests(self, preference: ClosestOwnShare, color: str) -> list[tuple[Any, int]]:
        """Ranks every share that the color can have in a coalition that is judged."""
        game = self.game
        own = min(game.heads[color], self.largest)
        others = min(game.size - game.heads[color], self.largest)
        require_memory(400 * own * others * len(game.classes), "the list of shares", REMEDY)
        pairs = product(range(1, own + 1), range(others + 1))
        shares = {share_of(mine, mine + rest) for mine, rest in pairs if mine + rest <= self.largest}

        ranked = []
        for count, size in sorted(shares):
            # No color is called OWN, so that name can stand for all the other colors.
            rank = preference.rank({color: count, OWN: size - count}, color)
            ranked.append((rank, self._id(ShareIs(game.color_order[color], count, size))))
        return ranked

    def _ranking_tests(self, ranking: Ranking, color: str) -> list[tuple[Any, int]]:
        """Ranks the conditions of a ranking, and those of its palettes and shares that can occur."""
        game = self.game
        ranked = [(tier, self._shared_condition(condition, color)) for tier, condition in ranking.conditions]

        for palette, tier in ranking.palettes.items():
            has_own_color = any(name == color for name, _ in palette)
            if has_own_color and most_multiples(game, palette, self.largest):
                ranked.append((tier, self._palette(palette)))

        by = color if ranking.by == OWN else ranking.by or color
        for (count, size), tier in ranking.shares.items():
            if by not in game.heads and count == 0:
                # A color without agents has the share 0 everywhere.
                ranked.append((tier, self._id(AllHold(()))))
            elif by in game.heads and size <= self.largest and count <= game.heads[by]:
                ranked.append((tier, self._id(ShareIs(game.color_order[by], count, size))))
        return ranked

    def _tiers(self, group: AgentClass, keep_all: bool) -> Tiers:
        """Groups the class's tests into tiers. Unless `keep_all` is set, the ranks worse than being alone merge."""
        color = group.color
        preference = group.preference
        alone = preference.rank({color: 1}, color)

        # Step 1: sort the tests by rank. Among them go marks for the ranks that `Tiers` names: "alone", "rest", and
        # `(color,)` for joining a lone agent of that color.
        ranked: list[tuple[Any, Any]] = [*self._ranked_tests(group), (alone, "alone")]
        for other, position in self.game.color_order.items():
            if other != color:
                ranked.append((preference.rank({color: 1, other: 1}, color), (position,)))
        if isinstance(preference, Ranking):
            ranked.append((preference.rest, "rest"))
        ranked.sort(key=lambda pair: pair[0])

        # Step 2: start a tier at each new rank, and note the tier of each mark.
        tests: list[list[int]] = []
        originals: list[Any] = []
        if is_open_ended(group):
            # Rank 0 is for unknown palettes alone: whoever sits in one may lose even by the best known palette.
            tests.append([])
            originals.append(None)
        marks: dict[Any, int] = {}
        for position, (rank, item) in enumerate(ranked):
            starts_a_tier = position == 0
            if position:
                before = ranked[position - 1][0]
                # If the class never stays anywhere worse than alone, all of that is one tier.
                starts_a_tier = before < rank and (keep_all or not alone < before)
            if starts_a_tier:
                tests.append([])
                originals.append(rank)
            if isinstance(item, int):
                tests[-1].append(item)
            else:
                marks[item] = len(tests) - 1

        # Step 3: rank the coalitions that no test matches.
        if is_open_ended(group):
            rest_staying = 0
            rest_joining = len(tests)
        else:
            rest_staying = rest_joining = marks.get("rest", len(tests) - 1)
            if rest_staying == len(tests) - 1:
                tests[-1] = []  # What matches only the last tier may as well match nothing.
        pairs = {item[0]: rank for item, rank in marks.items() if isinstance(item, tuple)}
        return Tiers(tests, rest_staying, rest_joining, marks["alone"], pairs, originals)

    def costs(self, index: int) -> list[Cost]:
        """Returns the cost of each rank of a class. The rank of unknown palettes gets a lower bound."""
        preference = self.game.classes[index].preference
        originals = self.tiers[index].originals
        costs = [0 if rank is None else preference.cost_of(rank) for rank in originals]
        if originals[0] is None:
            costs[0] = min(costs)
        return costs

    def ranks(self) -> int:
        """Returns the number of ranks of all classes together."""
        return sum(len(tiers.tests) for tiers in self.tiers)

    def size_of_views(self, tested: int, ranked: int | None = None) -> int:
        """Estimates how many constraints some views of every slot take.

        The tests are made on `tested` views of each slot. Each class ranks `ranked` of those, and by default all.
        """
        parts = sum(len(test.tests) if isinstance(test, AllHold) else 2 for test in self.tests)
        lists = self.ranks() + sum(len(tests) for tiers in self.tiers for tests in tiers.tests)
        return self.game.limits.max_nontrivial * (parts * tested + lists * (ranked or tested))

    def size(self) -> int:
        """Estimates how many constraints it takes to seat the agents and to judge their joining a slot."""
        slots = self.game.limits.max_nontrivial
        colors = len(self.game.heads)
        ladders = sum(group.agents * len(tiers.tests) for group, tiers in zip(self.game.classes, self.tiers))
        return self.size_of_views(colors + 1) + 4 * slots * ladders + self.game.size * colors


def is_open_ended(group: AgentClass) -> bool:
    """Tells whether the class's order has to be learned palette by palette."""
    return not isinstance(group.preference, Ranking | ClosestOwnShare)
