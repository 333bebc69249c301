import json
import time
from argparse import ArgumentParser, Namespace
from contextlib import closing
from itertools import chain, islice

import hdgmodel
from hdgmodel.formats.outcome_reader import RESULT_FORMAT
from hdgmodel.model.question import Question
from hdgmodel.render.phrases import remark_on_moves
from hdgmodel.render.terminal import print_outcome
from hdgmodel.text import plain, plural

from ..options import Exit, add_solving, positive, solving_options
from ..streams import output_is_lost

ENDINGS = {"complete": "that is all", "limit": "the limit is reached"}


def configure(parser: ArgumentParser) -> None:
    add_solving(parser)
    parser.add_argument("--limit", type=positive, metavar="N", help="stop after N outcomes")


def run(arguments: Namespace) -> int:
    began = time.monotonic()
    listed = 0
    options = solving_options(arguments)
    with closing(hdgmodel.enumerate_outcomes(**options, limit=arguments.limit)) as outcomes:
        # A refusal comes before the first outcome, and must not leave half a document behind.
        first = list(islice(outcomes, 1))
        if arguments.json:
            question = Question.of(options["game"], arguments.stability, arguments.moves)
            opening = {"format": RESULT_FORMAT, "stability": question.stability, "moves": question.moves.value}
            constraints = {"constraints": question.game.constraints} if question.game.constraints else {}
            # The document is printed in pieces: its start without the closing brace, and later its end without the
            # opening one.
            print(json.dumps(opening | constraints)[:-1] + ', "outcomes": [')
        try:
            for outcome in chain(first, outcomes):
                if arguments.json:
                    separator = "," if listed else ""
                    coalitions = [coalition.to_dict() for coalition in outcome]
                    print(separator + json.dumps({"coalitions": coalitions}), flush=True)
                else:
                    print(f"Outcome {listed + 1:,}")
                    print_outcome(options["game"], outcome)
                    print(flush=True)
                listed += 1
                if output_is_lost():
                    return Exit.ANSWERED
        finally:
            ending = {
                "status": outcomes.status,
                "solver": outcomes.solver,
                "seconds": round(time.monotonic() - began, 4),
            }
            if arguments.json:
                remarks = {"reason": outcomes.reason, "crashes": outcomes.crashes}
                print("], " + json.dumps(ending | {key: value for key, value in remarks.items() if value})[1:])
            else:
                why = ENDINGS.get(outcomes.status, f"there may be more ({outcomes.reason})")
                under = "" if arguments.moves == "any" else f" under {arguments.moves} moves"
                remark = remark_on_moves(options["game"], arguments.stability, arguments.moves)
                print(plain(f"{plural(listed, 'stable outcome')}{under} up to interchangeable agents; {why}.{remark}"))
    return Exit.UNKNOWN if outcomes.status == "unknown" else Exit.ANSWERED
