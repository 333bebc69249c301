"""Defines the game: agents with colors and preferences, and the bounds on outcomes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from hdgmodel.text import plural

from .collector import collector_paused
from .expression import Expression, conjuncts
from .palette import Heads
from .preference import Preference, Utility

BOUND_NAMES = ("min_size", "max_size", "max_coalitions", "max_nontrivial")
_FACTS_ABOUT_AGENTS = {"named_agents", "size", "heads", "classes", "class_of", "preference_kinds", "_values"}


class Entry(NamedTuple):
    """Holds one line of a game: a number of `agents` with one name, one color and one preference."""

    name: str
    color: str
    preference: Preference
    agents: int


class AgentClass(NamedTuple):
    """Groups all agents of one color and one preference. They are interchangeable.

    Attributes:
        agents: The number of these agents.
        entries: The entries that they come from, in the game's order.
    """

    color: str
    preference: Preference
    agents: int
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Bounds:
    """Holds the bounds on outcomes as the user gave them. None is no bound.

    Attributes:
        min_size: The fewest agents in a coalition.
        max_size: The most agents in a coalition.
        max_coalitions: The most coalitions, counting agents who are alone.
        max_nontrivial: The most coalitions of two or more agents.
    """

    min_size: int | None = None
    max_size: int | None = None
    max_coalitions: int | None = None
    max_nontrivial: int | None = None

    def to_dict(self) -> dict[str, int]:
        """Returns the bounds that are set, by name."""
        return {name: value for name, value in vars(self).items() if value is not None}

    def limits_for(self, agents: int) -> Limits:
        """Turns the bounds into numbers for a game with this many agents."""

        def capped(bound: int | None, most: int) -> int:
            return most if bound is None else min(bound, most)

        min_size = capped(self.min_size or 1, agents + 1)
        coalitions = capped(self.max_coalitions, agents // min_size)
        nontrivial = capped(self.max_nontrivial, min(coalitions, agents // 2))
        return Limits(min_size, capped(self.max_size, agents), coalitions, nontrivial)


class Limits(NamedTuple):
    """Holds the `Bounds` as numbers, cut down to what the number of agents allows. None of them is missing."""

    min_size: int
    max_size: int
    max_coalitions: int
    max_nontrivial: int


@dataclass(frozen=True, repr=False)
class Game:
    """Holds an immutable game. Make one with `hdgmodel.load`, or with a method such as `Game.from_dict`.

    Attributes:
        colors: All colors, those without agents too.
        entries: The lines of the game, each with `name`, `color`, `preference` and a number of `agents`.
        bounds: `min_size`, `max_size`, `max_coalitions` and `max_nontrivial`; None where there is no bound.
        constraints: The texts of the constraints that outcomes must meet.
    """

    colors: tuple[str, ...]
    entries: tuple[Entry, ...]
    bounds: Bounds = field(default_factory=Bounds)
    constraints: tuple[Expression, ...] = ()
    # The agents that a question names outside the constraints.
    _singled_out: frozenset[str] = field(default=frozenset(), kw_only=True)
    # Maps an entry's name to what the user called it, where that was no text.
    _labels: Mapping[str, Any] = field(default_factory=dict, compare=False, kw_only=True)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Game:
        """Reads an hdg/1 document.

        Args:
            document: What a game file holds. A preference may also be a key function or an `Oracle`.

        Example:
            >>> bakers = {"color": "baker", "count": 3, "preference": {"closest_to": {"own": "1/2"}}}
            >>> hdgmodel.Game.from_dict({"agents": [bakers]}).size
            3
        """
        from hdgmodel.formats.games.game_reader import read_game

        return read_game(document)

    @classmethod
    def from_hedonic(
        cls, preferences: Mapping[Any, Sequence[Any] | Callable[[frozenset[Any]], Any]], **bounds: int
    ) -> Game:
        """Makes a classical hedonic game, in which every agent is its own color.

        Args:
            preferences: For each agent, a list of coalitions, best first, or a key function over sets of names.
            **bounds: Any of min_size, max_size, max_coalitions and max_nontrivial.

        Example:
            >>> game = hdgmodel.Game.from_hedonic({"a": [{"a", "b"}], "b": [{"a", "b"}]})
            >>> hdgmodel.solve(game).groups()
            [['a', 'b']]
        """
        from hdgmodel.formats.games.hedonic import hedonic_document

        return cls.from_dict(hedonic_document(preferences) | {"bounds": bounds})

    @classmethod
    def from_values(cls, values: Any, kind: str = "additive", *, weight: str | None = None, **bounds: int) -> Game:
        """Makes an additively separable or a fractional hedonic game.

        Args:
            values: A square matrix (lists, an array or a DataFrame), a mapping of mappings, or a networkx graph.
                Row i says what the others are worth to agent i, and what is missing is 0.
            kind: With "additive" an agent adds up the values in its coalition; "fractional" divides that by its size.
            weight: The attribute of a graph's edges that holds the values. By default it is "weight", or else the
                only one with numbers.
            **bounds: Any of min_size, max_size, max_coalitions and max_nontrivial.

        Example:
            >>> game = hdgmodel.Game.from_values([[0, 3, -5], [2, 0, -4], [-1, -1, 0]])
            >>> hdgmodel.solve(game).groups()
            [[0, 1], [2]]
        """
        from hdgmodel.formats.values.objects import read_values

        with collector_paused():
            return read_values(values, weight).game(kind, bounds)

    @classmethod
    def from_partners(cls, lists: Mapping[Any, Sequence[Any]] | Sequence[Sequence[Any]]) -> Game:
        """Makes a game of roommates or of marriage, in which `max_size` is 2.

        Args:
            lists: For each agent, its acceptable partners, best first, with a list for a tie.

        Example:
            >>> game = hdgmodel.Game.from_partners({"ann": ["bob"], "bob": ["ann"]})
            >>> hdgmodel.solve(game, "core").groups()
            [['ann', 'bob']]
        """
        from hdgmodel.formats.games.partners import game_of_partners

        return game_of_partners(lists)

    def to_dict(self) -> dict[str, Any]:
        """Returns the hdg/1 document. A game with Python preferences has none, and raises `NotApplicable`."""
        from hdgmodel.formats.games.game_writer import game_document

        return game_document(self)

    def with_bounds(self, **bounds: int | None) -> Game:
        """Returns a copy of the game with these bounds changed. The others stay.

        Args:
            **bounds: Any of min_size, max_size, max_coalitions and max_nontrivial. None removes a bound.

        Example:
            >>> hdgmodel.generate("peaked", 8).with_bounds(max_size=3).bounds.max_size
            3
        """
        from hdgmodel.formats.games.game_reader import read_bounds

        return self._with_same_classes(bounds=read_bounds(self.bounds.to_dict() | bounds))

    def _with_same_classes(self, **changes: Any) -> Game:
        """Returns a changed copy that starts with what is known about the agents. A plan makes dozens of these."""
        copy = replace(self, **changes)
        vars(copy).update({name: fact for name, fact in vars(self).items() if name in _FACTS_ABOUT_AGENTS})
        return copy

    def with_constraints(self, *expressions: object) -> Game:
        """Returns the same game with more constraints. They choose among outcomes, and never restrict a deviation.

        Args:
            *expressions: Truth values, each as text or built from `hdgmodel.terms`.

        Raises:
            InputError: An expression is wrong. The message names the place.

        Example:
            >>> game = hdgmodel.load("examples/example-1.yaml")
            >>> hdgmodel.solve(game.with_constraints("together(a, b)")).status
            'none'
        """
        from hdgmodel.formats.language.expression_parser import read_constraints

        return replace(self, constraints=self.constraints + read_constraints(self, expressions))

    def unconstrained(self) -> Game:
        """Returns the game without its constraints, in which no agent is singled out."""
        if not self.constraints and not self._singled_out:
            return self
        return replace(self, constraints=(), _singled_out=frozenset())

    def with_constraints_lifted(self) -> Game:
        """Returns the game without its constraints, but with the same classes."""
        return self._with_same_classes(constraints=(), _singled_out=self.named_agents)

    def singling_out(self, agents: frozenset[str]) -> Game:
        """Returns the game in which these agents, and those of the constraints, are classes of their own."""
        return self if agents == self._singled_out else replace(self, _singled_out=agents)

    @cached_property
    def named_agents(self) -> frozenset[str]:
        """Returns the agents that some expression names. They are not interchangeable with their equals."""
        return self._singled_out.union(*(constraint.agents for constraint in self.constraints))

    @cached_property
    def size(self) -> int:
        """Returns the number of agents."""
        return sum(entry.agents for entry in self.entries)

    @cached_property
    def heads(self) -> dict[str, int]:
        """Maps each color that has agents to their number, in the order of `colors`."""
        totals = dict.fromkeys(self.colors, 0)
        for entry in self.entries:
            totals[entry.color] += entry.agents
        return {color: total for color, total in totals.items() if total}

    @property
    def has_a_color_for_each_agent(self) -> bool:
        """Tells whether no two agents share a color, as in a classical hedonic game."""
        return len(self.heads) == self.size

    @cached_property
    def agent_of_color(self) -> dict[str, str]:
        """Maps each color to the name of its one agent. It is empty if any two agents share a color."""
        return {entry.color: entry.name for entry in self.entries} if self.has_a_color_for_each_agent else {}

    @cached_property
    def present_colors(self) -> tuple[str, ...]:
        """Returns the colors that have agents, in the order of `heads`."""
        return tuple(self.heads)

    @cached_property
    def color_order(self) -> dict[str, int]:
        """Maps each color that has agents to its position in `heads`. Solvers name colors by these positions."""
        return {color: position for position, color in enumerate(self.heads)}

    @cached_property
    def classes(self) -> tuple[AgentClass, ...]:
        """Returns the classes in the order of their first entries. A class's `index` is its position here."""
        if len({entry.color for entry in self.entries}) == len(self.entries):  # No preferences need be compared.
            return tuple(AgentClass(entry.color, entry.preference, entry.agents, (entry,)) for entry in self.entries)

        groups: dict[tuple[str, Preference, str | None], list[Entry]] = {}
        named = self.named_agents
        for entry in self.entries:
            # An agent that an expression names is a class of its own.
            own_name = entry.name if entry.name in named else None
            groups.setdefault((entry.color, entry.preference, own_name), []).append(entry)
        return tuple(
            AgentClass(color, preference, sum(entry.agents for entry in entries), tuple(entries))
            for (color, preference, _), entries in groups.items()
        )

    @cached_property
    def class_colors(self) -> tuple[int, ...]:
        """Returns, at the index of each class, the position of its color in `heads`."""
        return tuple(self.color_order[group.color] for group in self.classes)

    def agent_classes(self) -> list[int]:
        """Lists the class of every single agent. Agents are numbered class by class, not in the order of entries."""
        return [index for index, group in enumerate(self.classes) for _ in range(group.agents)]

    @cached_property
    def class_of(self) -> dict[str, int]:
        """Maps each entry's name to the position of its class in `classes`."""
        return {entry.name: index for index, group in enumerate(self.classes) for entry in group.entries}

    @cached_property
    def limits(self) -> Limits:
        """Returns the bounds as numbers, cut down to what the number of agents allows."""
        return self.bounds.limits_for(self.size)

    @cached_property
    def preference_kinds(self) -> frozenset[type[Preference]]:
        """Returns the kinds of preference that the agents have."""
        return frozenset(group.preference.kind for group in self.classes)

    @cached_property
    def constraint_kinds(self) -> frozenset[type]:
        """Returns the kinds of node at the top of the constraints' normal form."""
        return frozenset(map(type, conjuncts(self.constraints)))

    def heads_of(self, members: Iterable[tuple[int, int]]) -> dict[str, int]:
        """Returns the head counts of a coalition that is given as pairs of a class and a number of its agents."""
        heads: dict[str, int] = {}
        for index, count in members:
            color = self.classes[index].color
            heads[color] = heads.get(color, 0) + count
        return heads

    def ranks_among(self, members: Iterable[int], heads: Heads) -> dict[int, Any]:
        """Maps each class in a coalition to its rank of it. An ideal that many colors share is asked only once.

        `members` has the indices of those classes, and `heads` the coalition's head counts.
        """
        ranks = {}
        asked: dict[tuple[int, str | None], Any] = {}
        size = sum(heads.values())
        for index in members:
            color, preference, _, _ = self.classes[index]
            if type(preference) is Utility:  # Each member of a vast coalition would count its size anew.
                ranks[index] = preference.rank_of(preference.total(heads, color), size)
                continue
            judge = id(preference), None if preference.is_same_for_all_colors else color
            if judge not in asked:
                asked[judge] = preference.rank(heads, color)
            ranks[index] = asked[judge]
        return ranks

    def __repr__(self) -> str:
        more = f", {plural(len(self.constraints), 'constraint')}" if self.constraints else ""
        return f"<Game of {self.size:,} agents in {len(self.heads):,} colors, bounds {self.bounds.to_dict()}{more}>"
