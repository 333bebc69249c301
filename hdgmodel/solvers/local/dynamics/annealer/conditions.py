"""The condition that `every` sets for each coalition, as a table for the kernels."""

from collections import defaultdict
from fractions import Fraction
from math import lcm
from typing import NamedTuple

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

    is_exact: bool  # Whether floats hold all its sums. If not, it may take a tie for a difference, or the reverse.
    first_node: int  # The position of node 0 among the values.
    kind: Array  # [nodes]
    start: Array  # [nodes + 1] Node n has the terms from entry n up to entry n + 1.
    source: Array  # [terms] The position of the term's value. In a comparison, a node counts as 1 if it holds.
    weight: Array  # [terms]
    constant: Array  # [nodes]
    holds: Array  # [nodes, 3] Whether a comparison holds if its sum is negative, zero or positive.


class _Listing:
    """Collects the columns of `Conditions`."""

    def __init__(self, game: Game) -> None:
        self.agents = game.size
        self.is_exact = True
        self.colors = game.color_order
        self.first_node = len(self.colors) + 1
        self.kinds: list[int] = []
        self.terms: list[dict[int, float]] = []
        self.constants: list[float] = []
        self.holds: list[list[bool]] = []

    def add(self, condition: Node, wanted: bool = True) -> int:
        """Lists a node that holds if the condition has the wanted value, and returns its position among the values."""
        match condition:
            case Not(part):
                return self.add(part, not wanted)
            case And(parts) | Or(parts):
                terms = {self.add(part, wanted): 1.0 for part in parts}
                kind = ALL_PARTS if isinstance(condition, And) == wanted else ANY_PART
                return self._append(kind, terms, 0, [False] * 3)
            case Compare(difference, relation):
                weights: defaultdict[int, Fraction] = defaultdict(Fraction)
                constant = self._add_up(difference, Fraction(1), weights)
                scale = self._scale(constant, list(weights.values()))
                terms = {source: float(weight * scale) for source, weight in weights.items()}
                holds = [RELATIONS[relation](sign, 0) == wanted for sign in (-1, 0, 1)]
                return self._append(COMPARISON, terms, float(constant * scale), holds)
        raise AssertionError(f"{condition} is no condition on a coalition")

    def _scale(self, constant: Fraction, weights: list[Fraction]) -> Fraction:
        """Returns the factor that makes whole numbers of these, or a smaller one if they would be too large."""
        whole = Fraction(lcm(constant.denominator, *(weight.denominator for weight in weights)))
        largest_sum = abs(constant) + self.agents * sum(map(abs, weights))
        if largest_sum * whole <= LARGEST_IN_A_FLOAT:
            return whole
        self.is_exact = False
        return LARGEST_IN_A_FLOAT / largest_sum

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

    def _append(self, kind: int, terms: dict[int, float], constant: float, holds: list[bool]) -> int:
        self.kinds.append(kind)
        self.terms.append(terms)
        self.constants.append(constant)
        self.holds.append(holds)
        return self.first_node + len(self.kinds) - 1


def table_of(condition: Node, game: Game) -> Conditions:
    listing = _Listing(game)
    listing.add(condition)
    return Conditions(
        is_exact=listing.is_exact,
        first_node=listing.first_node,
        kind=np.array(listing.kinds),
        start=np.cumsum([0, *map(len, listing.terms)]),
        source=np.array([source for terms in listing.terms for source in terms], np.int64),
        weight=np.array([weight for terms in listing.terms for weight in terms.values()], float),
        constant=np.array(listing.constants, float),
        holds=np.array(listing.holds),
    )
