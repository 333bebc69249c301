"""Turns edges into values, whatever they were read from: which attribute counts, and in which direction."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.text import listed, plural

from .. import limits
from ..fields import at
from .grid import is_number
from .worth import Worth, doubt

USUAL_WEIGHT = "weight"
IDENTIFIERS = frozenset({"id", "edge id", "networkx_key"})
"""These attributes number the edges, and say nothing about them."""
DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}
MOST_NAMED_ATTRIBUTES = 8


class Edge(NamedTuple):
    """Says what the agent at the position `head` is worth to that at `tail`."""

    tail: int
    head: int
    attributes: Mapping[Any, Any]
    is_directed: bool | None  # What the source declares, or None.
    place: str = ""


class Graph(NamedTuple):
    """Holds all agents, those without edges too, and the edges."""

    agents: Sequence[Any]
    edges: list[Edge]
    source: str = ""  # Tells the user where the edges were found, as in "of a GML file".
    notes: Sequence[str] = ()

    @property
    def attribute_names(self) -> list[Any]:
        """Lists the attributes that any edge has."""
        return list(dict.fromkeys(name for edge in self.edges for name in edge.attributes))


def read_direction(word: str) -> bool:
    """Tells whether a file's word for a kind of edge means a directed one."""
    if word.casefold() not in DIRECTIONS:
        raise InputError(unknown("kind of edge", word, DIRECTIONS))
    return DIRECTIONS[word.casefold()]


def numbered_agents(count: int, first: int = 1) -> list[str]:
    """Names the agents of a file that only says how many there are."""
    if count > limits.COLORS:
        raise InputError(f"{count:,} agents are declared; a game given by values has at most {limits.COLORS:,}")
    return [str(first + step) for step in range(count)]


def names_of_nodes(labels: Mapping[str, object]) -> list[str]:
    """Names nodes, which are given by id, after their labels. Two nodes never become one agent."""
    owners: dict[str, str] = {}
    for node, label in labels.items():
        name = label.strip() if isinstance(label, str) and label.strip() else node
        if name in owners:
            both = f"the nodes {quoted(owners[name])} and {quoted(node)}"
            doubt(f"{both} are both called {quoted(name)}, so all agents are named by their ids")
            return list(labels)
        owners[name] = node
    return list(owners)


def name_among(names: Iterable[str], wanted: str) -> str | None:
    """Returns the name that is wanted, or else the only one that differs from it in letter case alone."""
    alike = [name for name in names if name.casefold() == wanted.casefold()]
    if wanted in alike:
        return wanted
    return alike[0] if len(alike) == 1 else None


def require_attribute(graph: Graph, weight: Any) -> None:
    """Raises `InputError` if no edge has the attribute that the user has named."""
    names = graph.attribute_names
    if graph.edges and weight not in names:
        remark = "" if names else "; the edges have no attributes"
        raise InputError(unknown("edge attribute", weight, map(str, names)) + remark)


def _holds_a_number(value: object) -> bool:
    if isinstance(value, str):
        return is_number(value)
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def warn_of_unused_numbers(graph: Graph, weight: Any, option: str) -> None:
    """Names the attributes with numbers other than `weight`, and the `option` that would choose one of them."""
    unused = [
        name
        for name in graph.attribute_names
        if name != weight
        and str(name).casefold() not in IDENTIFIERS
        and any(_holds_a_number(edge.attributes.get(name)) for edge in graph.edges)
    ]
    if not unused:
        return
    names = listed(list(map(quoted, unused[:MOST_NAMED_ATTRIBUTES])), len(unused), ", ")
    has_values = any(weight in edge.attributes for edge in graph.edges)
    instead = f"the values are those of {quoted(weight)}" if has_values else "each edge is worth 1"
    doubt(f"the numbers in {names} are not used, and {instead}; to use them, give {option}{quoted(unused[0])}")


def warn_of_missing_values(graph: Graph, weight: Any) -> None:
    """Warns if only some edges have the attribute that the user has named."""
    if lacking := sum(weight not in edge.attributes for edge in graph.edges):
        doubt(f"{quoted(weight)} is missing on {lacking:,} of {plural(len(graph.edges), 'edge')}, and is read as 1")


def with_direction(graph: Graph, is_directed: bool) -> Graph:
    """Gives all edges the direction of a flag, which wins over the file."""
    if contrary := sum(edge.is_directed is (not is_directed) for edge in graph.edges):
        declared, flag = ("undirected", "--directed") if is_directed else ("directed", "--undirected")
        doubt(f"the file declares {plural(contrary, 'edge')} {declared}, but {flag} wins")
    return graph._replace(edges=[edge._replace(is_directed=is_directed) for edge in graph.edges])


def worth_of(graph: Graph, weight: Any, merges_repeats: bool) -> Worth:
    """Returns the values. An edge is worth 1 if it lacks `weight`, and is directed unless it is declared otherwise."""
    worth = Worth(graph.agents)
    for tail, head, attributes, is_directed, place in graph.edges:
        value = attributes.get(weight, 1)
        with at(place) if place else nullcontext():
            if is_directed is False:
                worth.add_both_ways(tail, head, value, merges_repeats)
            else:
                worth.add(tail, head, value)
    return worth
