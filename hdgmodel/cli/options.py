"""The flags that commands share, and what they turn into."""

import time
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from enum import IntEnum
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.formats.games.game_reader import load
from hdgmodel.formats.language.expression_parser import read_constraints
from hdgmodel.formats.outputs import Kind, require_replaceable
from hdgmodel.harness.plugins import load_all_plugins
from hdgmodel.model.concepts import CONCEPTS
from hdgmodel.model.game import BOUND_NAMES, Game
from hdgmodel.model.moves import MOVES
from hdgmodel.model.objectives import OBJECTIVES
from hdgmodel.runtime.calls import SAT_SOLVERS

BOUND_HELP = (
    "fewest agents in a coalition",
    "most agents in a coalition",
    "most coalitions",
    "most coalitions of 2 or more",
)
PARAMETERS = {
    "colors": "the number of colors",
    "types": "the number of distinct preferences",
    "minority": "with two colors, the agents of the first",
    "largest": "the largest number (partition)",
    "density": "the percentage of edges (independent-set)",
    "k": "the size of the set (independent-set)",
}


class Exit(IntEnum):
    ANSWERED = 0
    FAULT_FOUND = 1
    BAD_INPUT = 2
    UNKNOWN = 3
    INTERNAL_ERROR = 4
    INTERRUPTED = 130


def whole(text: str) -> int:
    if not text.replace("_", "").isdecimal():
        raise ArgumentTypeError(f"expected a whole number, not {text!r}")
    return int(text)


def positive(text: str) -> int:
    if whole(text) < 1:
        raise ArgumentTypeError("expected 1 or more")
    return int(text)


def seconds(text: str) -> float:
    if not float(text) >= 0:
        raise ArgumentTypeError(f"expected a number of seconds, not {text!r}")
    return float(text)


class _Once(Action):
    """Refuses a second use of a flag, which would otherwise replace the first in silence."""

    def __call__(self, parser: ArgumentParser, namespace: Namespace, value: Any, flag: str | None = None) -> None:
        if getattr(namespace, self.dest) is not None:
            parser.error(f"{flag} is given twice, but there is one objective; add the terms up with weights")
        setattr(namespace, self.dest, value)


def add_bounds(parser: ArgumentParser) -> None:
    for name, text in zip(BOUND_NAMES, BOUND_HELP):
        parser.add_argument(f"--{name.replace('_', '-')}", type=whole, metavar="N", help=f"the {text}")


def bounds_of(arguments: Namespace) -> dict[str, int]:
    return {name: getattr(arguments, name) for name in BOUND_NAMES if getattr(arguments, name) is not None}


def add_family_parameters(parser: ArgumentParser) -> None:
    for name, text in PARAMETERS.items():
        parser.add_argument(f"-{name}" if len(name) == 1 else f"--{name}", type=positive, metavar="N", help=text)


def family_parameters_of(arguments: Namespace) -> dict[str, int]:
    return {name: getattr(arguments, name) for name in PARAMETERS if getattr(arguments, name) is not None}


def add_stability(parser: ArgumentParser, is_recorded: bool = False) -> None:
    """With `is_recorded`, a flag that is left out is None, so that a saved result can fill it in."""
    default = "default: as a saved result records, or else" if is_recorded else "default:"
    concepts = f"{', '.join(CONCEPTS)}, move(CONDITION), or several joined by commas; {default} nash"
    parser.add_argument("--stability", default=None if is_recorded else "nash", metavar="CONCEPT", help=concepts)
    moves = f"the deviations that count under bounds; {default} any"
    parser.add_argument("--moves", choices=MOVES, default=None if is_recorded else "any", help=moves)


def add_game(parser: ArgumentParser, with_stability: bool = True) -> None:
    parser.add_argument("game", metavar="GAME", help="a game file, JSON or YAML")
    if with_stability:
        add_stability(parser)
    add_bounds(parser)
    parser.add_argument(
        "--require",
        action="append",
        default=[],
        metavar="EXPRESSION",
        help="a constraint such as 'together(a, b)', added to the file's; repeat it for more",
    )


def game_of(arguments: Namespace) -> Game:
    return with_flags(load(arguments.game), arguments)


def with_flags(game: Game, arguments: Namespace) -> Game:
    """The game with the bounds and the constraints of the command line."""
    bounds = bounds_of(arguments)
    if bounds:
        game = game.with_bounds(**bounds)
    added = read_constraints(game, arguments.require, "--require") if arguments.require else ()
    return replace(game, constraints=game.constraints + added) if added else game


def add_objectives(parser: ArgumentParser, default: str | None, help_on_names: str) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--objective", choices=OBJECTIVES, default=default, help=help_on_names)
    for flag, extreme in (("--minimize", "least"), ("--maximize", "largest")):
        text = f"the {extreme} value of this among the stable outcomes, such as total_cost or 'coalitions()'"
        choice.add_argument(flag, action=_Once, metavar="EXPRESSION", help=text)


def add_plugins(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        metavar="FILE",
        help="a logic program NAME.lp, or a Python file that registers solvers or families",
    )


def load_plugins(arguments: Namespace) -> None:
    load_all_plugins(arguments.plugin)


def add_probing(parser: ArgumentParser, text: str) -> None:
    parser.add_argument("--no-probing", dest="probing", action="store_false", help=text)


def add_solving(parser: ArgumentParser) -> None:
    add_game(parser)
    parser.add_argument("--solver", default="auto", metavar="NAME", help="see `hdgmodel solvers`; default: auto")
    parser.add_argument(
        "--time-limit", type=seconds, metavar="SECONDS", help="for loading, building and solving together"
    )
    parser.add_argument("--seed", type=whole, default=0, metavar="N", help="for solvers that make random choices")
    parser.add_argument("--workers", type=positive, metavar="N", help="threads of one solver; default: all cores")
    parser.add_argument("--sat-solver", choices=SAT_SOLVERS, default=SAT_SOLVERS[0], help=f"default: {SAT_SOLVERS[0]}")
    add_probing(parser, "give an encoding's engine the whole table: drop, narrow and split nothing first")
    add_plugins(parser)


def solving_options(arguments: Namespace) -> dict[str, Any]:
    """The keywords of an API call, the game among them."""
    began = time.monotonic()
    load_plugins(arguments)
    game = game_of(arguments)
    time_left = arguments.time_limit
    if time_left is not None:
        time_left = max(0, time_left - (time.monotonic() - began))  # Loading counts towards the limit.
    names = ("stability", "moves", "solver", "seed", "workers", "sat_solver", "probing")
    options = {name: getattr(arguments, name) for name in names}
    return options | {"game": game, "time_limit": time_left}


def require_output(path: str | None, kind: Kind, *inputs: str | None) -> None:
    """Refuses an output that cannot be written or would destroy something, before the work is done."""
    if path is None:
        return
    output = Path(path)
    if output.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not output.parent.is_dir():
        raise InputError(f"{path}: cannot be written: no such folder")

    # A file is written under a temporary name in its folder first. A device or a pipe needs no such room.
    if output.is_file() or not output.exists():
        try:
            TemporaryFile(dir=output.resolve().parent).close()
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    if output.is_file() and any(Path(name).exists() and output.samefile(name) for name in inputs if name):
        raise InputError(f"{path}: this is the input; give the output another name")
    require_replaceable(path, kind)
