"""Columns: the rows that all classes of a color rank alike share one number of seats for each class."""

from collections import defaultdict, deque
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hdgmodel.model.game import Game

from .pools import Pool
from .rows import Row
from .table import ShapeTable

FEWEST_ROWS = 2
"""A column of fewer rows would save no variable."""


class Column(NamedTuple):
    """Holds the seats of one color in several rows, for the agents to whom it is all the same in which they sit."""

    color: int
    positions: list[int]  # the rows
    row: Row  # The first of them, with the classes that sit in the column. Their ranks and costs hold for all.


def tempted_members(table: ShapeTable) -> list[set[int]]:
    """Returns for each row the classes that would rather join a second copy of it than sit in the first."""
    return [set(np.flatnonzero(marks).tolist()) for marks in table.join < table.stay]


def pool_in_columns(
    game: Game, rows: Sequence[Row], tempted: Sequence[Container[int]]
) -> tuple[list[Row], list[Column]]:
    """Returns the rows with only the seats that they keep for themselves, and the columns that have the others.

    A row keeps the seats of agents whom a constraint names, and of the classes in `tempted[position]`. The row's own
    offer beats their seat, so they stay only if they sit in its only copy. A row that owes a veto keeps all seats.
    """
    named = {game.class_of[name] for name in game.named_agents}

    # Find the rows whose seats of one color are open to the same classes, at the same ranks.
    alike = defaultdict(list)
    for position, row in enumerate(rows):
        if row.owed or row.members:
            continue
        ranks = defaultdict(list)
        for index, rank in row.stay.items():
            if index not in named:
                ranks[game.class_colors[index]].append((index, rank))
        for color, ranked_classes in ranks.items():
            alike[color, tuple(ranked_classes)].append(position)

    rows = list(rows)
    columns = []
    for (color, of_color), positions in alike.items():
        if len(positions) < FEWEST_ROWS:
            continue
        # A class whom every row tempts has no use for the column.
        shared = {index: rank for index, rank in of_color if not all(index in tempted[k] for k in positions)}
        columns.append(Column(color, positions, replace(rows[positions[0]], stay=shared)))
        for position in positions:
            stay = rows[position].stay
            kept = {index: rank for index, rank in stay.items() if index not in shared or index in tempted[position]}
            rows[position] = replace(rows[position], stay=kept)
    return rows, columns


def deal_columns(
    game: Game, pools: Mapping[int, Pool], seated: Iterable[tuple[Column, Mapping[int, int]]]
) -> list[Pool]:
    """Returns the pools of the rows in use, with their empty seats filled by the agents who sit in columns."""
    seats = {position: defaultdict(int, pool.seats) for position, pool in pools.items()}
    for column, agents in seated:
        waiting = deque(agents.items())
        for position in filter(pools.__contains__, column.positions):
            pool = pools[position]
            taken = sum(count for index, count in pool.seats.items() if game.class_colors[index] == column.color)
            empty = pool.heads[column.color] * pool.copies - taken
            while empty > 0:
                index, count = waiting.popleft()
                seats[position][index] += min(count, empty)
                if count > empty:
                    waiting.appendleft((index, count - empty))
                empty -= count
    return [pool._replace(seats=dict(seats[position])) for position, pool in pools.items()]
