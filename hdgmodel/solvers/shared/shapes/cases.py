"""A case is a part of the stable outcomes, with the part of the table that they need. See docs/methods/probing.md."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.solvers.shared.arrays import Array

from .table import ShapeTable

HALVINGS = 7
"""The favorites that a split tries are a class's best half of the rows, its best quarter, and so on."""
LEAST_LOSS: Annotated[float, Lowered(0)] = 0.1
"""A split pays only if each of its two cases loses this share of the seats, in the geometric mean."""


@dataclass(frozen=True)
class ProbingCase:
    """Says what is known of some stable outcomes. It holds no ranks, so it is cheap to send to another process."""

    rows: Array  # [rows] The rows of the whole table that they may use.
    most: Array  # [rows] The most copies of each.
    worst: Array  # [classes] No agent sits at a worse rank.
    required: Array  # [sets, rows] Each outcome uses a row of each set.
    fits: Array | None = None  # [rows, rows] False if two rows cannot stand together. None until it is probed.

    @classmethod
    def whole(cls, table: ShapeTable) -> ProbingCase:
        """Returns the case that holds every stable outcome."""
        worst = np.full(len(table.color), table.never - 1, table.stay.dtype)
        return cls(np.arange(len(table)), table.most, worst, np.zeros((0, len(table)), bool))

    def __len__(self) -> int:
        return len(self.rows)

    def keeping(self, is_kept: Array) -> ProbingCase:
        """Returns the case with only the marked rows, or with none if they cannot meet a requirement."""
        if not self.required[:, is_kept].any(axis=1).all():
            is_kept = np.zeros_like(is_kept)
        fits = None if self.fits is None else self.fits[is_kept][:, is_kept]
        return ProbingCase(self.rows[is_kept], self.most[is_kept], self.worst, self.required[:, is_kept], fits)

    def with_fillable_rows(self, whole: ShapeTable) -> ProbingCase:
        """Returns the case with no more copies of each row than the seats that are left can fill."""
        table = self.part_of(whole)
        most = np.minimum(self.most, table.fillable_copies(table.stay < table.never))
        return replace(self, most=most).keeping(most > 0)

    def part_of(self, whole: ShapeTable) -> ShapeTable:
        """Returns the case's own table: its rows, without the seats that nobody takes."""
        table = whole.rows(self.rows)
        table.stay[table.stay > self.worst] = table.never
        return replace(table, most=self.most)


class Part(NamedTuple):
    """A table as an engine gets it, with what else is known about its rows."""

    table: ShapeTable
    required: Sequence[list[int]] = ()  # An outcome must use a row of each list.
    clashes: Sequence[list[int]] = ()  # For each row, the later rows that cannot stand beside it.

    @classmethod
    def of(cls, case: ProbingCase, whole: ShapeTable) -> Part:
        required = [np.flatnonzero(is_required).tolist() for is_required in case.required]
        clashing = () if case.fits is None else np.triu(~case.fits, 1)
        return cls(case.part_of(whole), required, [np.flatnonzero(marks).tolist() for marks in clashing])


def promised_ranks(table: ShapeTable) -> Array:
    """Returns, by row and class, the worst rank that an agent can have while the row is used.

    A member has its seat, and anyone else has at least the row's offer.
    """
    may_sit = table.stay < table.never
    return np.where(may_sit, np.maximum(table.stay, table.join), table.join)


def count_seats(table: ShapeTable) -> int:
    """Returns the pairs of a row and a class that may sit in it, which measure the size of a model."""
    return int(np.count_nonzero(table.stay < table.never))


def split(case: ProbingCase, table: ShapeTable) -> list[ProbingCase]:
    """Divides a case, whose own table is given, by whether some class's favorite rows are used (rule 7).

    It returns two cases that share no outcome, or nothing if no split makes both clearly smaller.
    """
    widths = np.unique(np.maximum(1, len(table) >> np.arange(1, HALVINGS + 1)))
    favorites = np.argsort(table.stay, axis=0, kind="stable")[: widths[-1]].T  # [classes, rows], best first
    seats_in_row = np.count_nonzero(table.stay < table.never, axis=1)

    # [classes, widths] If none of the favorites is used, their seats go.
    lost_if_unused = seats_in_row[favorites].cumsum(axis=1)[:, widths - 1]

    # [classes, widths, classes] If one is used, everyone has at least the worst that any of them promises.
    promised = promised_ranks(table)
    starts = [0, *widths[:-1]]
    worst = np.array([np.maximum.reduceat(promised[rows], starts) for rows in favorites])
    worst = np.maximum.accumulate(worst, axis=1)

    # [classes, widths] Then all worse seats go.
    lost_if_used = np.zeros(lost_if_unused.shape, np.int64)
    for index, stay in enumerate(table.stay.T):
        ranks = np.sort(stay[stay < table.never])
        lost_if_used += len(ranks) - np.searchsorted(ranks, worst[:, :, index], side="right")

    gain = np.sqrt(lost_if_unused * lost_if_used.astype(float))
    index, width = np.unravel_index(gain.argmax(), gain.shape)
    if gain[index, width] <= LEAST_LOSS * seats_in_row.sum():
        return []
    is_favorite = np.zeros(len(table), bool)
    is_favorite[favorites[index, : widths[width]]] = True
    unused = case.keeping(~is_favorite)
    used = replace(
        case, worst=np.minimum(case.worst, worst[index, width]), required=np.vstack([case.required, is_favorite])
    )
    return [unused, used]
