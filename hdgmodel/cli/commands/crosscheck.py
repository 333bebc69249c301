from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

import hdgmodel
from hdgmodel.errors import Interrupted
from hdgmodel.formats.fields import at
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.harness.crosscheck.campaign import CRASH, Asked, Source, crosscheck
from hdgmodel.harness.crosscheck.cases import SIGNS, Case
from hdgmodel.harness.crosscheck.thresholds import lowering_of_file, lowering_of_seed
from hdgmodel.harness.crosscheck.trials import TASKS, Setup
from hdgmodel.harness.families.catalog import FAMILIES, generate_document
from hdgmodel.machine.cores import available_cores
from hdgmodel.model.concepts import CONCEPTS
from hdgmodel.model.moves import MOVES
from hdgmodel.model.objectives import DEVIATORS, OBJECTIVES
from hdgmodel.render.terminal import print_table
from hdgmodel.text import plain, plural

from ..display import live_status, print_json, progress_bar
from ..options import Exit, add_bounds, add_plugins, add_probing, bounds_of, load_plugins, positive, seconds, whole

COLUMNS = ("agreed", "unconfirmed", "faulty", "refused", "timeout", "gave-up")
ALL = "all"
EVERY_STABILITY = [*CONCEPTS, "core,swap", "individual,envy-free"]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="GAME", help="game files; without any, games are generated")
    parser.add_argument("--games", type=positive, default=100, metavar="N", help="how many to generate; default: 100")
    parser.add_argument("--family", choices=FAMILIES, default="mixed", metavar="NAME", help="default: mixed")
    parser.add_argument("--size", type=positive, default=6, metavar="N", help="as for generate; default: 6")
    parser.add_argument("--seed", type=whole, default=1, metavar="N", help="of the first game; default: 1")
    parser.add_argument("--solver", action="append", default=[], metavar="NAME", help="repeat it; default: all")
    parser.add_argument(
        "--stability", action="append", metavar="CONCEPT", help="repeat it, or say all; default: nash and individual"
    )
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


def _generated(family: str, size: int, seed: int, bounds: dict[str, int]) -> hdgmodel.Game:
    return read_game_quietly(generate_document(family, size, seed, **bounds))


def _loaded(path: str, bounds: dict[str, int]) -> hdgmodel.Game:
    return hdgmodel.load(path).with_bounds(**bounds)


def _case(name: str, make: Callable[[], hdgmodel.Game], required: list[str], goals: list[tuple[str, str]]) -> Case:
    game = make()
    with at(name):
        return Case(game.with_constraints(*required)).with_goals(goals)


def _spelled_out(names: list[str], every: list[str]) -> list[str]:
    """The names without repeats, and with `every` in the place of "all"."""
    return list(dict.fromkeys(part for name in names for part in (every if name == ALL else [name])))


def _sources(arguments: Namespace, goals: list[tuple[str, str]]) -> list[Source]:
    """The given files, or else generated games. Each is only made in the process that checks it."""
    bounds = bounds_of(arguments)

    def source(name: str, make: Callable[[], hdgmodel.Game], lowering: int | None) -> Source:
        return Source(name, partial(_case, name, make, arguments.require, goals), lowering)

    if arguments.files:
        return [source(path, partial(_loaded, path, bounds), lowering_of_file(path)) for path in arguments.files]
    sources = []
    for seed in range(arguments.seed, arguments.seed + arguments.games):
        name = f"{arguments.family} {arguments.size}, seed {seed}"
        make = partial(_generated, arguments.family, arguments.size, seed, bounds)
        sources.append(source(name, make, lowering_of_seed(seed)))
    return sources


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
    sources = _sources(arguments, goals)
    default_objectives = [] if goals else [DEVIATORS.name]
    objectives = _spelled_out(arguments.objective or default_objectives, list(OBJECTIVES))
    setup = Setup.of(arguments.solver, arguments.task, arguments.time_limit, objectives, arguments.probing)
    asked = Asked(
        stabilities=_spelled_out(arguments.stability or ["nash", "individual"], EVERY_STABILITY),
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
