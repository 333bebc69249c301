"""A roster again, with each person's table."""

import re
import warnings
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from hdgmodel.errors import quoted

from .headers import folded
from .people import Roster
from .tables import Lines

TABLE = "table"
PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,8}|-?(0|[1-9][0-9]{0,8})\.[0-9]{0,5}[1-9]")
"""One that a spreadsheet shows as it was typed. 007 and 1.50 stay text."""


def _titles(roster: Roster) -> list[str]:
    """A column that already has the name of the new one is kept under another."""
    titles = list(roster.titles)
    for column, title in enumerate(titles):
        if folded(title) == TABLE:
            while folded(title) in map(folded, titles):
                title = f"earlier {title.strip()}"
            titles[column] = title
            warnings.warn(f"the roster has a column {TABLE!r}; the list keeps it as {quoted(title)}", stacklevel=2)
    return [*titles, TABLE]


def plan_rows(roster: Roster, tables: Sequence[Sequence[str]]) -> list[list[Any]]:
    table_of = {name: number for number, names in enumerate(tables, 1) for name in names}
    rows: list[list[Any]] = [list(map(Lines, _titles(roster)))]
    for person in roster.people:
        cells = [Decimal(cell) if PLAIN_NUMBER.fullmatch(cell) else Lines(cell) for cell in person.row.cells]
        rows.append([*cells, table_of[person.name]])
    return rows
