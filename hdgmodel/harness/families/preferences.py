"""Families with few colors and random preferences."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import product
from math import ceil, gcd, prod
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

    # A palette is a vector of heads in lowest terms.
    vectors = [vector for vector in product(*counts) if gcd(*vector) == 1 and sum(vector) <= largest]
    _require_writable(len(vectors) * rankings)
    return [{color: count for color, count in zip(heads, vector) if count} for vector in vectors]


def _own_shares(heads: dict[str, int], color: str, bounds: Bounds, rankings: int) -> list[str]:
    """Every share of its own color that an agent can have or get by joining, as text and in rising order."""
    own_and_others = {color: heads[color], "": sum(heads.values()) - heads[color]}
    palettes = _palettes(own_and_others, bounds, rankings)
    shares = [Fraction(palette[color], sum(palette.values())) for palette in palettes if color in palette]
    return [str(share) for share in sorted(shares)]


def _shuffled(items: list[Any], random: Random) -> list[Any]:
    return random.sample(items, len(items))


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
    palettes = _palettes(heads, bounds, size)

    # With two colors, a palette is written as the agent's own share.
    by = {"by": "own"} if colors == 2 else {}
    items: dict[str, list[Any]] = {}
    for color in heads:
        items[color] = [palette for palette in palettes if color in palette]
        if colors == 2:
            items[color] = [f"{palette[color]}/{sum(palette.values())}" for palette in items[color]]

    def draw(color: str) -> Document:
        return by | {"ranking": _shuffled(items[color], random)}

    return _population(heads, None, random, draw)


def peaked(size: int, random: Random, colors: int = 2, minority: int | None = None) -> Document:
    """Each agent wants an own share near a random percentage from 5 to 100."""
    heads = _head_counts(size, colors, minority)
    agents = []
    preferences = {}
    for color, count in heads.items():
        for number in range(count):
            percent = random.randint(5, 100)
            preferences[f"p{percent}"] = {"closest_to": {"own": f"{percent}/100"}}
            agents.append((f"{color}{number}", color, f"p{percent}", 1))
    return assemble_game(agents, preferences)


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
    names = [f"a{number}" for number in range(size)]
    preferences = {}
    for judge in names:
        drawn = [(other, random.randint(-5, 5)) for other in names if other != judge]
        terms = sorted((other, value) for other, value in drawn if value)
        preferences[judge] = preference_document(Utility(measure, tuple(terms)))
    return assemble_game([(name, name, name, 1) for name in names], preferences)


def crowd(size: int, random: Random, bounds: Bounds, colors: int = 3, types: int = 4) -> Document:
    """A few random master lists, each with being alone in its lower half, shared by any number of agents."""
    names = color_names(colors)
    mixed = [palette for palette in _palettes(dict.fromkeys(names, size), bounds, types) if len(palette) > 1]
    preferences = {}
    for number in range(types):
        order = _shuffled(mixed, random)
        cut = random.randint(len(order) // 2, len(order))
        preferences[f"t{number}"] = {"ranking": [*order[:cut], "alone", *order[cut:]]}

    # Each color has a class for each list, of a random size. The first class takes what rounding leaves over.
    classes = list(product(names, preferences))
    weights = [random.randint(50, 150) for _ in classes]
    counts = [max(1, size * weight // sum(weights)) for weight in weights]
    counts[0] += size - sum(counts)
    if counts[0] < 1:
        raise InputError(f"{size} agents are too few for {len(classes)} classes; take more, or fewer colors or types")
    agents = [(f"{color}-{name}", color, name, count) for (color, name), count in zip(classes, counts)]
    return assemble_game(agents, preferences)


def own_color(size: int, random: Random, bounds: Bounds, colors: int = 3, types: int | None = None) -> Document:
    """Uniformly random strict orders of the agent's own share."""
    heads = _head_counts(size, colors)
    shares = {color: _own_shares(heads, color, bounds, types or size) for color in heads}

    def draw(color: str) -> Document:
        return {"by": "own", "ranking": _shuffled(shares[color], random)}

    return _population(heads, types, random, draw)


def single_peaked(size: int, random: Random, bounds: Bounds, colors: int = 2, types: int | None = None) -> Document:
    """A random peak among the own shares, and from there a random walk outwards (Conitzer's model)."""
    heads = _head_counts(size, colors)
    axes = {color: _own_shares(heads, color, bounds, types or size) for color in heads}

    def draw(color: str) -> Document:
        axis = axes[color]
        peak = random.randrange(len(axis))
        order = [axis[peak]]

        # Each side ends with its share that is nearest to the peak.
        sides = [axis[:peak], axis[:peak:-1]]
        while any(sides):
            sides = [side for side in sides if side]
            order.append(random.choice(sides).pop())
        return {"by": "own", "ranking": order}

    return _population(heads, types, random, draw)


def dichotomous(size: int, random: Random, bounds: Bounds, colors: int = 2, types: int | None = None) -> Document:
    """Each agent approves each palette with probability 1/4, and is indifferent otherwise."""
    heads = _head_counts(size, colors)
    palettes = _palettes(heads, bounds, types or size)

    def draw(color: str) -> Document:
        approved = [palette for palette in palettes if color in palette and random.random() < 0.25]
        return {"ranking": [approved]}

    return _population(heads, types, random, draw)


def _coalitions_to_plant(size: int, bounds: Bounds) -> int:
    """The number nearest to the root of `size` for which coalitions of about equal size keep the bounds."""
    fewest = ceil(Fraction(size, bounds.max_size or size))
    most = size // (bounds.min_size or 1)
    for limit in (bounds.max_coalitions, bounds.max_nontrivial):
        if limit is not None:
            most = min(most, limit)
    if fewest > most or bounds.max_size == 0:
        raise InputError("these bounds allow no partition into coalitions of about equal size")
    return min(most, max(fewest, round(size**0.5)))


def planted(size: int, random: Random, bounds: Bounds, colors: int = 2) -> Document:
    """Uniform orders, changed just enough that a hidden random partition within the bounds is Nash stable."""
    heads = _head_counts(size, colors)
    palettes = [palette_of(palette) for palette in _palettes(heads, bounds, size)]
    agents = [(f"{color}{number}", color) for color, count in heads.items() for number in range(count)]

    # Deal the shuffled agents out to the hidden coalitions.
    coalitions = [Counter[str]() for _ in range(_coalitions_to_plant(size, bounds))]
    home_of = {}
    for position, (name, color) in enumerate(_shuffled(agents, random)):
        home_of[name] = coalitions[position % len(coalitions)]
        home_of[name][color] += 1

    preferences = {}
    for name, color in agents:
        order = _shuffled([palette for palette in palettes if color in dict(palette)], random)
        others = [other for other in coalitions if other is not home_of[name]]
        offers = {palette_of(joined(other, color)) for other in [{}, *others]}

        # If an offer ranks above the agent's own coalition, the best one trades places with it.
        home = order.index(palette_of(home_of[name]))
        best = next(position for position, palette in enumerate(order) if palette in offers)
        if best < home:
            order[best], order[home] = order[home], order[best]
        preferences[name] = {"ranking": [dict(palette) for palette in order]}
    return assemble_game([(name, color, name, 1) for name, color in agents], preferences)
