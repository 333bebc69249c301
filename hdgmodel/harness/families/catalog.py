"""Seeded families of games. The same family, size, seed and parameters always give the same document."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from inspect import signature
from random import Random
from typing import Any

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.formats import limits
from hdgmodel.formats.fields import at
from hdgmodel.formats.games.game_reader import read_bounds, read_game_quietly
from hdgmodel.formats.language.numbers import read_whole
from hdgmodel.model.game import BOUND_NAMES, Game

from ..plugins import described
from . import hard, preferences
from .mixed import mixed
from .traits import traits

FAMILIES: dict[str, tuple[Callable[..., dict[str, Any]], dict[str, int]]] = {
    # For each family, its generator and the defaults of its parameters and bounds.
    "uniform": (preferences.uniform, {}),
    "peaked": (preferences.peaked, {}),
    "few": (preferences.peaked, {"colors": 3, "max_coalitions": 4}),
    "tables": (preferences.uniform, {"colors": 3, "min_size": 2, "max_size": 6}),
    "crowd": (preferences.crowd, {"max_size": 8}),
    "ideals": (preferences.ideals, {}),
    "banquet": (preferences.ideals, {"colors": 4, "min_size": 6, "max_size": 8}),
    "traits": (traits, {"min_size": 6, "max_size": 8}),
    "roommates": (preferences.roommates, {"max_size": 2}),
    "additive": (partial(preferences.valued, "has"), {}),
    "fractional": (partial(preferences.valued, "share"), {}),
    "single-peaked": (preferences.single_peaked, {}),
    "dichotomous": (preferences.dichotomous, {}),
    "own-color": (preferences.own_color, {}),
    "planted": (preferences.planted, {}),
    "cover": (hard.cover, {}),
    "partition": (hard.partition, {}),
    "independent-set": (hard.independent_set, {}),
    "mixed": (mixed, {}),
}
REGISTERED: dict[str, Callable[..., Game]] = {}


def register_family(name: str, function: Callable[..., Game]) -> None:
    """Adds a family of games, for `generate`, `crosscheck` and `bench`.

    Args:
        name: Letters, digits, - and _. It cannot be a built-in family's name.
        function: Called as `function(size, seed, **parameters)`. It returns a `Game`, and the same one for the same
            arguments. A bound among the parameters is put on that game, unless the function names it.

    Example:
        >>> hdgmodel.register_family("doubled", lambda size, seed: hdgmodel.generate("peaked", 2 * size, seed))
        >>> hdgmodel.generate("doubled", 4, max_size=3).size
        8
    """
    if not isinstance(name, str) or name in FAMILIES or not name.replace("-", "").replace("_", "").isalnum():
        raise InputError(f"{quoted(name)} cannot name a new family: use letters, digits, - and _, and no built-in name")
    try:
        signature(function).bind_partial(1, 1)
    except (TypeError, ValueError):
        raise InputError(f"the family {name}: expected a function of a size and a seed") from None
    REGISTERED[name] = function


def _registered_game(family: str, size: int, seed: int, parameters: dict[str, Any]) -> Game:
    function = REGISTERED[family]
    named = list(signature(function).parameters)[2:]
    bounds = {name: value for name, value in parameters.items() if name in BOUND_NAMES and name not in named}
    own = {name: value for name, value in parameters.items() if name not in bounds}
    with at(f"the family {family}, size {size}, seed {seed}"):
        try:
            with redirect_stdout(sys.stderr):  # Standard output may be the game file.
                game = function(size, seed, **own)
        except Exception as error:
            code = getattr(getattr(function, "func", function), "__code__", None)
            raise InputError(described(error, code.co_filename if code else "its function")) from error
        if not isinstance(game, Game):
            raise InputError(f"expected a Game, not {type(game).__name__}; Game.from_dict makes one of a document")
        return game.with_bounds(**bounds) if bounds else game


def require_parameters(family: str, names: Any) -> None:
    if not isinstance(family, str) or family not in FAMILIES | REGISTERED:
        raise InputError(unknown("family", family, [*FAMILIES, *REGISTERED]))

    # A generator's first two parameters are the size and the source of random numbers.
    make = REGISTERED[family] if family in REGISTERED else FAMILIES[family][0]
    parameters = signature(make).parameters
    if family in REGISTERED and any(one.kind is one.VAR_KEYWORD for one in parameters.values()):
        return
    own = [name for name in list(parameters)[2:] if name != "bounds"]
    known = (*own, *BOUND_NAMES)
    for name in names:
        if name not in known:
            raise InputError(f"the family {family}: " + unknown("parameter", name, known))


def generate_document(family: str, size: int, seed: int, **parameters: Any) -> dict[str, Any]:
    require_parameters(family, parameters)
    if family in REGISTERED:
        return _registered_game(family, size, seed, parameters).to_dict()
    make, defaults = FAMILIES[family]
    largest = limits.AGENTS if family == "crowd" else limits.ENTRIES
    if not 1 <= size <= largest:
        raise InputError(f"the family {family} has no game of size {size:,}")
    given = defaults | parameters
    bounds = {name: given.pop(name) for name in BOUND_NAMES if name in given}
    if any(value < 1 for value in given.values()):
        raise InputError(f"the parameters {', '.join(given)} are at least 1")

    # Generators that list palettes are given the bounds, to leave out those that cannot occur.
    if "bounds" in signature(make).parameters:
        document = make(size, Random(seed), bounds=read_bounds(bounds), **given)
    else:
        document = make(size, Random(seed), **given)
    merged = document.get("bounds", {}) | bounds
    return {**document, "bounds": merged} if merged else document


def generate(
    family: str,
    size: int,
    seed: int = 1,
    *,
    colors: int | None = None,
    types: int | None = None,
    minority: int | None = None,
    largest: int | None = None,
    density: int | None = None,
    k: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    max_coalitions: int | None = None,
    max_nontrivial: int | None = None,
    **own: Any,
) -> Game:
    """The game that the command `generate` writes. The same arguments always give the same game.

    Args:
        family: A name such as "uniform" or "peaked". Each family takes the bounds, and some of the other parameters.
        size: The number of agents, or the size of the source problem of a reduction.
        seed: Of the random choices.
        colors: The number of colors.
        types: The number of distinct preferences.
        minority: With two colors, the agents of the first.
        largest: For "partition", the largest number.
        density: For "independent-set", the percentage of edges.
        k: For "independent-set", the size of the set.
        min_size, max_size, max_coalitions, max_nontrivial: The bounds of the game.
        **own: The other parameters of a family from `register_family`.

    Returns:
        The game.

    Example:
        >>> hdgmodel.generate("peaked", 30, seed=2, max_size=4).size
        30
    """
    optional = {
        "colors": colors,
        "types": types,
        "minority": minority,
        "largest": largest,
        "density": density,
        "k": k,
        **dict(zip(BOUND_NAMES, (min_size, max_size, max_coalitions, max_nontrivial))),
    }
    parameters = {name: _whole(name, value) for name, value in optional.items() if value is not None}
    parameters |= own
    require_parameters(family, parameters)
    size = _whole("size", size)
    seed = _whole("seed", seed)
    if family in REGISTERED:
        return _registered_game(family, size, seed, parameters)
    return read_game_quietly(generate_document(family, size, seed, **parameters))


def _whole(name: str, value: object) -> int:
    with at(name):
        return read_whole(value, 0)
