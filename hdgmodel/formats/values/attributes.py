"""Decides which attribute of the edges holds the values, and refuses edges that are not all of one relation."""

import re
from decimal import Decimal
from numbers import Real
from typing import Any

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.text import listed, plural

from ..lookalikes import skeleton
from .graph import USUAL_WEIGHT, Graph
from .grid import is_number
from .worth import doubt

IDENTIFIERS = frozenset({"id", "edge id", "suid", "key", "networkx_key", "edge", "no", "no.", "#", "row", "index"})
"""These attributes number the edges, and say nothing about them."""
# The patterns match the skeleton of an attribute's name.
VALUE = re.compile(r"(declared)?weight|value|worth|utility|score|rating|sign")
TIME = re.compile(r"time(stamp)?|date|year|start|end")
RELATION = re.compile(
    r"(edge|link|tie|rel|relation(ship)?)?(kind|type)|rel|relation(ship)?|tie|layer(id)?|interaction|sentiment|valence"
)
LABEL = re.compile(r"label|(networkx)?key|column[0-9]+")
"""Such an attribute names a relation if it holds nothing but words."""
WORDS = re.compile(r"[^\W\d]{4,}( [^\W\d]+)*")
MOST_NAMED_ATTRIBUTES = 8


def _holds_a_number(value: object) -> bool:
    if isinstance(value, str):
        return is_number(value)
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def _is_called(pattern: re.Pattern[str], name: object) -> bool:
    return bool(pattern.fullmatch(skeleton(str(name))))


def _texts(graph: Graph, name: Any) -> list[str]:
    return [str(edge.attributes.get(name, "")).strip() for edge in graph.edges]


def name_among(names: list[Any], wanted: Any) -> Any:
    """Returns the name that is wanted, or else the only one that differs from it in letter case alone, or None."""
    if wanted in names:
        return wanted
    alike = [name for name in names if str(name).casefold() == str(wanted).casefold()]
    return alike[0] if len(alike) == 1 else None


def _require_one_relation(graph: Graph, weight: Any, names: list[Any]) -> None:
    """Liking and disliking must not both count for a coalition. They may stay if the signs of the values differ."""
    are_negative = [text.startswith("-") for text in _texts(graph, weight)]
    for name in names:
        is_relation = _is_called(RELATION, name) or (str(name).casefold() == "sign" and name != weight)
        if not is_relation and not _is_called(LABEL, name):
            continue
        texts = [text.casefold() for text in _texts(graph, name)]
        relations = list(dict.fromkeys(texts))
        if len(relations) < 2 or not (is_relation or all(map(WORDS.fullmatch, relations))):
            continue
        signs_tell = len(set(are_negative)) == 2 and len(set(zip(texts, are_negative))) == len(relations)
        if not signs_tell:
            raise InputError(
                f"by {quoted(name)}, the edges are of several relations, such as {quoted(relations[0])} and "
                f"{quoted(relations[1])}; keep one, or give each edge its value and remove {quoted(name)}"
            )


def _evident_weight(graph: Graph, option: str, column: str | None) -> Any:
    """The values are in the column that a table's layout gives, or else in `weight`, or else the only numbers."""
    numeric = [
        name
        for name in graph.attribute_names
        if str(name).casefold() not in IDENTIFIERS
        and any(_holds_a_number(edge.attributes.get(name)) for edge in graph.edges)
    ]
    weight = column or name_among(graph.attribute_names, USUAL_WEIGHT) or next(iter(numeric), USUAL_WEIGHT)
    _require_one_relation(graph, weight, graph.attribute_names)
    values = _texts(graph, weight)
    unused = [name for name in numeric if _texts(graph, name) != values]
    names = listed([quoted(name) for name in unused[:MOST_NAMED_ATTRIBUTES]], len(unused), ", ")

    # Only values that the file marks as such win over other numbers. Some programs give every edge the weight 1.
    is_marked = weight == column or str(weight).casefold() == USUAL_WEIGHT
    are_all_one = set(values) <= {"1", "1.0"}
    rivals = [name for name in unused if _is_called(VALUE, name) or (are_all_one and not _is_called(TIME, name))]
    if rivals or (unused and not is_marked):
        raise InputError(
            f"the edges have several numbers, in {quoted(weight)}, {names}; "
            f"choose the values with {option}{quoted(weight)} or {option}{quoted((rivals or unused)[0])}"
        )
    if _is_called(TIME, weight):
        raise InputError(
            f"{quoted(weight)} may hold values or times; for values give {option}{quoted(weight)}, "
            "and to count each edge as 1, remove it"
        )
    if unused:
        doubt(f"the values are those of {quoted(weight)}; to use {names} instead, give {option}{quoted(unused[0])}")
    return weight


def chosen_weight(graph: Graph, wanted: Any, option: str, column: str | None = None) -> Any:
    """Returns the attribute with the values. `wanted` is that which the user has named with `option`, if any."""
    names = graph.attribute_names
    if wanted is None:
        weight = _evident_weight(graph, option, column)
    else:
        weight = name_among(names, wanted)
        if weight is None and graph.edges:
            remark = "" if names else "; the edges have no attributes"
            raise InputError(f"{option.strip()}: {unknown('edge attribute', wanted, map(str, names))}{remark}")
        _require_one_relation(graph, weight, [name for name in names if name != weight])

    # By the custom of graph libraries, an edge without `weight` is worth 1. No such custom holds for other names.
    lacking = [edge for edge in graph.edges if weight not in edge.attributes]
    if lacking and str(weight).casefold() != USUAL_WEIGHT:
        first = f"from {quoted(graph.agents[lacking[0].tail])} to {quoted(graph.agents[lacking[0].head])}"
        raise InputError(
            f"{quoted(weight)} is missing on {len(lacking):,} of {plural(len(graph.edges), 'edge')}, such as that "
            f"{first}, which may be worth 1 or nothing; give it to every edge, or remove it to count each as 1"
        )
    return weight
