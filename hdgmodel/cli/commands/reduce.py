from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.errors import InputError
from hdgmodel.formats.documents import write_document
from hdgmodel.formats.fields import at
from hdgmodel.formats.outcome_reader import load_outcome
from hdgmodel.formats.outputs import GAME, RESULT
from hdgmodel.harness.reductions.sources import PROBLEMS, read_assignment, read_reduction
from hdgmodel.render.phrases import headline
from hdgmodel.render.terminal import print_deviations
from hdgmodel.text import plain

from ..display import finish_game, print_json
from ..options import Exit, positive, require_output


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("problem", choices=PROBLEMS, metavar="PROBLEM", help=", ".join(PROBLEMS))
    parser.add_argument("source", nargs="?", metavar="SOURCE", help="the instance, as plain text; the trap needs none")
    parser.add_argument(
        "-k", type=positive, metavar="N", help="the size of the independent set, or the trap's green agents"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="for the game or the witness; default: standard output")
    direction = parser.add_mutually_exclusive_group()
    direction.add_argument("--outcome", metavar="FILE", help="map this stable outcome back to a solution of the source")
    direction.add_argument(
        "--witness", metavar="FILE", help="group-activity: check the outcome built from this assignment"
    )


def run(arguments: Namespace) -> int:
    kind = RESULT if arguments.witness else GAME
    require_output(arguments.output, kind, arguments.source, arguments.outcome, arguments.witness)
    reduction = read_reduction(arguments.problem, arguments.source, arguments.k)
    if arguments.outcome:
        outcome = load_outcome(arguments.outcome, reduction.game)
        with at(arguments.outcome):
            solution = reduction.solution(outcome)
        if arguments.json:
            print_json({"problem": arguments.problem, "solution": solution})
        else:
            for key, value in solution.items():
                print(plain(f"{key}: {' '.join(map(str, value)) if isinstance(value, list) else value}"))
        return Exit.ANSWERED
    if not arguments.witness:
        return finish_game(arguments, reduction.document, reduction.notes)
    if reduction.witness is None:
        raise InputError("--witness goes with group-activity")
    with at(arguments.witness):
        result = hdgmodel.check(reduction.game, reduction.witness(read_assignment(arguments.witness)))
    if arguments.output:
        write_document(arguments.output, result.to_dict(), RESULT)
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(headline(result.to_dict()))
        print_deviations(result.deviations)
    return Exit.ANSWERED if result.status == "stable" else Exit.FAULT_FOUND
