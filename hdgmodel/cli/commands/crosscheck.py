from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import hdgmodel
from hdgmodel.errors import InputError, Interrupted
from hdgmodel.formats.fields import at
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.harness.crosscheck import mix
from hdgmodel.harness.crosscheck.campaign import CRASH, Asked, Source, crosscheck
from hdgmodel.harness.crosscheck.cases import SIGNS, Case
from hdgmodel.harness.crosscheck.thresholds import lowering_of_file, lowering_of_seed
from hdgmodel.harness.crosscheck.trials import TASKS, Setup
from hdgmodel.harness.families.catalog import generate_document, require_parameters
from hdgmodel.machine.cores import available_cores
from hdgmodel.model.concepts import CONCEPTS
from hdgmodel.model.moves import MOVES
from hdgmodel.model.objectives import DEVIATORS, OBJECTIVES
from hdgmodel.render.terminal import print_table
from hdgmodel.solvers.support import Task
from hdgmodel.text import plain, plural

from ..display import live_status, print_json, progress_bar
from ..options import (
    Exit,
    add_bounds,
    add_family_parameters,
    add_plugins,
    add_probing,
    bounds_of,
    family_parameters_of,
    load_plugins,
    positive,
    seconds,
    whole,
)

COLUMNS = ("agreed", "unconfirmed", "faulty", "refused", "timeout", "gave-up")
ALL = "all"
GAMES = 100
EVERY_STABILITY = [*CONCEPTS, "core,swap", "individual,envy-free"]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="GAME", help="game files; without any, games are generated")
    games = f"how many to generate; default: {GAMES}, or {mix.GAMES} of the mix, most of which are only solved"
    parser.add_argument("--games", type=positive, metavar="N", help=games)
    parser.add_argument("--family", metavar="NAME", help="as for generate; default: a mix, or mixed with --size")
    parser.add_argument("--size", type=positive, metavar="N", help=f"as for generate; default: {mix.MIXED_SIZE}")
    add_family_parameters(parser)
    parser.add_argument("--seed", type=whole, default=1, metavar="N", help="of the first game; default: 1")
    parser.add_argument("--solver", action="append", default=[], metavar="NAME", help="repeat it; default: all")
    concepts = "a name or move(CONDITION); repeat it, or say all; default: nash and individual"
    parser.add_argument("--stability", action="append", metavar="CONCEPT", help=concepts)
    parser.add_argument("--moves", action="append", choices=[*MOVES, ALL], help="repeat it; default: any")
    parser.add_argument(
        "--task", action="append", choices=[task.value for task in TASKS], default=[], help="repeat it; default: all"
    )
    parser.add_argument(
        "--objective", action="append", choices=[*OBJECTIVES, ALL], help="repeat it; default: deviators"
    )
    parser.add_argument("--constraints", action="store_true", help="draw constraints and an objective for each game")
    repeated: dict[str, Any] = {"action": "append", "default": [], "metavar": "EXPRESSION"}
    parser.add_argument("--require", **repeated, help="a constraint for every game; repeat it")
    for direction in SIGNS:
        parser.add_argument(f"--{direction}", **repeated, help="an objective for every game; repeat it")
    parser.add_argument("--sample", type=positive, metavar="N", help="ask each game only N questions and one objective")
    parser.add_argument("--time-limit", type=seconds, default=10, metavar="SECONDS", help="for each run; default: 10")
    parser.add_argument("--jobs", type=positive, default=available_cores(), metavar="N", help="default: all cores")
    parser.add_argument("-o", "--output", default="disagreements", metavar="DIR", help="where shrunk games are saved")
    add_probing(parser, "run the encodings only without probing; default: both ways")
    add_bounds(parser)
    add_plugins(parser)


def _generated(family: str, size: int, seed: int, parameters: dict[str, int]) -> hdgmodel.Game:
    return read_game_quietly(generate_document(family, size, seed, **parameters))


def _loaded(path: str, bounds: dict[str, int]) -> hdgmodel.Game:
    return hdgmodel.load(path).with_bounds(**bounds)


def _case(name: str, make: Callable[[], hdgmodel.Game], required: list[str], goals: list[tuple[str, str]]) -> Case:
    game = make()
    with at(name):
        return Case(game.with_constraints(*required)).with_goals(goals)


def _spelled_out(names: list[str], every: list[str]) -> list[str]:
    """The names without repeats, and with `every` in the place of "all"."""
    return list(dict.fromkeys(part for name in names for part in (every if name == ALL else [name])))


