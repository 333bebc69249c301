import os
from argparse import ArgumentParser, Namespace

from hdgmodel.errors import InputError
from hdgmodel.formats.roster import read_roster

from ..display import finish_game
from ..options import add_bounds, bounds_of, require_output


def configure(parser: ArgumentParser) -> None:
    roster = parser.add_argument("roster", metavar="ROSTER", help="CSV, TSV or xlsx, one row a person")
    roster.required = False  # --name may have taken it; see _roster_and_names.
    parser.add_argument(
        "--color", required=True, nargs="+", action="extend", metavar="COLUMN", help="one or more columns"
    )
    parser.add_argument(
        "--name",
        nargs="+",
        action="append",
        default=[],
        metavar="COLUMN",
        help="one or more columns; default: name, full name or id, else first and last name, else numbers",
    )
    parser.add_argument(
        "--ideal", required=True, metavar="VALUE|COLUMN|mirror", help="an own-color share, or the whole mix"
    )
    parser.add_argument("--keep-blank", action="store_true", help="keep people who skipped an answer")
    parser.add_argument("--sheet", metavar="NAME", help="of a workbook in which several have the columns")
    parser.add_argument("--encoding", metavar="NAME", help="for text that is not UTF-8, UTF-16 or cp1252")
    parser.add_argument("-o", "--output", metavar="GAME", help=".json or .yaml; default: standard output")
    add_bounds(parser)


def _roster_and_names(arguments: Namespace) -> tuple[str, list[str]]:
    """In `--name COLUMN ROSTER`, argparse takes the roster for one more column."""
    roster, groups = arguments.roster, arguments.name
    if roster is None:
        candidates = [group for group in groups if len(group) > 1]
        if not candidates:
            raise InputError("the roster is missing; put it first: hdgmodel import ROSTER --color COLUMN --ideal VALUE")
        roster = max(candidates, key=lambda group: os.path.exists(group[-1])).pop()
    return roster, [title for group in groups for title in group if title]


def run(arguments: Namespace) -> int:
    roster, names = _roster_and_names(arguments)
    require_output(arguments.output, roster)
    document = read_roster(
        roster, arguments.color, arguments.ideal, names, arguments.sheet, arguments.encoding, arguments.keep_blank
    )
    if bounds := bounds_of(arguments):
        document["bounds"] = bounds
    return finish_game(arguments, document)
