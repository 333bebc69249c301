"""Gives each person of a roster a name that nobody else has."""

import re
import warnings
from bisect import bisect_left
from collections.abc import Collection, Sequence

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.lookalikes import skeleton
from hdgmodel.formats.sheets.headers import (
    NAME_TITLES,
    Table,
    first_and_last_name,
    folded,
    joined_name,
    split_titles,
    tidy,
)
from hdgmodel.formats.sheets.tables import ERROR_CELL, Row
from hdgmodel.text import listed

NAME_LIKE_TITLE = re.compile(r"name|^(first|last|nom|person|guest|student|participant|attendee|member|who)")


def _comparable(name: str) -> str:
    return " ".join(name.casefold().split())


def _tells_apart(rows: list[Row], column: int) -> bool:
    return len({_comparable(tidy(row.cells[column])) for row in rows}) == len(rows)


class Namer:
    def __init__(self, table: Table, rows: list[Row], titles: Sequence[str], keep_blank: bool) -> None:
        self.table = table
        self.rows = rows
        self.keep_blank = keep_blank
        self.is_default = not titles
        self.pair = first_and_last_name(table.header)
        self.titles = split_titles(titles, table.header) or self.default_titles()
        # Columns that were only guessed to be the names must not stop an import.
        self.is_guess = self.is_default and bool(self.pair) and self.titles == self.pair
        find = table.header.index if self.is_guess else table.column
        self.columns = [find(title) for title in self.titles]
        self.rows_by_name: dict[str, int] = {}
        self.made_up: list[str] = []

    def default_titles(self) -> list[str]:
        """A name or id column comes first, since saved results and programs know the people by it."""
        single = next((title for title in NAME_TITLES if title in self.table.header), None)
        if single is None or (self.pair and not _tells_apart(self.rows, self.table.column(single))):
            return self.pair
        return [single]

    def typed_name(self, row: Row) -> str:
        for title, column in zip(self.titles, self.columns):
            text = tidy(row.cells[column])
            if ERROR_CELL.fullmatch(text):
                if self.is_guess:
                    return ""
                raise InputError(f"the column {quoted(title)} holds {text}")
        name = joined_name(row.cells, self.columns)
        if self.columns and not (name or self.keep_blank or self.is_guess):
            place = f"the column {quoted(self.titles[0])}" if len(self.titles) == 1 else "every name column"
            raise InputError(f"{place} is blank; fill it in, or keep the person with --keep-blank")
        return name

    def name(self, row: Row) -> str:
        """To be called once for each row, in order."""
        typed = self.typed_name(row)
        name = typed or f"person {len(self.rows_by_name) + 1}"
        if self.is_guess and _comparable(name) in self.rows_by_name:
            self.refuse_second_response(name, row)
            name = f"{name} (row {row.number})"
        first = self.rows_by_name.setdefault(_comparable(name), row.number)
        if first != row.number:
            raise InputError(f"the name {quoted(name)} is also in row {first}; tell the two apart")
        if self.columns and name != typed:
            self.made_up.append(f"row {row.number} is called {quoted(name)}")
        return name

    def refuse_second_response(self, name: str, row: Row) -> None:
        """Two rows with one name and one e-mail address may be one person who has answered twice."""
        first = self.rows[bisect_left(self.rows, self.rows_by_name[_comparable(name)], key=lambda row: row.number)]
        if any("@" in cell and folded(cell) == folded(other) for cell, other in zip(row.cells, first.cells)):
            raise InputError(
                f"{quoted(name)} is also in row {first.number}, with the same address; "
                "if it is one person, delete a row, and if not, tell the two apart"
            )

    def warn_of_made_up_names(self) -> None:
        if self.made_up:
            named = listed(self.made_up[:10], len(self.made_up), ", ")
            warnings.warn(f"some names are blank or repeated, so {named}", stacklevel=2)

    def seems_to_hold_names(self, column: int) -> bool:
        """Whatever its title and language, a column of words that nearly all differ may be the names."""
        words = {row.cells[column] for row in self.rows if any(map(str.isalpha, row.cells[column]))}
        return len(words) > max(1, 0.7 * len(self.rows))

    def warn_of_unused_names(self, answers: Collection[int | None]) -> None:
        if not self.is_default or self.is_guess or self.titles == ["full name"]:
            return
        spare = {
            column: title
            for column, title in enumerate(self.table.header)
            if column not in answers and column not in self.columns
        }
        by_title = [title for title in spare.values() if NAME_LIKE_TITLE.search(skeleton(title))]
        if self.pair and all(self.table.header.index(title) not in answers for title in self.pair):
            better = self.pair
        elif self.titles == ["name"]:
            return
        elif self.titles or by_title:
            better = by_title[:1]
        else:
            better = [title for column, title in spare.items() if self.seems_to_hold_names(column)][:1]
        if not better:
            return
        state = f"named by the column {quoted(self.titles[0])}" if self.titles else "numbered"
        option = f"--name {' '.join(map(quoted, better))}" if all(better) else "--name, once their column has a title"
        warnings.warn(f"people are {state}; for their names, use {option}", stacklevel=2)
