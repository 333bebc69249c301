"""The ranks that every class gives to many head counts at once, in exact integer arithmetic."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise, repeat
from typing import Annotated, Any

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.model.condition import RELATIONS, And, Comparison, Condition, Not, mentions_own
from hdgmodel.model.game import AgentClass, Game
from hdgmodel.model.palette import OWN, Palette, Share
from hdgmodel.model.preference import ClosestOnTraits, ClosestOwnShare, ClosestTo, Preference, Ranking
from hdgmodel.solvers.shared.arrays import Array

LARGEST_IN_64_BITS: Annotated[int, Lowered(0)] = 2**62


def never(ranks: Array) -> int:
    """The rank that stands for "cannot sit here" and for "no offer"."""
    return int(np.iinfo(ranks.dtype).max)


def _exact(values: Array, largest: int) -> Array:
    """Python integers where 64 bits could overflow."""
    return values.astype(np.int64 if largest < LARGEST_IN_64_BITS else object)


def _dense(values: Array) -> Array:
    """Numbers the distinct values from 0 without gaps, in their order."""
    return np.unique(values, return_inverse=True)[1]


class Ranker:
    """Ranks many *points*, which are the head counts of coalitions. Unless it says otherwise, an array is by point."""

    def __init__(self, game: Game, points: Array, colors: Sequence[str] = ()) -> None:
        """`points[point, column]` counts the heads of these `colors`, or of all of the game's. No point is empty."""
        self.game = game
        self.points = points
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
            # Ranks must stay clear of `never`. Close their gaps, and widen the table only if that is not enough.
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
            return self._own_share(preference, color)
        if isinstance(preference, ClosestTo):
            return self._closest_to(preference)
        if isinstance(preference, ClosestOnTraits):
            if preference not in self._by_traits:
                self._by_traits[preference] = self._traits(preference)
            return self._by_traits[preference]
        return self._sorted_by_asking(preference, color)

    def _own_share(self, preference: ClosestOwnShare, color: str) -> Array:
        """Orders |count / size - ideal|, once for each distinct share."""
        counts, sizes, share_at = self._distinct_shares(color)
        numerator, denominator = preference.ideal
        bound = denominator * self.largest**3
        counts = _exact(counts, bound)
        sizes = _exact(sizes, bound)
        distance = abs(counts * denominator - numerator * sizes)
        return self._order(distance, sizes)[share_at]

    def _closest_to(self, preference: ClosestTo) -> Array:
        """Orders the distances from the ideal. Each is twice what the ideal's colors lack of their shares."""
        bound = preference.total * self.largest**3
        sizes = _exact(self.sizes, bound)
        lack = np.zeros_like(sizes)
        for name, weight in preference.ideal:
            heads = _exact(self._heads(name), bound)
            lack += np.maximum(0, weight * sizes - preference.total * heads)
        return self._order(lack, sizes)

    def _traits(self, preference: ClosestOnTraits) -> Array:
        """Works like `_closest_to`, over the values of all traits in the place of colors."""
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
        """Ranks the fractions numerator / size."""
        # Different fractions with denominators up to S differ by at least 1/S², so this floor keeps them apart.
        return _dense(numerators * self.largest**2 // sizes)

    def _distinct_shares(self, color: str) -> tuple[Array, Array, Array]:
        """Returns the numerators and the denominators of the color's distinct shares, and which each point has."""
        if color not in self._shares:
            heads = self._heads(color)
            divisor = np.gcd(heads, self.sizes)

            # A share in lowest terms is coded as one number with two digits.
            base = self.largest + 1
            code_at = heads // divisor * base + self.sizes // divisor
            codes, share_at = np.unique(code_at, return_inverse=True)
            self._shares[color] = codes // base, codes % base, share_at
        return self._shares[color]

    @cached_property
    def _palettes(self) -> tuple[dict[Palette, int], Array]:
        """Returns an id for each distinct palette, and the id of each point's palette."""
        # A palette is in lowest terms, and sorted by the names of its colors.
        names = sorted(self.columns)
        reduced = self.points // np.gcd.reduce(self.points, axis=1, keepdims=True)
        reduced = reduced[:, [self.columns[name] for name in names]]

        # List the colors that are present in all points, one point after the other.
        rows, columns = np.nonzero(reduced)
        counts = reduced[rows, columns].tolist()
        parts = [(names[column], count) for column, count in zip(columns.tolist(), counts)]

        # Cut that list where each point ends.
        ends = np.cumsum(np.bincount(rows)).tolist()
        ids: dict[Palette, int] = {}
        id_at = [ids.setdefault(tuple(parts[start:end]), len(ids)) for start, end in pairwise([0, *ends])]
        return ids, np.array(id_at)

    def _ranking(self, ranking: Ranking, color: str) -> Array:
        """Gives each point the best tier that its palette, its share or a condition matches."""
        unmatched = np.iinfo(np.int64).max
        row = np.full(len(self.points), unmatched)

        def look_up(listed: Any, ids: dict[Any, int], id_at: Array) -> None:
            """Improves the row by the tiers of the listed palettes or shares."""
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
        """Works like `_truth`, but only once for a condition that does not mention the own color."""
        if id(condition) in self._truths:
            return self._truths[id(condition)]
        truth = self._truth(condition, color)
        if not mentions_own(condition):
            self._truths[id(condition)] = truth
        return truth

    def _truth(self, condition: Condition, color: str) -> Array:
        """Tells for each point whether it meets the condition, for an agent of this color."""
        if isinstance(condition, Comparison):
            return self._compare(condition, color)
        if isinstance(condition, Not):
            return ~self._truth(condition.part, color)
        needs_all = isinstance(condition, And)
        combine = np.logical_and if needs_all else np.logical_or
        truth = np.full(len(self.points), needs_all)
        for part in condition.parts:
            truth = combine(truth, self._truth(part, color))
        return truth

    def _compare(self, condition: Comparison, color: str) -> Array:
        weights = sum(abs(weight) for _, weight in condition.terms)
        bound = (abs(condition.constant) + weights) * self.largest

        # Take the right side from the left. Shares are multiplied by the size, which turns them into heads.
        is_share = condition.measure == "share"
        factor = self.sizes if is_share else np.ones_like(self.sizes)
        total = -condition.constant * _exact(factor, bound)
        for name, weight in condition.terms:
            heads = self._heads(color if name == OWN else name)
            measured = heads if is_share else np.minimum(heads, 1)
            total = total + weight * _exact(measured, bound)
        return np.asarray(RELATIONS[condition.relation](total, 0), dtype=bool)

    def _sorted_by_asking(self, preference: Preference, color: str) -> Array:
        """Asks the preference about each distinct palette that has the color, and numbers the answers in order."""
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
    # Grow a tree with a level for each color. A node has a child for each number of heads that still fits.
    totals = np.zeros(1, np.int64)  # [node]: the heads on the path to it
    steps = []
    for heads in game.heads.values():
        children = np.minimum(heads, size - totals) + 1  # [node]
        first_child = np.cumsum(children) - children  # [node]
        parents = np.repeat(np.arange(len(totals), dtype=np.int32), children)  # [child]
        counts = (np.arange(len(parents)) - first_child[parents]).astype(np.int32)  # [child]: 0, 1, … among siblings
        totals = totals[parents] + counts
        steps.append((parents, counts))
    return vectors_along(steps)


def vectors_along(steps: list[tuple[Array, Array]]) -> Array:
    """The paths to the leaves of a tree. Each step has, for the nodes of one color, their parents and head counts."""
    leaves, _ = steps[-1]
    vectors = np.empty((len(leaves), len(steps)), np.int32)
    rows = np.arange(len(leaves))

    # Walk from all leaves up to the root at once.
    for column, (parents, counts) in reversed(list(enumerate(steps))):
        vectors[:, column] = counts[rows]
        rows = parents[rows]
    return vectors
