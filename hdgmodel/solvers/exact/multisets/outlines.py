"""An outline stands for the multisets of shapes that split the same blocks of agents into coalitions."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.rows import Row, rows_of_table
from hdgmodel.solvers.shared.shapes.table import ShapeTable


class Block(NamedTuple):
    """The copies of these rows of a table together hold exactly a given number of agents."""

    rows: range
    agents: int


class Outline(NamedTuple):
    """A small table, each of whose rows is in one block. Seats that no stable outcome uses may be left out of it."""

    table: ShapeTable
    blocks: list[Block]

    @property
    def is_one_multiset(self) -> bool:
        """Whether every row needs all of its copies. Then the table has exactly the seats in which a class stays."""
        return int(self.table.most @ self.table.sizes) == self.table.game.size


def _with_content_seats(table: ShapeTable, copies: Array) -> ShapeTable:
    """The table without the seats that a class would leave for an offer of these copies, or to be alone."""
    # Find each class's two best offers. Being alone counts twice, so that there always are two.
    from_copies = np.repeat(table.join, np.minimum(copies, 2), axis=0)
    offers = np.vstack([from_copies, table.alone, table.alone])  # [offers, classes]
    best, second = np.partition(offers, 1, axis=0)[:2]

    # A member does not hear the offer of its own coalition.
    is_own_offer = (table.join == best) & (copies > 0)[:, None]
    best_elsewhere = np.where(is_own_offer, second, best)  # [rows, classes]
    return _keeping_seats(table, table.stay <= best_elsewhere)


def _keeping_seats(table: ShapeTable, is_kept: Array) -> ShapeTable:
    stay = table.stay.copy()
    stay[~is_kept] = table.never
    return replace(table, stay=stay)


def _table_at(table: ShapeTable, copies: Array) -> ShapeTable:
    """The chosen rows, with their exact copies as `most` and only the classes that would stay in them."""
    chosen = replace(table, most=copies).rows(copies > 0)
    return _with_content_seats(chosen, chosen.most)


def outline_at(table: ShapeTable, copies: Array) -> Outline:
    """The outline of the one multiset that has these copies of each row."""
    chosen = _table_at(table, copies)
    agents = (chosen.most * chosen.sizes).tolist()
    return Outline(chosen, [Block(range(row, row + 1), agents[row]) for row in range(len(chosen))])


def outline_of(table: ShapeTable, blocks: list[Block]) -> Outline | None:
    """The outline of all splits of the blocks. None if a quick look shows that none of them is stable."""
    # Whatever its split, a block makes everyone outside it an offer as good as the worst of its rows'.
    worst = np.tile(table.alone, (len(table), 1))  # [rows, classes]
    for block in blocks:
        is_outside = np.ones(len(table), bool)
        is_outside[block.rows] = False
        certain_offer = table.join[block.rows].max(axis=0)
        worst[is_outside] = np.minimum(worst[is_outside], certain_offer)
    outline = Outline(_keeping_seats(table, table.stay <= worst), blocks)
    if outline.is_one_multiset:
        outline = Outline(_with_content_seats(table, table.most), blocks)

    has_seat = (outline.table.stay < table.never).any(axis=0)
    has_room = all(table.most[block.rows] @ table.sizes[block.rows] >= block.agents for block in blocks)
    return outline if has_seat.all() and has_room else None


def _keeps_bounds(table: ShapeTable, copies: Array) -> bool:
    limits = table.game.limits
    return bool(copies.sum() <= limits.max_coalitions and copies[table.sizes > 1].sum() <= limits.max_nontrivial)


class _Splitter:
    """Lists the splits of an outline's blocks, depth first and in the order of the rows."""

    def __init__(self, outline: Outline) -> None:
        self.table = outline.table
        self.blocks = outline.blocks
        self.sizes = outline.table.sizes.tolist()
        self.most = outline.table.most.tolist()
        self.copies = np.zeros(len(outline.table), np.int64)

        # Bit k of `sums_after[row]` says that copies of the block's later rows can hold exactly k agents.
        self.sums_after = [1] * len(self.table)
        for block in self.blocks:
            sums = 1
            for row in reversed(block.rows):
                self.sums_after[row] = sums
                for _ in range(self.most[row]):
                    sums |= sums << self.sizes[row]
                sums &= (2 << block.agents) - 1

    def _might_be_stable(self, last_row: int, block: Block, left: int) -> bool:
        """Whether the copies so far keep the bounds, could each be filled, and leave every class a seat."""
        table = self.table
        if not _keeps_bounds(table, self.copies):
            return False

        # The rows that count are the chosen ones, and the later ones that still fit.
        is_possible = self.copies > 0
        rest_of_block = slice(last_row + 1, block.rows.stop)
        is_possible[rest_of_block] = table.sizes[rest_of_block] <= left
        is_possible[block.rows.stop :] = True
        copies = self.copies[is_possible]
        possible = _with_content_seats(table.rows(is_possible), copies)
        is_content = possible.stay < table.never
        return bool(is_content.any(axis=0).all() and (possible.fillable_copies(is_content) >= copies).all())

    def from_block(self, position: int) -> Iterator[Array]:
        """Yields the copies of all rows, for each way to split this block and the later ones."""
        if position == len(self.blocks):
            yield self.copies.copy()
        else:
            block = self.blocks[position]
            yield from self._from_row(position, block.rows.start, block.agents)

    def _from_row(self, position: int, first_row: int, left: int) -> Iterator[Array]:
        if not left:
            yield from self.from_block(position + 1)
            return
        block = self.blocks[position]
        for row in range(first_row, block.rows.stop):
            for copies in range(min(self.most[row], left // self.sizes[row]), 0, -1):
                rest = left - copies * self.sizes[row]
                self.copies[row] = copies
                if self.sums_after[row] >> rest & 1 and self._might_be_stable(row, block, rest):
                    yield from self._from_row(position, row + 1, rest)
            self.copies[row] = 0


def multisets_of(outline: Outline) -> Iterator[list[Row]]:
    """Yields each multiset that might be stable once, as rows with their exact copies and those who would stay."""
    if outline.is_one_multiset and _keeps_bounds(outline.table, outline.table.most):
        yield rows_of_table(outline.table)
        return
    for copies in _Splitter(outline).from_block(0):
        yield rows_of_table(_table_at(outline.table, copies))