def _sources(arguments: Namespace, goals: list[tuple[str, str]], setup: Setup, stabilities: list[str]) -> list[Source]:
    """The given files, or else generated games. Each is only made in the process that checks it."""
    bounds = bounds_of(arguments)
    parameters = family_parameters_of(arguments)
    family = mix.MIXED if arguments.family is None else arguments.family
    if parameters and (arguments.files or arguments.family is None):
        remedy = "it cannot change a game file" if arguments.files else "name one, as in --family uniform"
        raise InputError(f"{next(iter(parameters))} is a parameter of a family: {remedy}")
    require_parameters(family, parameters)

    def source(name: str, make: Callable[[], hdgmodel.Game], lowering: int | None) -> Source:
        return Source(name, partial(_case, name, make, arguments.require, goals), lowering)

    def of_family(seed: int) -> Source:
        size = arguments.size or mix.MIXED_SIZE
        name = ", ".join([f"{family} {size}", *(f"{key} {value}" for key, value in parameters.items()), f"seed {seed}"])
        return source(name, partial(_generated, family, size, seed, parameters | bounds), lowering_of_seed(seed))

    def of_mix(seed: int) -> Source:
        return source(mix.name_in_mix(seed), partial(mix.game_in_mix, seed, bounds), lowering_of_seed(seed))

    if arguments.files:
        return [source(path, partial(_loaded, path, bounds), lowering_of_file(path)) for path in arguments.files]
    seeds = range(arguments.seed, arguments.seed + (arguments.games or GAMES))
    if arguments.family or arguments.size:
        return list(map(of_family, seeds))

    # Whoever asks for a number of games, or for more than verdicts, gets every game checked in full.
    has_objectives = arguments.objective or arguments.constraints or goals
    if arguments.games or has_objectives or Task.SOLVE not in setup.tasks:
        return list(map(of_mix, seeds))
    seeds = range(arguments.seed, arguments.seed + mix.GAMES)
    judges = mix.judges_of(stabilities)
    are_named = bool(arguments.solver)
    return [of_mix(seed)._replace(setup=mix.setup_in_mix(seed, setup, judges, are_named)) for seed in seeds]


def _print_summary(summary: dict[str, Any]) -> None:
    rows = []
    for solver, runs in summary["runs"].items():
        counts = [f"{runs.get(column, 0):,}" for column in COLUMNS]
        rows.append([solver, *counts])
    print_table(("solver", *COLUMNS), rows, numeric=COLUMNS)
    for chooser, chosen in summary["answered_by"].items():
        if "unconfirmed" in summary["runs"][chooser]:
            print(f"{chooser} is no opinion of its own: it chose {', '.join(chosen)}. Add a different solver.")

    for fault in summary["disagreements"]:
        print(plain(f"{fault['source']}, {fault['stability']}, {fault['moves']} moves: {fault['text']}"))
        if "lowering" in fault:
            print("  found with lowered thresholds, which the file's name brings back")
        print(plain(f"  shrunk to {plural(fault['agents'], 'agent')}: {fault['file']}"))
        print(plain(f"  to see it again: {fault['rerun']}"))
    print(
        f"{plural(summary['games'], 'game')}, {plural(len(summary['disagreements']), 'disagreement')}; "
        f"{plural(summary['unconfirmed'], 'verdict')} had fewer than two answers."
    )
    if summary["status"] == "disagreed" and not summary["disagreements"]:
        print("Solvers disagreed, but the run ended before that game was shrunk; see the column `faulty`.")
    if "reason" in summary:
        print("\n".join(map(plain, f"Not finished: {summary['reason']}".splitlines())))


def run(arguments: Namespace) -> int:
    load_plugins(arguments)
    goals = [(direction, text) for direction in SIGNS for text in getattr(arguments, direction)]
    default_objectives = [] if goals else [DEVIATORS.name]
    objectives = _spelled_out(arguments.objective or default_objectives, list(OBJECTIVES))
    setup = Setup.of(arguments.solver, arguments.task, arguments.time_limit, objectives, arguments.probing)
    stabilities = _spelled_out(arguments.stability or setup.usual_stabilities(), EVERY_STABILITY)
    sources = _sources(arguments, goals, setup, stabilities)
    asked = Asked(
        stabilities=stabilities,
        kinds_of_move=_spelled_out(arguments.moves or ["any"], list(MOVES)),
        sample=arguments.sample,
        draws_expressions=arguments.constraints,
    )

    with live_status() as show:
        watch = None if show is None else lambda done: show(progress_bar(done, len(sources)))
        summary = crosscheck(sources, asked, setup, arguments.output, arguments.jobs, watch)
    if arguments.json:
        print_json(summary)
    else:
        _print_summary(summary)
    if summary.get("stopped_by") == Interrupted.cause:
        return Exit.INTERRUPTED
    if summary.get("stopped_by") == CRASH and summary["status"] != "disagreed":
        return Exit.INTERNAL_ERROR
    return {"agreed": Exit.ANSWERED, "disagreed": Exit.FAULT_FOUND, "unknown": Exit.UNKNOWN}[summary["status"]]
