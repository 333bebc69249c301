from argparse import ArgumentParser, Namespace

from hdgmodel.formats.rosters.importing import read_roster

from ..display import finish_game
from ..options import add_bounds, bounds_of, require_output
from ..roster_options import add_roster, roster_and_names


def configure(parser: ArgumentParser) -> None:
    add_roster(parser)
    parser.add_argument(
        "--ideal", required=True, metavar="VALUE|COLUMN|mirror", help="an own-color share, or the whole mix"
    )
    parser.add_argument("--each-trait", action="store_true", help="with --ideal mirror: judge each column by itself")
    parser.add_argument("-o", "--output", metavar="GAME", help=".json or .yaml; default: standard output")
    add_bounds(parser)


def run(arguments: Namespace) -> int:
    roster, names = roster_and_names(arguments)
    require_output(arguments.output, roster)
    document = read_roster(
        roster,
        arguments.color,
        arguments.ideal,
        names,
        arguments.sheet,
        arguments.encoding,
        arguments.keep_blank,
        arguments.each_trait,
    )
    if bounds := bounds_of(arguments):
        document["bounds"] = bounds
    return finish_game(arguments, document)
