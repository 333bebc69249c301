"""Narrowing by distances, for `closest_to` games. It lists only the shapes that enough agents could accept.

Distances are floats. Each comparison is loosened by `MARGIN` towards keeping a shape.
"""

from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.shared.arrays import Array

from ..sieve import Sieve
from ..sizing import REMEDY
from .narrowing import MOST_CELLS_OF_ENVY, cap_by_blocker

MARGIN = 1e-9
"""It is far above the rounding error of a sum of a few dozen shares, which stays below 1e-13."""
CELLS_PER_BLOCK: Annotated[int, Lowered(1)] = 2**18


def has_distances(game: Game) -> bool:
    """Tells whether every agent has an ideal, and the classes are few enough to compare each pair of them."""
    return game.preference_kinds <= {ClosestTo, ClosestOwnShare} and len(game.classes) ** 2 <= MOST_CELLS_OF_ENVY // 8


class _Ideals:
    """Holds the ideals of all classes.

    Attributes:
        shares: `shares[index, color]` is the class's ideal share. One more column adds up the colors without agents.
        counts: `counts[index, color]` tells whether that share counts in the class's distance.
    """

    def __init__(self, game: Game) -> None:
        self.game = game
        self.colors = np.array(game.class_colors)
        self.agents = np.array([group.agents for group in game.classes], np.int64)
        self.shares = np.zeros((len(game.classes), len(game.heads) + 1))
        self.counts = np.zeros(self.shares.shape, bool)
        for index, (color, group) in enumerate(zip(game.class_colors, game.classes)):
            preference = group.preference
            if isinstance(preference, ClosestOwnShare):
                numerator, denominator = preference.ideal
                self.shares[index, color] = numerator / denominator
                self.counts[index, color] = True
            else:
                assert isinstance(preference, ClosestTo)
                weights = [preference.weights.get(name, 0) for name in game.heads]
                weights.append(preference.total - sum(weights))
                self.shares[index] = [weight / preference.total for weight in weights]
                self.counts[index] = True
        self.sees_all_colors = self.counts.all(axis=1)

    def distances(self, shares: Array, classes: Array | slice = slice(None)) -> Array:
        """Returns, by point and class, how far a point with these shares is from the class's ideal."""
        ideals = self.shares[classes]
        distances = np.zeros((len(shares), len(ideals)))
        for column, counts in enumerate(self.counts[classes].T):
            if counts.any():
                distances += abs(shares[:, [column]] - ideals[:, column]) * counts
        return distances


def _shares(heads: Array) -> Array:
    """Returns the shares of each shape, with a last one of 0 for the colors without agents."""
    return np.pad(heads / heads.sum(axis=1, keepdims=True), ((0, 0), (0, 1)))


def _farthest(ideals: _Ideals, blockers: Array, excused: frozenset[int]) -> Array:
    """Returns for each class a distance that none of its agents exceeds in the strict core."""
    game = ideals.game
    colors = ideals.colors

    # [partner, class] The triangle inequality holds between two classes that measure distances alike.
    measure_alike = (ideals.counts[:, None] == ideals.counts).all(axis=2)
    apart = np.where(measure_alike, ideals.distances(ideals.shares), np.inf)

    # [partner, class] A seat that is nearer to the partner than this has an agent of the class's color.
    without_color = np.where(colors[:, None] == colors, np.inf, 2 * ideals.shares[:, colors])

    farthest = np.full(len(colors), np.inf)
    affordable = blockers[: MOST_CELLS_OF_ENVY // len(colors) ** 2]
    for heads, distances in zip(affordable, ideals.distances(_shares(affordable))):
        has_color = distances[:, None] + MARGIN < without_color
        envied = np.where(has_color, distances[:, None] + apart, np.inf)
        np.fill_diagonal(envied, 0)

        # Whoever has the blocker as its ideal is always willing. Only exact numbers can tell.
        named_heads = {name: count for name, count in zip(game.heads, heads.tolist()) if count}
        is_member = heads[colors] > 0
        for partner in np.flatnonzero(is_member & (distances < MARGIN)):
            group = game.classes[partner]
            if group.preference.rank(named_heads, group.color) == 0:
                envied[partner] = 0

        own = np.where(is_member, distances, np.inf)
        farthest = np.minimum(farthest, cap_by_blocker(game, heads, own, envied))
    farthest[list(excused)] = np.inf
    return farthest + MARGIN


def _sieve(ideals: _Ideals, farthest: Array) -> Sieve:
    """Allows a color only the head counts that it can fill with agents who are near enough in their own share."""
    game = ideals.game
    largest = largest_size(game)
    extent = (largest + 1, min(largest, max(game.heads.values())) + 1)
    require_memory(extent[0] * extent[1] * (60 + len(game.heads)), "the table of shapes", REMEDY)
    sizes, heads = np.indices(extent)
    shares = heads / np.maximum(sizes, 1)

    # What one color lacks, the others have too much of. So a difference in one share counts twice among all colors.
    reach = np.where(ideals.sees_all_colors, farthest / 2, farthest)
    allows = []
    for color in range(len(game.heads)):
        classes = ideals.colors == color
        ideal = ideals.shares[classes, color]
        agents = ideals.agents[classes]
        reached = _agents_up_to(ideal - reach[classes], agents, shares)
        passed = _agents_up_to(ideal + reach[classes], agents, shares)
        allows.append(reached - passed >= heads)
    return Sieve(np.array(allows))


def _agents_up_to(marks: Array, agents: Array, shares: Array) -> Array:
    """Returns for each share the agents of the classes whose mark is at most that share."""
    order = np.argsort(marks)
    running_total = np.append(0, np.cumsum(agents[order]))
    return np.asarray(running_total[np.searchsorted(marks[order], shares, side="right")])


def _fillable(ideals: _Ideals, farthest: Array, shapes: Array) -> Array:
    """Returns the shapes that each color can fill with agents who are near enough in their whole distance."""
    for color in range(shapes.shape[1]):
        classes = np.flatnonzero(ideals.colors == color)
        kept = []
        for block in np.array_split(shapes, 1 + len(shapes) * len(classes) // CELLS_PER_BLOCK):
            is_near = ideals.distances(_shares(block), classes) <= farthest[classes]
            willing = np.einsum("kg,g->k", is_near, ideals.agents[classes])
            kept.append(block[willing >= block[:, color]])
        shapes = np.concatenate(kept)
    return shapes


def near_shapes(game: Game, blockers: Array, excused: frozenset[int]) -> Array:
    """Returns heads by shape and color. They include every shape that an outcome in the strict core has."""
    ideals = _Ideals(game)
    farthest = _farthest(ideals, blockers, excused)
    sieve = _sieve(ideals, farthest)
    require_memory(sieve.count_shapes() * 24 * len(game.heads), "the list of shapes", REMEDY)
    shapes = sieve.shapes()
    return _fillable(ideals, farthest, shapes) if ideals.sees_all_colors.any() else shapes
