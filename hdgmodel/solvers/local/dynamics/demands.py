"""The constraints `together`, `apart` and `every` as local search sees them: how far a partition is from each."""

from functools import lru_cache
from itertools import chain

import numpy as np

from hdgmodel.errors import GaveUp
from hdgmodel.model.expression import Apart, Every, Together, conjuncts
from hdgmodel.model.game import Game
from hdgmodel.model.tree import And

from .annealer.conditions import Conditions, shortfall, table_of
from .partition import Partition, table_shape
from .scores import HeadCounts

CACHED_SHAPES = 10**5


def _merged(groups: list[list[int]]) -> list[list[int]]:
    """Joins the groups that share an agent."""
    group_of = {index: [index] for group in groups for index in group}
    for first, *others in groups:
        for index in others:
            # Only the members of the smaller group change over, which keeps a long chain of pairs quick.
            smaller, larger = sorted((group_of[first], group_of[index]), key=len)
            if smaller is not larger:
                larger += smaller
                group_of.update(dict.fromkeys(smaller, larger))
    return [sorted(group) for index, group in group_of.items() if index == group[0]]


def conditions_of(game: Game) -> Conditions:
    """Returns what all the constraints `every` ask of a coalition."""
    parts = conjuncts(game.constraints)
    return table_of(And(tuple(part.condition for part in parts if isinstance(part, Every))), game)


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
        self.conditions = conditions_of(game)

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
        room_for_nodes = [0] * len(self.conditions.kind)
        return shortfall(self.conditions, [*heads, sum(heads), *room_for_nodes], self.game.size)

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
