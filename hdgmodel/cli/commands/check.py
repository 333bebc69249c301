import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path
from time import monotonic
from typing import Any

import hdgmodel
from hdgmodel.errors import quoted
from hdgmodel.formats.documents import read_document
from hdgmodel.formats.fields import at
from hdgmodel.formats.outcome_reader import load_outcome, read_outcome
from hdgmodel.model.outcome import Outcome
from hdgmodel.model.question import Question
from hdgmodel.render.phrases import headline
from hdgmodel.render.terminal import print_deviations, print_outcome
from hdgmodel.runtime.calls import deadline_after
from hdgmodel.text import plain

from ..display import add_result_output, print_json, require_result_outputs, saved_first
from ..options import Exit, add_game, game_of, seconds


def configure(parser: ArgumentParser) -> None:
    add_game(parser)
    parser.add_argument(
        "outcome", metavar="OUTCOME", help="a saved result, a seating list (.csv, .xlsx), or a list of lists of names"
    )
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="for loading and checking together")
    add_result_output(parser)


def _warn_of_another_question(path: str, saved: Mapping[str, Any], question: Question) -> None:
    if "stability" not in saved:
        return
    recorded_constraints = saved.get("constraints")
    if isinstance(recorded_constraints, list):
        for constraint in (text for text in recorded_constraints if text not in question.game.constraints):
            warnings.warn(
                f"{path} was saved with the constraint {quoted(constraint)}, but is checked without it; "
                "check takes constraints only from the game and from --require",
                stacklevel=2,
            )
    # A result without `moves` is about any moves.
    recorded = {"stability": saved["stability"], "moves": saved.get("moves", "any")}
    for flag, checked in (("stability", question.stability), ("moves", question.moves.value)):
        value = recorded[flag]
        if isinstance(value, str) and {name.strip() for name in value.split(",")} != set(checked.split(",")):
            warnings.warn(
                f"{path} was saved with --{flag} {quoted(value)}, but is checked with {quoted(checked)}; "
                f"check does not take --{flag} from the file",
                stacklevel=2,
            )


def _outcome_at(path: str, question: Question) -> Outcome:
    if Path(path).suffix.lower() != ".json":
        return load_outcome(path, question.game)
    with at(path):
        document = read_document(path)
        outcome = read_outcome(document)
    if isinstance(document, Mapping):
        _warn_of_another_question(path, document, question)
    return outcome


def run(arguments: Namespace) -> int:
    deadline = deadline_after(arguments.time_limit)
    require_result_outputs(arguments, arguments.outcome)
    game = game_of(arguments)
    outcome = _outcome_at(arguments.outcome, Question.of(game, arguments.stability, arguments.moves))
    time_left = max(0, deadline - monotonic())
    result = hdgmodel.check(game, outcome, arguments.stability, moves=arguments.moves, time_limit=time_left)
    with saved_first(result, arguments.output):
        if arguments.json:
            print_json(result.to_dict())
        else:
            print(headline(result.to_dict()))
            if result.coalitions and result.deviations:
                print_outcome(result.game, result.coalitions)
            print_deviations(result.deviations)
            if result.deviations and result.reason:
                print(f"There may be more deviators: {result.reason}.")
            for problem in result.problems or ():
                print(f"- {plain(problem)}")
    return {"stable": Exit.ANSWERED, "unknown": Exit.UNKNOWN}.get(result.status, Exit.FAULT_FOUND)
