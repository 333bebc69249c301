"""Theorem 3: guess which types of coalition occur never, once or more often; an integer program counts the copies.

The program of a partial guess is a relaxation of all that lie below it, so it prunes them at once. A deviation in its
solution says what to guess next, and that guess is made for all types of coalition with the same fault.
"""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from hdgmodel.model.points import Array
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .agent_types import Types
from .copies_program import TOLERANCE, Branch, CopiesProgram
from .depth_first import walk


class _Fault(NamedTuple):
    """An agent of this type is offered this rank, while it sits in another coalition that it likes less."""

    kind: int
    rank: int


class _Guess(NamedTuple):
    branch: Branch
    needed: tuple[Array, ...]
    """At least one coalition comes from each of these sets."""
    settled: frozenset[_Fault] = frozenset()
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

    def widest(self, faults: set[_Fault], allowed: Array) -> _Fault:
        """Picks the fault whose two sides rule out the most. A coalition counts more if its members have few others."""
        holds = (self.counts > 0) & allowed[:, None]
        weights = (holds / holds.sum(axis=0) ** 2).sum(axis=1)
        return max(sorted(faults), key=lambda fault: prod(weights[side].sum() for side in self.sides(fault)))

    def narrowed(self, allowed: Array, needed: tuple[Array, ...]) -> Array | None:
        """Drops what clashes with every choice from a needed set. Returns None if such a set runs empty."""
        rows = np.flatnonzero(allowed)
        before = None
        while len(rows) != before:
            before = len(rows)
            stay = self.stay[rows]
            offer = self.offer[rows]
            kept = np.ones(len(rows), bool)
            for members in needed:
                inside = members[rows]
                choices = inside & kept
                if not choices.any():
                    return None
                lures_each = offer < stay[choices].min(axis=0)
                is_lured_by_each = offer[choices].max(axis=0) < stay
                # A member of the set may be the very choice, and no coalition clashes with itself.
                kept &= inside | ~(lures_each | is_lured_by_each).any(axis=1)
            rows = rows[kept]
        remaining = np.zeros_like(allowed)
        remaining[rows] = True
        return remaining

    def refinements(self, guess: _Guess) -> Iterator[_Guess]:
        """Runs the program of a guess. If its solution has a fault, yields the guesses that are rid of it."""
        allowed = self.narrowed(guess.branch.allowed, guess.needed)
        if allowed is None:
            return
        branch = Branch(allowed, guess.branch.once)
        proposed = self.program.fractional(branch)
        if proposed is None:
            return
        faults = self.faults(proposed) - guess.settled
        if not faults:
            copies = self.program.whole(branch)
            if copies is None:
                return
            faults = self.faults(copies)
            if not faults:
                self.stable_copies = copies
                yield guess
                return
        yield from self.split(guess._replace(branch=branch), self.widest(faults, allowed))

    def split(self, guess: _Guess, fault: _Fault) -> Iterator[_Guess]:
        """In a stable outcome, a low and a luring coalition can only be one and the same. That leaves three cases."""
        (allowed, once), needed, settled = guess
        low, luring = self.sides(fault)
        # No coalition is low.
        yield _Guess(Branch(allowed & ~low, once), needed, settled)
        # Some are low, and none lures.
        yield _Guess(Branch(allowed & ~luring, once), (*needed, low), settled)
        # One does both, and no other does either.
        both = low & luring
        yield _Guess(Branch(allowed & (low == luring), (*once, both)), (*needed, both), settled | {fault})


def solve(job: Job) -> Verdict:
    guesser = _Guesser(job)
    # Each type of agent needs a coalition that holds it.
    root = _Guess(Branch(np.ones(len(guesser.counts), bool)), needed=tuple(guesser.counts.T > 0))
    for _ in walk(root, guesser.refinements):
        if (copies := guesser.stable_copies) is not None:
            used = np.flatnonzero(copies)
            return guesser.types.seating(zip(map(tuple, guesser.counts[used].tolist()), copies[used].tolist()))
    return NO_OUTCOME


BACKEND = Decider(solve)
