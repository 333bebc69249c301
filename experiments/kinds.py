"""Seeded games with every kind of preference, for `regret.py` and `small_calls.py`."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import hdgmodel
from hdgmodel import Game

Draw = Callable[[Random, str, list[str]], Any]
"""Makes the preference of one agent from the source of chance, its color and all colors."""


def homophile(random: Random, own: str, colors: list[str]) -> Any:
    """Wants its own color to be a majority, but not all."""
    return {"closest_to": {"own": f"{round(random.triangular(25, 95))}/100"}}


def quota(random: Random, own: str, colors: list[str]) -> Any:
    """Needs a least share of its own color, and would like one of another color too."""
    other = random.choice([color for color in colors if color != own])
    needed = f"own >= 1/{random.randint(2, 5)}"
    return {"ranking": [f"{needed} and share({other}) >= 1/{random.randint(3, 10)}", needed]}


def utility(random: Random, own: str, colors: list[str]) -> Any:
    """Gains or loses by the share of each color."""
    terms = [f"{random.choice('+-')} {random.randint(1, 9)} * share({color})" for color in colors]
    return {"utility": " ".join(["0", *terms])}


def short_list(random: Random, own: str, colors: list[str]) -> Any:
    """Accepts a few palettes of two colors, and otherwise stays alone."""
    others = [color for color in colors if color != own]
    mixes = [(1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (2, 3), (3, 2)]
    palettes = [{own: mine, other: theirs} for other in others for mine, theirs in mixes]
    return {"ranking": [*random.sample(palettes, 5), "alone"]}


def key_function(random: Random, own: str, colors: list[str]) -> Any:
    """Is a function in Python, which likes an own share near its ideal and dislikes one other color."""
    ideal = random.random()
    other = random.choice([color for color in colors if color != own])
    return lambda shares: -abs(shares.get(own, 0) - ideal) - shares.get(other, 0) / 4


def drawn(draw: Draw, size: int, seed: int, colors: int = 3) -> Game:
    random = Random(seed)
    names = [f"c{number}" for number in range(colors)]
    agents = []
    for number in range(size):
        own = names[number % colors]
        agents.append({"name": f"a{number}", "color": own, "preference": draw(random, own, names)})
    return Game.from_dict({"colors": names, "agents": agents})


DRAWS = {"homophily": homophile, "quotas": quota, "utilities": utility, "lists": short_list, "keys": key_function}


def make(kind: str, size: int, seed: int, colors: int | None = None) -> Game:
    """A game of one of the kinds above, or of a built-in family."""
    generate = partial(drawn, DRAWS[kind]) if kind in DRAWS else partial(hdgmodel.generate, kind)
    return generate(size, seed, colors=colors) if colors else generate(size, seed)
