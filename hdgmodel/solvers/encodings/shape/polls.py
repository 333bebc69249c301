"""States what a condition says about one side of a move, in terms of the seats of a row."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

from hdgmodel.model.tree import And, Linear, Node, Or
from hdgmodel.model.votes import Tally, Votes
from hdgmodel.solvers.shared.shapes.opinions import Opinions, changed

from ..builder import FALSE, TRUE, Literal
from ..linear import Sum
from .seats import Seats


class _Score(NamedTuple):
    """A weighted sum of votes. It is `best`, less a penalty for each voter who weighs less than its color can."""

    best: int
    penalties: dict[int, int]  # by class, and all positive
    least: int
    most: int  # The sum lies between these two, however the row is filled.


class Poll:
    """Asks the members of a coalition about an agent of one color who comes (+1) or goes (-1).

    The row must be settled if gains or losses are read. A literal has its meaning only while the row is used, and
    while the leaver sits in it.

    Attributes:
        voters: The heads by color of those who are asked. The mover is not among them.
    """

    def __init__(self, model: Seats, opinions: Opinions, position: int, color: int, change: int) -> None:
        self.model = model
        self.builder = model.builder
        self.opinions = opinions
        self.position = position
        self.row = model.rows[position]
        self.after = changed(self.row.heads, color, change)
        self.voters = dict(self.row.heads if change > 0 else self.after)
        self.size = self.row.size + min(change, 0)
        self._scores: dict[tuple[int, int], _Score] = {}

    @cached_property
    def _rise(self) -> dict[int, int]:
        """For each class that may vote, by how much its rank gets better. That is negative if it loses."""
        colors = self.model.game.class_colors
        asked = (index for index in self.row.stay if colors[index] in self.voters)
        return {index: self.row.stay[index] - self.opinions.rank(index, self.after) for index in asked}

    def _weights(self, of_gain: int, of_loss: int) -> dict[int, int]:
        return {index: of_gain if rise > 0 else of_loss if rise < 0 else 0 for index, rise in self._rise.items()}

    def _filled(self, color: int, classes: list[int], weights: dict[int, int]) -> int:
        """Returns the weight of a color's voters if the classes take its seats in this order."""
        free = self.voters[color]
        weight = 0
        for index in classes:
            seats = min(free, self.model.room[self.position][index])
            weight += weights[index] * seats
            free -= seats
        return weight

    def _open_score(self, of_gain: int, of_loss: int) -> _Score:
        """Returns the score in a single copy whose members the model chooses."""
        weights = self._weights(of_gain, of_loss)
        by_color = defaultdict(list)
        for index in sorted(weights, key=weights.__getitem__):
            by_color[self.model.game.class_colors[index]].append(index)

        best = least = most = 0
        penalties: dict[int, int] = {}
        for color, classes in by_color.items():
            heaviest = weights[classes[-1]]
            best += heaviest * self.voters[color]
            least += self._filled(color, classes, weights)
            most += self._filled(color, classes[::-1], weights)
            penalties |= {index: heaviest - weights[index] for index in classes if weights[index] < heaviest}
        return _Score(best, penalties, least, most)

    def _score(self, of_gain: int, of_loss: int, leaver: int | None = None) -> _Score:
        """Returns the sum in which each voter who gains, and each who loses, has these weights."""
        if not (of_gain or of_loss):
            return _Score(0, {}, 0, 0)
        if members := self.row.members:
            weights = self._weights(of_gain, of_loss)
            value = sum(weight * (members[index] - (index == leaver)) for index, weight in weights.items())
            return _Score(value, {}, value, value)
        if (of_gain, of_loss) not in self._scores:
            assert self.row.most == 1, "pooled seats do not say who sits with whom"
            self._scores[of_gain, of_loss] = self._open_score(of_gain, of_loss)
        return self._scores[of_gain, of_loss]

    def _penalty(self, score: _Score, leaver: int | None) -> Sum:
        """Returns the penalties of all voters. The leaver has a seat, but no vote."""
        seats = self.model.seats[self.position]
        of_leaver = 0 if leaver is None else score.penalties.get(leaver, 0)
        return Sum([(penalty, seats[index]) for index, penalty in score.penalties.items()], -of_leaver)

    def _reaches(self, score: _Score, value: int, leaver: int | None = None) -> Literal:
        """Returns the literal for "the score is at least the value"."""
        if not score.least < value <= score.most:
            return TRUE if value <= score.least else FALSE
        spare = score.best - value
        if spare >= min(score.penalties.values()):
            return self.builder.holds(self._penalty(score, leaver) <= spare)

        # One penalty is too much, so it is a veto. The leaver's class needs a second agent to cast it.
        vetoes = (self.model.seated(self.position, index, 2 if index == leaver else 1) for index in score.penalties)
        return -self.builder.any_of(vetoes)

    def _is_at_least_zero(self, linear: Linear, leaver: int | None) -> Literal:
        weight_of = {"members": 0, "gain": 0, "lose": 0}
        truths = []  # Each counts as 1 or 0.
        for term, weight in linear.terms:
            if isinstance(term, Tally):
                weight_of[term.number] = int(weight)
            else:
                truths.append((int(weight), self.builder.as_number(self.truth(term, leaver))))

        needed = -int(linear.constant) - weight_of["members"] * self.size
        score = self._score(weight_of["gain"], weight_of["lose"], leaver)
        if not truths:
            return self._reaches(score, needed, leaver)
        return self.builder.holds(Sum(truths, score.best) - self._penalty(score, leaver) >= needed)

    def truth(self, node: Node, leaver: int | None = None) -> Literal:
        """Returns the literal of a condition in normal form about this side. `leaver` is the class of one who goes."""
        if isinstance(node, And):
            return self.builder.all_of([self.truth(part, leaver) for part in node.parts])
        if isinstance(node, Or):
            return self.builder.any_of([self.truth(part, leaver) for part in node.parts])
        return self._is_at_least_zero(node.difference, leaver)

    def _values(self, score: _Score) -> list[tuple[int, Literal]]:
        """Returns each value that the score may take, with the literal that says that it does."""
        return [
            (value, self.builder.all_of((self._reaches(score, value), -self._reaches(score, value + 1))))
            for value in range(score.least, score.most + 1)
        ]

    def results(self, numbers: Collection[str]) -> Iterator[tuple[Votes, Literal]]:
        """Yields the ways in which the vote on a newcomer may end. Gains and losses are 0 unless among `numbers`."""
        of_gain = int("gain" in numbers)
        of_loss = int("lose" in numbers)
        gains = self._values(self._score(of_gain, 0))
        losses = self._values(self._score(0, of_loss))
        both = self._score(of_gain, of_loss)
        for (gain, has_gain), (lose, has_loss) in product(gains, losses):
            if both.least <= gain + lose <= both.most:
                yield Votes(self.size, gain, lose), self.builder.all_of((has_gain, has_loss))
