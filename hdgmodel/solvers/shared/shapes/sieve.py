"""Lists the shapes in which each color, taken by itself, allows its head count at that size."""

import numpy as np

from hdgmodel.model.rank_table import vectors_along
from hdgmodel.solvers.shared.arrays import Array

from .sizing import COUNTLESS


class Sieve:
    """Holds, by color, size and heads of that color, whether a shape may have them."""

    def __init__(self, allows: Array) -> None:
        self.allows = allows

        # Skip the sizes that the colors cannot reach even with their largest head counts.
        largest_heads = allows.shape[2] - 1 - allows[:, :, ::-1].argmax(axis=2)  # [colors, sizes]
        is_reached = largest_heads.sum(axis=0) >= np.arange(allows.shape[1])
        self._falling_sizes = np.flatnonzero(is_reached)[:0:-1].tolist()

    def _ways(self, size: int) -> list[Array]:
        """For each color, and past the last: in how many ways the colors from there on fill each number of seats."""
        ways = [np.eye(1, size + 1)[0]]
        for allows in self.allows[::-1, size, : size + 1]:
            ways.append(np.minimum(np.convolve(ways[-1], allows)[: size + 1], COUNTLESS))
        return ways[::-1]

    def count_shapes(self) -> int:
        """Returns the number of shapes, without listing them."""
        return min(COUNTLESS, sum(int(self._ways(size)[0][size]) for size in self._falling_sizes))

    def _shapes_of_size(self, size: int) -> Array:
        """In lexicographic order. A head count is taken only if the later colors can fill the rest."""
        left = np.array([size])
        steps = []
        for allows, ways in zip(self.allows[:, size], self._ways(size)[1:]):
            allowed = np.flatnonzero(allows)
            distinct_left, node_at = np.unique(left, return_inverse=True)
            rest = distinct_left[:, None] - allowed
            fits = (rest >= 0) & (ways[np.maximum(rest, 0)] > 0)
            parents, choices = np.nonzero(fits[node_at])
            counts = allowed[choices]
            left = left[parents] - counts
            steps.append((parents, counts))
        return vectors_along(steps)

    def shapes(self) -> Array:
        """Returns the heads by shape and color, for the largest shapes first."""
        no_shapes = np.zeros((0, len(self.allows)), np.int32)
        return np.concatenate([no_shapes, *map(self._shapes_of_size, self._falling_sizes)])
