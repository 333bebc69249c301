"""A game in which everyone wants the same mix, as arrays.

The total cost of a coalition is then a sum over the values of all traits: the distance, in heads, between the
number of agents with that value and its fair share of the coalition.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.preference import ClosestOnTraits
from hdgmodel.solvers.shared.arrays import Array

LARGEST_SUM = 2**50


@dataclass(frozen=True)
class Mix:
    """The values of all traits are numbered together."""

    game: Game
    values: Array  # [trait, agent]
    trait_of: list[int]  # [value]
    shares: Array  # [value]: its ideal share, times the scale
    scale: int  # the common denominator of the ideal shares

    @classmethod
    def of(cls, game: Game, ideal: ClosestOnTraits | None) -> "Mix":
        assert ideal, "only games with a shared ideal are mixed"
        if 4 * ideal.total * game.size * len(ideal.traits) > LARGEST_SUM:
            raise NotApplicable("the common denominator of the ideal shares is too large")

        # Number the values that the ideal names, and those that only agents have.
        numbers: dict[tuple[int, str], int] = {}
        by_class = []  # [trait][class]: the number of its value
        for trait, (value_of, weights) in enumerate(zip(ideal.value_of, ideal.weights)):
            for value in [*weights, *(value_of[color] for color in game.heads)]:
                numbers.setdefault((trait, value), len(numbers))
            by_class.append([numbers[trait, value_of[group.color]] for group in game.classes])

        shares = np.array([ideal.weights[trait].get(value, 0) for trait, value in numbers], np.int64)
        values = np.array(by_class, np.int32)[:, game.agent_classes()]
        return cls(game, values, [trait for trait, _ in numbers], shares, ideal.total)

    def seating(self, coalition_of: list[int]) -> Seating:
        """`coalition_of` has a number for each agent."""
        coalitions: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for coalition, agent_class in zip(coalition_of, self.game.agent_classes()):
            coalitions[coalition][agent_class] += 1
        return seating_of((members, 1) for members in coalitions.values())
