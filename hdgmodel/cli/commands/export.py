from argparse import ArgumentParser, Namespace
from pathlib import Path

from hdgmodel.formats.games.game_reader import load
from hdgmodel.formats.language.objective_reader import read_objective
from hdgmodel.formats.outputs import MODEL
from hdgmodel.model.objectives import DEVIATORS
from hdgmodel.model.question import Question
from hdgmodel.runtime.calls import Call
from hdgmodel.tasks.model_files import export_model
from hdgmodel.text import plain

from ..display import print_json
from ..options import Exit, add_game, add_objectives, add_probing, require_output, seconds, with_flags


def configure(parser: ArgumentParser) -> None:
    add_game(parser)
    parser.add_argument("--solver", required=True, metavar="NAME", help="an encoding, such as sat-shape or asp")
    parser.add_argument("-o", "--output", required=True, metavar="FILE")
    add_objectives(parser, None, "write the optimization model; a .wcnf name implies the deviators")
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS")
    add_probing(parser, "changes nothing, since an exported model is never probed")


def run(arguments: Namespace) -> int:
    path = arguments.output
    require_output(path, MODEL, arguments.game)
    objectives = {name: getattr(arguments, name) for name in ("objective", "minimize", "maximize")}
    if Path(path).suffix.lower() == ".wcnf" and all(value is None for value in objectives.values()):
        objectives["objective"] = DEVIATORS.name
    source = load(arguments.game)
    game = with_flags(source, arguments)
    question = Question.of(game, arguments.stability, arguments.moves, read_objective(game, **objectives))
    solver = export_model(Call.of(question, arguments.solver, arguments.time_limit), path, source)
    if arguments.json:
        print_json({"output": path, "solver": solver})
    else:
        print(plain(f"Wrote the model of {solver} to {path}."))
    return Exit.ANSWERED
