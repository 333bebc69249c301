"""Theorem 3: guess which types of coalition occur never, once or more often; an integer program counts the copies.

The program of a partial guess is a relaxation of all that lie below it, so it prunes them at once. A deviation in its
solution says what to guess next, and that guess is made for all types of coalition with the same fault.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hdgmodel.model.points import Array
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .agent_types import Types
from .copies_program import Branch, CopiesProgram
from .depth_first import walk

TOLERANCE = 1e-6


class _Fault(NamedTuple):
    """An agent of this type is offered this rank, while it sits in another coalition that it likes less."""

    kind: int
    rank: int


class _Guess(NamedTuple):
    branch: Branch
    settled: frozenset[_Fault]
    """The faults that the branch rules out by letting a set occur once. Fractions of copies may still show them."""


class _Guesser:
    def __init__(self, job: Job) -> None:
        self.types = Types(job)
        self.counts, self.stay, self.offer = self.types.table(bytes_each=2000)
        agents = [kind.agents for kind in self.types.types]
        self.program = CopiesProgram(self.counts, agents, job.game.limits)
        self.stable_copies: Array | None = None
        job.built(types=len(agents), variables=len(self.counts))

    def faults(self, copies: Array) -> set[_Fault]:
        """Lists the deviations among the coalitions that occur. Two copies of a type stand for any more."""
        used = np.concatenate([np.flatnonzero(copies > TOLERANCE), np.flatnonzero(copies > 1 + TOLERANCE)])
        if len(used) < 2:
            return set()
        stay = self.stay[used]
        offer = self.offer[used]
        # A coalition lures those who are worst off, unless they are its own. Then it lures the second worst.
        second, worst = np.sort(stay, axis=0)[-2:]
        rows, kinds = np.nonzero(offer < np.where(stay == worst, second, worst))
        return set(map(_Fault, kinds.tolist(), offer[rows, kinds].tolist()))

    def sides(self, fault: _Fault) -> tuple[Array, Array]:
        """The types of coalition that seat the type below the rank, and those that offer it the rank or better."""
        return self.stay[:, fault.kind] > fault.rank, self.offer[:, fault.kind] <= fault.rank

    def reach(self, fault: _Fault, allowed: Array) -> tuple[int, _Fault]:
        low, luring = self.sides(fault)
        return np.count_nonzero(low & allowed) * np.count_nonzero(luring & allowed), fault

    def refinements(self, guess: _Guess) -> Iterator[_Guess]:
        branch, settled = guess
        copies = self.program.fractional(branch)
        if copies is None:
            return
        faults = self.faults(copies) - settled
        if not faults:
            copies = self.program.whole(branch)
            if copies is None:
                return
            faults = self.faults(copies)
        if not faults:
            self.stable_copies = copies
            yield guess
            return
        yield from self.split(guess, max(faults, key=lambda fault: self.reach(fault, branch.allowed)))

    def split(self, guess: _Guess, fault: _Fault) -> Iterator[_Guess]:
        """In a stable outcome, a low and a luring coalition can only be one and the same. That leaves three cases."""
        (allowed, once), settled = guess
        low, luring = self.sides(fault)
        yield _Guess(Branch(allowed & ~low, once), settled)
        yield _Guess(Branch(allowed & ~luring, once), settled)
        both = allowed & low & luring
        yield _Guess(Branch(both | (allowed & ~low & ~luring), (*once, both)), settled | {fault})


def solve(job: Job) -> Verdict:
    guesser = _Guesser(job)
    root = _Guess(Branch(np.ones(len(guesser.counts), bool)), frozenset())
    for _ in walk(root, guesser.refinements):
        if (copies := guesser.stable_copies) is not None:
            used = np.flatnonzero(copies)
            return guesser.types.seating(zip(map(tuple, guesser.counts[used].tolist()), copies[used].tolist()))
    return NO_OUTCOME


BACKEND = Decider(solve)
