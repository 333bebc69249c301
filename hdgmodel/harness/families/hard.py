"""Random instances of the source problems, reduced to games with many colors."""

from itertools import combinations
from math import comb
from random import Random
from typing import Any

from hdgmodel.errors import InputError

from ..reductions import many_colors


def cover(size: int, random: Random) -> dict[str, Any]:
    """Exact cover of 3·size elements by 4·size random triples, which touch every element."""
    elements = range(3 * size)
    triples: set[tuple[int, ...]] = set()
    untouched = list(elements)
    while untouched or len(triples) < min(4 * size, comb(len(elements), 3)):
        first = random.choice(untouched or elements)
        # Two of the other elements: draw from one fewer, and step over the first.
        drawn = random.sample(elements[:-1], 2)
        triple = (first, *(other + 1 if other >= first else other for other in drawn))
        triples.add(tuple(sorted(triple)))
        untouched = [element for element in untouched if element not in triple]
    return many_colors.exact_cover([str(element) for element in elements], sorted(triples)).document


def partition(size: int, random: Random, largest: int = 1000) -> dict[str, Any]:
    return many_colors.partition([random.randint(1, largest) for _ in range(size)]).document


def independent_set(size: int, random: Random, k: int = 4, density: int = 50) -> dict[str, Any]:
    if size > 1000:
        raise InputError("a graph of more than 1,000 vertices has too many edges for one condition")
    edges = [pair for pair in combinations(range(size), 2) if 100 * random.random() < density]
    return many_colors.independent_set(size, edges, k).document
