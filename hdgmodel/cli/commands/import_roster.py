from argparse import ArgumentParser, Namespace

from hdgmodel.errors import InputError
from hdgmodel.formats.outputs import GAME
from hdgmodel.formats.values.importing import read_value_file
from hdgmodel.formats.values.worth import MEASURES
from hdgmodel.seating.rosters.importing import read_roster

from ..display import finish_game
from ..options import add_bounds, bounds_of, require_output
from ..roster_options import add_roster


def configure(parser: ArgumentParser) -> None:
    add_roster(parser, needs_colors=False)
    parser.add_argument("--ideal", metavar="VALUE|COLUMN|mirror", help="an own-color share, or the whole mix")
    parser.add_argument("--each-trait", action="store_true", help="with --ideal mirror: judge each column by itself")
    values = parser.add_argument_group("a matrix or a graph, in place of a roster with --color and --ideal")
    values.add_argument("--values", choices=MEASURES, help="an agent adds up the values, or divides that by the size")
    direction = values.add_mutually_exclusive_group()
    direction.add_argument(
        "--directed",
        action="store_true",
        help="a,b,3 says that b is worth 3 to a; the default, unless the file says otherwise",
    )
    direction.add_argument(
        "--undirected", action="store_true", help="each edge counts both ways; a half-filled matrix is mirrored"
    )
    values.add_argument("--weight", metavar="NAME", help="the column or the edge attribute that holds the values")
    parser.add_argument("-o", "--output", metavar="GAME", help=".json or .yaml; default: standard output")
    add_bounds(parser)


def _refuse(arguments: Namespace, names: tuple[str, ...], cause: str) -> None:
    for name in names:
        if getattr(arguments, name):
            raise InputError(f"--{name.replace('_', '-')} {cause}")


def _import_values(arguments: Namespace) -> int:
    _refuse(arguments, ("color", "ideal", "name", "keep_blank", "each_trait"), "goes with a roster, not with --values")
    require_output(arguments.output, GAME, arguments.roster)
    is_directed = arguments.directed if arguments.directed or arguments.undirected else None
    worth, notes = read_value_file(arguments.roster, is_directed, arguments.sheet, arguments.encoding, arguments.weight)
    return finish_game(arguments, worth.game(arguments.values, bounds_of(arguments)).to_dict(), notes)


def run(arguments: Namespace) -> int:
    if arguments.values:
        return _import_values(arguments)
    _refuse(arguments, ("directed", "undirected", "weight"), "goes with --values")
    if missing := [f"--{name}" for name in ("color", "ideal") if getattr(arguments, name) is None]:
        raise InputError(f"a roster needs {' and '.join(missing)}; a matrix or a list of edges needs --values")
    require_output(arguments.output, GAME, arguments.roster)
    document = read_roster(
        arguments.roster,
        arguments.color,
        arguments.ideal,
        arguments.name,
        arguments.sheet,
        arguments.encoding,
        arguments.keep_blank,
        arguments.each_trait,
    )
    if bounds := bounds_of(arguments):
        document["bounds"] = bounds
    return finish_game(arguments, document)
