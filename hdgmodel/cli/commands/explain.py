from argparse import ArgumentParser, Namespace
from textwrap import fill

import hdgmodel
from hdgmodel.errors import Interrupted
from hdgmodel.text import plain

from ..display import live_status, print_json
from ..options import Exit, add_solving, solving_options


def configure(parser: ArgumentParser) -> None:
    add_solving(parser)


def run(arguments: Namespace) -> int:
    with live_status() as progress:
        result = hdgmodel.explain(**solving_options(arguments), progress=progress)
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(fill(plain(result.text), 100, break_on_hyphens=False))
    if result.stopped_by == Interrupted.cause:
        return Exit.INTERRUPTED
    return Exit.UNKNOWN if result.status == "unknown" else Exit.ANSWERED
