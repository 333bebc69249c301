"""Families with few colors and random preferences."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import product
from math import gcd, prod
from random import Random
from typing import Any, Literal

from hdgmodel.errors import InputError
from hdgmodel.model.game import Bounds
from hdgmodel.model.palette import joined, palette_of
from hdgmodel.model.preference import Utility

from ..assembly import assemble_game

COLOR_NAMES = ("red", "blue", "green", "gold", "pink", "gray", "teal", "plum")
MOST_ITEMS = 30_000_000
Document = dict[str, Any]


def color_names(colors: int) -> list[str]:
    """A numbered color ends in a dash, since its agents are named by appending another number."""
    return [*COLOR_NAMES[:colors], *(f"color{number}-" for number in range(len(COLOR_NAMES) + 1, colors + 1))]


def _head_counts(size: int, colors: int, minority: int | None = None) -> dict[str, int]:
    """As even as can be, or `minority` agents of the first of two colors."""
    if minority is not None:
        if colors != 2 or minority >= size:
            raise InputError("a minority needs two colors and fewer agents than the whole game")
        return dict(zip(COLOR_NAMES, (minority, size - minority)))
    each, extra = divmod(size, colors)
    names = color_names(min(colors, size))
    return {color: each + 1 if position < extra else each for position, color in enumerate(names)}


def _require_writable(items: int) -> None:
    if items > MOST_ITEMS:
        raise InputError("the rankings would be too long to write; set max_size, or take fewer agents or colors")


def _palettes(heads: dict[str, int], bounds: Bounds, rankings: int) -> list[dict[str, int]]:
    """Every palette that an agent can be in or get by joining."""
    largest = (bounds.max_size or sum(heads.values())) + 1
    counts = [range(min(count, largest) + 1) for count in heads.values()]
    _require_writable(prod(map(len, counts)))
    vectors = [vector for vector in product(*counts) if gcd(*vector) == 1 and sum(vector) <= largest]
    _require_writable(len(vectors) * rankings)
    return [{color: count for color, count in zip(heads, vector) if count} for vector in vectors]


def _own_shares(heads: dict[str, int], color: str, bounds: Bounds, rankings: int) -> list[Fraction]:
    two_colors = {color: heads[color], "": sum(heads.values()) - heads[color]}
    return sorted(Fraction(p[color], sum(p.values())) for p in _palettes(two_colors, bounds, rankings) if color in p)


def _population(heads: dict[str, int], types: int | None, random: Random, draw: Callable[[str], Document]) -> Document:
    """Each agent draws its own preference, or one of the `types` that its color has drawn."""
    preferences: Document = {}
    agents = []
    for color, count in heads.items():
        names = [f"{color}{number}" for number in range(min(count, types or count))]
        preferences |= {name: draw(color) for name in names}
        sharing = Counter(names if types is None else random.choices(names, k=count))
        agents += [(name, color, name, sharing[name]) for name in names]
    return assemble_game(agents, preferences)


def uniform(size: int, random: Random, bounds: Bounds, colors: int = 2, minority: int | None = None) -> Document:
    """Each agent has a uniformly random strict order of the palettes that hold its color."""
    heads = _head_counts(size, colors, minority)
    every = _palettes(heads, bounds, size)
    items: dict[str, list[Any]] = {
        color: [f"{p[color]}/{sum(p.values())}" if colors == 2 else p for p in every if color in p] for color in heads
    }
    by = {"by": "own"} if colors == 2 else {}
    return _population(
        heads, None, random, lambda color: by | {"ranking": random.sample(items[color], len(items[color]))}
    )


def peaked(size: int, random: Random, colors: int = 2, minority: int | None = None) -> Document:
    """Each agent wants an own share near a random percentage from 5 to 100."""
    heads = _head_counts(size, colors, minority)
    ideals = [(f"{color}{n}", color, random.randint(5, 100)) for color, count in heads.items() for n in range(count)]
    preferences = {f"p{ideal}": {"closest_to": {"own": f"{ideal}/100"}} for _, _, ideal in ideals}
    return assemble_game([(name, color, f"p{ideal}", 1) for name, color, ideal in ideals], preferences)


def ideals(size: int, random: Random, colors: int = 3) -> Document:
    """Each agent wants to be near a random palette, with 0 to 9 parts of each color and at least 1 of its own."""
    _require_writable(size * colors)
    names = color_names(colors)

    def draw(own: str) -> Document:
        parts = {color: random.randint(1 if color == own else 0, 9) for color in names}
        return {"closest_to": {color: count for color, count in parts.items() if count}}

    return _population(_head_counts(size, colors), None, random, draw) | {"colors": names}


def roommates(size: int, random: Random) -> Document:
    """Each agent has a color of its own, and ranks its pairs with the others at random, above being alone."""
    _require_writable(size * size)
    names = [f"a{number}" for number in range(size)]
    preferences = {}
    for name in names:
        pairs = [{name: 1, other: 1} for other in random.sample(names, size) if other != name]
        preferences[name] = {"ranking": [*pairs, "alone"]}
    return assemble_game([(name, name, name, 1) for name in names], preferences)


def valued(measure: Literal["has", "share"], size: int, random: Random) -> Document:
    """Each agent has a color of its own, and values each other agent at random, from -5 to 5."""
    from hdgmodel.formats.games.game_writer import preference_document

    _require_writable(size * size)
    names, preferences = [f"a{number}" for number in range(size)], {}
    for judge in names:
        drawn = [(other, random.randint(-5, 5)) for other in names if other != judge]
        preferences[judge] = preference_document(Utility(measure, tuple(sorted(term for term in drawn if term[1]))))
    return assemble_game([(name, name, name, 1) for name in names], preferences)


def crowd(size: int, random: Random, bounds: Bounds, colors: int = 3, types: int = 4) -> Document:
    """A few random master lists, each with being alone in its lower half, shared by any number of agents."""
    names = color_names(colors)
    mixed = [palette for palette in _palettes(dict.fromkeys(names, size), bounds, types) if len(palette) > 1]
    preferences = {}
    for number in range(types):
        order: list[Any] = random.sample(mixed, len(mixed))
        cut = random.randint(len(order) // 2, len(order))
        preferences[f"t{number}"] = {"ranking": [*order[:cut], "alone", *order[cut:]]}
    classes = list(product(names, preferences))
    weights = [random.randint(50, 150) for _ in classes]
    counts = [max(1, size * weight // sum(weights)) for weight in weights]
    counts[0] += size - sum(counts)
    if counts[0] < 1:
        raise InputError(f"{size} agents are too few for {len(classes)} classes; take more, or fewer colors or types")
    return assemble_game(
        [(f"{color}-{name}", color, name, n) for (color, name), n in zip(classes, counts)], preferences
    )


def own_color(size: int, random: Random, bounds: Bounds, colors: int = 3, types: int | None = None) -> Document:
    """Uniformly random strict orders of the agent's own share."""
    heads = _head_counts(size, colors)
    shares = {color: list(map(str, _own_shares(heads, color, bounds, types or size))) for color in heads}
    return _population(
        heads, types, random, lambda c: {"by": "own", "ranking": random.sample(shares[c], len(shares[c]))}
    )


