"""Reads the map of an exported model: the comments that say what its classes, shapes, agents and variables are.

The map is part of the format hdg-model/1, which docs/manual/open-models.md describes. Saved files depend on every line
here.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.game import Game

from ..documents import parse_json
from ..fields import at, read_list, read_mapping
from ..language.numbers import read_whole
from .model_file import EXPORT_AGAIN

NUMBER = "[0-9]{1,18}"
TEXT = r'"(?:[^"\\\n]|\\.)*+"'
INSIDE = rf'(?:{TEXT}|[^"\]}}\n])*+'  # What stands between the brackets of a flat JSON list or object.
CLASS = rf"class ({NUMBER}): color {TEXT}, agents (\{{{INSIDE}\}})"
SHAPE = rf"shape ({NUMBER}): (\{{{INSIDE}\}})(?: vetoes (\[{INSIDE}\]))?(?: with agents by class (\{{{INSIDE}\}}))?"
AGENT = rf"agent ({NUMBER}): class ({NUMBER})"
VARIABLE = rf"var ({NUMBER}): (\w+)\(({NUMBER}(?:,{NUMBER})*)\) >= ({NUMBER})"


class Shape(NamedTuple):
    """Holds one line `shape`. Several lines may have the same heads.

    Attributes:
        heads: The agents of each color in one copy.
        closed: The colors that every copy turns away.
        members: The agents of each class in one copy, if the line fixes them. Otherwise it is empty.
    """

    heads: dict[str, int]
    closed: frozenset[str]
    members: dict[int, int]


class Variable(NamedTuple):
    """Holds one line `var`: the variable `number` is true if `name(*arguments)` is at least `least`."""

    number: int
    name: str
    arguments: tuple[int, ...]
    least: int


@dataclass(frozen=True)
class ModelMap:
    """Holds what the numbers of one file stand for. All keys are the file's own numbers.

    Attributes:
        classes: For each class of the file, its position in the game's `classes`.
        shapes: The shapes, in the shape formulation.
        agents: The file's class of each agent, in the assignment formulation.
        variables: The named variables of a DIMACS file.
    """

    classes: dict[int, int]
    shapes: dict[int, Shape]
    agents: dict[int, int]
    variables: list[Variable]


def _lines(text: str, pattern: str) -> Iterator[tuple[str, ...]]:
    """Yields the parts of each comment of this form. Other comments are for people, and are passed over."""
    return (match.groups("") for match in re.finditer(rf"^[c%] {pattern}[ \t\r]*$", text, re.MULTILINE))


def _counts(text: str) -> dict[str, int]:
    return {name: read_whole(count, least=1) for name, count in read_mapping(parse_json(text)).items()}


def _class_in_game(game: Game, agents: Mapping[str, int]) -> int:
    positions = {game.class_of.get(name) for name in agents}
    position = positions.pop() if len(positions) == 1 else None
    if position is None:
        raise InputError(f"the game has no class with the agents {quoted(list(agents))}")
    return position


def _known_class(number: str, classes: Mapping[int, int]) -> int:
    if not re.fullmatch(NUMBER, number) or int(number) not in classes:
        raise InputError(f"the map has no class {quoted(number)}")
    return int(number)


def _shape(game: Game, classes: Mapping[int, int], heads: str, closed: str, members: str) -> Shape:
    counts = _counts(heads)
    turned_away = list(read_list(parse_json(closed or "[]")))
    for color in [*counts, *turned_away]:
        if not isinstance(color, str) or color not in game.heads:
            raise InputError(f"the game has no agent of the color {quoted(color)}")
    fixed = {_known_class(number, classes): count for number, count in _counts(members or "{}").items()}
    return Shape(counts, frozenset(turned_away), fixed)


def read_map(text: str, game: Game) -> ModelMap:
    """Returns the map in a model's text. Classes are found in the game by their agents' names, not by number."""
    found = ModelMap({}, {}, {}, [])
    for number, agents in _lines(text, CLASS):
        with at(f"class {number}"):
            found.classes[int(number)] = _class_in_game(game, _counts(agents))
    if len(set(found.classes.values())) < len(game.classes):
        raise InputError(f"its comments no longer list every class, and decode needs them; {EXPORT_AGAIN}")
    for number, heads, closed, members in _lines(text, SHAPE):
        with at(f"shape {number}"):
            found.shapes[int(number)] = _shape(game, found.classes, heads, closed, members)
    for number, its_class in _lines(text, AGENT):
        with at(f"agent {number}"):
            found.agents[int(number)] = _known_class(its_class, found.classes)
    for number, name, arguments, least in _lines(text, VARIABLE):
        found.variables.append(Variable(int(number), name, tuple(map(int, arguments.split(","))), int(least)))
    return found
