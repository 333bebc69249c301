from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.errors import Interrupted
from hdgmodel.model.objectives import DEVIATORS, OBJECTIVES

from ..display import add_result_output, finish_result, live_status, require_result_outputs
from ..options import Exit, add_solving, solving_options


def configure(parser: ArgumentParser) -> None:
    add_solving(parser)
    add_result_output(parser)
    parser.add_argument("--objective", choices=OBJECTIVES, default=DEVIATORS.name)


def run(arguments: Namespace) -> int:
    require_result_outputs(arguments)
    with live_status() as progress:
        result = hdgmodel.optimize(**solving_options(arguments), objective=arguments.objective, progress=progress)
    status = finish_result(arguments, result, [f"Stopped: {result.reason}."] if result.status == "feasible" else [])
    return Exit.INTERRUPTED if result.stopped_by == Interrupted.cause else status
