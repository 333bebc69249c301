"""The ranks that every class gives to many head counts at once, in exact integer arithmetic."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdgmodel.model.condition import RELATIONS, And, Comparison, Condition, Not, mentions_own
from hdgmodel.model.game import AgentClass, Game
from hdgmodel.model.palette import OWN, Palette, Share
from hdgmodel.model.preference import ClosestOnTraits, ClosestOwnShare, ClosestTo, Preference, Ranking

Array = NDArray[Any]
LARGEST_IN_64_BITS = 2**62


def never(ranks: Array) -> int:
    """The rank that stands for "cannot sit here" and for "no offer"."""
    return int(np.iinfo(ranks.dtype).max)


def _exact(values: Array, largest: int) -> Array:
    """Python integers where 64 bits could overflow."""
    return values.astype(np.int64 if largest < LARGEST_IN_64_BITS else object)


def _dense(values: Array) -> Array:
    return np.unique(values, return_inverse=True)[1]


class Ranker:
    def __init__(self, game: Game, points: Array, colors: Sequence[str] = ()) -> None:
        """`points` has one row of head counts for each coalition to rank, and no empty row.

        Its columns are these `colors`, or all of the game's.
        """
        self.game, self.points = game, points
        self.columns = {name: column for column, name in enumerate(colors or game.heads)}
        self.sizes = points.sum(axis=1, dtype=np.int64)
        self.largest = int(self.sizes.max())
        self._shares: dict[str, tuple[Array, Array, Array]] = {}
        self._share_ids: dict[str, dict[Share, int]] = {}
        self._truths: dict[int, Array] = {}
        self._by_traits: dict[ClosestOnTraits, Array] = {}

    def table(self, classes: Sequence[AgentClass] = ()) -> Array:
        """Ranks by point and class. They mean something only where the class's color is present."""
        classes = classes or self.game.classes
        rows = np.empty((len(classes), len(self.points)), np.int16)
        for index, group in enumerate(classes):
            row = self._row(group.preference, group.color)
            if row.max() >= never(rows) - 1:
                row = _dense(row)
            if row.max() >= never(rows) - 1:
                rows = rows.astype(np.int32)
            rows[index] = row
        return np.ascontiguousarray(rows.T)

    def _heads(self, color: str) -> Array:
        position = self.columns.get(color)
        return np.zeros_like(self.sizes) if position is None else self.points[:, position].astype(np.int64)

    def _row(self, preference: Preference, color: str) -> Array:
        if isinstance(preference, Ranking):
            return self._ranking(preference, color)
        if isinstance(preference, ClosestOwnShare):
            counts, sizes, share_at = self._distinct_shares(color)
            numerator, denominator = preference.ideal
            counts, sizes = (_exact(values, denominator * self.largest**3) for values in (counts, sizes))
            return self._order(abs(counts * denominator - numerator * sizes), sizes)[share_at]
        if isinstance(preference, ClosestTo):
            bound = preference.total * self.largest**3
            sizes = _exact(self.sizes, bound)
            lack: Any = sum(
                np.maximum(0, weight * sizes - preference.total * _exact(self._heads(name), bound))
                for name, weight in preference.ideal
            )
            return self._order(lack, sizes)
        if isinstance(preference, ClosestOnTraits):
            if preference not in self._by_traits:
                self._by_traits[preference] = self._traits(preference)
            return self._by_traits[preference]
        return self._sorted_by_asking(preference, color)

    def _traits(self, preference: ClosestOnTraits) -> Array:
        bound = len(preference.traits) * preference.total * self.largest**3
        sizes = _exact(self.sizes, bound)
        lack = np.zeros_like(sizes)
        for value_of, weights in zip(preference.value_of, preference.weights):
            for value, weight in weights.items():
                columns = [column for name, column in self.columns.items() if value_of[name] == value]
                heads = _exact(self.points[:, columns].sum(axis=1, dtype=np.int64), bound)
                lack += np.maximum(0, weight * sizes - preference.total * heads)
        return self._order(lack, sizes)

    def _order(self, numerators: Array, sizes: Array) -> Array:
        # Different fractions with denominators up to S differ by at least 1/S², so this floor keeps them apart.
        return _dense(numerators * self.largest**2 // sizes)

    def _distinct_shares(self, color: str) -> tuple[Array, Array, Array]:
        if color not in self._shares:
            heads = self._heads(color)
            divisor = np.gcd(heads, self.sizes)
            codes, share_at = np.unique(
                heads // divisor * (self.largest + 1) + self.sizes // divisor, return_inverse=True
            )
            self._shares[color] = codes // (self.largest + 1), codes % (self.largest + 1), share_at
        return self._shares[color]

    @cached_property
    def _palettes(self) -> tuple[dict[Palette, int], Array]:
        reduced = self.points // np.gcd.reduce(self.points, axis=1, keepdims=True)
        names = list(self.columns)
        by_name = sorted(range(len(names)), key=names.__getitem__)
        reduced = reduced[:, by_name]
        rows, columns = np.nonzero(reduced)
        parts = [(names[by_name[c]], n) for c, n in zip(columns.tolist(), reduced[rows, columns].tolist())]
        ends = np.cumsum(np.bincount(rows)).tolist()
        ids: dict[Palette, int] = {}
        return ids, np.array([ids.setdefault(tuple(parts[a:b]), len(ids)) for a, b in zip([0, *ends], ends)])

    def _ranking(self, ranking: Ranking, color: str) -> Array:
        unmatched = np.iinfo(np.int64).max
        row = np.full(len(self.points), unmatched)

        def look_up(listed: Any, ids: dict[Any, int], id_at: Array) -> None:
            tiers = np.full(len(ids) + 1, unmatched)  # The last cell takes the items that no point has.
            positions = np.fromiter(map(ids.get, listed, repeat(len(ids))), np.int64, len(listed))
            tiers[positions] = np.fromiter(listed.values(), np.int64, len(listed))
            np.minimum(row, tiers[id_at], out=row)

        if ranking.palettes:
            look_up(ranking.palettes, *self._palettes)
        if ranking.by is not None:
            by = color if ranking.by == OWN else ranking.by
            counts, sizes, share_at = self._distinct_shares(by)
            if by not in self._share_ids:
                self._share_ids[by] = {share: i for i, share in enumerate(zip(counts.tolist(), sizes.tolist()))}
            look_up(ranking.shares, self._share_ids[by], share_at)
        for tier, condition in ranking.conditions:
            row[self._shared_truth(condition, color) & (row > tier)] = tier
        row[row == unmatched] = ranking.rest
        return row

    def _shared_truth(self, condition: Condition, color: str) -> Array:
        if id(condition) in self._truths:
            return self._truths[id(condition)]
        truth = self._truth(condition, color)
        if not mentions_own(condition):
            self._truths[id(condition)] = truth
        return truth

    def _truth(self, condition: Condition, color: str) -> Array:
        if isinstance(condition, Not):
            return ~self._truth(condition.part, color)
        if not isinstance(condition, Comparison):
            truth = np.full(len(self.points), isinstance(condition, And))
            for part in condition.parts:
                truth = (
                    truth & self._truth(part, color) if isinstance(condition, And) else truth | self._truth(part, color)
                )
            return truth
        bound = (abs(condition.constant) + sum(abs(weight) for _, weight in condition.terms)) * self.largest
        is_share = condition.measure == "share"
        total = -condition.constant * _exact(self.sizes if is_share else np.ones_like(self.sizes), bound)
        for name, weight in condition.terms:
            heads = self._heads(color if name == OWN else name)
            total = total + weight * _exact(heads if is_share else np.minimum(heads, 1), bound)
        return np.asarray(RELATIONS[condition.relation](total, 0), dtype=bool)

    def _sorted_by_asking(self, preference: Preference, color: str) -> Array:
        ids, palette_at = self._palettes
        numbered = ((dict(palette), number) for palette, number in ids.items())
        asked = [(preference.rank(heads, color), number) for heads, number in numbered if color in heads]
        asked.sort(key=lambda pair: pair[0])
        ranks = np.zeros(len(ids), np.int64)
        for (before, previous), (rank, current) in pairwise(asked):
            ranks[current] = ranks[previous] + (before < rank)
        return ranks[palette_at]


def all_vectors(game: Game, size: int) -> Array:
    """All head counts of at most this size, the empty one first, in lexicographic order."""
    totals, steps = np.zeros(1, np.int64), []
    for heads in game.heads.values():
        choices = np.minimum(heads, size - totals) + 1
        parents = np.repeat(np.arange(len(totals), dtype=np.int32), choices)
        counts = (np.arange(len(parents)) - (np.cumsum(choices) - choices)[parents]).astype(np.int32)
        totals = totals[parents] + counts
        steps.append((parents, counts))
    return vectors_along(steps)


def vectors_along(steps: list[tuple[Array, Array]]) -> Array:
    """The paths to the leaves of a tree. Each step has, for the nodes of one color, their parents and head counts."""
    leaves, _ = steps[-1]
    vectors, rows = np.empty((len(leaves), len(steps)), np.int32), np.arange(len(leaves))
    for column, (parents, counts) in reversed(list(enumerate(steps))):
        vectors[:, column], rows = counts[rows], parents[rows]
    return vectors
