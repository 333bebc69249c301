"""A set of partitions, and the five rules. No rule loses a partition that has at most `spare` deviators.

docs/methods/certificate-rules.md proves the rules, and calls `spare` k. Brackets give the shapes of arrays. Lower
ranks are better.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from .kinds import CANNOT_SIT, NO_OFFER, Array, Case, Kinds
from .steps import Rejected


def _where(keeps: Array, *arrays: Array) -> list[Array]:
    """The marked rows of each array."""
    return list(arrays) if keeps.all() else [array.compress(keeps, axis=0) for array in arrays]


@dataclass(frozen=True)
class Branch:
    kinds: Kinds
    case: Case
    spare: int
    """The partition has at most this number of deviators."""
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
        """[rows, classes] The offers of these kinds that the members of every other coalition hear."""
        offers: Array = self.kinds.offer.take(rows, axis=0)
        if self.case.only_pairs_join_the_lone:
            offers[self.kinds.heads[rows].sum(axis=1) == 1] = NO_OFFER
        return offers

    def _contentment(self) -> tuple[Array, Array]:
        """Who is content in each chosen coalition, [chosen, classes], and the best offer that a member of a further
        coalition hears, [classes]."""
        kinds, rows = self.kinds, self.rows
        alone = kinds.alone if self.case.may_be_alone else np.full_like(kinds.alone, NO_OFFER)
        offers = self._offers(rows)
        # Everyone hears the offer of being alone, so it stands twice and can be the second best as well.
        in_order: Array = np.sort(np.vstack([offers, alone, alone]), axis=0)
        best, second = in_order[0], in_order[1]
        heard = np.where(offers == best, second, best)  # A coalition does not tempt its own members.
        if self.case.only_pairs_join_the_lone:
            # `_offers` has left out the offers of lone agents, but the members of pairs do hear them.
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
        """The rows whose heads are left over, and after which the case's numbers of coalitions can be met."""
        game, case, chosen = self.kinds.game, self.case, self.kinds.heads[self.rows]

        # The heads [colors, rows], and what the partition has so far if the row is taken.
        by_color = self.kinds.heads.T.take(rows, axis=1)
        sizes = by_color.sum(axis=0)
        left = game.size - chosen.sum() - sizes
        coalitions, nontrivial = len(chosen) + 1, np.count_nonzero(chosen.sum(axis=1) > 1) + (sizes > 1)

        # The heads must be left over.
        keeps = (by_color <= (list(game.heads.values()) - chosen.sum(axis=0))[:, None]).all(axis=0)
        # Not too many coalitions if the rest form the largest ones, and not too few if they form the smallest.
        keeps &= coalitions - (-left // game.limits.max_size) <= case.coalitions[1]
        keeps &= coalitions + left // game.limits.min_size >= case.coalitions[0]
        # The same for coalitions of two or more: the rest may add none, or as many as they have pairs.
        keeps &= (nontrivial <= case.nontrivial[1]) & (nontrivial + left // 2 >= case.nontrivial[0])
        return np.asarray(rows[keeps])

    def pruned(self) -> Branch:
        """Prune: drops each candidate whose coming would break a bound, or make too many agents deviate."""
        kinds, agents, all_colors = self.kinds, self.kinds.agents, np.ones(len(self.kinds.game.heads))
        in_chosen, best = self._contentment()
        rows = self._within_bounds(self.candidates)
        content = kinds.stay.take(rows, axis=0) <= best

        # Empty seats [rows, colors], which only deviators could fill. First come the candidate's own.
        empty = np.maximum(0, kinds.heads.take(rows, axis=0) - content @ agents)
        keeps = empty @ all_colors <= self.spare
        # Without deviators, each color that is turned away needs a content agent who objects to it.
        if not self.spare and kinds.objects.size:
            keeps &= ((kinds.objects[rows] & content[:, None]).any(axis=2) | ~kinds.closed[rows]).all(axis=1)
        rows, empty = _where(keeps, rows, empty)

        # Then come those that its offer empties in each chosen kind. All copies have the same content classes.
        offers = self._offers(rows)
        for row, copies in reversed(Counter(self.chosen).items()):
            members = agents * in_chosen[self.chosen.index(row), :, None]
            empty += np.maximum(0, copies * kinds.heads[row] - (kinds.stay[row] <= offers) @ members)
            rows, empty, offers = _where(empty @ all_colors <= self.spare, rows, empty, offers)

        # Stranded agents: it offers them more than their best seat in a candidate or in a chosen coalition.
        stay = kinds.stay.take(rows, axis=0)
        new_seat = stay.min(axis=0, initial=CANNOT_SIT)
        old_seat = kinds.stay[self.rows].min(axis=0, initial=CANNOT_SIT, where=in_chosen)
        lured = offers < np.minimum(old_seat, np.where(new_seat <= best, new_seat, CANNOT_SIT))
        # They deviate unless they sit in the candidate, which needs them content and a seat free.
        stranded = np.maximum((lured & (stay > best)) @ agents, lured @ agents - kinds.heads[rows])

        # A stranded agent may be the one who fills an empty seat, so only the larger number counts for a color.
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

        # Pinned agents and their seats are left out, and each that is not content uses up one deviator.
        agents, seats, spare = (
            np.array([group.agents for group in game.classes]),
            kinds.heads[self.rows],
            self.spare,
        )
        for position, index in self.pinned:
            agents[index] -= 1
            seats[position, colors[index]] -= 1
            spare -= not in_chosen[position, index]

        # Two cases need no weights: the pins ask for too much, or nothing is left to seat the other agents.
        if spare < 0 or (agents < 0).any() or (seats < 0).any():
            return
        if not len(self.candidates) and seats.sum() != agents.sum():
            return

        # The load of each chosen coalition, then of each candidate: the most that it can weigh, if a deviator counts
        # with the lowest level of its color.
        heads = np.vstack([seats, kinds.heads[self.candidates]])
        content = np.vstack([in_chosen, kinds.stay[self.candidates] <= best])
        heaviest, spread = np.zeros(len(heads), np.int64), 0
        for color in range(len(game.heads)):
            levels = sorted({0} | (set(weights[colors == color].tolist()) - {0} or {-1}))
            # Every seat starts at the lowest level. It rises to the next if a content agent that heavy can fill it.
            heaviest += levels[0] * heads[:, color]
            spread = max(spread, levels[-1] - levels[0])
            for lower, level in pairwise(levels):
                (heavy,) = np.nonzero((colors == color) & (weights >= level))
                heaviest += (level - lower) * np.minimum(heads[:, color], content[:, heavy] @ agents[heavy])

        # The first condition: no candidate has a load above 0.
        if (heaviest[len(seats) :] > 0).any():
            first = self.candidates[np.argmax(heaviest[len(seats) :] > 0)]
            raise Rejected(f"the branch is not closed: a coalition of {kinds.heads[first].tolist()} was not ruled out")

        # The second: the agents outweigh the chosen coalitions, whatever the deviators add.
        total = sum(weight * int(agents[index]) for index, weight in weight_of.items())
        if total <= sum(heaviest[: len(seats)].tolist()) + spare * spread:
            raise Rejected("the branch is not closed: its coalitions can hold the weight of the agents")

    def refute_by_remainder(self, modulus: int, weight_of: dict[int, int]) -> None:
        """Divide: further coalitions weigh multiples of the modulus, but the weight left for them is no multiple."""
        kinds, game = self.kinds, self.kinds.game
        weights, colors = self._by_class(weight_of) % modulus, np.array(game.class_colors)
        in_chosen, best = self._contentment()

        # The remainder of each chosen coalition, then of each candidate. It must not depend on who sits there.
        heads = kinds.heads[np.concatenate([self.rows, self.candidates])]
        content = np.vstack([in_chosen, kinds.stay[self.candidates] <= best])
        held = np.zeros(len(heads), np.int64)
        for color in range(len(game.heads)):
            members = content & (colors == color)
            heaviest = np.where(members, weights, 0).max(axis=1)
            if self.spare or (members & (weights != heaviest[:, None])).any():
                raise Rejected("the branch is not closed: the weight of a coalition depends on who fills it")
            held = (held + heads[:, color] * heaviest) % modulus

        # No candidate may have a remainder, and the agents outside the chosen coalitions must have one.
        total = sum(weight * group.agents for weight, group in zip(weights.tolist(), game.classes))
        if held[len(self.chosen) :].any() or (total - int(held.sum())) % modulus == 0:
            raise Rejected("the branch is not closed: the remainders can add up")
