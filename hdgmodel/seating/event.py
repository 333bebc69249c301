"""Reads what `seat` is asked: the guests, the rules in their columns, and the tables."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.fields import at
from hdgmodel.formats.sheets.headers import Table, split_titles, tidy
from hdgmodel.runtime.calls import require_whole

from .rosters.frames import frame_table, is_frame
from .rosters.mentions import Directory
from .rosters.people import Roster, open_roster, read_people
from .rosters.rules import (
    APART,
    AVOID,
    JOIN,
    NAMING_KINDS,
    PINNED,
    TOGETHER,
    WITHIN,
    Rule,
    RuleColumn,
    read_groups,
    read_pairs,
)
from .rosters.scores import Scores, read_scores, refuse_scores_as_traits, with_bands

KINDS_OF_RULES = (TOGETHER, APART, JOIN, AVOID, PINNED, WITHIN)


@dataclass(frozen=True)
class Tables:
    """Holds the tables that may be used. With `sizes`, the other fields are the widest bounds that those allow."""

    min_size: int
    max_size: int
    max_tables: int | None
    sizes: tuple[int, ...] = ()

    @classmethod
    def of(cls, min_size: object, max_size: object, max_tables: object, sizes: object) -> "Tables":
        if sizes is not None:
            if (min_size, max_size, max_tables) != (None, None, None):
                raise InputError(
                    "--sizes names every table, so it goes without --min-size, --max-size and --max-tables"
                )
            seats = tuple(require_whole("sizes", size, 1) for size in sizes) if isinstance(sizes, Iterable) else ()
            if not seats:
                raise InputError(f"sizes: expected the seats at each table, such as [8, 8, 10], not {quoted(sizes)}")
            return cls(1, max(seats), len(seats), seats)
        if min_size is None or max_size is None:
            raise InputError("give both --min-size and --max-size, or else the seats at each table with --sizes")
        least = require_whole("min_size", min_size, 1)
        most = require_whole("max_size", max_size, 1)
        if least > most:
            raise InputError(f"the least size of a table, {least}, is above the greatest, {most}")
        return cls(least, most, None if max_tables is None else require_whole("max_tables", max_tables, 1))

    def fewest_for(self, heads: int) -> int:
        """Returns the fewest tables that hold `heads` people."""
        return -(-heads // self.max_size)

    def most_for(self, heads: int) -> int:
        """Returns the most tables that `heads` people may use."""
        return min(heads // self.min_size, self.max_tables or heads)

    @property
    def bounds(self) -> dict[str, int]:
        most = {} if self.max_tables is None else {"max_coalitions": self.max_tables}
        return {"min_size": self.min_size, "max_size": self.max_size, **most}


@dataclass(frozen=True)
class Event:
    """Holds one request for a plan.

    Attributes:
        scores: The numbers of each column that is spread, by its title. The roster has its bands as a trait.
        frame: The DataFrame that the roster was read from, if any.
    """

    roster: Roster
    tables: Tables
    rule_columns: list[RuleColumn]
    scores: dict[str, Scores]
    frame: Any

    @cached_property
    def rules(self) -> list[Rule]:
        return [rule for column in self.rule_columns for rule in column.rules]

    def rules_of(self, *kinds: str) -> list[Rule]:
        return [rule for rule in self.rules if rule.kind in kinds]

    @property
    def is_plain(self) -> bool:
        """Tells whether nothing is asked but an even mix within bounds."""
        return bool(self.roster.trait_columns) and not (self.rules or self.scores or self.tables.sizes)


def _titles(argument: str, columns: object) -> list[str]:
    titles = [columns] if isinstance(columns, str) else [] if columns is None else columns
    if not isinstance(titles, Sequence) or not all(isinstance(title, str) for title in titles):
        raise InputError(f"{argument}: expected the title of a column, or a list of titles, not {quoted(columns)}")
    return list(titles)


def _columns(table: Table, titles: list[str]) -> list[int]:
    return [table.column(title) for title in split_titles(titles, table.header)]


def _read_rule_columns(roster: Roster, ruling: Mapping[str, list[int]]) -> list[RuleColumn]:
    """`ruling` has the positions of the columns under each kind of rule."""
    directory = Directory(roster.people)
    columns = []
    for kind, positions in ruling.items():
        read = read_pairs if kind in NAMING_KINDS else read_groups
        columns += [read(roster, kind, position, directory) for position in positions]
    return columns


def read_event(
    source: Any,
    columns: Mapping[str, object],
    tables: Tables,
    sheet: str | None,
    encoding: str | None,
    keep_blank: bool,
) -> Event:
    """Reads a file or a DataFrame. `columns` has the titles under color, spread, name and each kind of rule."""
    titles = {argument: _titles(argument, given) for argument, given in columns.items()}
    mixed = titles["color"] + titles["spread"]
    frame = source.copy() if is_frame(source) else None
    needed = mixed or [title for kind in KINDS_OF_RULES for title in titles[kind]]
    if not needed:
        raise InputError("color: name one column or more, with --color or --spread, or with a rule such as --avoid")
    with at(source) if frame is None else nullcontext():
        table = open_roster(source, needed, sheet, encoding) if frame is None else frame_table(frame)

        # Check the choice of columns before reading any person.
        for column, times in Counter(_columns(table, mixed)).items():
            if times > 1:
                raise InputError(f"the column {quoted(tidy(table.titles[column]))} is named twice as a trait")
        ruling = {kind: _columns(table, titles[kind]) for kind in KINDS_OF_RULES}
        if len(ruling[PINNED]) > 1 or len(ruling[WITHIN]) > 1:
            raise InputError("--pinned and --within take one column each")

        # Read the people, the numbers to spread, and the rules.
        roster = read_people(table, titles["color"], titles["name"], keep_blank=keep_blank, titled=True)
        refuse_scores_as_traits(roster)
        scores = {}
        for column in _columns(table, titles["spread"]):
            numbers = scores[tidy(roster.titles[column])] = read_scores(roster, column)
            roster = with_bands(roster, column, numbers, tables.max_size)
        rule_columns = _read_rule_columns(roster, ruling)
    return Event(roster, tables, rule_columns, scores, frame)
