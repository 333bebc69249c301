"""Reads the plain text files of the source problems. `#` starts a comment."""

import re
from collections.abc import Callable

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats import limits
from hdgmodel.formats.fields import at
from hdgmodel.formats.files import FilePath, read_text
from hdgmodel.formats.language.numbers import read_whole

from . import many_colors
from .group_activity import group_activity
from .reduction import Reduction

Lines = list[tuple[str, list[str]]]
MOST_ACTIVITIES = 200


def _lines(path: FilePath) -> Lines:
    """The words of each line that has any, with the line's place."""
    lines = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        before_comment = line.partition("#")[0]
        if words := re.findall(r"[^\s,;:]+", before_comment):
            lines.append((f"line {number}", words))
    if not lines:
        raise InputError("the file is empty")
    return lines


def _wholes(place: str, words: list[str], least: int) -> list[int]:
    with at(place):
        for word in words:
            # A word such as 050 is probably the end of 1,050, which was split at its comma.
            if not (word.isascii() and word.isdecimal()) or re.fullmatch("0[0-9]{2}", word):
                raise InputError(f"expected a whole number in plain digits, not {quoted(word)}")
        return [read_whole(word, least) for word in words]


def _exact_cover(lines: Lines) -> Reduction:
    universe: dict[str, int] = {}
    triples = []
    for place, words in lines:
        is_universe = words[0].lower() == "universe"
        names = words[1:] if is_universe else words
        elements = [universe.setdefault(name, len(universe)) for name in names]
        if is_universe:
            continue
        if len(words) != 3 or len(set(elements)) != 3:
            raise InputError(f"{place}: a set has three different elements")
        triples.append(elements)
    if not universe:
        raise InputError("the universe is empty")
    return many_colors.exact_cover(list(universe), triples)


def _partition(lines: Lines) -> Reduction:
    numbers = [number for place, words in lines for number in _wholes(place, words, 1)]
    return many_colors.partition(numbers)


def _subset_sum(lines: Lines) -> Reduction:
    (place, (keyword, *numbers)), *rest = lines
    if keyword.lower() != "target" or not numbers or not rest:
        raise InputError(f"{place}: expected 'target' and its numbers, and below it a line for each vector")
    target = _wholes(place, numbers, 0)
    choices = dict[str, list[list[int]]]()
    for place, (name, *numbers) in rest:
        if len(numbers) != len(target):
            raise InputError(f"{place}: expected the name of a set and {len(target)} numbers, as in the target")
        choices.setdefault(name, []).append(_wholes(place, numbers, 0))
    return many_colors.subset_sum(choices, target)


def _independent_set(lines: Lines, size: int) -> Reduction:
    # In DIMACS, a line's first letter is c for a comment, p for the header, or e for an edge.
    lines = [(place, [words[0].lower(), *words[1:]]) for place, words in lines if words[0].lower() != "c"]
    header_place, header = lines[0] if lines else ("the end", [])
    if len(header) != 4 or header[0] != "p":
        raise InputError(f"{header_place}: expected the DIMACS line 'p edge VERTICES EDGES'")
    vertices, announced = _wholes(header_place, header[2:], 0)
    if vertices > limits.COLORS:
        raise InputError(f"{header_place}: more than {limits.COLORS:,} vertices")

    edges = []
    for place, (kind, *ends) in lines[1:]:
        pair = _wholes(place, ends, 1) if kind == "e" and len(ends) == 2 else None
        if pair is None or max(pair) > vertices:
            raise InputError(f"{place}: expected 'e' and two vertices from 1 to {vertices}")
        edges.append((pair[0] - 1, pair[1] - 1))

    # Published graphs list each edge once or in both directions, and count either way.
    undirected = {frozenset(edge) for edge in edges}
    if announced not in (len(edges), 2 * len(edges), len(undirected)):
        raise InputError(f"{header_place}: {announced} edges are announced, and {len(edges)} follow")
    return many_colors.independent_set(vertices, edges, size)


def _group_activity(lines: Lines) -> Reduction:
    approvals: dict[str, set[tuple[str, int]]] = {}
    for place, (name, *pairs) in lines:
        if len(pairs) % 2 or name in approvals:
            raise InputError(f"{place}: expected a new participant, then pairs of an activity and a group size")
        approvals[name] = set(zip(pairs[::2], _wholes(place, pairs[1::2], 1)))
    if len({activity for pairs in approvals.values() for activity, _ in pairs}) > MOST_ACTIVITIES:
        raise InputError(f"more than {MOST_ACTIVITIES} activities; the game grows with the square of their number")
    return group_activity(approvals)


_READERS: dict[str, Callable[[Lines], Reduction]] = {
    "exact-cover": _exact_cover,
    "partition": _partition,
    "subset-sum": _subset_sum,
    "group-activity": _group_activity,
}
PROBLEMS = ("trap", *_READERS, "independent-set")


def read_reduction(problem: str, path: FilePath | None, k: int | None) -> Reduction:
    if path is None and problem != "trap":
        raise InputError(f"{problem} needs a source file")
    if path is not None and problem == "trap":
        raise InputError("the trap takes no source file")
    if k is None and problem == "independent-set":
        raise InputError(f"{problem} needs -k, the size of the set")
    if k is not None and problem in _READERS:
        raise InputError(f"{problem} takes no -k")
    if (k or 0) > limits.COLORS:
        raise InputError(f"-k: at most {limits.COLORS:,}")
    if path is None:
        return many_colors.trap(k or 1)
    with at(path):
        return _READERS[problem](_lines(path)) if k is None else _independent_set(_lines(path), k)


def read_assignment(path: FilePath) -> dict[str, str]:
    assignment = {}
    for place, words in _lines(path):
        if len(words) != 2 or words[0] in assignment:
            raise InputError(f"{place}: expected a new participant and its activity")
        assignment[words[0]] = words[1]
    return assignment
