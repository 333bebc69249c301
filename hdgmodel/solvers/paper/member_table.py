"""The ranks of all head counts that a coalition of Lemma 1 can have, for games in which they are few."""

import numpy as np

from hdgmodel.machine.memory import memory_budget
from hdgmodel.model.game import Game
from hdgmodel.model.points import Array
from hdgmodel.model.rank_table import all_vectors, never, rank_table

from .asking import at_most_vectors

MOST_CELLS = 30_000_000
MOST_CELLS_TO_ASK = 200_000  # Without a formula, each cell is a call of a Python function.
BYTES_PER_CELL = 40
MOST_SEATS = 250  # Each seat is a step of the branching. A head count also has to fit into a byte.
MOST_COLORS = 100  # `at_most_vectors` counts no further.


def is_worth_a_table(game: Game) -> bool:
    """Whether the table is quick to build, and the seats in coalitions of two or more are few."""
    _, max_size, _, max_nontrivial = game.limits
    seats = min(game.size, max(1, max_nontrivial) * max_size)
    if seats > MOST_SEATS or len(game.heads) > MOST_COLORS:
        return False
    cells = at_most_vectors(list(game.heads.values()), max_size + 1) * len(game.classes)
    has_formulas = all(group.preference.has_formula for group in game.classes)
    return cells <= (MOST_CELLS if has_formulas else MOST_CELLS_TO_ASK) and cells * BYTES_PER_CELL <= memory_budget()


def _rows_with_one_more(vectors: Array, rows: Array) -> Array:
    """By row and color, where the vector with one more head is. It is row 0 if the game has no further such agent."""
    # As strings of bytes, the vectors are sorted.
    colors = vectors.shape[1]
    words = vectors.astype(np.uint8).view(f"V{colors}").ravel()
    result = np.empty((len(rows), colors), np.int64)
    for color in range(colors):
        grown = vectors[rows].astype(np.uint8)
        grown[:, color] += 1
        wanted = grown.view(words.dtype).ravel()
        found = np.searchsorted(words, wanted) % len(words)
        result[:, color] = np.where(words[found] == wanted, found, 0)
    return result


class MemberTable:
    """A *shape* is the head counts of a coalition of two or more. Here the classes are sorted by color."""

    def __init__(self, game: Game, individual: bool) -> None:
        min_size, max_size, _, _ = game.limits
        self.individual = individual
        self.classes = np.argsort(game.class_colors, kind="stable")  # [class]: its index in the game
        self.color = np.array(game.class_colors)[self.classes]  # [class]
        self.agents = np.array([game.classes[index].agents for index in self.classes])  # [class]
        self.totals = np.array(list(game.heads.values()))  # [color]
        self._first_class = np.searchsorted(self.color, np.arange(len(self.totals)))  # [color]

        # A deviation may exceed the largest size by one. Row 0, the empty vector, stands for "no such coalition".
        vectors = all_vectors(game, max_size + 1)
        ranks = rank_table(game, vectors[1:], classes=[game.classes[index] for index in self.classes])
        self.never = never(ranks)
        self._ranks = np.vstack([np.full_like(ranks[0], self.never), ranks])
        self._ranks[(vectors == 0)[:, self.color]] = self.never
        everyone = np.arange(len(self.classes))

        # What lone agents think, and what they offer.
        sizes = vectors.sum(axis=1)
        units = np.flatnonzero(sizes == 1)[::-1]  # [color]
        pairs = _rows_with_one_more(vectors, units)  # [host's color, guest's color]
        self.alone = self._ranks[units[self.color], everyone]  # [class]
        self.lone_offer = self._ranks[pairs[:, self.color], everyone]  # [host's color, class]
        self.lone_accepts = (self.lone_offer <= self.alone) | (not individual)  # [guest's color, class]

        # The same for the shapes.
        rows = np.flatnonzero((max(2, min_size) <= sizes) & (sizes <= max_size))
        self._grown = _rows_with_one_more(vectors, rows)  # [shape, color]
        self.heads = vectors[rows].astype(np.int64)  # [shape, color]
        self.sizes = sizes[rows]  # [shape]
        self.rank = self._ranks[rows]  # [shape, class]
        self.offer = self._ranks[self._grown[:, self.color], everyone]  # [shape, class]
        self.sure_offer = self._offers_without_veto() if individual else self.offer  # [shape, class]

    def by_color(self, numbers: Array) -> Array:
        """Adds up the last axis, which goes by class."""
        return np.add.reduceat(numbers, self._first_class, axis=-1, dtype=np.int64)

    def objections(self, shapes: Array) -> Array:
        """By shape, color and class: whether a member of the class would veto a newcomer of the color."""
        objects: Array = self._ranks[self._grown[shapes]] > self.rank[shapes][:, None]
        return objects & self.individual

    def _offers_without_veto(self) -> Array:
        """The offers that stand whoever the members are, given that none of them would rather be alone."""
        stays = self.rank <= self.alone
        may_veto = np.empty(self.heads.shape, bool)
        for color in range(len(self.totals)):
            may_veto[:, color] = (stays & (self._ranks[self._grown[:, color]] > self.rank)).any(axis=1)
        return np.where(may_veto[:, self.color], self.never, self.offer)
