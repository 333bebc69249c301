"""Lemma 1, part 2: guess the members of the at most ρ≥2 coalitions of two or more. Everyone else is alone."""

from collections.abc import Iterator
from typing import NamedTuple

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import seating_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .asking import Vector
from .depth_first import walk
from .member_branching import branch_on_table
from .member_table import is_worth_a_table
from .members import Coalitions


class _Node(NamedTuple):
    """The classes before `leader` are settled."""

    leader: int
    left: Vector  # the agents without a seat, by class
    large: tuple[Vector, ...]  # the coalitions of two or more
    lone: tuple[tuple[Vector, int], ...]  # the coalitions of one, each with its copies


def solve(job: Job) -> Verdict:
    return branch_on_table(job) if is_worth_a_table(job.game) else _branch_by_asking(job)


def _branch_by_asking(job: Job) -> Verdict:
    """Settles one class after the other, and asks only for the ranks that it meets."""
    min_size, max_size, max_coalitions, max_nontrivial = job.game.limits
    classes = len(job.game.classes)
    depth = classes + max_nontrivial
    require_memory(8 * depth * (depth + 9 * classes), "the branching", "set max_nontrivial")
    coalitions = Coalitions(job)

    def children(node: _Node) -> Iterator[_Node]:
        leader, left, large, lone = node
        placed = [*large, *(single for single, _ in lone)]
        slots = max_nontrivial - len(large)  # further coalitions of two or more
        room = max_coalitions - len(large) - sum(count for _, count in lone)  # further coalitions of any size

        # The bounds must leave a seat for everyone.
        lone_seats = max(0, room - slots) if min_size == 1 <= max_size else 0
        if sum(left) > min(slots, room) * max_size + lone_seats:
            return
        if not left[leader]:
            yield node._replace(leader=leader + 1)
            return

        # Those who would not stay alone must fit into the coalitions of two or more.
        could_be_alone = sum(sum(willing) for _, willing in coalitions.openings(left, placed, 1, 1))
        if sum(left) - could_be_alone > slots * max_size:
            return
        if coalitions.strands_someone(left, placed, min_size, max_size if slots else 1):
            return

        # First case: the rest of the class stays alone. Two lone agents of one color never tempt each other.
        if min_size == 1 <= max_size and left[leader] <= room:
            for single in coalitions.led_by(leader, left, placed, 1, 1):
                others = (*left[:leader], 0, *left[leader + 1 :])
                yield _Node(leader + 1, others, large, (*lone, (single, left[leader])))

        # Second case: one of its agents leads a further coalition.
        if slots and room:
            for coalition in coalitions.led_by(leader, left, placed, max(2, min_size), max_size):
                if not large or coalition <= large[-1]:
                    yield _Node(leader, tuple(a - b for a, b in zip(left, coalition)), (*large, coalition), lone)

    for node in walk(_Node(0, tuple(coalitions.asker.agents), (), ()), children):
        if not any(node.left):
            listed = [*((coalition, 1) for coalition in node.large), *node.lone]
            return seating_of((dict(enumerate(coalition)), copies) for coalition, copies in listed)
    return NO_OUTCOME


BACKEND = Decider(solve)