def single_peaked(size: int, random: Random, bounds: Bounds, colors: int = 2, types: int | None = None) -> Document:
    """A random peak among the own shares, and from there a random walk outwards (Conitzer's model)."""
    heads = _head_counts(size, colors)
    axes = {color: list(map(str, _own_shares(heads, color, bounds, types or size))) for color in heads}

    def draw(color: str) -> Document:
        peak = random.randrange(len(axes[color]))
        sides, order = [axes[color][:peak], axes[color][:peak:-1]], [axes[color][peak]]
        while any(sides):
            sides = [side for side in sides if side]
            order.append(random.choice(sides).pop())
        return {"by": "own", "ranking": order}

    return _population(heads, types, random, draw)


def dichotomous(size: int, random: Random, bounds: Bounds, colors: int = 2, types: int | None = None) -> Document:
    """Each agent approves each palette with probability 1/4, and is indifferent otherwise."""
    heads = _head_counts(size, colors)
    every = _palettes(heads, bounds, types or size)
    return _population(
        heads, types, random, lambda c: {"ranking": [[p for p in every if c in p and random.random() < 0.25]]}
    )


def planted(size: int, random: Random, bounds: Bounds, colors: int = 2) -> Document:
    """Uniform orders, changed just enough that a hidden random partition within the bounds is Nash stable."""
    heads = _head_counts(size, colors)
    every = [palette_of(palette) for palette in _palettes(heads, bounds, size)]
    agents = [(f"{color}{number}", color) for color, count in heads.items() for number in range(count)]
    fewest = -(-size // (bounds.max_size or size))
    most = min(
        size // max(1, bounds.min_size or 1),
        *(n for n in (bounds.max_coalitions, bounds.max_nontrivial, size) if n is not None),
    )
    if fewest > most or bounds.max_size == 0:
        raise InputError("these bounds allow no partition into coalitions of about equal size")
    count = min(most, max(fewest, round(size**0.5)))
    seat = {agent: position % count for position, agent in enumerate(random.sample(agents, size))}
    coalitions = [Counter(color for (_, color), taken in seat.items() if taken == number) for number in range(count)]
    preferences = {}
    for name, color in agents:
        mine = [palette for palette in every if color in dict(palette)]
        order = random.sample(mine, len(mine))
        others = [other for number, other in enumerate(coalitions) if number != seat[name, color]]
        offers = {palette_of(joined(other, color)) for other in [{}, *others]}
        home = order.index(palette_of(coalitions[seat[name, color]]))
        best = next(position for position, palette in enumerate(order) if palette in offers)
        if best < home:
            order[best], order[home] = order[home], order[best]
        preferences[name] = {"ranking": [dict(palette) for palette in order]}
    return assemble_game([(name, color, name, 1) for name, color in agents], preferences)
