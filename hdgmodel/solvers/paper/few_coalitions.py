"""Lemma 1, part 1: with at most ρ≥1 coalitions of size at most σ there are at most ρ≥1·σ agents, so try all."""

from collections.abc import Iterator

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import seating_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .asking import Vector
from .depth_first import walk
from .member_branching import branch_on_table
from .member_table import is_worth_a_table
from .members import Coalitions

Node = tuple[tuple[Vector, ...], Vector]  # the coalitions so far, and the agents left by class


def solve(job: Job) -> Verdict:
    limits = job.game.limits
    if job.game.size > limits.max_coalitions * limits.max_size:
        return NO_OUTCOME
    return branch_on_table(job) if is_worth_a_table(job.game) else _branch_by_asking(job)


def _branch_by_asking(job: Job) -> Verdict:
    """Guesses one whole coalition after the other, and asks only for the ranks that it meets."""
    min_size, max_size, max_coalitions, max_nontrivial = job.game.limits
    require_memory(8 * max_coalitions * (max_coalitions + 9 * len(job.game.classes)), "the branching")
    coalitions = Coalitions(job)

    def children(node: Node) -> Iterator[Node]:
        """The first agent without a seat leads the next coalition, so no partition comes up twice."""
        chosen, left = node
        leader = next(index for index, count in enumerate(left) if count)

        # It must take those for whom the later coalitions have no room.
        later_seats = (max_coalitions - len(chosen) - 1) * max_size
        least = max(min_size, sum(left) - later_seats)
        most = max_size if sum(sum(other) > 1 for other in chosen) < max_nontrivial else 1
        if coalitions.strands_someone(left, chosen, least, most):
            return
        for coalition in coalitions.led_by(leader, left, chosen, least, most):
            if not chosen or coalition <= chosen[-1]:
                yield (*chosen, coalition), tuple(a - b for a, b in zip(left, coalition))

    root: Node = ((), tuple(coalitions.asker.agents))
    for chosen, left in walk(root, children):
        if not any(left):
            return seating_of((dict(enumerate(coalition)), 1) for coalition in chosen)
    return NO_OUTCOME


BACKEND = Decider(solve)
