"""Runs one process under its limits and makes its record. It works alike in a thread and on a Dask worker."""

import hashlib
import json
import os
import platform
import signal
import subprocess
import sys
import time
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from multiprocessing import Pipe
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Thread
from typing import Any

import psutil

from hdgmodel.formats.documents import write_document
from hdgmodel.formats.files import write_text
from hdgmodel.machine.cores import available_cores
from hdgmodel.machine.memory import SETTING
from hdgmodel.runtime.registry import BUILT_IN, warm_up

from ..families.catalog import generate_document
from .experiment import Run, digest
from .records import FORMAT, Record

GRACE_SECONDS = 5
POLL_SECONDS = 0.1
LIBRARIES = ("hdgmodel", "ortools", "python-sat", "clingo", "numba", "numpy")


@cache
def _environment() -> dict[str, Any]:
    return {
        "versions": {"python": platform.python_version()} | {name: version(name) for name in LIBRARIES},
        "machine": {"system": platform.system(), "architecture": platform.machine(), "cores": available_cores()},
    }


def _game_file(run: Run, folder: Path) -> Path:
    if run.game_text is not None:
        path = folder / f"{digest(run.game_text)}{Path(run.instance['file']).suffix}"
        write_text(path, run.game_text)
        return path
    path = folder / f"{digest(run.instance)}.json"
    if not path.exists():
        instance = run.instance
        write_document(
            path, generate_document(instance["family"], instance["size"], instance["seed"], **instance["parameters"])
        )
    return path


def _memory_in_use(pid: int, peak: int) -> int:
    """Forked solvers share pages, which only the slower proportional count takes once; it is asked at a new high."""
    try:
        root = psutil.Process(pid)
        family = [root, *root.children(recursive=True)]
        if sum(process.memory_info().rss for process in family) <= peak:
            return peak
        usages = [process.memory_full_info() for process in family]
        return max(peak, sum(getattr(usage, "pss", usage.rss) for usage in usages))
    except psutil.Error:
        return peak


def _supervise(run: Run, folder: Path, stop: Event) -> dict[str, Any]:
    lifeline, held_end = Pipe(duplex=False)
    command = [sys.executable, "-m", f"{__package__}.worker", str(folder), str(lifeline.fileno())]
    began, peak, ending, exited = time.monotonic(), 0, None, list[float]()
    with open(folder / "log", "wb") as log, lifeline:
        environment = os.environ | {SETTING: str(run.memory_mb)}
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=environment,
            process_group=0,
            pass_fds=[lifeline.fileno()],
        )

    def await_exit() -> None:
        process.wait()
        exited.append(time.monotonic())

    waiter = Thread(target=await_exit)
    waiter.start()
    try:
        while not exited and not ending and not stop.is_set():
            peak = _memory_in_use(process.pid, peak)
            is_late = time.monotonic() - began > run.time_limit + GRACE_SECONDS
            ending = "timeout" if is_late else None
            if peak > run.memory_mb * 2**20:
                ending = "memout"
            waiter.join(0 if ending else POLL_SECONDS)
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        waiter.join()
        held_end.close()
    if ending:
        measured: dict[str, Any] = {"ending": ending, "reason": "stopped at the limit"}
    elif process.returncode == 0 and (folder / "measured.json").exists():
        measured = json.loads((folder / "measured.json").read_text())
    else:
        output = (folder / "log").read_text(errors="replace")[-2000:]
        measured = {"ending": "crash", "reason": f"exit status {process.returncode}: {output}"}
    measured |= {
        "seconds": round(exited[0] - began, 4),
        "peak_mb": round(max(peak / 2**20, measured.get("peak_mb", 0))),
    }
    if measured["ending"] == "solved" and measured["peak_mb"] > run.memory_mb:
        measured["ending"] = "memout"
    return measured


def execute(run: Run, games: Path | None = None, stop: Event | None = None) -> Record:
    """`games` is a folder in which generated games are kept from one run to the next."""
    if run.solver in BUILT_IN:
        warm_up([run.solver], only_compiling=True)  # On the machine that measures, so that no run pays for it.
    with TemporaryDirectory(prefix="hdgmodel-") as name:
        folder = Path(name)
        game = _game_file(run, games or folder)
        plugins = [folder / f"plugin{number}.py" for number in range(len(run.plugins))]
        for path, source in zip(plugins, run.plugins):
            path.write_text(source, encoding="utf-8")
        with open(game, "rb") as file:
            game_hash = hashlib.file_digest(file, "sha256").hexdigest()
        order = {"game": str(game), "plugins": list(map(str, plugins)), "seed": run.instance["seed"] % 2**31}
        (folder / "run.json").write_text(
            json.dumps(run.description | order | {"deadline": time.time() + run.time_limit})
        )
        measured = _supervise(run, folder, stop or Event())
    finished = datetime.now(UTC).isoformat(timespec="seconds")
    return {
        "format": FORMAT,
        "id": run.id,
        **run.description,
        "game_hash": game_hash,
        **measured,
        "finished": finished,
    } | _environment()
