"""Games whose verdict hangs on one planted outcome, for cross-checking.

Either it is the only stable outcome, and a model that loses it says "none". Or it has a single flaw and no outcome
is stable, and a model that overlooks the flaw returns it. This is only the aim: the solvers decide each verdict.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice
from random import Random
from typing import Any, NamedTuple

from hdgmodel.model.palette import Palette, palette_of

from ..assembly import assemble_game
from .plants import PATTERNS, Counts, Partition, Plant, draw_plant, outcomes_beside, tight_bounds
from .preferences import color_names

MOST_RIVALS = 400
PLANTS_TO_TRY = 8
ROUNDS = 6
TRIES = 8


class _Move(NamedTuple):
    mover: int
    """The class of the agent."""
    home: Counts
    target: Counts
    """It is empty for being alone."""


def _shape(plant: Plant, coalition: Counts) -> list[int]:
    return [color for color, agents in zip(plant.colors, coalition) for _ in range(agents)]


MOVE_FLAWS: dict[str, Callable[[Plant, _Move], bool]] = {
    "to be alone": lambda plant, move: not any(move.target),
    "to a copy": lambda plant, move: _shape(plant, move.home) == _shape(plant, move.target),
    "to a lone agent": lambda plant, move: sum(move.target) == 1,
    "of a lone agent": lambda plant, move: sum(move.home) == 1,
    "to the largest": lambda plant, move: sum(move.target) == max(map(sum, plant.outcome)),
    "to other colors": lambda plant, move: plant.colors[move.mover] not in _shape(plant, move.target),
    "to a classmate": lambda plant, move: move.target[move.mover] > 0,
    "to a shape with copies": lambda plant, move: (
        [_shape(plant, coalition) for coalition in plant.outcome].count(_shape(plant, move.target)) > 1
    ),
}
BOUND_FLAWS = {"min_size": 1, "max_size": -1, "max_coalitions": -1, "max_nontrivial": -1}
"""The step from the tight bound to one that the plant breaks."""


@lru_cache(maxsize=10_000)
def _palette(colors: tuple[int, ...], coalition: Counts, newcomer: int | None) -> Palette:
    names = color_names(max(colors) + 1)
    heads: defaultdict[str, int] = defaultdict(int)
    for index, agents in enumerate(coalition):
        heads[names[colors[index]]] += agents + (index == newcomer)
    return palette_of({name: agents for name, agents in heads.items() if agents})


def _moves(outcome: Partition) -> Iterator[_Move]:
    nobody = (0,) * len(outcome[0])
    for position, home in enumerate(outcome):
        for target in (nobody, *outcome[:position], *outcome[position + 1 :]):
            for mover, agents in enumerate(home):
                if agents:
                    yield _Move(mover, home, target)


_Option = tuple[int, Palette]
"""A class with a palette that it may get."""


class _Tastes:
    """How much each class likes each palette. A value is drawn when it is first needed."""

    def __init__(self, plant: Plant, needs_consent: bool, has_ties: bool, random: Random) -> None:
        self.colors = tuple(plant.colors)
        self.needs_consent = needs_consent
        self.has_ties = has_ties
        self.random = random
        self.values: defaultdict[_Option, float] = defaultdict(lambda: random.randint(0, 3) + self.noise())

    def noise(self) -> float:
        return 0 if self.has_ties else self.random.random()

    def gain(self, move: _Move) -> tuple[_Option, _Option]:
        """What the mover gets, and what it has."""
        new = _palette(self.colors, move.target, move.mover)
        return (move.mover, new), (move.mover, _palette(self.colors, move.home, None))

    def consents(self, move: _Move) -> list[tuple[_Option, _Option]]:
        """The same for each class that can refuse the mover."""
        if not self.needs_consent:
            return []
        new = _palette(self.colors, move.target, move.mover)
        old = _palette(self.colors, move.target, None) if any(move.target) else new
        return [((host, new), (host, old)) for host, agents in enumerate(move.target) if agents]

    def is_deviation(self, move: _Move) -> bool:
        values = self.values
        new, old = self.gain(move)
        return values[new] > values[old] and all(values[new] >= values[old] for new, old in self.consents(move))

    def deviations(self, outcome: Partition) -> Iterator[_Move]:
        return filter(self.is_deviation, _moves(outcome))

    def order(self, better: _Option, worse: _Option, strictly: bool) -> None:
        """Changes one of the two values if need be, and only just enough."""
        gap = self.values[better] - self.values[worse]
        if gap > 0 or (gap == 0 and not strictly):
            return
        margin = self.noise() or int(strictly)
        if self.random.random() < 0.5:
            self.values[better] = self.values[worse] + margin
        else:
            self.values[worse] = self.values[better] - margin

    def allow(self, move: _Move) -> None:
        self.order(*self.gain(move), strictly=True)
        for new, old in self.consents(move):
            self.order(new, old, strictly=False)

    def prevent(self, move: _Move) -> None:
        """By the veto of one class where there is one, since only that tells individual from Nash stability."""
        if (consents := self.consents(move)) and self.random.random() < 0.8:
            new, old = self.random.choice(consents)
            self.order(old, new, strictly=True)
        else:
            new, old = self.gain(move)
            self.order(old, new, strictly=False)

    def settle(self, outcome: Partition, flaws: set[_Move]) -> bool:
        """Tries to make the flaws the only deviations from the outcome."""
        for _ in range(ROUNDS):
            for move in flaws:
                self.allow(move)
            for move in self.deviations(outcome):
                if move not in flaws:
                    self.prevent(move)
            if set(self.deviations(outcome)) == flaws:
                return True
        return False

    def unsettle(self, rival: Partition, outcome: Partition, flaws: set[_Move]) -> None:
        """Tries to give the rival a deviation, while the outcome keeps just its flaws."""
        moves = list(_moves(rival))
        for move in self.random.sample(moves, min(TRIES, len(moves))):
            before = self.values.copy()
            self.allow(move)
            if self.is_deviation(move) and set(self.deviations(outcome)) == flaws:
                return
            self.values = before

    def ranking(self, ranker: int) -> list[list[dict[str, int]]]:
        tiers = defaultdict(list)
        for (index, palette), value in self.values.items():
            if index == ranker:
                tiers[value].append(dict(palette))
        return [tiers[value] for value in sorted(tiers, reverse=True)]


def _flawed_plant(pattern: str, flaw: str | None, random: Random) -> tuple[Plant, set[_Move], list[Partition]]:
    """Draws until a plant can have the flaw. Returns it with the deviations that it is to have, and its rivals."""
    while True:
        plant = draw_plant(pattern, random)
        moves = []
        if flaw in MOVE_FLAWS:
            moves = [move for move in _moves(plant.outcome) if MOVE_FLAWS[flaw](plant, move)]
            if not moves:
                pattern = random.choice(PATTERNS)
                continue
        elif flaw in BOUND_FLAWS:
            plant.bounds[flaw] = tight_bounds(plant.outcome)[flaw] + BOUND_FLAWS[flaw]
            if plant.bounds[flaw] < 1:
                continue
        rivals = list(islice(outcomes_beside(plant), MOST_RIVALS + 1))
        if len(rivals) <= MOST_RIVALS:
            return plant, {random.choice(moves)} if moves else set(), rivals


def _stable_rivals(tastes: _Tastes, plant: Plant, flaws: set[_Move], rivals: list[Partition]) -> int:
    """Unsettles the rivals, and returns how many were stable in the last round. Each change may settle another."""
    for _ in range(ROUNDS):
        stable = 0
        for rival in rivals:
            if not any(tastes.deviations(rival)):
                stable += 1
                tastes.unsettle(rival, plant.outcome, flaws)
        if not stable:
            break
    return stable


def pointed(random: Random) -> dict[str, Any]:
    pattern = random.choice(PATTERNS)
    flaw = random.choice([*MOVE_FLAWS, *MOVE_FLAWS, *BOUND_FLAWS]) if random.random() < 0.55 else None
    needs_consent = random.random() < 0.55
    has_ties = random.random() < 0.6

    # Not every plant can be rid of its rivals, so keep the one that comes closest.
    candidates: list[tuple[int, Plant, _Tastes]] = []
    while len(candidates) < PLANTS_TO_TRY and all(stable for stable, _, _ in candidates):
        plant, flaws, rivals = _flawed_plant(pattern, flaw, random)
        tastes = _Tastes(plant, needs_consent, has_ties, random)
        if tastes.settle(plant.outcome, flaws):
            candidates.append((_stable_rivals(tastes, plant, flaws, rivals), plant, tastes))
    _, plant, tastes = min(candidates, key=lambda candidate: candidate[0])

    names = color_names(max(plant.colors) + 1)
    agents = []
    preferences = {}
    for index, (color, count) in enumerate(zip(plant.colors, plant.agents)):
        preferences[f"t{index}"] = {"ranking": tastes.ranking(index)}
        agents.append((f"{names[color]}-t{index}", names[color], f"t{index}", count))
    return assemble_game(agents, preferences, **plant.bounds)
