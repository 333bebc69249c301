from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.render.terminal import print_table

from ..display import print_json
from ..options import Exit, add_plugins, load_plugins


def configure(parser: ArgumentParser) -> None:
    add_plugins(parser)


def run(arguments: Namespace) -> int:
    load_plugins(arguments)
    solvers = hdgmodel.list_solvers()
    if arguments.json:
        print_json({"solvers": solvers})
    else:
        rows = [
            (s["name"], s["method"], s["takes"], ", ".join(s["stabilities"]), ", ".join(s["tasks"])) for s in solvers
        ]
        print_table(("name", "method", "suits", "stability", "tasks"), rows)
    return Exit.ANSWERED
