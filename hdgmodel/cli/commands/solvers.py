from argparse import ArgumentParser, Namespace
from collections.abc import Collection

import hdgmodel
from hdgmodel.model.concepts import CONCEPTS
from hdgmodel.model.moves import MOVES
from hdgmodel.render.terminal import print_table

from ..display import print_json
from ..options import Exit, add_plugins, load_plugins


def configure(parser: ArgumentParser) -> None:
    add_plugins(parser)


def _briefly(names: list[str], every: Collection[str]) -> str:
    missing = [name for name in every if name not in names]
    if not missing:
        return "all"
    return f"all but {', '.join(missing)}" if len(missing) < len(names) - 1 else ", ".join(names)


def run(arguments: Namespace) -> int:
    load_plugins(arguments)
    solvers = hdgmodel.list_solvers()
    if arguments.json:
        print_json({"solvers": solvers})
    else:
        rows = [
            (
                solver["name"],
                solver["method"],
                solver["takes"],
                _briefly(solver["stabilities"], CONCEPTS),
                _briefly(solver["moves"], MOVES),
                ", ".join(solver["tasks"]),
            )
            for solver in solvers
        ]
        print_table(("name", "method", "suits", "stability", "moves", "tasks"), rows)
    return Exit.ANSWERED
