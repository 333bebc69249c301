"""The process of one run: `python -m hdgmodel.harness.bench.worker FOLDER LIFELINE`."""

import json
import os
import resource
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import hdgmodel
from hdgmodel.errors import InternalError, NotApplicable, OutOfMemory, TimeIsUp, WrongAnswer
from hdgmodel.machine.child import OUT_OF_MEMORY
from hdgmodel.machine.forking import die_when_closed
from hdgmodel.runtime import race
from hdgmodel.runtime.registry import BUILT_IN, warm_up

from ..plugins import load_plugin, warm_up_plugin
from .clocks import Start, adopt_orphans, cpu_seconds_of_descendants, own_cpu_seconds
from .records import PROBING_FIGURES


def _ending(result: dict[str, Any]) -> str:
    if result["status"] not in ("unknown", "feasible"):
        return "solved"
    return {TimeIsUp.cause: "timeout", OutOfMemory.cause: "memout"}.get(result["stopped_by"], "gave-up")


def _failure(error: Exception) -> dict[str, Any]:
    if isinstance(error, MemoryError):
        return {"ending": "memout", "reason": OUT_OF_MEMORY}
    if isinstance(error, NotApplicable):
        ending = "refused"
    elif isinstance(error, WrongAnswer):
        ending = "wrong"
    else:
        ending = "crash"
    return {"ending": ending, "reason": str(error)[-2000:]}


def measure(run: dict[str, Any], note: Callable[[str, Any], None] = lambda name, value: None) -> dict[str, Any]:
    """`note` tells the supervisor the deadline and the start of the call, in case it has to kill this process."""
    for plugin in run["plugins"]:
        load_plugin(plugin)
    deadline = run["deadline"]
    if run["warm_up"]:
        warm_up([run["solver"]])
        if run["solver"] not in BUILT_IN:
            for plugin in run["plugins"]:
                warm_up_plugin(plugin)
        deadline = time.monotonic() + run["time_limit"]
        note("deadline", deadline)

    began = time.monotonic()
    game = hdgmodel.load(run["game"])
    measured: dict[str, Any] = {"load_seconds": round(time.monotonic() - began, 4)}
    names = ("stability", "moves", "objective", "solver", "workers", "seed", "probing")
    options = {name: run[name] for name in names if name in run}
    task = getattr(hdgmodel, run["task"])

    cpu = cpu_seconds_of_descendants() + own_cpu_seconds()
    start = Start(time.monotonic(), cpu)
    note("start", start)
    try:
        answer = task(game, time_limit=max(0, deadline - time.monotonic()), **options)
    except (NotApplicable, InternalError, MemoryError) as error:
        return measured | start.times_until_now(own_cpu_seconds() + cpu_seconds_of_descendants()) | _failure(error)
    measured |= start.times_until_now(own_cpu_seconds() + cpu_seconds_of_descendants())
    result = answer.to_dict()
    if "crashes" in result:
        reason = "{solver}: {error}".format(**result["crashes"][0])
        return measured | {"ending": "crash", "reason": reason[-2000:]}
    size = result.get("statistics", {})
    building = size.pop("build_seconds", None)
    probing_figures = {key: size.pop(key) for key in PROBING_FIGURES if key in size}
    return measured | {
        "ending": _ending(result),
        "answered_by": result["solver"],
        "call_seconds": result["seconds"],
        "build_seconds": building,
        "solve_seconds": None if building is None else round(result["seconds"] - building, 4),
        "model_size": size,
        **probing_figures,
        # In hexadecimal, a count of any length can be written and read.
        **({"count": hex(result["count"])} if "count" in result else {}),
        **{key: result[key] for key in ("status", "reason", "value", "bound") if key in result},
    }


def main(folder: Path, lifeline: int) -> None:
    die_when_closed(lifeline)
    # A cluster signals every process of a job. The benchmark then ends this one, and must not record that as a crash.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    adopt_orphans()
    race.ALLOWANCE = 0  # Every solver gets a child, as a plug-in does, so that all clocks count the same things.

    def note(name: str, value: Any) -> None:
        draft = folder / "note"
        draft.write_text(json.dumps(value))
        draft.replace(folder / name)

    try:
        measured = measure(json.loads((folder / "run.json").read_text()), note)
    except MemoryError as error:
        measured = _failure(error)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    largest_child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * bytes_per_unit
    (folder / "measured.json").write_text(json.dumps(measured | {"peak_mb": largest_child / 2**20}))


if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As on the command line, so that the times compare.
    main(Path(sys.argv[1]), int(sys.argv[2]))
