from argparse import ArgumentParser, Namespace

from hdgmodel.tasks.model_files import decode_files

from ..display import add_result_output, finish_result, require_result_outputs
from ..options import add_game, game_of


def configure(parser: ArgumentParser) -> None:
    add_game(parser, with_stability=False)
    parser.add_argument("model", metavar="MODEL", help="a CNF, a WCNF or a logic program from `hdgmodel export`")
    parser.add_argument("solution", metavar="SOLUTION", help="what a SAT solver, a MaxSAT solver or clingo printed")
    add_result_output(parser)


def run(arguments: Namespace) -> int:
    require_result_outputs(arguments, arguments.model, arguments.solution)
    result = decode_files(game_of(arguments), arguments.model, arguments.solution)
    reason = result.reason if result.status == "feasible" else None
    return finish_result(arguments, result, [f"{reason[0].upper()}{reason[1:]}."] if reason else [])
