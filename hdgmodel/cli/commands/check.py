from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from time import monotonic

import hdgmodel
from hdgmodel.formats.fields import at
from hdgmodel.formats.games.game_reader import load
from hdgmodel.formats.outcome_reader import load_outcome_and_document, recorded_question
from hdgmodel.render.phrases import headline
from hdgmodel.render.terminal import print_deviations, print_outcome
from hdgmodel.runtime.calls import deadline_after
from hdgmodel.text import plain

from ..display import add_result_output, print_json, require_result_outputs, saved_first
from ..options import Exit, add_game, add_stability, seconds, with_flags


def configure(parser: ArgumentParser) -> None:
    add_game(parser, with_stability=False)
    add_stability(parser, is_recorded=True)
    parser.add_argument(
        "outcome", metavar="OUTCOME", help="a saved result, a seating list (.csv, .xlsx), or a list of lists of names"
    )
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="for loading and checking together")
    add_result_output(parser)


def run(arguments: Namespace) -> int:
    deadline = deadline_after(arguments.time_limit)
    require_result_outputs(arguments, arguments.outcome)
    game = load(arguments.game)
    outcome, document = load_outcome_and_document(arguments.outcome, game)

    # A saved result is judged by its own question. Each flag overrides its part of that.
    if arguments.require and isinstance(document, Mapping):
        document = {**document, "constraints": []}
    with at(arguments.outcome):
        recorded = recorded_question(game, document)
    result = hdgmodel.check(
        with_flags(recorded.game, arguments),
        outcome,
        recorded.stability if arguments.stability is None else arguments.stability,
        moves=arguments.moves or recorded.moves.value,
        time_limit=max(0, deadline - monotonic()),
    )
    with saved_first(result, arguments.output):
        if arguments.json:
            print_json(result.to_dict())
        else:
            print(headline(result.to_dict(), result.game))
            if result.coalitions and result.deviations:
                print_outcome(result.game, result.coalitions)
            print_deviations(result.deviations)
            if result.deviations and result.reason:
                print(f"There may be more deviators: {result.reason}.")
            for problem in result.problems or ():
                print(f"- {plain(problem)}")
    return {"stable": Exit.ANSWERED, "unknown": Exit.UNKNOWN}.get(result.status, Exit.FAULT_FOUND)
