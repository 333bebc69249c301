"""Gives every cell of a merged range the value that a workbook keeps in the first alone."""

import re
from collections import defaultdict
from typing import Any

MERGED_RANGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


class Copy(str):
    """A cell that has its value from the first one of its merged range."""


class FromLeft(Copy):
    """A copy outside the first column of its range."""


class FromAbove(Copy):
    """A copy in the first column of its range."""


class Merges:
    """The merged ranges of one sheet, whose rows must be passed to `filled` in order."""

    def __init__(self, sheet: Any) -> None:
        from openpyxl.utils import range_boundaries

        # openpyxl leaves the ranges out when it reads row by row.
        with sheet._get_source() as source:
            references = MERGED_RANGE.findall(source.read())
        self.starting_in: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for reference in references:
            left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference.decode()))
            self.starting_in[top].append((left - 1, right, bottom))
        self.open: list[tuple[range, int, int, str]] = []  # The columns, the top and bottom rows, and the value.

    def width(self) -> int:
        """Counts the cells that the ranges cover in the latest row."""
        return sum(len(columns) for columns, _, _, _ in self.open)

    def filled(self, number: int, cells: list[str]) -> list[str]:
        self.open = [merged for merged in self.open if merged[2] >= number]
        for start, stop, bottom in self.starting_in.pop(number, ()):
            if start < len(cells) and cells[start].strip():
                self.open.append((range(start, stop), number, bottom, cells[start]))

        # Under merged text, a row with nothing of its own only makes the one above taller. A lone text is a title.
        own = sum(bool(cell.strip()) for cell in cells) if self.open else 0
        has_text = any(any(map(str.isalpha, value)) for _, _, _, value in self.open)
        is_title = own == 1 and [top for _, top, _, _ in self.open] == [number]
        if has_text and (not own or is_title):
            return cells
        for columns, top, _, value in self.open:
            cells += [""] * (columns.stop - len(cells))
            cells[columns.start + 1 : columns.stop] = [FromLeft(value)] * (len(columns) - 1)
            if top < number:
                cells[columns.start] = FromAbove(value)
        return cells
