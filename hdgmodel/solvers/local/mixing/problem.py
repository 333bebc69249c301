"""A game in which everyone wants the same mix, as arrays.

The total cost of a coalition is then a sum over the values of all traits: the distance, in heads, between the
number of agents with that value and its fair share of the coalition.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.preference import ClosestOnTraits
from hdgmodel.solvers.shared.arrays import Array

MOST_AGENTS = 200_000
MOST_SURPLUSES = 5 * 10**7  # pairs of a value and a coalition, or of a value and a party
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
        if ideal is None:
            raise NotApplicable("it needs one preference for all agents: `traits`, or `closest_to` a palette")
        if game.size > MOST_AGENTS:
            raise NotApplicable(f"it moves single agents, and {game.size:,} are too many")
        if 4 * ideal.total * game.size * len(ideal.traits) > LARGEST_SUM:
            raise NotApplicable("the common denominator of the ideal shares is too large")

        # Number the values that the ideal names, and those that only agents have.
        numbers: dict[tuple[int, str], int] = {}
        by_class = []  # [trait][class]: the number of its value
        for trait, (value_of, weights) in enumerate(zip(ideal.value_of, ideal.weights)):
            for value in [*weights, *(value_of[color] for color in game.heads)]:
                numbers.setdefault((trait, value), len(numbers))
            by_class.append([numbers[trait, value_of[group.color]] for group in game.classes])
        if len(numbers) * (game.size // max(1, game.limits.max_size)) > MOST_SURPLUSES:
            raise NotApplicable(f"{len(numbers):,} different values are too many for so many coalitions")

        shares = np.array([ideal.weights[trait].get(value, 0) for trait, value in numbers], np.int64)
        values = np.array(by_class, np.int32)[:, game.agent_classes()]
        return cls(game, values, [trait for trait, _ in numbers], shares, ideal.total)

    def seating(self, agents: Array, sizes: Array) -> Seating:
        """`agents` lists the coalitions one after the other."""
        classes = np.array(self.game.agent_classes())[agents]
        coalitions = np.split(classes, np.cumsum(sizes)[:-1])
        return seating_of((Counter(members.tolist()), 1) for members in coalitions)
