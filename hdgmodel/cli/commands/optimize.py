from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.errors import Interrupted
from hdgmodel.model.objectives import DEVIATORS
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.render.hints import AFTER_CONSTRAINTS
from hdgmodel.results.answers import OptimizeResult

from ..certificates import add_certificate, certificate_remarks, require_certificate_output, was_interrupted
from ..display import add_result_output, finish_result, live_status, require_result_outputs
from ..options import Exit, add_objectives, add_solving, solving_options


def configure(parser: ArgumentParser) -> None:
    add_solving(parser)
    add_result_output(parser)
    add_certificate(parser, "the lower bound on the deviators")
    add_objectives(parser, DEVIATORS.name, "the costs choose among stable outcomes; default: deviators")


def _remarks(result: OptimizeResult) -> list[str]:
    if result.status == "none" and result.constraints:
        return [AFTER_CONSTRAINTS]
    if result.status == "none" and result.objective != DEVIATORS.name and fitting_sizes(result.game):
        return [
            "Next: `--stability none` finds the best of all partitions, "
            "and `--objective deviators` the outcome that is closest to stable."
        ]
    return [f"Stopped: {result.reason}."] if result.status == "feasible" else []


def run(arguments: Namespace) -> int:
    require_result_outputs(arguments)
    require_certificate_output(arguments)
    with live_status() as progress:
        options = solving_options(arguments) | {"certificate": arguments.certificate}
        options |= {name: getattr(arguments, name) for name in ("objective", "minimize", "maximize")}
        result = hdgmodel.optimize(**options, progress=progress)
    status = finish_result(arguments, result, _remarks(result) + certificate_remarks(arguments, result.certificate))
    return Exit.INTERRUPTED if result.stopped_by == Interrupted.cause or was_interrupted(result.certificate) else status
