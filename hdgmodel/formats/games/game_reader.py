"""Reads an hdg/1 document into a game."""

from collections import Counter
from collections.abc import Mapping, Sequence
from numbers import Integral
from os import PathLike
from typing import Any

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.model.collector import collector_paused
from hdgmodel.model.game import BOUND_NAMES, Bounds, Entry, Game
from hdgmodel.model.oracle import Oracle
from hdgmodel.model.palette import OWN
from hdgmodel.model.preference import Preference

from .. import limits
from ..documents import read_document
from ..doubts import Doubts, refuse_lookalike_colors
from ..fields import at, child, read_format, read_list, read_mapping, read_name
from ..files import require_path
from ..language.numbers import read_whole
from .preference_reader import PreferenceReader

FORMAT = "hdg/1"
AGENT_KEYS = ("name", "color", "preference", "count")


def load(path: str | PathLike[str]) -> Game:
    """Reads a game from a file.

    Args:
        path: A JSON or YAML file in the format hdg/1.

    Returns:
        The game, with its bounds and constraints.

    Raises:
        InputError: The file cannot be read, or is no game. The message names the place.

    Example:
        >>> hdgmodel.load("examples/example-1.yaml").heads
        {'red': 2, 'blue': 2}
    """
    require_path(path)
    with at(path), collector_paused():
        return read_game(read_document(path), source=path)


def read_game(document: Any, source: object = None) -> Game:
    """`source` is the file that warnings name."""
    doubts = Doubts()
    game = _read_game(document, doubts)
    if document.get("colors") is None:
        refuse_lookalike_colors(game.colors)
    doubts.refuse_rounded_shares(game)
    doubts.warn(source)
    return game


def read_game_quietly(document: object) -> Game:
    """For documents that this package has made: they hold no slips, and no warning would help their user."""
    return _read_game(document, Doubts())


@collector_paused()
def _read_game(document: object, doubts: Doubts) -> Game:
    with at("top level"):
        top = read_mapping(document)
    read_format(top, FORMAT)
    with at("top level"):
        read_mapping(top, ("format", "$schema", "colors", "preferences", "agents", "bounds", "constraints"))
    with at("agents"):
        agents = () if _is_blank(top.get("agents")) else read_list(top["agents"])
        if not agents:
            raise InputError("a game needs at least one agent")
        if len(agents) > limits.ENTRIES:
            raise InputError(f"more than {limits.ENTRIES:,} entries; merge equal agents with 'count'")

    # Colors come first, since preferences name them.
    colors, agent_colors = _read_colors(top.get("colors"), agents)
    reader = PreferenceReader(colors, top.get("colors") is not None, doubts)
    with at("preferences"):
        listed = {read_name(name): value for name, value in read_mapping(_or_empty(top.get("preferences"))).items()}
    named = {name: reader.read(value, child("preferences", name)) for name, value in listed.items()}

    # Make an entry of each line of agents.
    entries = []
    labels = {}
    names = _read_names(agents, agent_colors)
    for index, (agent, name, color) in enumerate(zip(agents, names, agent_colors)):
        count = agent.get("count", 1)
        if type(count) is not int or not 1 <= count <= limits.AGENTS:
            with at(f"agents[{index}].count"):
                count = read_whole(count, 1)
        preference = _agent_preference(agent["preference"], named, reader, index)
        if isinstance(preference, Oracle):
            reader.holders[preference].setdefault(color, name)
        if type(agent.get("name", name)) is not str:
            labels[name] = agent["name"]
        entries.append(Entry(name, color, preference, count))
    game = Game(tuple(colors), tuple(entries), read_bounds(top.get("bounds")), _labels=labels)
    if reader.holders:
        reader.agent_of_color.update(game.agent_of_color)
    if game.size > limits.AGENTS:
        raise InputError(f"agents: the counts add up to more than {limits.AGENTS:,}")

    # Constraints come last, since they name agents.
    if _is_blank(top.get("constraints")):
        return game
    with at("constraints"):
        constraints = read_list(top["constraints"])
    return game.with_constraints(*constraints)


def read_bounds(value: object) -> Bounds:
    with at("bounds"):
        given = read_mapping(_or_empty(value), BOUND_NAMES)
    bounds = {}
    for name, bound in given.items():
        if not _is_blank(bound):
            with at(f"bounds.{name}"):
                bounds[name] = read_whole(bound, 0)
    return Bounds(**bounds)


def _is_blank(value: object) -> bool:
    """A key with nothing after it is null in JSON and empty text in YAML."""
    return value is None or (isinstance(value, str) and value in ("", "null", "~"))


def _or_empty(value: object) -> object:
    return {} if _is_blank(value) else value


def _new_color(value: object, colors: dict[str, Any]) -> str:
    color = read_name(value)
    if color == OWN:
        raise InputError("a color cannot be named 'own', which stands for an agent's own color")
    colors.setdefault(color, value)
    if len(colors) > limits.COLORS:
        raise InputError(f"more than {limits.COLORS:,} colors")
    return color


def _read_colors(declared: object, agents: Sequence[Any]) -> tuple[dict[str, Any], list[str]]:
    """The game's colors in order, each with the value first given for it, and the color of each agent."""
    colors: dict[str, Any] = {}
    with at("colors"):
        listed = () if declared is None else read_list(declared)
    for index, value in enumerate(listed):
        with at(f"colors[{index}]"):
            _new_color(value, colors)
            if len(colors) <= index:
                raise InputError(f"the color {quoted(value)} is listed twice")
    agent_colors = []
    for index, agent in enumerate(agents):
        try:
            color = read_mapping(agent, AGENT_KEYS, required=("color", "preference"))["color"]
        except InputError as error:
            raise InputError(f"agents[{index}]: {error}") from None
        if type(color) is not str or color not in colors:
            with at(f"agents[{index}].color"):
                if declared is not None and read_name(color) != OWN and read_name(color) not in colors:
                    raise InputError(unknown("color", color, colors))
                color = _new_color(color, colors)
        agent_colors.append(color)
    return colors, agent_colors


def _read_names(agents: Sequence[Mapping[str, Any]], colors: Sequence[str]) -> list[str]:
    """The names of the entries. One that is left out becomes color-number, passing over names that are taken."""
    taken: dict[str, int] = {}
    for index, agent in enumerate(agents):
        if "name" in agent:
            try:
                name = read_name(agent["name"])
                if taken.setdefault(name, index) != index:
                    raise InputError(f"duplicate name {quoted(name)}; agents[{taken[name]}] has it too")
            except InputError as error:
                raise InputError(f"agents[{index}].name: {error}") from None
    names = [""] * len(agents)
    for name, index in taken.items():
        names[index] = name
    numbers: Counter[str] = Counter()
    for index, color in enumerate(colors):
        while not names[index]:
            numbers[color] += 1
            name = f"{color}-{numbers[color]}"
            if name not in taken:
                taken[name] = index
                names[index] = name
    return names


def _agent_preference(
    value: object, named: Mapping[str, Preference], reader: PreferenceReader, index: int
) -> Preference:
    if type(value) is str and value in named:
        return named[value]
    path = f"agents[{index}].preference"
    if not isinstance(value, str | Integral):
        return reader.read(value, path)
    with at(path):
        if read_name(value) not in named:
            raise InputError(unknown("preference", value, named))
        return named[read_name(value)]
