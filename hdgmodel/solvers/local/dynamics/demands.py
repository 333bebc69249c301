"""The constraints `together`, `apart` and `every` as local search sees them: how far a partition is from each."""

from fractions import Fraction
from functools import lru_cache
from itertools import chain
from math import ceil

import numpy as np

from hdgmodel.errors import GaveUp
from hdgmodel.model.evaluation import meets, value_in
from hdgmodel.model.expression import Apart, Every, Together, conjuncts
from hdgmodel.model.game import Game
from hdgmodel.model.palette import Heads
from hdgmodel.model.tree import RELATIONS, And, Compare, Node, Not, Or

from .partition import Partition, table_shape
from .scores import HeadCounts

CACHED_SHAPES = 10**5


def shortfall(heads: Heads, condition: Node, wanted: bool = True) -> int:
    """Estimates how many agents must come or go to give the condition this value. It is 0 exactly if it has it."""
    match condition:
        case Not(part):
            return shortfall(heads, part, not wanted)
        case And(parts) | Or(parts):
            gaps = [shortfall(heads, part, wanted) for part in parts]
            needs_all_parts = isinstance(condition, And) == wanted
            return sum(gaps) if needs_all_parts else min(gaps, default=1)
        case Compare(difference, relation):
            value = value_in(heads, difference)
            if RELATIONS[relation](value, 0) == wanted:
                return 0
            # One agent is taken to move the difference by its largest weight.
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
        self.game = game
        parts = conjuncts(game.constraints)

        def groups(kind: type[Together | Apart]) -> list[list[int]]:
            return [[game.class_of[name] for name in part.agents] for part in parts if isinstance(part, kind)]

        self.together = _merged(groups(Together))
        self.apart = groups(Apart)
        self.groups = self.together + self.apart
        self.group_of = {index: group for group in self.together for index in group}
        self.condition = And(tuple(part.condition for part in parts if isinstance(part, Every)))

        # The members of all groups in one array, and the number of each one's group in another.
        self._named = np.array(list(chain.from_iterable(self.groups)), int)
        self._named_in = np.array([number for number, group in enumerate(self.groups) for _ in group], int)
        self._by_row = np.zeros(table_shape(game)[0], np.int64)  # [row of the partition]: its breaches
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
        # [group]: how many of its members sit in this coalition
        present = np.bincount(self._named_in, partition.members[row, self._named], len(self.groups))
        of_together = present[: len(self.together)]
        of_apart = present[len(self.together) :]

        # A group that belongs together counts once in each of its coalitions. One that belongs apart counts for
        # each member here after the first.
        pieces = np.count_nonzero(of_together)
        clashes = of_apart.sum() - np.count_nonzero(of_apart)
        self._by_row[row] = pieces + clashes + self.shortfall(partition.heads[row])

    def breaches(self, partition: Partition) -> int:
        """Returns 0 exactly if all constraints hold. A group that belongs together may have one coalition for free."""
        return int(self._by_row[: partition.length].sum()) - len(self.together)
