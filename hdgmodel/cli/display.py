"""Output for people and for programs."""

import json
import shutil
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.formats.documents import json_text, write_document
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.formats.outputs import GAME
from hdgmodel.render.phrases import headline
from hdgmodel.render.terminal import print_deviations, print_outcome
from hdgmodel.results.answers import CheckResult, OptimizeResult, SolveResult
from hdgmodel.results.saving import result_kind, result_suffix
from hdgmodel.text import heads_text, plain, plural

from .options import Exit, require_output


def print_json(document: Any) -> None:
    print(json.dumps(document))


def print_solver(result: Any) -> None:
    print(f"Solver: {result.solver}, {result.seconds:.2f} s" + (f" ({result.why})" if result.why else ""))
    statistics = result.statistics or {}
    if result.stopped_by is None and statistics.get("shapes_before") and statistics.get("shapes_after") == 0:
        print("Probing alone decided this; the engine never ran.")


def add_result_output(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", action="append", default=[], metavar="FILE", help=".json, .csv, .xlsx, .svg or .png"
    )


def require_result_outputs(arguments: Namespace, *other_inputs: str) -> None:
    for path in arguments.output:
        require_output(path, result_kind(path), arguments.game, *other_inputs)


@contextmanager
def saved_first(result: SolveResult | OptimizeResult | CheckResult, paths: Sequence[str]) -> Iterator[None]:
    """Saves before anything is printed. A file that fails is reported afterwards, and stops no other output."""
    failures = []
    try:
        for path in paths:
            if not result.coalitions and result_suffix(path) != ".json":
                print(plain(f"hdgmodel: {path} was not written, since there is no outcome"), file=sys.stderr)
                continue
            try:
                result.save(path)
            except InputError as error:
                failures.append(str(error))
            except (OSError, ImportError, MemoryError) as error:
                failures.append(f"{path}: cannot be written: {str(error) or 'out of memory'}")
    finally:
        yield
    if failures:
        raise InputError("\n".join(failures))


def finish_result(arguments: Namespace, result: SolveResult | OptimizeResult, remarks: Sequence[str] = ()) -> Exit:
    document = result.to_dict()
    with saved_first(result, arguments.output):
        if arguments.json:
            print_json(document)
        else:
            print(headline(document, result.game))
            if result.coalitions:
                print_outcome(result.game, result.coalitions)
            print_deviations(document.get("deviations", ()))
            print_solver(result)
            for remark in remarks:
                print(plain(remark))
    return Exit.UNKNOWN if result.status == "unknown" else Exit.ANSWERED


def finish_game(arguments: Namespace, document: Mapping[str, Any], notes: Sequence[str] = ()) -> Exit:
    """Writes a game that a command has made, after reading it back as any later command will."""
    game = read_game_quietly(document)
    if arguments.output is None:
        print(json_text(document), end="")
        for note in notes:
            print(plain(note), file=sys.stderr)
        return Exit.ANSWERED
    write_document(arguments.output, document, GAME)
    if arguments.json:
        print_json({"output": arguments.output, "agents": game.size, "colors": game.heads, "notes": list(notes)})
    else:
        colors = "" if game.has_a_color_for_each_agent else f", {heads_text(game.heads)}"
        print(plain(f"Wrote {arguments.output}: {plural(game.size, 'agent')}{colors}."))
        for note in notes:
            print(plain(note))
    return Exit.ANSWERED


@contextmanager
def live_status() -> Iterator[Callable[[str], None] | None]:
    """One line on a terminal that shows what is going on. It uses no thread, since solvers are forked."""
    if not sys.stderr.isatty():
        yield None
        return
    began = shown = time.monotonic()

    def show(text: str) -> None:
        nonlocal shown
        now = time.monotonic()
        if now - shown >= 0.1:
            line = plain(f"{now - began:5.1f} s  {text}")[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
            shown = now

    try:
        yield show
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def progress_bar(done: int, total: int) -> str:
    filled = 20 * done // max(1, total)
    return f"[{'#' * filled}{'-' * (20 - filled)}] {done:,}/{total:,}"
