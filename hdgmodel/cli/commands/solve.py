from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.model.question import Question
from hdgmodel.render.hints import hints_after_none
from hdgmodel.results.answers import SolveResult
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.support import Task

from ..certificates import add_certificate, certificate_remarks, require_certificate_output, was_interrupted
from ..display import add_result_output, finish_result, live_status, require_result_outputs
from ..options import Exit, add_solving, solving_options


def configure(parser: ArgumentParser) -> None:
    add_solving(parser)
    add_result_output(parser)
    add_certificate(parser, 'a "none"')
    parser.add_argument(
        "--proof", metavar="DIR", help='for "none": write the CNF and a DRAT proof there, and check them'
    )
    parser.add_argument(
        "--show-path", action="store_true", help="with --solver dynamics: list the moves of the last run"
    )


def _remarks(arguments: Namespace, result: SolveResult) -> list[str]:
    remarks = [f"{number:>4}. {step}" for number, step in enumerate(result.path or ())]
    if proof := result.proof:
        verdict = "verified" if proof["verified"] else f"not verified: {proof['reason']}"
        remarks.append(f"Proof {verdict}" + (f" ({proof['formula']}, {proof['proof']})." if "proof" in proof else "."))
    remarks += certificate_remarks(arguments, result.certificate)
    if result.status == "none":
        question = Question.of(result.game, result.stability, result.moves)
        remarks += hints_after_none(question)
        if not proof and not result.certificate:
            flag = "--certificate FILE" if SOLVERS["search"].can(Task.CERTIFY, question) else "--proof DIR"
            remarks.append(f"`hdgmodel solve {flag}` writes a proof that anyone can check.")
    return remarks


def run(arguments: Namespace) -> int:
    require_result_outputs(arguments)
    require_certificate_output(arguments)
    with live_status() as progress:
        options = solving_options(arguments) | {"certificate": arguments.certificate}
        result = hdgmodel.solve(**options, proof=arguments.proof, show_path=arguments.show_path, progress=progress)
    status = finish_result(arguments, result, _remarks(arguments, result))
    return Exit.INTERRUPTED if was_interrupted(result.proof, result.certificate) else status
