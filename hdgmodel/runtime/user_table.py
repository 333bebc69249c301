"""A game as plain numbers, for users' own encodings. Unlike the solvers' tables, it leaves no shape out."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.game import AgentClass, Game
from hdgmodel.model.points import Array
from hdgmodel.model.rank_table import all_vectors, rank_table
from hdgmodel.solvers.shared.shapes.sizing import REMEDY, count_vectors

MOST_AGENTS = 10**7
MOST_SHAPES = 10**6
MOST_NUMBERS = 2 * 10**7
"""In `shapes` and `ranks` together."""
NO_RANK = -1


class NamedClass(NamedTuple):
    """Interchangeable agents. The name of an entry is there once for each of its agents."""

    color: str
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Table:
    """What `hdgmodel.table` returns."""

    colors: tuple[str, ...]
    classes: tuple[NamedClass, ...]
    shapes: Array  # [shape, color]
    ranks: Array  # [class, shape]


def _require_room(game: Game, size: int) -> None:
    if game.size > MOST_AGENTS:
        raise NotApplicable(f"the table is too large: it names every agent, and there are more than {MOST_AGENTS:,}")
    most_shapes = min(MOST_SHAPES, MOST_NUMBERS // (len(game.heads) + len(game.classes)))
    if count_vectors(game, size) > most_shapes:
        raise NotApplicable(
            f"the table is too large: coalitions of up to {size:,} agents have more than {most_shapes:,} shapes, "
            f"which is the most for these colors and classes; {REMEDY}, or lower it"
        )


def _named(group: AgentClass) -> NamedClass:
    return NamedClass(group.color, tuple(entry.name for entry in group.entries for _ in range(entry.agents)))


def table_of(game: Game) -> Table:
    # An agent may think of joining a coalition that is full.
    size = min(game.size, game.limits.max_size + 1)
    _require_room(game, size)
    shapes = all_vectors(game, size)[1:]  # The first is the empty one.
    raw_ranks = rank_table(game, shapes)

    # Raw ranks have gaps, may be negative, and mean nothing where the color is absent.
    ranks = np.full((len(game.classes), len(shapes)), NO_RANK, np.int64)
    for index, color in enumerate(game.class_colors):
        has_color = shapes[:, color] > 0
        ranks[index, has_color] = np.unique(raw_ranks[has_color, index], return_inverse=True)[1]
    return Table(game.present_colors, tuple(map(_named, game.classes)), shapes.astype(np.int64), ranks)
