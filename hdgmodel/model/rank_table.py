"""Lists head counts, and builds the table of the ranks that the classes of a game give to them."""

from collections.abc import Sequence

import numpy as np

from .game import AgentClass, Game
from .points import Array, Points, exact
from .preference import Preference, Ranks


def never(ranks: Array) -> int:
    """Returns the rank that stands for "cannot sit here" and for "no offer"."""
    return int(np.iinfo(ranks.dtype).max)


def _dense(values: Array) -> Array:
    """Numbers the distinct values from 0 without gaps, in their order."""
    return np.unique(values, return_inverse=True)[1]


def _whole_numbers(ranks: Ranks, largest: int) -> Array:
    """Returns a number for each point, with the order and the ties of the ranks."""
    if ranks.sizes is None:
        return ranks.numerators[ranks.at]

    # Different fractions with denominators up to S differ by at least 1/S², so this floor keeps them apart.
    most = max(1, int(abs(ranks.numerators).max(initial=0)))
    numerators = exact(ranks.numerators, most * largest**2)
    return _dense(numerators * largest**2 // ranks.sizes)[ranks.at]


def rank_table(game: Game, heads: Array, colors: Sequence[str] = (), classes: Sequence[AgentClass] = ()) -> Array:
    """Returns small whole numbers by point and class. Of two points, a class prefers the one with the smaller number.

    A number means something only where the class's color is present, and only beside others of the same table.

    Args:
        game: It may have any kinds of preference.
        heads: `heads[point, column]` counts the agents of a color. No point is empty.
        colors: The color of each column, if they are not those of `game.heads`.
        classes: The classes to ask, if not all of the game's.
    """
    points = Points(heads, colors or list(game.heads))
    classes = classes or game.classes
    rows = np.empty((len(classes), len(heads)), np.int16)
    first_holder: dict[Preference, int] = {}
    for index, group in enumerate(classes):
        # Classes can share a row. But without a formula, a row covers only the points that have one color.
        preference = group.preference
        is_shared = preference.is_same_for_all_colors and preference.has_formula
        if is_shared and first_holder.setdefault(preference, index) < index:
            rows[index] = rows[first_holder[preference]]
            continue
        row = _whole_numbers(preference.ranks(points, group.color), points.largest)

        # Ranks must stay clear of `never`. Close their gaps, and widen the table only if that is not enough.
        if row.max(initial=0) >= never(rows) - 1:
            row = _dense(row)
        if row.max(initial=0) >= never(rows) - 1:
            rows = rows.astype(np.int32)
        rows[index] = row
    return np.ascontiguousarray(rows.T)


def all_vectors(game: Game, size: int) -> Array:
    """Lists all head counts of at most this size, the empty one first, in lexicographic order."""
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
    """Lists the paths to the leaves of a tree. Each step has the parents and head counts of the nodes of one color."""
    leaves, _ = steps[-1]
    vectors = np.empty((len(leaves), len(steps)), np.int32)
    rows = np.arange(len(leaves))

    # Walk from all leaves up to the root at once.
    for column, (parents, counts) in reversed(list(enumerate(steps))):
        vectors[:, column] = counts[rows]
        rows = parents[rows]
    return vectors
