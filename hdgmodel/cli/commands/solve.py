from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.errors import Interrupted
from hdgmodel.model.question import Question
from hdgmodel.render.hints import hints_after_none
from hdgmodel.results import SolveResult

from ..display import add_result_output, finish_result, live_status, require_result_outputs
from ..options import Exit, add_solving, solving_options


def configure(parser: ArgumentParser) -> None:
    add_solving(parser)
    add_result_output(parser)
    parser.add_argument(
        "--proof", metavar="DIR", help='for "none": write the CNF and a DRAT proof there, and check them'
    )
    parser.add_argument(
        "--show-path", action="store_true", help="with --solver dynamics: list the moves of the last run"
    )


def _remarks(result: SolveResult) -> list[str]:
    remarks = [f"{number:>4}. {step}" for number, step in enumerate(result.path or ())]
    if proof := result.proof:
        verdict = "verified" if proof["verified"] else f"not verified: {proof['reason']}"
        remarks.append(f"Proof {verdict}" + (f" ({proof['formula']}, {proof['proof']})." if "proof" in proof else "."))
    if result.status == "none":
        remarks += hints_after_none(Question.of(result.game, result.stability, result.moves))
        if not proof:
            remarks.append("`hdgmodel solve --proof DIR` writes a certificate.")
    return remarks


def run(arguments: Namespace) -> int:
    require_result_outputs(arguments)
    with live_status() as progress:
        options = solving_options(arguments)
        result = hdgmodel.solve(**options, proof=arguments.proof, show_path=arguments.show_path, progress=progress)
    status = finish_result(arguments, result, _remarks(result))
    return Exit.INTERRUPTED if result.proof and result.proof.get("stopped_by") == Interrupted.cause else status
