"""Preferences as the paper sees them: an oracle that is asked about head counts, with the answers remembered."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import comb, prod
from typing import Any

from hdgmodel.model.game import Game

Vector = tuple[int, ...]
"""Head counts, in the order of the game's colors."""


def plus(vector: Vector, color: int) -> Vector:
    return (*vector[:color], vector[color] + 1, *vector[color + 1 :])


def vectors_within(caps: Sequence[int], least: int, most: int) -> Iterator[Vector]:
    """Yields all vectors up to the caps whose total is from `least` to `most`, in falling lexicographic order."""
    after = [0] * len(caps)  # the sum of the caps behind each position
    for position in range(len(caps) - 1, 0, -1):
        after[position - 1] = after[position] + caps[position]
    vector: list[int] = []
    total = 0
    if least > min(most, sum(caps)):
        return
    while True:
        # Fill the open positions as high as possible.
        while len(vector) < len(caps):
            vector.append(min(caps[len(vector)], most - total))
            total += vector[-1]
        yield tuple(vector)

        # Go back to the last position that can be lowered with `least` still in reach, and lower it.
        while vector and (not vector[-1] or total - 1 + after[len(vector) - 1] < least):
            total -= vector.pop()
        if not vector:
            return
        vector[-1] -= 1
        total -= 1


def at_most_vectors(caps: Sequence[int], most: int) -> int:
    """Returns an upper bound on the number of vectors. It counts only 100 positions, which is already beyond reach."""
    sizes = sorted((min(cap, most) + 1 for cap in caps if cap), reverse=True)[:100]
    return min(prod(sizes), comb(most + len(sizes), len(sizes)) if most > 1 else len(caps) + 1)


class Asker:
    def __init__(self, game: Game) -> None:
        self.game = game
        self.names = list(game.heads)
        self.totals = tuple(game.heads.values())
        self.color = game.class_colors
        self.agents = [group.agents for group in game.classes]
        self.classes_of: list[list[int]] = [[] for _ in self.names]
        for index, color in enumerate(self.color):
            self.classes_of[color].append(index)
        self.alone = [group.preference.rank({group.color: 1}, group.color) for group in game.classes]
        self.rank = lru_cache(2**21)(self._rank)

    def _rank(self, index: int, vector: Vector) -> Any:
        group = self.game.classes[index]
        return group.preference.rank({name: count for name, count in zip(self.names, vector) if count}, group.color)

    def unit(self, color: int) -> Vector:
        """The head counts of a lone agent."""
        return plus((0,) * len(self.names), color)

    def offer(self, index: int, vector: Vector) -> Any:
        """The class's rank after one of its agents has joined."""
        return self.rank(index, plus(vector, self.color[index]))

    def objects(self, index: int, vector: Vector, color: int) -> bool:
        """Whether a member of the class loses if an agent of the color joins."""
        return bool(self.rank(index, vector) < self.rank(index, plus(vector, color)))
