"""Reads a pandas DataFrame as a roster, and gives it back with each person's table."""

from collections.abc import Sequence
from typing import Any

from hdgmodel.floats import is_finite_float
from hdgmodel.formats.cells import frame_rows
from hdgmodel.formats.sheets.headers import Table
from hdgmodel.formats.sheets.seating_list import TABLE
from hdgmodel.formats.sheets.tables import Row

from .exports import only_people
from .people import Roster
from .plan_list import plan_rows, roster_titles

FIRST_ROW = 2
"""Rows are numbered as in a spreadsheet, below a header."""


def is_frame(value: object) -> bool:
    return hasattr(value, "iloc") and hasattr(value, "columns")


def _cell_text(value: object) -> str:
    """A column of whole numbers with a blank in it holds floats."""
    return str(value).removesuffix(".0") if is_finite_float(value) else str(value)


def frame_table(frame: Any) -> Table:
    """An index with a name counts as a column."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    rows = []
    for number, (values, blanks) in enumerate(zip(frame_rows(frame), frame.isna().to_numpy()), FIRST_ROW):
        rows.append(Row(number, ["" if is_blank else _cell_text(value) for value, is_blank in zip(values, blanks)]))
    filled = (row for row in rows if "".join(row.cells).strip())
    return only_people(Table(None, list(map(str, frame.columns)), [], filled))


def plan_frame(roster: Roster, tables: Sequence[Sequence[str]], frame: Any) -> Any:
    """Returns a copy of the frame with a column `table`. Without a frame, it has the cells of the file as text."""
    import pandas

    if frame is None:
        titles, *rows = plan_rows(roster, tables)
        return pandas.DataFrame([[*map(str, row[:-1]), row[-1]] for row in rows], columns=list(map(str, titles)))
    table_of = {name: number for number, names in enumerate(tables, 1) for name in names}
    by_row = {person.row.number: table_of[person.name] for person in roster.people}
    numbers = [by_row.get(FIRST_ROW + position) for position in range(len(frame))]
    renamed = {old: new for old, new in zip(roster.titles, roster_titles(roster, [TABLE])) if old != new}
    return frame.rename(columns=renamed).assign(**{TABLE: pandas.array(numbers, dtype="Int64")})
