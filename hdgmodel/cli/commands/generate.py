from argparse import ArgumentParser, Namespace

from hdgmodel.formats.outputs import GAME
from hdgmodel.harness.families.catalog import FAMILIES, generate_document

from ..display import finish_game
from ..options import add_bounds, bounds_of, positive, require_output, whole

PARAMETERS = {
    "colors": "the number of colors",
    "types": "the number of distinct preferences",
    "minority": "with two colors, the agents of the first",
    "largest": "the largest number (partition)",
    "density": "the percentage of edges (independent-set)",
    "k": "the size of the set (independent-set)",
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("family", choices=FAMILIES, metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("size", type=positive, metavar="SIZE", help="agents, or the size of the source problem")
    parser.add_argument("--seed", type=whole, default=1, metavar="N", help="default: 1")
    for name, text in PARAMETERS.items():
        parser.add_argument(f"-{name}" if len(name) == 1 else f"--{name}", type=positive, metavar="N", help=text)
    add_bounds(parser)
    parser.add_argument("-o", "--output", metavar="GAME", help=".json or .yaml; default: standard output")


def run(arguments: Namespace) -> int:
    require_output(arguments.output, GAME)
    given = {name: getattr(arguments, name) for name in PARAMETERS if getattr(arguments, name) is not None}
    return finish_game(
        arguments, generate_document(arguments.family, arguments.size, arguments.seed, **given, **bounds_of(arguments))
    )
