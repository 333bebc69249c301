from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.formats.outcome_reader import load_outcome
from hdgmodel.formats.phrases import headline, plain

from ..display import print_deviations, print_json, print_outcome
from ..options import Exit, add_game, game_of


def configure(parser: ArgumentParser) -> None:
    add_game(parser)
    parser.add_argument("outcome", metavar="OUTCOME", help="a saved result, or a list of lists of names")


def run(arguments: Namespace) -> int:
    result = hdgmodel.check(game_of(arguments), load_outcome(arguments.outcome), arguments.stability)
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(headline(result.to_dict()))
        if result.coalitions and result.deviations:
            print_outcome(result.game, result.coalitions)
        print_deviations(result.deviations)
        for problem in result.problems or ():
            print(f"- {plain(problem)}")
    return Exit.ANSWERED if result.status == "stable" else Exit.FAULT_FOUND
