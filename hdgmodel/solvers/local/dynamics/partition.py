"""A partition with the head counts of its coalitions. Local search changes it in place."""

from collections import Counter
from collections.abc import Callable, Sequence
from random import Random

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game, Limits
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.sizes import sizes_within
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.text import agents_text, heads_text, plain

from .scores import HeadCounts

Rows = dict[int, Array]
"""For some rows of a partition, the number of members from each class."""


def table_shape(game: Game) -> tuple[int, int]:
    """A row for each coalition and one for the empty coalition, and a column for each class."""
    return game.limits.max_coalitions + 1, len(game.classes)


def require_room(game: Game, tables: int) -> None:
    rows, columns = table_shape(game)
    require_memory(60 * tables * rows * columns, "the table of offers", "set max_coalitions")


def any_member(members: Array, random: Random) -> int:
    return int(random.choice(np.flatnonzero(members).tolist()))


def draw_start(game: Game, random: Random, restart: int) -> tuple[int, int]:
    """The number of coalitions to start with, and the smallest one that better responses may join."""
    agents = game.size
    min_size = game.limits.min_size
    max_size = game.limits.max_size
    if restart % 3 and min_size == 1:
        # Many stable outcomes are a few large coalitions and agents who are alone. Plain dynamics never gets
        # there, because lone agents pair up, so these runs pass over the small targets.
        fewest_coalitions = -(-agents // max_size)
        coalitions = min(agents, fewest_coalitions + random.randrange(3))
        return coalitions, max(2, max_size // 16)

    # The size is drawn evenly on a logarithmic scale.
    size = min_size * (max_size / min_size) ** random.random()
    return round(agents / size), 0


def starting_sizes(game: Game, coalitions: int, limits: Limits | None = None) -> list[int]:
    """Returns nearly equal sizes for this number of coalitions. If those break a bound, it returns any that do not.

    `limits` may narrow the game's bounds.
    """
    limits = limits or game.limits
    min_size, max_size, max_coalitions, max_nontrivial = limits
    size, larger = divmod(game.size, coalitions)
    sizes = [size + 1] * larger + [size] * (coalitions - larger)
    nontrivial = sum(size > 1 for size in sizes)
    if min_size <= size and sizes[0] <= max_size and coalitions <= max_coalitions and nontrivial <= max_nontrivial:
        return sizes
    return [size for size, copies in (sizes_within(limits, game.size) or {}).items() for _ in range(copies)]


class Partition:
    """The coalitions are the first `length` rows. The rows after them are empty."""

    def __init__(self, game: Game, coalitions: Sequence[Sequence[int]]) -> None:
        """Each coalition lists the classes of its agents."""
        self.game = game
        self.color = np.array(game.class_colors)  # [classes]
        rows, columns = table_shape(game)
        self.members = np.zeros((rows, columns), np.int64)  # [rows, classes]
        self.sizes = np.zeros(rows, np.int64)
        self.hashes = np.zeros(rows, np.int64)
        self.heads: list[HeadCounts] = [()] * rows
        self.length = len(coalitions)
        for row, agents in enumerate(coalitions):
            self._set(row, np.bincount(agents, minlength=columns))

    @classmethod
    def at_random(cls, game: Game, random: Random, coalitions: int) -> "Partition":
        agents = game.agent_classes()
        random.shuffle(agents)
        return cls(game, [[agents.pop() for _ in range(size)] for size in starting_sizes(game, coalitions)])

    @classmethod
    def of(cls, game: Game, seating: Seating) -> "Partition":
        return cls(
            game, [list(Counter(dict(members)).elements()) for members, copies in seating for _ in range(copies)]
        )

    def snapshot(self) -> Callable[[], Seating]:
        """Copies the partition. The function that it returns turns the copy into a seating."""
        members = self.members[: self.length].copy()
        return lambda: seating_of(({index: row[index] for index in np.flatnonzero(row).tolist()}, 1) for row in members)

    def heads_of(self, members: Array) -> HeadCounts:
        return tuple(np.bincount(self.color, members, len(self.game.heads)).astype(int).tolist())

    def _set(self, row: int, members: Array) -> None:
        heads = self.heads[row] = self.heads_of(members)
        self.members[row] = members
        self.sizes[row] = sum(heads)
        self.hashes[row] = hash(members.tobytes())

    def rewrite(self, rows: Rows) -> Rows:
        """Sets these rows and closes the gaps. Returns what every row that changed held before."""
        before = {row: self.members[row].copy() for row in rows}
        for row, members in rows.items():
            self._set(row, members)
        self.length = max(self.length, max(rows) + 1)

        # The last coalition moves into each row that has become empty.
        for row in sorted(rows, reverse=True):
            if self.sizes[row]:
                continue
            self.length -= 1
            if row != self.length:
                last = self.members[self.length].copy()
                before.setdefault(self.length, last)
                self._set(row, last)
                self._set(self.length, np.zeros_like(last))
        return before

    @property
    def fingerprint(self) -> int:
        """A hash of the partition, whatever the order of its rows."""
        return int(self.hashes[: self.length].sum())

    @property
    def nontrivial(self) -> int:
        return int(np.count_nonzero(self.sizes[: self.length] > 1))

    def describe(self, members: Array) -> str:
        heads = {name: count for name, count in zip(self.game.heads, self.heads_of(members)) if count}
        names = self.game.agent_of_color
        return f"{{{agents_text(heads, names)}}}" if names else heads_text(heads)

    def who(self, index: int) -> str:
        group = self.game.classes[index]
        if self.game.agent_of_color:
            return plain(group.entries[0].name)
        equals = " or an equal" if group.agents > 1 else ""
        return f"{plain(group.entries[0].name)}{equals} ({plain(group.color)})"
