from argparse import ArgumentParser, Namespace

from hdgmodel.formats.roster import read_roster

from ..display import finish_game
from ..options import add_bounds, bounds_of, require_output


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("roster", metavar="ROSTER", help="CSV, TSV or xlsx, one row a person")
    parser.add_argument(
        "--color", required=True, nargs="+", action="extend", metavar="COLUMN", help="one or more columns"
    )
    parser.add_argument("--name", metavar="COLUMN", help="default: a column called name, full name or id; else numbers")
    parser.add_argument(
        "--ideal", required=True, metavar="VALUE|COLUMN|mirror", help="an own-color share, or the whole mix"
    )
    parser.add_argument("--sheet", metavar="NAME", help="of a workbook in which several have the columns")
    parser.add_argument("--encoding", metavar="NAME", help="for text that is not UTF-8, UTF-16 or cp1252")
    parser.add_argument("-o", "--output", metavar="GAME", help=".json or .yaml; default: standard output")
    add_bounds(parser)


def run(arguments: Namespace) -> int:
    require_output(arguments.output, arguments.roster)
    document = read_roster(
        arguments.roster, arguments.color, arguments.ideal, arguments.name, arguments.sheet, arguments.encoding
    )
    return finish_game(arguments, document | ({"bounds": bounds} if (bounds := bounds_of(arguments)) else {}))
