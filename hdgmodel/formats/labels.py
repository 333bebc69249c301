"""Names for agents whom Python labels with any hashable value, such as the nodes of a graph."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import repeat
from typing import Any

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.model.game import Entry, Game
from hdgmodel.model.palette import OWN, as_text
from hdgmodel.model.preference import Preference

from . import limits
from .fields import at, read_name
from .games.game_reader import read_bounds


def caseless(name: str) -> str:
    """Returns one spelling for names that differ only in letter case and in the kind of space."""
    return " ".join(name.casefold().split())


class Agents:
    """Gives each label a name and a color of its own. Text keeps its spelling, and any other label is printed."""

    def __init__(self, labels: Iterable[Any]) -> None:
        self.labels = list(labels)
        self.positions: dict[Any, int] = {}
        for position, label in enumerate(self.labels):
            if self.positions.setdefault(label, position) != position:
                raise InputError(f"the agent {quoted(label)} is listed twice")
        taken = {label for label in self.labels if isinstance(label, str)}
        self.names = [
            str(label) if isinstance(label, str) and label else _unused(str(label) or '""', taken)
            for label in self.labels
        ]
        self.colors = [_unused(name, taken) if name == OWN else name for name in self.names]

    @cached_property
    def _named(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    def find(self, label: Any) -> int | None:
        """Returns an agent's position, if there is one. As in game files, 1 and "1" find each other."""
        try:
            return self.positions[label] if label in self.positions else self._named.get(as_text(label))
        except TypeError:  # It cannot be hashed.
            return None

    def position(self, label: Any) -> int:
        """Returns an agent's position, or raises `InputError`."""
        if (position := self.find(label)) is None:
            raise InputError(unknown("agent", label, self.names))
        return position

    @cached_property
    def _in_any_case(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for position, name in enumerate(self.names):
            found.setdefault(caseless(name), []).append(position)
        return found

    def _column(self, label: Any) -> int:
        if isinstance(label, str) and self.find(label) is None:
            fitting = self._in_any_case.get(caseless(label), [])
            if len(fitting) > 1:
                raise InputError(f"{quoted(label)} may be {' or '.join(quoted(self.names[at]) for at in fitting[:3])}")
            if fitting:
                return fitting[0]
        return self.position(label)

    def columns(self, labels: Iterable[Any]) -> list[int]:
        """Returns the agents that a matrix's columns name. Letter case makes no difference if only one agent fits."""
        return [self._column(label) for label in labels]

    def game(self, preferences: Iterable[Preference], bounds: Mapping[str, Any]) -> Game:
        """Returns the game in which the agents have these preferences, and which remembers their labels."""
        with at("agents"):
            if not self.names:
                raise InputError("a game needs at least one agent")
            if len(self.names) > limits.COLORS:
                raise InputError(
                    f"there are {len(self.names):,}; with a color for each, {limits.COLORS:,} are the most"
                )
            entries = tuple(map(Entry, map(read_name, self.names), self.colors, preferences, repeat(1)))
        labels = {name: label for name, label in zip(self.names, self.labels) if type(label) is not str or not label}
        return Game(tuple(self.colors), entries, read_bounds(bounds), _labels=labels)


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name
