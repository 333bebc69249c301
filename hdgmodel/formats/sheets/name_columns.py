"""Finds the columns of a seating list that hold a game's names, and the name behind their cells."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.text import unescaped

from ..language.numbers import read_number
from .headers import FIRST_NAME_TITLES, LAST_NAME_TITLES, find_title, first_and_last_name, folded, joined_name, tidy
from .tables import unguarded

NAME_IN_GAME = "name in game"
# Titles are compared by their skeletons.
NAME_TITLES = ("name", "fullname", "id", "agent", "person", "guest", "guestname", "member", "student", "participant")
SAMPLE_ROWS = 200
SPELLED_ROWS = 10
MOST_JOINS = 200

Columns = tuple[int, ...]
Cells = list[str]


def _without_case_and_spaces(text: str) -> str:
    return folded(text).casefold().replace(" ", "")


def _as_number(text: str) -> Fraction | None:
    try:
        return read_number(text.replace(",", "."))
    except InputError:
        return None


def name_cell(cells: Cells, columns: Columns) -> str:
    """Joins the cells of a name. A single cell stays as it is, since a name in a game may have any spaces."""
    return cells[columns[0]] if len(columns) == 1 else joined_name(cells, columns)


class Names:
    """The names of a game, to be looked up by the cells that spell them."""

    def __init__(self, names: Collection[str], is_workbook: bool) -> None:
        self.known = names
        self.is_workbook = is_workbook

    def index(self, key: Callable[[str], Hashable]) -> dict[Hashable, list[str]]:
        names = defaultdict(list)
        for name in self.known:
            names[key(name)].append(name)
        return names

    @cached_property
    def by_letters(self) -> dict[Hashable, list[str]]:
        return self.index(_without_case_and_spaces)

    @cached_property
    def by_number(self) -> dict[Hashable, list[str]]:
        return self.index(_as_number)

    @cached_property
    def in_order(self) -> list[str]:
        return sorted(map(str, self.by_letters))

    def spellings(self, cells: Cells, columns: Columns) -> list[str]:
        """What the cells may have been before they were written, the likeliest first."""
        typed = [cells[column] for column in columns]
        bare = list(map(unguarded, typed))
        # Only in CSV does a leading apostrophe usually guard a formula.
        readings = [typed, bare] if self.is_workbook else [bare, typed]
        readings += [list(map(unescaped, parts)) for parts in readings]
        return list(dict.fromkeys(name_cell(parts, tuple(range(len(parts)))) for parts in readings))

    def matches(self, cells: Cells, columns: Columns) -> list[str]:
        """Returns the names that the cells may mean: exactly, else without case and spaces, else as a number."""
        spellings = self.spellings(cells, columns)
        for spelling in [*spellings, *map(tidy, spellings)]:
            if spelling in self.known:
                return [spelling]
        bare = name_cell(cells, columns).removeprefix("'")
        for spelling in [*spellings, bare]:
            if names := self.by_letters.get(_without_case_and_spaces(spelling)):
                return names
        number = _as_number(bare)
        return [] if number is None else self.by_number.get(number, [])

    def find(self, cells: Cells, columns: Columns) -> str:
        names = self.matches(cells, columns)
        cell = name_cell(cells, columns)
        if not names:
            raise InputError(unknown("agent", cell, self.known))
        if len(names) > 1:
            raise InputError(f"{quoted(cell)} could be {' or '.join(map(quoted, names[:5]))}; spell it as in the game")
        return names[0]

    def count_in(self, rows: Iterable[Cells], columns: Columns) -> int:
        """Counts different names, so that a column with everyone's host does not pass for the guests."""
        return len({name for cells in rows for name in self.matches(cells, columns)[:1]})

    def start_with(self, cells: Cells, columns: Columns) -> bool:
        for start in map(_without_case_and_spaces, self.spellings(cells, columns)):
            position = bisect_left(self.in_order, start)
            if position < len(self.in_order) and self.in_order[position].startswith(start):
                return True
        return False


def titled_choices(header: list[str]) -> list[Columns]:
    """The columns, single or in pairs, whose titles say that they hold names; the likeliest first."""
    singles = (find_title(header, [title]) for title in (*NAME_TITLES, *FIRST_NAME_TITLES, *LAST_NAME_TITLES))
    pair = first_and_last_name(header)
    choices = [[NAME_IN_GAME], pair, pair[::-1], *([title] for title in singles if title and title != "agents")]
    return [
        tuple(map(header.index, titles))
        for titles in choices
        if titles and all(header.count(title) == 1 for title in titles)
    ]


def _joins(cells: Cells, free: Sequence[int], names: Names) -> Iterator[Columns]:
    """The sequences of columns whose cells in this row spell the start of a name, the shortest first."""
    filled = [column for column in free if cells[column].strip()]
    starts: list[Columns] = [()]
    for start in starts:  # The list grows meanwhile, so this is a breadth-first search.
        for column in filled:
            if column not in start and names.start_with(cells, (*start, column)):
                starts.append((*start, column))
                yield starts[-1]


def _untitled_choices(rows: list[Cells], free: Sequence[int], names: Names) -> list[Columns]:
    joined = (
        columns
        for cells in rows[:SPELLED_ROWS]
        for columns in islice(_joins(cells, free, names), MOST_JOINS)
        if names.matches(cells, columns)
    )
    return list(dict.fromkeys([*((column,) for column in free), *joined]))


def _best(choices: list[Columns], rows: list[Cells], names: Names) -> list[Columns]:
    """Returns the choices that hold the most names, in their order. A choice must name more than half the people."""
    sample = rows[:SAMPLE_ROWS]
    people = min(len(sample), len(names.known))
    likely = [columns for columns in choices if 2 * names.count_in(sample, columns) > people]
    if len(likely) < 2:
        return likely
    counts = [names.count_in(rows, columns) for columns in likely]
    return [columns for columns, count in zip(likely, counts) if count == max(counts)]


def find_name_columns(header: list[str], rows: list[Cells], free: Sequence[int], names: Names) -> Columns:
    """Titles decide if they lead to the game's names. Otherwise the cells of the `free` columns do."""
    titled = titled_choices(header)
    if best := _best(titled, rows, names):
        return best[0]
    if best := _best(_untitled_choices(rows, free, names), rows, names):
        for other in best[1:]:
            if any(names.matches(cells, other) != names.matches(cells, best[0]) for cells in rows):
                both = " and ".join(" + ".join(quoted(header[n]) for n in columns) for columns in (best[0], other))
                raise InputError(f"the columns {both} both hold the game's names; call the right one {NAME_IN_GAME!r}")
        return best[0]
    if not titled:
        example = quoted(next(iter(names.known), ""))
        raise InputError(f"a seating list needs a column called name, or one with the game's names, such as {example}")
    return max(titled, key=lambda columns: names.count_in(rows[:SAMPLE_ROWS], columns))
