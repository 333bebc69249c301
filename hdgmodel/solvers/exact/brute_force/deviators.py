"""Who would deviate, among the coalitions that are formed so far.

A further coalition only adds targets and partners, so the count never falls as a partition grows.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import product
from math import prod
from typing import Any

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.concepts import Block, Envy, Family, Move, Swap
from hdgmodel.model.moves import Moves
from hdgmodel.model.outcome import Members
from hdgmodel.model.palette import Heads, joined, left_by
from hdgmodel.model.votes import Votes
from hdgmodel.solvers.job import Job

Seat = tuple[int, int]
"""The position of a coalition, and a class."""


def size_of(members: Members) -> int:
    return sum(count for _, count in members)


def _seats(partition: list[Members]) -> list[Seat]:
    return [(position, index) for position, members in enumerate(partition) for index, _ in members]


class Deviators:
    def __init__(self, job: Job) -> None:
        self.game = job.game
        self.moves = job.question.moves
        self.excused = job.excused
        self.tests = job.question.by_family(TESTS)
        self.color = [group.color for group in job.game.classes]
        self.rank: Callable[..., Any] = lru_cache(2**20)(self._rank)
        self.votes: Callable[..., Votes] = lru_cache(2**18)(self._votes)
        self.allows: Callable[..., bool] = lru_cache(2**18)(self._allows)

    def count(self, partition: list[Members]) -> int:
        seats = {seat for concept, test in self.tests for seat in test(self, partition, concept)}
        return sum(dict(partition[position])[index] for position, index in seats if index not in self.excused)

    def _rank(self, index: int, members: Members, newcomer: str | None = None, leaver: str | None = None) -> Any:
        heads = self.game.heads_of(members)
        heads = heads if leaver is None else left_by(heads, leaver)
        heads = heads if newcomer is None else joined(heads, newcomer)
        return self.game.classes[index].preference.rank(heads, self.color[index])

    def _votes(self, members: Members, newcomer: str | None = None, leaver: int | None = None) -> Votes:
        """How the members take a newcomer of this color, or the leaving of an agent of this class."""
        leaving_color = None if leaver is None else self.color[leaver]
        changes = []
        for index, count in members:
            if others := count - (index == leaver):
                before = self.rank(index, members)
                after = self.rank(index, members, newcomer, leaving_color)
                changes += [1 if after < before else -1 if before < after else 0] * others
        return Votes(len(changes), changes.count(1), changes.count(-1))

    def _allows(self, concept: Move, source: Members, mover: int, target: Members) -> bool:
        return concept.condition.holds(self.votes(target, self.color[mover]), self.votes(source, None, mover))

    def may_form(self, size: int) -> bool:
        return self.moves is Moves.ANY or self.game.limits.min_size <= size <= self.game.limits.max_size

    def may_move(self, partition: list[Members], source: int, target: int) -> bool:
        """The target may be one past the last coalition, which is being alone."""
        if self.moves is Moves.ANY:
            return True
        limits = self.game.limits
        sizes = [*map(size_of, partition), 0]
        sizes[source] -= 1
        sizes[target] += 1
        if self.moves is Moves.PERMISSIBLE:
            return self.may_form(sizes[target])
        # Those without a coalition so far could still use up either bound on the number of coalitions.
        unseated = self.game.size - sum(sizes)
        coalitions = sum(size > 0 for size in sizes) + unseated // limits.min_size
        nontrivial = sum(size > 1 for size in sizes) + unseated // max(2, limits.min_size)
        has_room = coalitions <= limits.max_coalitions and nontrivial <= limits.max_nontrivial
        return has_room and all(self.may_form(size) for size in sizes if size)

    def moving(self, partition: list[Members], concept: Move) -> Iterator[Seat]:
        targets = list(enumerate([*partition, ()]))
        is_free = not concept.condition.tree.parts
        for source, index in _seats(partition):
            stay = self.rank(index, partition[source])
            if any(
                position != source
                and self.rank(index, target, self.color[index]) < stay
                and (is_free or self.allows(concept, partition[source], index, target))
                and self.may_move(partition, source, position)
                for position, target in targets
            ):
                yield source, index

    def change_by_taking(self, partition: list[Members], seat: Seat, other: Seat) -> int:
        """1 if the agents of a seat gain in the other's place, -1 if they lose, else 0."""
        position, index = seat
        other_position, other_index = other
        before = self.rank(index, partition[position])
        after = self.rank(index, partition[other_position], self.color[index], self.color[other_index])
        return 1 if after < before else -1 if before < after else 0

    def trading(self, partition: list[Members], least_change_of_other: int) -> Iterator[Seat]:
        """The seats that gain by a trade in which the other gains (1), does not lose (0), or is not asked (-1)."""
        for seat, other in product(_seats(partition), repeat=2):
            if (
                seat[0] != other[0]
                and self.change_by_taking(partition, seat, other) == 1
                and self.change_by_taking(partition, other, seat) >= least_change_of_other
            ):
                yield seat

    @cached_property
    def new_coalitions(self) -> list[tuple[Heads, dict[int, Any]]]:
        """All head counts that may form, each with the ranks of the classes of its colors."""
        game = self.game
        listed: list[tuple[Heads, dict[int, Any]]] = []
        needed = prod(total + 1 for total in game.heads.values()) * 100 * (len(game.classes) + 4)
        require_memory(needed, "the list of blocking coalitions")
        for counts in product(*(range(total + 1) for total in game.heads.values())):
            heads = {color: count for color, count in zip(game.heads, counts) if count}
            if heads and self.may_form(sum(counts)):
                present = [(index, group) for index, group in enumerate(game.classes) if group.color in heads]
                listed.append((heads, {index: group.preference.rank(heads, group.color) for index, group in present}))
        return listed

    def blocking(self, partition: list[Members], all_gain: bool) -> Iterator[Seat]:
        seated = [
            (position, index, count, self.rank(index, members))
            for position, members in enumerate(partition)
            for index, count in members
        ]
        for heads, ranks in self.new_coalitions:
            # The coalition blocks if willing agents fill all its seats. Those among them who gain are deviators.
            missing = dict(heads)
            gainers = []
            for position, index, count, stay in seated:
                if index in ranks and (ranks[index] < stay if all_gain else ranks[index] <= stay):
                    missing[self.color[index]] -= count
                    if ranks[index] < stay:
                        gainers.append((position, index))
            if max(missing.values()) <= 0:
                yield from gainers


TESTS: dict[Family, Callable[[Deviators, list[Members], Any], Iterator[Seat]]] = {
    Move: Deviators.moving,
    Block: lambda deviators, partition, concept: deviators.blocking(partition, concept.all_gain),
    Swap: lambda deviators, partition, concept: deviators.trading(partition, 1 if concept.both_gain else 0),
    Envy: lambda deviators, partition, concept: deviators.trading(partition, -1),
}
