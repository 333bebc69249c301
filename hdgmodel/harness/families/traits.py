"""People with five traits, who all want each trait to be mixed as it is among everyone."""

from collections import Counter
from random import Random
from typing import Any

from hdgmodel.formats.games.game_reader import FORMAT

WEIGHTS = {"a": (24, 24, 1), "b": (2, 3, 3, 2, 1), "c": (3, 4, 3), "d": (5, 3, 2, 2, 1, 1), "e": (12, 2, 2, 1)}
"""For each trait, the odds of its values."""


def random_values(random: Random) -> list[str]:
    """Draws one person's value of each trait, such as "b3"."""
    return [f"{trait}{random.choices(range(len(odds)), odds)[0]}" for trait, odds in WEIGHTS.items()]


def traits(size: int, random: Random) -> dict[str, Any]:
    # A color is a combination of values.
    people = [random_values(random) for _ in range(size)]
    agents = [
        {"name": f"guest {number}", "color": " ".join(values), "preference": "mirror"}
        for number, values in enumerate(people, 1)
    ]
    colors = sorted({agent["color"] for agent in agents})

    mirror = {}
    for position, trait in enumerate(WEIGHTS):
        heads = dict(sorted(Counter(values[position] for values in people).items()))
        colors_with = {value: [color for color in colors if value in color.split()] for value in heads}
        mirror[trait] = {"closest_to": heads, "values": colors_with}
    return {"format": FORMAT, "colors": colors, "preferences": {"mirror": {"traits": mirror}}, "agents": agents}
