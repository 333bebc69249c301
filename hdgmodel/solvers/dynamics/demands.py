"""The constraints `together`, `apart` and `every` as local search sees them: how far a partition is from each."""

from fractions import Fraction
from functools import lru_cache
from itertools import chain
from math import ceil

import numpy as np

from hdgmodel.errors import GaveUp
from hdgmodel.model.condition import RELATIONS, And, Not, Or
from hdgmodel.model.evaluation import meets
from hdgmodel.model.expression import Apart, Compare, Every, HeadsOf, Linear, Node, Size, Together, conjuncts
from hdgmodel.model.game import Game
from hdgmodel.model.palette import Heads
from hdgmodel.model.preference import Cost

from .partition import Partition, table_shape
from .scores import HeadCounts

CACHED_SHAPES = 10**5


def _number(node: Node, heads: Heads) -> Cost:
    match node:
        case Linear(terms, constant):
            return constant + sum(weight * _number(term, heads) for term, weight in terms)
        case HeadsOf(color):
            return heads.get(color, 0)
        case Size():
            return sum(heads.values())
    return meets(heads, node)


def shortfall(heads: Heads, condition: Node, wanted: bool = True) -> int:
    """Estimates how many agents must come or go to give the condition this value. It is 0 exactly if it has it."""
    match condition:
        case Not(part):
            return shortfall(heads, part, not wanted)
        case And(parts) | Or(parts):
            gaps = [shortfall(heads, part, wanted) for part in parts]
            return sum(gaps) if isinstance(condition, And) == wanted else min(gaps, default=1)
        case Compare(difference, relation):
            value = _number(difference, heads)
            if RELATIONS[relation](value, 0) == wanted:
                return 0
            per_agent = max((abs(Fraction(weight)) for _, weight in difference.terms), default=0) or 1
            return max(1, ceil(abs(Fraction(value)) / per_agent))
    return int(meets(heads, condition) != wanted)


def _merged(groups: list[list[int]]) -> list[list[int]]:
    """Joins the groups that share an agent."""
    group_of: dict[int, list[int]] = {}
    for group in groups:
        joined = sorted(set(chain.from_iterable(group_of.get(index, [index]) for index in group)))
        group_of.update(dict.fromkeys(joined, joined))
    return [group for index, group in group_of.items() if index == group[0]]


class Demands:
    """Keeps count of the breaches in a partition, one coalition at a time. A named agent is known by its class."""

    def __init__(self, game: Game) -> None:
        self.game, parts = game, conjuncts(game.constraints)

        def groups(kind: type[Together | Apart]) -> list[list[int]]:
            return [[game.class_of[name] for name in part.agents] for part in parts if isinstance(part, kind)]

        self.together, self.apart = _merged(groups(Together)), groups(Apart)
        self.group_of = {index: group for group in self.together for index in group}
        self.condition = And(tuple(part.condition for part in parts if isinstance(part, Every)))
        self.groups = self.together + self.apart
        self._named = np.array(list(chain.from_iterable(self.groups)), int)
        self._named_in = np.array([number for number, group in enumerate(self.groups) for _ in group], int)
        self._by_row = np.zeros(table_shape(game)[0], np.int64)
        self.shortfall = lru_cache(CACHED_SHAPES)(self._shortfall)
        self._rule_out_contradictions()

    def _rule_out_contradictions(self) -> None:
        if any(len(group) > self.game.limits.max_size for group in self.together):
            raise GaveUp("the constraints keep more agents together than a coalition may hold")
        for group in self.apart:
            if len({self.group_of.get(index, [index])[0] for index in group}) < len(group):
                raise GaveUp("the constraints keep the same agents both together and apart")

    def _shortfall(self, heads: HeadCounts) -> int:
        return min(self.game.size, shortfall(dict(zip(self.game.heads, heads)), self.condition))

    def refresh(self, partition: Partition, row: int) -> None:
        """Takes note of a coalition that has changed."""
        present = np.bincount(self._named_in, partition.members[row, self._named], len(self.groups))
        joined, parted = present[: len(self.together)], present[len(self.together) :]
        clashes = parted.sum() - np.count_nonzero(parted)
        self._by_row[row] = np.count_nonzero(joined) + clashes + self.shortfall(partition.heads[row])

    def breaches(self, partition: Partition) -> int:
        """Returns 0 exactly if all constraints hold. A group that belongs together may have one coalition for free."""
        return int(self._by_row[: partition.length].sum()) - len(self.together)
