"""Small games that use every feature of the format at random, for cross-checking."""

from fractions import Fraction
from random import Random
from typing import Any

from hdgmodel.model.condition import RELATIONS
from hdgmodel.model.palette import palette_of

from ..assembly import assemble_game
from .preferences import color_names


class _Dice:
    def __init__(self, random: Random, colors: list[str], people: list[str]) -> None:
        self.random, self.colors, self.people = random, colors, people

    def share(self) -> str:
        size = self.random.randint(1, min(8, len(self.people) + 1))
        return str(Fraction(self.random.randint(0, size), size))

    def palette(self) -> dict[str, int]:
        coalition = self.random.sample(self.people, self.random.randint(1, min(len(self.people), 5)))
        return dict(palette_of({color: coalition.count(color) for color in coalition}))

    def condition(self, depth: int = 0) -> str:
        random = self.random
        first, second, relation = random.choice(self.colors), random.choice(self.colors), random.choice(list(RELATIONS))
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
        distinct = list({repr(item): item for item in items}.values())
        tiers: list[list[Any]] = []
        for item in self.random.sample(distinct, len(distinct)):
            if not tiers or self.random.random() < 0.75:
                tiers.append([])
            tiers[-1].append(item)
        return tiers

    def preference(self, style: str) -> dict[str, Any]:
        random = self.random
        many = range(random.randint(1, 9))
        words = [word for word in ("alone", "rest") if random.random() < 0.3]
        if style == "peak":
            return {"closest_to": {"own": self.share()} if random.random() < 0.5 else self.palette()}
        if style == "own":
            return {"by": "own", "ranking": self.tiers([*(self.share() for _ in many), *words])}
        if style == "short":
            return {"ranking": [*self.tiers([self.palette() for _ in many[:3]]), "alone"]}
        if style == "palettes":
            return {"ranking": self.tiers([*(self.palette() for _ in range(3 * len(many))), *words])}
        makers: list[Any] = [self.condition, self.condition, self.palette, self.share]
        items = [random.choice(makers)() for _ in many[:4]]
        return {"by": random.choice([*self.colors, "own"]), "ranking": self.tiers([*items, *words])}


def mixed(size: int, random: Random) -> dict[str, Any]:
    """At most `size` agents."""
    size = max(random.randint(1, size), random.randint(1, size))
    colors = color_names(random.choice([1, 2, 2, 2, 2, 3, 3, 3, 4, 5]))
    people = random.choices(colors, k=size)
    dice = _Dice(random, colors, people)
    styles = random.sample(["peak", "own", "short", "palettes", "conditions"], random.choice([1, 1, 2, 5]))
    preferences = {f"t{n}": dice.preference(random.choice(styles)) for n in range(random.randint(1, size))}
    picks = [(color, random.choice(list(preferences))) for color in people]
    agents = [(f"{color}-{name}", color, name, picks.count((color, name))) for color, name in dict.fromkeys(picks)]
    ranges = {"min_size": (1, 3), "max_size": (1, size), "max_coalitions": (1, size), "max_nontrivial": (0, 2)}
    bounds = {name: random.randint(*span) for name, span in ranges.items() if random.random() < 0.2}
    return assemble_game(agents, preferences, **bounds) | {"colors": colors}
