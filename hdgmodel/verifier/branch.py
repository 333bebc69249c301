"""A set of partitions, and the five rules. No rule loses a partition that has at most `spare` deviators."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from .kinds import CANNOT_SIT, NO_OFFER, Array, Case, Kinds
from .steps import Rejected


def _where(keeps: Array, *arrays: Array) -> list[Array]:
    return list(arrays) if keeps.all() else [array.compress(keeps, axis=0) for array in arrays]


@dataclass(frozen=True)
class Branch:
    kinds: Kinds
    case: Case
    spare: int
    """The most deviators."""
    chosen: tuple[int, ...]
    """The partition has a different coalition for each of these kinds."""
    candidates: Array
    """Its other coalitions are of these kinds."""
    pinned: frozenset[tuple[int, int]] = frozenset()
    """Pairs of a position in `chosen`, and a class that has an agent in that coalition."""

    @classmethod
    def root(cls, kinds: Kinds, case: Case, spare: int) -> Branch:
        return cls(kinds, case, spare, (), np.arange(len(kinds.heads)))

    @property
    def rows(self) -> Array:
        return np.array(self.chosen, int)

    def _offers(self, rows: Array) -> Array:
        """Those that the members of every other coalition hear."""
        offers: Array = self.kinds.offer.take(rows, axis=0)
        if self.case.only_pairs_join_the_lone:
            offers[self.kinds.heads[rows].sum(axis=1) == 1] = NO_OFFER
        return offers

    def _contentment(self) -> tuple[Array, Array]:
        """By chosen coalition and class: whether a member could stay. And each class's best offer to the others."""
        kinds, rows = self.kinds, self.rows
        alone = kinds.alone if self.case.may_be_alone else np.full_like(kinds.alone, NO_OFFER)
        offers = self._offers(rows)
        in_order: Array = np.sort(np.vstack([offers, alone, alone]), axis=0)
        best, second = in_order[0], in_order[1]
        heard = np.where(offers == best, second, best)  # A coalition does not tempt its own members.
        if self.case.only_pairs_join_the_lone:
            sizes = kinds.heads[rows].sum(axis=1)
            of_the_lone = kinds.offer[rows][sizes == 1].min(axis=0, initial=NO_OFFER)
            heard[sizes == 2] = np.minimum(heard[sizes == 2], of_the_lone)
        return kinds.stay[rows] <= heard, best

    def without_and_with(self, heads: tuple[int, ...], closed: tuple[int, ...]) -> list[Branch]:
        """Take: a partition has no further coalition of this kind, or it has one."""
        row = self.kinds.row_of.get((heads, closed))
        if row is None:
            raise Rejected(f"no coalition of this game has the head counts {list(heads[:30])} and these vetoes")
        without = replace(self, candidates=self.candidates[self.candidates != row])
        return [without, replace(self, chosen=(*self.chosen, row))]

    def by_vetoer(self, position: int, color: int) -> Iterator[Branch]:
        """Veto: a coalition that turns a color away holds an agent of some class that objects."""
        kinds = self.kinds
        if position >= len(self.chosen) or color not in np.flatnonzero(kinds.closed[self.chosen[position]]):
            raise Rejected("no such coalition turns this color away")
        row = self.chosen[position]
        classes = np.flatnonzero(kinds.objects[row, color] & (kinds.stay[row] < CANNOT_SIT)).tolist()
        return (replace(self, pinned=self.pinned | {(position, index)}) for index in reversed(classes))

    def _within_bounds(self, rows: Array) -> Array:
        game, case, chosen = self.kinds.game, self.case, self.kinds.heads[self.rows]
        by_color = self.kinds.heads.T.take(rows, axis=1)
        sizes = by_color.sum(axis=0)
        left = game.size - chosen.sum() - sizes
        coalitions, nontrivial = len(chosen) + 1, np.count_nonzero(chosen.sum(axis=1) > 1) + (sizes > 1)
        keeps = (by_color <= (list(game.heads.values()) - chosen.sum(axis=0))[:, None]).all(axis=0)
        keeps &= coalitions - (-left // game.limits.max_size) <= case.coalitions[1]
        keeps &= coalitions + left // game.limits.min_size >= case.coalitions[0]
        keeps &= (nontrivial <= case.nontrivial[1]) & (nontrivial + left // 2 >= case.nontrivial[0])
        return np.asarray(rows[keeps])

    def pruned(self) -> Branch:
        """Prune: drops each candidate whose coming would break a bound, or make too many agents deviate."""
        kinds, agents, all_colors = self.kinds, self.kinds.agents, np.ones(len(self.kinds.game.heads))
        in_chosen, best = self._contentment()
        rows = self._within_bounds(self.candidates)
        content = kinds.stay.take(rows, axis=0) <= best
        # By candidate and color, the seats that only deviators could fill: its own, then those of the chosen.
        empty = np.maximum(0, kinds.heads.take(rows, axis=0) - content @ agents)
        keeps = empty @ all_colors <= self.spare
        if not self.spare and kinds.objects.size:
            keeps &= ((kinds.objects[rows] & content[:, None]).any(axis=2) | ~kinds.closed[rows]).all(axis=1)
        rows, empty = _where(keeps, rows, empty)
        offers = self._offers(rows)
        for row, copies in reversed(Counter(self.chosen).items()):
            members = agents * in_chosen[self.chosen.index(row), :, None]
            empty += np.maximum(0, copies * kinds.heads[row] - (kinds.stay[row] <= offers) @ members)
            rows, empty, offers = _where(empty @ all_colors <= self.spare, rows, empty, offers)
        # The agents to whom it offers more than any seat that they could still have.
        stay = kinds.stay.take(rows, axis=0)
        new_seat = stay.min(axis=0, initial=CANNOT_SIT)
        old_seat = kinds.stay[self.rows].min(axis=0, initial=CANNOT_SIT, where=in_chosen)
        lured = offers < np.minimum(old_seat, np.where(new_seat <= best, new_seat, CANNOT_SIT))
        stranded = np.maximum((lured & (stay > best)) @ agents, lured @ agents - kinds.heads[rows])
        return replace(self, candidates=rows[np.maximum(empty, stranded) @ all_colors <= self.spare])

    def _by_class(self, weight_of: dict[int, int]) -> Array:
        weights = np.zeros(len(self.kinds.game.classes), np.int64)
        if max(weight_of, default=0) >= len(weights):
            raise Rejected(f"the game has no class {max(weight_of)}")
        weights[list(weight_of)] = list(weight_of.values())
        return weights

    def refute_by_weight(self, weight_of: dict[int, int]) -> None:
        """Close: the agents weigh more than the coalitions can hold, so the branch has no partition."""
        kinds, game = self.kinds, self.kinds.game
        weights, colors = self._by_class(weight_of), np.array(game.class_colors)
        in_chosen, best = self._contentment()
        agents, seats, spare = (
            np.array([group.agents for group in game.classes]),
            kinds.heads[self.rows],
            self.spare,
        )
        for position, index in self.pinned:
            agents[index] -= 1
            seats[position, colors[index]] -= 1
            spare -= not in_chosen[position, index]
        if spare < 0 or (agents < 0).any() or (seats < 0).any():
            return
        if not len(self.candidates) and seats.sum() != agents.sum():
            return
        # The most that each coalition can weigh, if a deviator counts with the lowest level of its color.
        heads = np.vstack([seats, kinds.heads[self.candidates]])
        content = np.vstack([in_chosen, kinds.stay[self.candidates] <= best])
        heaviest, spread = np.zeros(len(heads), np.int64), 0
        for color in range(len(game.heads)):
            levels = sorted({0} | (set(weights[colors == color].tolist()) - {0} or {-1}))
            heaviest += levels[0] * heads[:, color]
            spread = max(spread, levels[-1] - levels[0])
            for lower, level in pairwise(levels):
                (heavy,) = np.nonzero((colors == color) & (weights >= level))
                heaviest += (level - lower) * np.minimum(heads[:, color], content[:, heavy] @ agents[heavy])
        if (heaviest[len(seats) :] > 0).any():
            first = self.candidates[np.argmax(heaviest[len(seats) :] > 0)]
            raise Rejected(f"the branch is not closed: a coalition of {kinds.heads[first].tolist()} was not ruled out")
        total = sum(weight * int(agents[index]) for index, weight in weight_of.items())
        if total <= sum(heaviest[: len(seats)].tolist()) + spare * spread:
            raise Rejected("the branch is not closed: its coalitions can hold the weight of the agents")

    def refute_by_remainder(self, modulus: int, weight_of: dict[int, int]) -> None:
        """Divide: further coalitions weigh multiples of the modulus, and the weight that is left for them is none."""
        kinds, game = self.kinds, self.kinds.game
        weights, colors = self._by_class(weight_of) % modulus, np.array(game.class_colors)
        in_chosen, best = self._contentment()
        heads = kinds.heads[np.concatenate([self.rows, self.candidates])]
        content = np.vstack([in_chosen, kinds.stay[self.candidates] <= best])
        held = np.zeros(len(heads), np.int64)
        for color in range(len(game.heads)):
            members = content & (colors == color)
            heaviest = np.where(members, weights, 0).max(axis=1)
            if self.spare or (members & (weights != heaviest[:, None])).any():
                raise Rejected("the branch is not closed: the weight of a coalition depends on who fills it")
            held = (held + heads[:, color] * heaviest) % modulus
        total = sum(weight * group.agents for weight, group in zip(weights.tolist(), game.classes))
        if held[len(self.chosen) :].any() or (total - int(held.sum())) % modulus == 0:
            raise Rejected("the branch is not closed: the remainders can add up")
