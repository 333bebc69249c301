"""Small games that use every feature of the format at random, for cross-checking."""

from collections import Counter
from fractions import Fraction
from random import Random
from typing import Any

from hdgmodel.model.condition import RELATIONS
from hdgmodel.model.palette import palette_of

from ..assembly import assemble_game
from .preferences import color_names


class _RandomPreferences:
    """Draws the parts of preferences. `people` has the color of each agent."""

    def __init__(self, random: Random, colors: list[str], people: list[str]) -> None:
        self.random = random
        self.colors = colors
        self.people = people

    def share(self) -> str:
        size = self.random.randint(1, min(8, len(self.people) + 1))
        return str(Fraction(self.random.randint(0, size), size))

    def palette(self) -> dict[str, int]:
        coalition = self.random.sample(self.people, self.random.randint(1, min(len(self.people), 5)))
        return dict(palette_of({color: coalition.count(color) for color in coalition}))

    def condition(self, depth: int = 0) -> str:
        random = self.random
        first = random.choice(self.colors)
        second = random.choice(self.colors)
        relation = random.choice(list(RELATIONS))
        if depth < 2 and random.random() < 0.3:
            operator = random.choice(["and", "or", "and not", "or not"])
            return f"({self.condition(depth + 1)}) {operator} ({self.condition(depth + 1)})"
        presences = " + ".join(f"{random.randint(-2, 3)} * has({color})" for color in self.colors)
        return random.choice(
            [
                f"has({first})",
                f"own {relation} {self.share()}",
                f"share({first}) {relation} {self.share()}",
                f"{self.share()} < share({first}) + own {relation} 2 * share({second})",
                f"{presences} {relation} {random.randint(0, 3)}",
            ]
        )

    def tiers(self, items: list[Any]) -> list[Any]:
        """Shuffles the distinct items, and ties each with the one before it a quarter of the time."""
        distinct = list({repr(item): item for item in items}.values())
        tiers: list[list[Any]] = []
        for item in self.random.sample(distinct, len(distinct)):
            if not tiers or self.random.random() < 0.75:
                tiers.append([])
            tiers[-1].append(item)
        return tiers

    def preference(self, style: str) -> dict[str, Any]:
        random = self.random
        length = random.randint(1, 9)
        words = [word for word in ("alone", "rest") if random.random() < 0.3]
        if style == "peak":
            ideal = {"own": self.share()} if random.random() < 0.5 else self.palette()
            return {"closest_to": ideal}
        if style == "own":
            shares = [self.share() for _ in range(length)]
            return {"by": "own", "ranking": self.tiers([*shares, *words])}
        if style == "short":
            palettes = [self.palette() for _ in range(min(length, 3))]
            return {"ranking": [*self.tiers(palettes), "alone"]}
        if style == "palettes":
            palettes = [self.palette() for _ in range(3 * length)]
            return {"ranking": self.tiers([*palettes, *words])}

        # The style "conditions" mixes every kind of item.
        makers: list[Any] = [self.condition, self.condition, self.palette, self.share]
        items = [random.choice(makers)() for _ in range(min(length, 4))]
        by = random.choice([*self.colors, "own"])
        return {"by": by, "ranking": self.tiers([*items, *words])}


def mixed(size: int, random: Random) -> dict[str, Any]:
    """A game of at most `size` agents."""
    size = max(random.randint(1, size), random.randint(1, size))  # The larger of two draws favors larger games.
    colors = color_names(random.choice([1, 2, 2, 2, 2, 3, 3, 3, 4, 5]))
    people = random.choices(colors, k=size)

    # A pool of preferences, in one, two or all of the styles.
    draw = _RandomPreferences(random, colors, people)
    number_of_styles = random.choice([1, 1, 2, 5])
    styles = random.sample(["peak", "own", "short", "palettes", "conditions"], number_of_styles)
    types = random.randint(1, size)
    preferences = {f"t{number}": draw.preference(random.choice(styles)) for number in range(types)}

    # Each agent picks from the pool. Those with the same color and pick share an entry.
    picks = Counter((color, random.choice(list(preferences))) for color in people)
    agents = [(f"{color}-{name}", color, name, count) for (color, name), count in picks.items()]

    # Each bound is set in a fifth of the games.
    ranges = {"min_size": (1, 3), "max_size": (1, size), "max_coalitions": (1, size), "max_nontrivial": (0, 2)}
    bounds = {name: random.randint(*span) for name, span in ranges.items() if random.random() < 0.2}
    return assemble_game(agents, preferences, **bounds) | {"colors": colors}
