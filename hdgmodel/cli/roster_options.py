"""The flags of the commands that read a roster."""

import os
from argparse import ArgumentParser, Namespace

from hdgmodel.errors import InputError


def add_roster(parser: ArgumentParser, needs_colors: bool = True) -> None:
    roster = parser.add_argument("roster", metavar="ROSTER", help="CSV, TSV or xlsx, one row a person")
    roster.required = False  # --name may have taken it; see roster_and_names.
    parser.add_argument(
        "--color", required=needs_colors, nargs="+", action="extend", metavar="COLUMN", help="one or more columns"
    )
    parser.add_argument(
        "--name",
        nargs="+",
        action="append",
        default=[],
        metavar="COLUMN",
        help="one or more columns; default: name, full name or id, else first and last name, else numbers",
    )
    parser.add_argument("--keep-blank", action="store_true", help="keep people who skipped an answer")
    parser.add_argument("--sheet", metavar="NAME", help="of a workbook in which several have the columns")
    parser.add_argument("--encoding", metavar="NAME", help="for text that is not UTF-8, UTF-16 or cp1252")


def roster_and_names(arguments: Namespace) -> tuple[str, list[str]]:
    """In `--name COLUMN ROSTER`, argparse takes the roster for one more column."""
    roster = arguments.roster
    groups = arguments.name
    if roster is None:
        candidates = [group for group in groups if len(group) > 1]
        if not candidates:
            raise InputError("the roster is missing; put it first, as in ROSTER --color COLUMN")
        # The roster is the last word of a --name; of several, the one that names a file.
        with_roster = max(candidates, key=lambda group: os.path.exists(group[-1]))
        roster = with_roster.pop()
    return roster, [title for group in groups for title in group if title]
