"""A roster again, with each person's table."""

import re
import warnings
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.sheets.headers import find_title, folded, tidy
from hdgmodel.formats.sheets.name_columns import NAME_IN_GAME, Names, find_name_columns, name_cell
from hdgmodel.formats.sheets.seating_list import COALITION, TABLE
from hdgmodel.formats.sheets.tables import Lines

from .people import Roster

PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,8}|-?(0|[1-9][0-9]{0,8})\.[0-9]{0,5}[1-9]")
"""A number that a spreadsheet shows as it was typed. 007 and 1.50 stay text."""


def roster_titles(roster: Roster, added: Sequence[str]) -> list[str]:
    """A column that a reader would take for one of the added ones is kept under another title."""
    titles = list(roster.titles)
    for column, title in enumerate(titles):
        if folded(title) in added or find_title([title], [COALITION]):
            while folded(title) in map(folded, titles):
                title = f"earlier {title.strip()}"
            warnings.warn(
                f"the roster has a column {quoted(folded(titles[column]))}; the list keeps it as {quoted(title)}",
                stacklevel=2,
            )
            titles[column] = title
    return titles


def _shows_names(roster: Roster) -> bool:
    """Tells whether a reader finds everyone's name in the roster's own columns, in any order of the rows."""
    header = [folded(title) for title in roster.titles]
    rows = [list(map(str, person.row.cells)) for person in roster.people]  # A list has no merged cells.
    names = Names({person.name for person in roster.people}, is_workbook=True)
    try:
        columns = find_name_columns(header, rows, range(len(header)), names)
    except InputError:
        return False
    return all(tidy(name_cell(cells, columns)) == person.name for cells, person in zip(rows, roster.people))


def plan_rows(roster: Roster, tables: Sequence[Sequence[str]]) -> list[list[Any]]:
    table_of = {name: number for number, names in enumerate(tables, 1) for name in names}
    added = [TABLE] if _shows_names(roster) else [NAME_IN_GAME, TABLE]
    rows: list[list[Any]] = [[*map(Lines, roster_titles(roster, added)), *added]]
    for person in roster.people:
        cells = [Decimal(cell) if PLAIN_NUMBER.fullmatch(cell) else Lines(cell) for cell in person.row.cells]
        values = {NAME_IN_GAME: person.name, TABLE: table_of[person.name]}
        rows.append([*cells, *map(values.get, added)])
    return rows
