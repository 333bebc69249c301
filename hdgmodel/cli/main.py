"""Dispatches to a command, and turns every way of ending into a message and an exit status."""

import argparse
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from threading import current_thread, main_thread

from hdgmodel import __version__
from hdgmodel.errors import InputError, InternalError, NotApplicable
from hdgmodel.text import plain

from .options import Exit
from .streams import tolerant_errors, tolerant_output

COMMANDS = {
    "solve": "find a stable outcome, or prove that there is none",
    "check": "judge an outcome and name every deviation",
    "verify": "check a certificate that no outcome is stable",
    "count": "count the stable outcomes",
    "enumerate": "list the stable outcomes",
    "optimize": "find the outcome with the fewest deviators, or the stable outcome of least cost",
    "explain": "say why there is no stable outcome",
    "smallest": "find the smallest game without a stable outcome",
    "analyze": "show a game's parameters and the tractable fragments that it is in",
    "solvers": "list the solvers",
    "compile": "build all compiled code now, so that no later run waits for it",
    "export": "write an encoding as DIMACS, a logic program or a CP-SAT model",
    "decode": "turn what a solver printed for an exported model into a checked outcome",
    "seat": "seat the people of a roster at evenly mixed tables",
    "import": "turn a roster, a matrix of values or a list of edges (CSV, TSV, xlsx) into a game",
    "schema": "print the JSON Schema of game files",
    "generate": "make a game of a seeded family",
    "reduce": "build the game of a hardness reduction, or map an outcome back",
    "crosscheck": "hold the solvers against each other",
    "bench": "run an experiment",
    "report": "turn benchmark records into plots and tables",
}


def _complain(text: object) -> None:
    print("\n".join(map(plain, f"hdgmodel: {text}".split("\n"))), file=sys.stderr)


def _run(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="hdgmodel", description="Stable outcomes of hedonic diversity games.")
    parser.add_argument("--version", action="version", version=f"hdgmodel {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        # Abbreviated flags would stop working whenever a new flag made them ambiguous.
        command = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        # Only the command in use is imported, which keeps the start quick.
        if name in words[:1]:
            module_name = "import_roster" if name == "import" else name
            module = import_module(f"{__package__}.commands.{module_name}")
            module.configure(command)
            command.add_argument("--json", action="store_true", help="print one JSON document and nothing else")
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    status: int = arguments.run(arguments)
    return status


def _interrupt_once(*_: object) -> None:
    # `timeout` sends the signal twice, and the second would cut the saving short.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise KeyboardInterrupt


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """A cluster ends a job with SIGTERM. What has been found by then is saved and printed."""
    if current_thread() is not main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, _interrupt_once)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _run_to_a_status(words: Sequence[str]) -> int:
    try:
        with _sigterm_as_ctrl_c(), warnings.catch_warnings(), tolerant_output():
            warnings.showwarning = lambda message, *_, **__: _complain(f"warning: {message}")
            return _run(words)
    except (InputError, NotApplicable) as error:
        _complain(error)
        return Exit.BAD_INPUT
    except (TimeoutError, MemoryError) as error:
        _complain(str(error) or "out of memory")
        return Exit.UNKNOWN
    except KeyboardInterrupt:
        _complain("interrupted")
        return Exit.INTERRUPTED
    except OSError as error:
        _complain(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or error)
        return Exit.BAD_INPUT
    except Exception as error:
        _complain(f"internal error: {error if isinstance(error, InternalError) else traceback.format_exc()}")
        return Exit.INTERNAL_ERROR


def main(words: Sequence[str] | None = None) -> int:
    # OpenBLAS starts a thread for each core when numpy is imported, which slows every start. Its threads would also
    # compete with the solvers of a race, which share out the cores among themselves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with tolerant_errors():
        return _run_to_a_status(sys.argv[1:] if words is None else words)
