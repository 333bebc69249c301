"""The flags of the commands that read a roster."""

from argparse import ArgumentParser


def add_roster(parser: ArgumentParser, needs_colors: bool = True) -> None:
    parser.add_argument("roster", metavar="ROSTER", help="CSV, TSV or xlsx, one row a person")
    parser.add_argument(
        "--color", required=needs_colors, nargs="+", action="extend", metavar="COLUMN", help="one or more columns"
    )
    parser.add_argument(
        "--name",
        nargs="+",
        action="extend",
        default=[],
        metavar="COLUMN",
        help="one or more columns; default: name, full name or id, else first and last name, else numbers",
    )
    parser.add_argument("--keep-blank", action="store_true", help="keep people who skipped an answer")
    parser.add_argument("--sheet", metavar="NAME", help="of a workbook in which several have the columns")
    parser.add_argument("--encoding", metavar="NAME", help="such as cp1250, for text that is not Unicode")
