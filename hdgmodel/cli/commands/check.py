from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.formats.outcome_reader import load_outcome
from hdgmodel.render.phrases import headline
from hdgmodel.render.terminal import print_deviations, print_outcome
from hdgmodel.text import plain

from ..display import add_result_output, print_json, require_result_outputs, saved_first
from ..options import Exit, add_game, game_of


def configure(parser: ArgumentParser) -> None:
    add_game(parser)
    parser.add_argument(
        "outcome", metavar="OUTCOME", help="a saved result, a seating list (.csv, .xlsx), or a list of lists of names"
    )
    add_result_output(parser)


def run(arguments: Namespace) -> int:
    require_result_outputs(arguments, arguments.outcome)
    game = game_of(arguments)
    result = hdgmodel.check(game, load_outcome(arguments.outcome, game), arguments.stability, moves=arguments.moves)
    with saved_first(result, arguments.output):
        if arguments.json:
            print_json(result.to_dict())
        else:
            print(headline(result.to_dict()))
            if result.coalitions and result.deviations:
                print_outcome(result.game, result.coalitions)
            print_deviations(result.deviations)
            for problem in result.problems or ():
                print(f"- {plain(problem)}")
    return {"stable": Exit.ANSWERED, "unknown": Exit.UNKNOWN}.get(result.status, Exit.FAULT_FOUND)
