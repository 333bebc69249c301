"""Theorem 4: guess each type's worst and second-worst coalition, then pack coalitions by dynamic programming.

Only the ranks of the guesses matter, and they are narrowed as ranges. A guess is held as the coalitions that it allows.
The table is filled for every range: no packing ends the branch, and a deviation in a packing says where to split.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hdgmodel.model.points import Array
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .agent_types import Types
from .depth_first import walk
from .patterns import Packed, fits_densely, pack

NONTRIVIAL, ALL = range(2)
"""The two counts of coalitions that may be bounded: r and ℓ of the paper."""

FEW_COALITIONS = 1000
"""With more, splitting a guess is cheaper than adding r or ℓ to its patterns."""


class _Guess(NamedTuple):
    rows: Array  # the coalitions that it allows
    worst_above: dict[int, int]  # w of the paper: exactly one coalition seats this type worse than this rank
    bounds: tuple[int, ...]  # which of r and ℓ are in the patterns


class _Split(NamedTuple):
    kind: int
    rank: int


class _Node(NamedTuple):
    guess: _Guess
    packing: list[int]
    split: _Split | None  # None if the packing is stable and within the bounds


class _Packer:
    def __init__(self, job: Job) -> None:
        self.types = Types(job)
        self.agents = [kind.agents for kind in self.types.types]
        counts, stay, offer = self.types.table(bytes_each=200 + 50 * len(self.agents))
        # A coalition with every agent of a type has nobody of that type to tempt.
        offer = np.where(counts == self.agents, self.types.alone, offer)

        # Packings take large coalitions first. Fewer coalitions break fewer bounds and make fewer offers.
        order = np.argsort(-counts.sum(axis=1), kind="stable")
        self.counts = counts[order]
        self.stay = stay[order]
        self.offer = offer[order]
        self.sizes = self.counts.sum(axis=1)

        # What each coalition adds to r and to ℓ. A bound that cannot bind is never counted.
        game = job.game
        self.adds = np.column_stack([self.sizes > 1, self.sizes > 0])
        self.limits = [game.limits.max_nontrivial, game.limits.max_coalitions]
        most = [game.size // 2, game.size]
        self.binding = tuple(bound for bound in (NONTRIVIAL, ALL) if self.limits[bound] < most[bound])
        job.built(types=len(self.agents), coalitions=len(self.counts))

    def refinements(self, node: _Node) -> Iterator[_Node]:
        assert node.split is not None
        for guess in self._parts(node.guess, node.split):
            yield from self.packed(guess)

    def _parts(self, guess: _Guess, split: _Split) -> Iterator[_Guess]:
        """The branching step. No coalition seats a type worse than a rank while another offers it that rank."""
        kind, rank = split
        rows = guess.rows
        is_low = self.stay[rows, kind] > rank
        tempts = self.offer[rows, kind] <= rank
        # The worst coalition is no worse than the rank.
        yield guess._replace(rows=rows[~is_low])
        # It is worse, and no coalition tempts.
        yield guess._replace(rows=rows[~tempts])
        # It is worse, and it alone tempts. Then the second-worst coalition is no worse than the rank.
        yield guess._replace(rows=rows[is_low == tempts], worst_above=guess.worst_above | {kind: rank})

    def packed(self, guess: _Guess) -> Iterator[_Node]:
        """The guess with a packing, if it has one. Coalitions that cannot occur are not handed down."""
        guess = self._without_clashes(guess)
        while len(guess.rows) and (packed := self._pack(guess)):
            packing = guess.rows[packed.packing].tolist()
            guess = guess._replace(rows=guess.rows[packed.is_usable])
            split = self._split(guess, packing)

            # A bound makes the table many times larger, so it enters only after a packing has broken it.
            used = self.adds[packing].sum(axis=0)
            broken = tuple(bound for bound in self.binding if used[bound] > self.limits[bound])
            bounded = guess._replace(bounds=guess.bounds + broken)
            is_cheap = len(guess.rows) <= FEW_COALITIONS and self._is_dense(bounded)
            if not broken or (split and not is_cheap):
                yield _Node(guess, packing, split)
                return
            guess = bounded

    def _is_worst(self, guess: _Guess) -> Array:
        """For each coalition and each type of `worst_above`: whether it would be that type's one worst coalition."""
        return self.stay[guess.rows][:, list(guess.worst_above)] > list(guess.worst_above.values())

    def _without_clashes(self, guess: _Guess) -> _Guess:
        """What a coalition leaves, another must hold. Drops it if it has a deviation to or from every such holder."""
        while True:
            stay = self.stay[guess.rows]
            offer = self.offer[guess.rows]
            counts = self.counts[guess.rows]
            is_worst = self._is_worst(guess)
            holds = np.hstack([counts > 0, is_worst])
            leaves = np.hstack([counts < self.agents, ~is_worst])
            if not holds.any(axis=0).all():
                return guess._replace(rows=guess.rows[:0])

            clashes = np.zeros(len(guess.rows), bool)
            for holders, leavers in zip(holds.T, leaves.T):
                best_stay = stay[holders].min(axis=0)
                worst_offer = offer[holders].max(axis=0)
                # Only a type that every holder seats, or that every holder tempts, can clash with them all.
                seated = best_stay >= 0
                tempted = worst_offer < self.types.alone
                clashes |= leavers & (offer[:, seated] < best_stay[seated]).any(axis=1)
                clashes |= leavers & (stay[:, tempted] > worst_offer[tempted]).any(axis=1)
            if not clashes.any():
                return guess
            guess = guess._replace(rows=guess.rows[~clashes])

    def _is_dense(self, guess: _Guess) -> bool:
        limits = [self.limits[bound] for bound in guess.bounds]
        return fits_densely([1] * len(guess.worst_above) + self.agents + limits)

    def _pack(self, guess: _Guess) -> Packed | None:
        """The dynamic program, over the paper's patterns (w, a, r, ℓ)."""
        rows = guess.rows
        supply = [1] * len(guess.worst_above) + self.agents
        needs = np.hstack([self._is_worst(guess), self.counts[rows]])

        # A sparse table only shrinks by a bound, so it counts them all.
        is_dense = self._is_dense(guess)
        bounds = guess.bounds if is_dense else self.binding
        for bound in bounds:
            limit = self.limits[bound]
            adds = self.adds[rows, bound]
            if bound == ALL and not is_dense:
                # ℓ coalitions with room for σ each have ℓσ − n empty seats. Those run out sooner than ℓ does.
                room = int(self.sizes[rows].max())
                limit = limit * room - sum(self.agents)
                adds = room - self.sizes[rows]
            supply.append(limit)
            needs = np.column_stack([needs, adds])

        # A bound need not be used up: a spare row takes one unit of it and nothing else.
        spares = np.eye(len(bounds), len(supply), len(supply) - len(bounds), np.int64)
        packed = pack(supply, np.vstack([needs, spares]))
        if packed is None:
            return None
        return Packed([row for row in packed.packing if row < len(rows)], packed.is_usable[: len(rows)])

    def _split(self, guess: _Guess, packing: list[int]) -> _Split | None:
        """A type and a rank at which the packing has a deviation, if it has one."""
        stay = self.stay[packing]
        offer = self.offer[packing]
        # A member gets the best offer, unless its own coalition makes that one. Then it gets the second best.
        offers: Array = np.sort(np.vstack([offer, self.types.alone]), axis=0)
        best = offers[0]
        second = offers[1]
        from_elsewhere = np.where(offer == best, second, best)
        deviates = from_elsewhere < stay

        # Take the split that parts the most pairs of a low and a tempting coalition.
        pairs = {}
        for kind in np.flatnonzero(deviates.any(axis=0)).tolist():
            worst = np.where(deviates[:, kind], stay[:, kind], -1).argmax()
            ranks = np.arange(from_elsewhere[worst, kind], stay[worst, kind])
            low = len(guess.rows) - np.sort(self.stay[guess.rows, kind]).searchsorted(ranks, "right")
            tempting = np.sort(self.offer[guess.rows, kind]).searchsorted(ranks, "right")
            parted = low * tempting
            pairs[_Split(kind, int(ranks[parted.argmax()]))] = parted.max()
        return max(pairs, key=pairs.__getitem__, default=None)


def solve(job: Job) -> Verdict:
    packer = _Packer(job)
    for root in packer.packed(_Guess(np.arange(len(packer.counts)), {}, ())):
        for node in walk(root, packer.refinements):
            if node.split is None:
                copies = Counter(node.packing)
                return packer.types.seating((tuple(packer.counts[row].tolist()), copies[row]) for row in copies)
    return NO_OUTCOME


BACKEND = Decider(solve)
