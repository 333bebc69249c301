"""Draws an unusual outcome with bounds that it only just keeps, and lists the other outcomes of its agents."""

from collections.abc import Iterator
from itertools import product
from operator import sub
from random import Random
from typing import NamedTuple

Counts = tuple[int, ...]
"""A coalition, as its number of agents of each class."""
Partition = tuple[Counts, ...]
"""Its coalitions in falling order."""

PATTERNS = ("copies", "twins", "lone", "large", "multiples", "various")
MOST_AGENTS = 12
CHANCE_OF_BOUND = {"min_size": 0.25, "max_size": 0.55, "max_coalitions": 0.25, "max_nontrivial": 0.25}


class Plant(NamedTuple):
    colors: list[int]
    """The color of each class."""
    outcome: Partition
    bounds: dict[str, int]

    @property
    def agents(self) -> Counts:
        return tuple(map(sum, zip(*self.outcome)))


def _coalitions(pattern: str, colors: int, random: Random) -> list[list[int]]:
    """Each coalition is a list of colors."""

    def diverse(smallest: int, largest: int) -> list[int]:
        return random.sample(range(colors), 2) + random.choices(range(colors), k=random.randint(smallest, largest) - 2)

    def any_few(fewest: int, most: int) -> list[list[int]]:
        return [random.choices(range(colors), k=random.randint(1, 3)) for _ in range(random.randint(fewest, most))]

    match pattern:
        case "copies":
            return [diverse(2, 3)] * random.randint(3, 6) + any_few(0, 1)
        case "twins":
            return [diverse(2, 4)] * 2 + any_few(0, 2)
        case "lone":
            return [[color] for color in diverse(2, 6)] + [diverse(2, 3)] * random.randint(0, 2)
        case "large":
            return [diverse(4, 10), *any_few(0, 2)]
        case "multiples":  # They share a palette, but make different offers.
            base = diverse(2, 3)
            return [base * random.randint(1, 2), base * 2, *any_few(0, 1)]
        case _:
            return [diverse(2, 4), *any_few(1, 4)]


def tight_bounds(outcome: Partition) -> dict[str, int]:
    sizes = [sum(coalition) for coalition in outcome]
    return {
        "min_size": min(sizes),
        "max_size": max(sizes),
        "max_coalitions": len(sizes),
        "max_nontrivial": sum(size > 1 for size in sizes),
    }


def draw_plant(pattern: str, random: Random) -> Plant:
    colors = random.choice([2, 2, 3, 3, 4])
    coalitions = _coalitions(pattern, colors, random)
    while sum(map(len, coalitions)) > MOST_AGENTS:
        coalitions.pop()

    # Split some colors into classes, so that copies of a shape can differ in their members.
    splits = [random.choice([1, 1, 2, 2, 3]) for _ in range(colors)]
    members = [[(color, random.randrange(splits[color])) for color in coalition] for coalition in coalitions]
    classes = sorted({member for coalition in members for member in coalition})
    outcome = tuple(sorted((tuple(map(coalition.count, classes)) for coalition in members), reverse=True))

    bounds = {name: value for name, value in tight_bounds(outcome).items() if random.random() < CHANCE_OF_BOUND[name]}
    return Plant([color for color, _ in classes], outcome, bounds)


def outcomes_beside(plant: Plant) -> Iterator[Partition]:
    """Every other partition of the plant's agents that keeps its bounds."""
    everyone = sum(plant.agents)
    sizes = range(plant.bounds.get("min_size", 1), plant.bounds.get("max_size", everyone) + 1)

    def completions(begun: Partition, left: Counts, coalitions: int, nontrivial: int) -> Iterator[Partition]:
        if coalitions < 0 or nontrivial < 0:
            return
        if not any(left):
            yield begun
            return

        # The order is falling, so the next coalition has an agent of the first class that is left.
        first = next(index for index, agents in enumerate(left) if agents)
        for coalition in product(*(range(index == first, agents + 1) for index, agents in enumerate(left))):
            if begun and coalition > begun[-1]:
                break
            if (size := sum(coalition)) in sizes:
                rest = tuple(map(sub, left, coalition))
                yield from completions((*begun, coalition), rest, coalitions - 1, nontrivial - (size > 1))

    limits = [plant.bounds.get(name, everyone) for name in ("max_coalitions", "max_nontrivial")]
    return (outcome for outcome in completions((), plant.agents, *limits) if outcome != plant.outcome)
