"""The condition that `every` sets for each coalition, as a table, and how far a coalition is from meeting it.

The numpy loop reads the table with Python's exact numbers, and the kernels read it with floats.
"""

from collections import defaultdict
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from hdgmodel.model.expression import HeadsOf, Size
from hdgmodel.model.game import Game
from hdgmodel.model.tree import RELATIONS, And, Compare, Linear, Node, Not, Or
from hdgmodel.solvers.shared.arrays import Array

ALL_PARTS, ANY_PART, COMPARISON = range(3)
LARGEST_IN_A_FLOAT = 2**52


class Conditions(NamedTuple):
    """Lists the nodes of a condition without negations. Parts come before their whole, so the last node is the root.

    Terms refer to *values*: a coalition's heads of each color, then its size, then the shortfall of each node.
    """

    first_node: int  # The position of node 0 among the values.
    kind: Array  # [nodes]
    start: Array  # [nodes + 1] Node n has the terms from entry n up to entry n + 1.
    source: Array  # [terms] The position of the term's value. In a comparison, a node counts as 1 if it holds.
    weight: Array  # [terms]
    constant: Array  # [nodes]
    holds: Array  # [nodes, 3] Whether a comparison holds if its sum is negative, zero or positive.

    def fits_floats(self, agents: int) -> bool:
        return bool(agents * abs(self.weight).sum() + abs(self.constant).sum() <= LARGEST_IN_A_FLOAT)

    def in_floats(self) -> "Conditions":
        return self._replace(weight=self.weight.astype(float), constant=self.constant.astype(float))


class _Listing:
    """Collects the columns of `Conditions`."""

    def __init__(self, game: Game) -> None:
        self.colors = game.color_order
        self.first_node = len(self.colors) + 1
        self.kinds: list[int] = []
        self.terms: list[dict[int, int]] = []
        self.constants: list[int] = []
        self.holds: list[list[bool]] = []

    def add(self, condition: Node, wanted: bool = True) -> int:
        """Lists a node that holds if the condition has the wanted value, and returns its position among the values."""
        match condition:
            case Not(part):
                return self.add(part, not wanted)
            case And(parts) | Or(parts):
                terms = {self.add(part, wanted): 1 for part in parts}
                kind = ALL_PARTS if isinstance(condition, And) == wanted else ANY_PART
                return self._append(kind, terms, 0, [False] * 3)
            case Compare(difference, relation):
                weights: defaultdict[int, Fraction] = defaultdict(Fraction)
                constant = self._add_up(difference, Fraction(1), weights)
                scale = lcm(constant.denominator, *(weight.denominator for weight in weights.values()))
                terms = {source: int(weight * scale) for source, weight in weights.items()}
                holds = [RELATIONS[relation](sign, 0) == wanted for sign in (-1, 0, 1)]
                return self._append(COMPARISON, terms, int(constant * scale), holds)
        raise AssertionError(f"{condition} is no condition on a coalition")

    def _add_up(self, number: Node, factor: Fraction, weights: defaultdict[int, Fraction]) -> Fraction:
        """Adds a multiple of the number's terms to the weights, and returns that multiple of its constant."""
        match number:
            case Linear(terms, constant):
                return factor * constant + sum(self._add_up(term, factor * weight, weights) for term, weight in terms)
            case Size():
                weights[len(self.colors)] += factor
            case HeadsOf(color):
                if color in self.colors:
                    weights[self.colors[color]] += factor
            case _:
                weights[self.add(number)] += factor
        return Fraction(0)

    def _append(self, kind: int, terms: dict[int, int], constant: int, holds: list[bool]) -> int:
        self.kinds.append(kind)
        self.terms.append(terms)
        self.constants.append(constant)
        self.holds.append(holds)
        return self.first_node + len(self.kinds) - 1


def table_of(condition: Node, game: Game) -> Conditions:
    listing = _Listing(game)
    listing.add(condition)
    return Conditions(
        first_node=listing.first_node,
        kind=np.array(listing.kinds),
        start=np.cumsum([0, *map(len, listing.terms)]),
        source=np.array([source for terms in listing.terms for source in terms], np.int64),
        weight=np.array([weight for terms in listing.terms for weight in terms.values()], object),
        constant=np.array(listing.constants, object),
        holds=np.array(listing.holds),
    )


def shortfall(table: Conditions, values: Any, most: int) -> int:
    """Estimates, up to `most`, how many agents must come or go to meet the condition. It is 0 exactly if that is met.

    `values` begins with the coalition's heads and its size, and has room for the nodes.
    """
    gap = 0
    for node in range(len(table.kind)):
        terms = range(table.start[node], table.start[node + 1])
        if table.kind[node] == ALL_PARTS:
            gap = 0
            for term in terms:
                gap = min(most, gap + values[table.source[term]])
        elif table.kind[node] == ANY_PART:
            gap = most
            for term in terms:
                gap = min(gap, values[table.source[term]])
        else:
            # One agent is taken to move the sum by its largest weight.
            total = table.constant[node]
            per_agent = 1
            for term in terms:
                value = values[table.source[term]]
                total += table.weight[term] * (value if table.source[term] < table.first_node else int(value == 0))
                per_agent = max(per_agent, abs(table.weight[term]))
            agents = min(most, max(1, -(-abs(total) // per_agent)))
            gap = 0 if table.holds[node, 1 + int(total > 0) - int(total < 0)] else int(agents)
        values[table.first_node + node] = gap
    return gap
