from argparse import ArgumentParser, Namespace

from hdgmodel.formats.outputs import GAME
from hdgmodel.harness.families.catalog import FAMILIES, generate_document

from ..display import finish_game
from ..options import (
    add_bounds,
    add_family_parameters,
    add_plugins,
    bounds_of,
    family_parameters_of,
    load_plugins,
    positive,
    require_output,
    whole,
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("family", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("size", type=positive, metavar="SIZE", help="agents, or the size of the source problem")
    parser.add_argument("--seed", type=whole, default=1, metavar="N", help="default: 1")
    add_family_parameters(parser)
    add_bounds(parser)
    add_plugins(parser)
    parser.add_argument("-o", "--output", metavar="GAME", help=".json or .yaml; default: standard output")


def run(arguments: Namespace) -> int:
    require_output(arguments.output, GAME)
    load_plugins(arguments)
    parameters = family_parameters_of(arguments) | bounds_of(arguments)
    return finish_game(arguments, generate_document(arguments.family, arguments.size, arguments.seed, **parameters))
