"""The game: agents with colors and preferences, and the bounds on outcomes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from .palette import Heads
from .preference import Preference

BOUND_NAMES = ("min_size", "max_size", "max_coalitions", "max_nontrivial")


class Entry(NamedTuple):
    """One line of a game: `count` agents under one name."""

    name: str
    color: str
    preference: Preference
    agents: int


class AgentClass(NamedTuple):
    """All agents of one color and one preference. They are interchangeable."""

    color: str
    preference: Preference
    agents: int
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Bounds:
    """The bounds as the user gave them; None is no bound."""

    min_size: int | None = None
    max_size: int | None = None
    max_coalitions: int | None = None
    max_nontrivial: int | None = None

    def to_dict(self) -> dict[str, int]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def limits_for(self, agents: int) -> Limits:
        def capped(bound: int | None, most: int) -> int:
            return most if bound is None else min(bound, most)

        min_size = capped(self.min_size or 1, agents + 1)
        coalitions = capped(self.max_coalitions, agents // min_size)
        nontrivial = capped(self.max_nontrivial, min(coalitions, agents // 2))
        return Limits(min_size, capped(self.max_size, agents), coalitions, nontrivial)


class Limits(NamedTuple):
    """The bounds as numbers, cut down to what the number of agents allows."""

    min_size: int
    max_size: int
    max_coalitions: int
    max_nontrivial: int


@dataclass(frozen=True, repr=False)
class Game:
    """An immutable game. Make one with `hdgmodel.load`, `Game.from_dict` or `Game.from_hedonic`.

    Attributes:
        colors: All colors, those without agents too.
        entries: The lines of the game, each with `name`, `color`, `preference` and a number of `agents`.
        bounds: `min_size`, `max_size`, `max_coalitions` and `max_nontrivial`; None where there is no bound.
    """

    colors: tuple[str, ...]
    entries: tuple[Entry, ...]
    bounds: Bounds = field(default_factory=Bounds)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Game:
        """Reads an hdg/1 document.

        Args:
            document: What a game file holds. A preference may also be a key function or an `Oracle`.
        """
        from hdgmodel.formats.game_reader import read_game

        return read_game(document)

    @classmethod
    def from_hedonic(
        cls, preferences: Mapping[Any, Sequence[Any] | Callable[[frozenset[Any]], Any]], **bounds: int
    ) -> Game:
        """A classical hedonic game, in which every agent is its own color.

        Args:
            preferences: For each agent, a list of coalitions, best first, or a key function over sets of names.
            **bounds: Any of min_size, max_size, max_coalitions and max_nontrivial.
        """
        from hdgmodel.formats.hedonic import hedonic_document

        return cls.from_dict(hedonic_document(preferences) | {"bounds": bounds})

    def to_dict(self) -> dict[str, Any]:
        """The hdg/1 document. A game with Python preferences has none, and raises `NotApplicable`."""
        from hdgmodel.formats.game_writer import game_document

        return game_document(self)

    def with_bounds(self, **bounds: int | None) -> Game:
        """The same game with other bounds.

        Args:
            **bounds: Any of min_size, max_size, max_coalitions and max_nontrivial. None removes a bound.
        """
        from hdgmodel.formats.game_reader import read_bounds

        return replace(self, bounds=read_bounds(self.bounds.to_dict() | bounds))

    @cached_property
    def size(self) -> int:
        """The number of agents."""
        return sum(entry.agents for entry in self.entries)

    @cached_property
    def heads(self) -> dict[str, int]:
        """The number of agents of each color that has any, in the order of `colors`."""
        totals: Counter[str] = Counter()
        for group in self.classes:
            totals[group.color] += group.agents
        return {color: totals[color] for color in self.colors if color in totals}

    @cached_property
    def color_order(self) -> dict[str, int]:
        """The position in `heads` of each color that has agents."""
        return {color: position for position, color in enumerate(self.heads)}

    @cached_property
    def classes(self) -> tuple[AgentClass, ...]:
        groups: dict[tuple[str, Preference], list[Entry]] = {}
        for entry in self.entries:
            groups.setdefault((entry.color, entry.preference), []).append(entry)
        return tuple(
            AgentClass(color, preference, sum(entry.agents for entry in entries), tuple(entries))
            for (color, preference), entries in groups.items()
        )

    @cached_property
    def class_colors(self) -> tuple[int, ...]:
        """For each class, the position of its color in `heads`."""
        return tuple(self.color_order[group.color] for group in self.classes)

    def agent_classes(self) -> list[int]:
        """The class of every single agent."""
        return [index for index, group in enumerate(self.classes) for _ in range(group.agents)]

    @cached_property
    def class_of(self) -> dict[str, int]:
        """The position in `classes` for each entry's name."""
        return {entry.name: index for index, group in enumerate(self.classes) for entry in group.entries}

    @cached_property
    def limits(self) -> Limits:
        return self.bounds.limits_for(self.size)

    @cached_property
    def preference_kinds(self) -> frozenset[type[Preference]]:
        """The kinds of preference that its agents have."""
        return frozenset(group.preference.kind for group in self.classes)

    def heads_of(self, members: Iterable[tuple[int, int]]) -> dict[str, int]:
        """The head counts of a coalition given as pairs of a class and a number of its agents."""
        heads: dict[str, int] = {}
        for index, count in members:
            color = self.classes[index].color
            heads[color] = heads.get(color, 0) + count
        return heads

    def ranks_among(self, members: Iterable[int], heads: Heads) -> dict[int, Any]:
        """How each class in a coalition ranks it. Hundreds of colors can share one ideal, which is asked once."""
        ranks = {}
        asked: dict[tuple[int, str | None], Any] = {}
        for index in members:
            preference, color = self.classes[index].preference, self.classes[index].color
            judge = id(preference), None if preference.is_same_for_all_colors else color
            if judge not in asked:
                asked[judge] = preference.rank(heads, color)
            ranks[index] = asked[judge]
        return ranks

    def __repr__(self) -> str:
        return f"<Game of {self.size:,} agents in {len(self.heads):,} colors, bounds {self.bounds.to_dict()}>"
