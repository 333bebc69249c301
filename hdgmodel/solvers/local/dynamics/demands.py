"""The constraints `together`, `apart` and `every` as local search sees them."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

import numpy as np

from hdgmodel.errors import GaveUp
from hdgmodel.model.evaluation import meets
from hdgmodel.model.expression import Apart, Every, Together, conjuncts
from hdgmodel.model.game import Game
from hdgmodel.model.tree import And
from hdgmodel.solvers.shared.arrays import Array

from .partition import Partition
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


def condition_of(game: Game) -> And:
    """Returns what all the constraints `every` ask of a coalition."""
    return And(tuple(part.condition for part in conjuncts(game.constraints) if isinstance(part, Every)))


class Demands:
    """A named agent is known by its class."""

    def __init__(self, game: Game) -> None:
        self.game = game
        parts = conjuncts(game.constraints)

        def groups(kind: type[Together | Apart]) -> list[list[int]]:
            return [[game.class_of[name] for name in part.agents] for part in parts if isinstance(part, kind)]

        self.together = _merged(groups(Together))
        self.apart = groups(Apart)
        self.group_of = {index: group for group in self.together for index in group}
        self.condition = condition_of(game)

        # The members of all groups in one array, and the number of each one's group in another.
        all_groups = self.together + self.apart
        self._named = np.array(list(chain.from_iterable(all_groups)), int)
        self._named_in = np.array([number for number, group in enumerate(all_groups) for _ in group], int)
        # A coalition has none of a group or just this many: all who belong together, or one of those kept apart.
        self._allowed = np.array([*map(len, self.together), *[1] * len(self.apart)])
        self._is_met = lru_cache(CACHED_SHAPES)(self._meets)
        self._rule_out_contradictions()

    def _rule_out_contradictions(self) -> None:
        if any(len(group) > self.game.limits.max_size for group in self.together):
            raise GaveUp("the constraints keep more agents together than a coalition may hold")
        for group in self.apart:
            if len({self.group_of.get(index, [index])[0] for index in group}) < len(group):
                raise GaveUp("the constraints keep the same agents both together and apart")

    def _meets(self, heads: HeadCounts) -> bool:
        return not any(heads) or meets(dict(zip(self.game.heads, heads)), self.condition)

    def allow(self, partition: Partition, coalitions: Iterable[Array]) -> bool:
        """Tells whether these coalitions, each given as its agents by class, may be part of an outcome."""
        for members in coalitions:
            present = np.bincount(self._named_in, members[self._named], len(self._allowed))
            if ((present != 0) & (present != self._allowed)).any() or not self._is_met(partition.heads_of(members)):
                return False
        return True
