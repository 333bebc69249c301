"""Turns edges into values, whatever they were read from: who the agents are, and in which direction edges count."""

from collections.abc import Container, Mapping, Sequence
from contextlib import nullcontext
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.text import listed, plural

from .. import limits
from ..fields import at
from .worth import Worth, doubt

USUAL_WEIGHT = "weight"
DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}
TWO_SIDED = "list its edges in the columns 'from', 'to' and 'weight', with other names on each side"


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


def require_few_agents(count: int) -> None:
    """Refuses a number of agents that is only declared, before each of them takes memory."""
    if count > limits.COLORS:
        raise InputError(f"{count:,} agents are declared; a game given by values has at most {limits.COLORS:,}")


def numbered_agents(count: int, first: int = 1) -> list[str]:
    """Names the agents of a file that only says how many there are."""
    require_few_agents(count)
    return [str(first + step) for step in range(count)]


def with_key(attributes: Mapping[Any, Any], key: object) -> Mapping[Any, Any]:
    """Adds the key that networkx gives an edge of a multigraph, if it is text and so may name a relation."""
    return {"key": key, **attributes} if isinstance(key, str) else attributes


def _names_of_nodes(labels: Mapping[str, object]) -> list[str]:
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


def without_groups(graph: Graph, group_names: Mapping[int, object]) -> Graph:
    """Leaves out the nodes at these positions, which only hold others."""
    if linked := [end for edge in graph.edges for end in (edge.tail, edge.head) if end in group_names]:
        raise InputError(
            f"the group {quoted(group_names[linked[0]])} has edges, so it may be an agent or stand for its members; "
            "for an agent make it a plain node without members, and else move its edges to the members"
        )
    if not group_names:
        return graph
    kept = [position for position in range(len(graph.agents)) if position not in group_names]
    moved = {old: new for new, old in enumerate(kept)}
    edges = [edge._replace(tail=moved[edge.tail], head=moved[edge.head]) for edge in graph.edges]
    left_out = listed([quoted(name) for name in group_names.values()][:3], len(group_names), ", ")
    note = f"Left out: {plural(len(group_names), 'group')} without edges, {left_out}."
    return Graph([graph.agents[position] for position in kept], edges, graph.source, [note])


def graph_of_nodes(labels: Mapping[str, object], groups: Container[str], edges: list[Edge], source: str) -> Graph:
    """Returns the graph of a file, whose nodes are given by id."""
    group_names = {position: labels[node] or node for position, node in enumerate(labels) if node in groups}
    graph = without_groups(Graph(list(labels), edges, source), group_names)
    return graph._replace(agents=_names_of_nodes({node: labels[node] for node in graph.agents}))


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
