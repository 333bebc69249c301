"""The ranks that the classes of one color give in an own-color game, by a coalition's size and its own heads."""

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.points import Array
from hdgmodel.model.rank_table import rank_table

from .own_color import names_only_own_share

MOST_GRID_CELLS = 2**24
POINTS_PER_CALL = 500  # What a table costs however small it is.
ALONE = 0  # The row of a table for being alone,
PAIRED = 1  # and for being with one agent of another color.


class OwnRanks:
    """Asks only for what is needed, until that has cost as much as a grid of all sizes and heads would."""

    def __init__(self, game: Game, color: str, classes: list[int]) -> None:
        self.game = game
        self.classes = [game.classes[index] for index in classes]
        self.total = game.heads[color]
        largest = game.limits.max_size + 1 if game.limits.max_nontrivial else 2
        self.grid_shape = (largest + 1, min(self.total, largest) + 2)
        self.grid: Array | None = None
        self.asked = 0

        # It does not matter who the others are, so as few colors stand for them as can fill a coalition.
        # A preference that is written with own shares even takes more agents of one color than there are.
        is_by_form = all(map(names_only_own_share, self.classes))
        self.others: dict[str, int] = {}
        missing = largest
        for other, heads in game.heads.items():
            if other != color:
                self.others[other] = largest if is_by_form else heads
                missing -= self.others[other]
            if missing <= 0:
                break
        self.colors = [color, *self.others]

    def _ask(self, sizes: Array, heads: Array) -> Array:
        """Returns ranks by point and class, after the rows ALONE and PAIRED. Impossible points get any rank."""
        sizes = np.concatenate([[1, 2], sizes.ravel()]).clip(min=1)
        own = np.concatenate([[1, 1], heads.ravel()]).clip(1, np.minimum(sizes, self.total))
        columns = [own]
        missing = sizes - own
        for total in self.others.values():
            columns.append(np.minimum(missing, total))
            missing = missing - columns[-1]
        return rank_table(self.game, np.stack(columns, axis=1), self.colors, self.classes)

    def look_up(self, sizes: Array, heads: Array) -> tuple[Array, Array, Array]:
        """Returns a table of ranks, and its rows for being in each of these coalitions and for joining it."""
        height, width = self.grid_shape
        self.asked += POINTS_PER_CALL + 2 * heads.size
        is_due = height * width <= min(self.asked, MOST_GRID_CELLS // (len(self.classes) + 4 * len(self.colors)))
        if self.grid is None and is_due:
            self.grid = self._ask(*np.indices(self.grid_shape))
        if self.grid is not None:
            staying = 2 + sizes * width + heads
            return self.grid, staying, staying + width + 1
        table = self._ask(np.stack([sizes, sizes + 1]), np.stack([heads, heads + 1]))
        staying = 2 + np.arange(heads.size).reshape(heads.shape)
        return table, staying, staying + heads.size
