from argparse import ArgumentParser, Namespace
from pathlib import Path

import hdgmodel
from hdgmodel.model.objectives import DEVIATORS
from hdgmodel.text import plain

from ..display import print_json
from ..options import Exit, add_game, add_objectives, game_of, require_output, seconds


def configure(parser: ArgumentParser) -> None:
    add_game(parser)
    parser.add_argument("--solver", required=True, metavar="NAME", help="an encoding, such as sat-shape or asp")
    parser.add_argument("-o", "--output", required=True, metavar="FILE")
    add_objectives(parser, None, "write the optimization model; a .wcnf name implies the deviators")
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS")


def run(arguments: Namespace) -> int:
    path = arguments.output
    require_output(path, arguments.game)
    objectives = {name: getattr(arguments, name) for name in ("objective", "minimize", "maximize")}
    if Path(path).suffix.lower() == ".wcnf" and all(value is None for value in objectives.values()):
        objectives["objective"] = DEVIATORS.name
    game = game_of(arguments)
    solver = hdgmodel.export(
        game,
        path,
        arguments.solver,
        arguments.stability,
        arguments.time_limit,
        moves=arguments.moves,
        **objectives,
    )
    if arguments.json:
        print_json({"output": path, "solver": solver})
    else:
        print(plain(f"Wrote the model of {solver} to {path}."))
    return Exit.ANSWERED
