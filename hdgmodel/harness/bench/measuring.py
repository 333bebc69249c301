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
from functools import cache
from multiprocessing import Pipe
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Thread
from typing import Any

import psutil

from hdgmodel.errors import InputError
from hdgmodel.formats.documents import write_document
from hdgmodel.formats.outputs import GAME, write_text
from hdgmodel.machine.cores import available_cores
from hdgmodel.machine.memory import SETTING
from hdgmodel.runtime.registry import BUILT_IN, warm_up

from ..families.catalog import generate_document
from .clocks import Start, cpu_seconds_of_tree
from .experiment import Run, digest, installed_versions
from .records import FORMAT, Record, now

GRACE_SECONDS = 5
POLL_SECONDS = 0.1
LONGEST_WARM_UP = 300
SIGNALS_OF_A_CRASH = {signal.SIGABRT, signal.SIGBUS, signal.SIGFPE, signal.SIGILL, signal.SIGSEGV, signal.SIGTRAP}


@cache
def _environment() -> dict[str, Any]:
    return {
        "versions": {"python": platform.python_version()} | installed_versions(),
        "machine": {"system": platform.system(), "architecture": platform.machine(), "cores": available_cores()},
    }


def _game_file(run: Run, folder: Path) -> Path:
    if run.game_text is not None:
        path = folder / f"{digest(run.game_text)}{Path(run.instance.get('file', 'game.json')).suffix}"
        if not path.exists():
            write_text(path, run.game_text, GAME)
        return path
    path = folder / f"{digest(run.instance)}.json"
    if not path.exists():
        instance = run.instance
        document = generate_document(instance["family"], instance["size"], instance["seed"], **instance["parameters"])
        write_document(path, document, GAME)
    return path


def _peak_memory(pid: int, peak: int) -> int:
    """The larger of `peak` and the bytes that this process and its children use now."""
    try:
        root = psutil.Process(pid)
        family = [root, *root.children(recursive=True)]

        # The resident sizes are quick to read, but count a page once for each forked solver that shares it.
        if sum(process.memory_info().rss for process in family) <= peak:
            return peak

        # The proportional sizes count it once in all.
        usages = [process.memory_full_info() for process in family]
        return max(peak, sum(getattr(usage, "pss", usage.rss) for usage in usages))
    except psutil.Error:
        return peak


def _report_of_worker(folder: Path, exit_status: int) -> dict[str, Any]:
    """What the worker has measured, or the end of its log if it has crashed."""
    path = folder / "measured.json"
    if exit_status == 0 and path.exists():
        measured: dict[str, Any] = json.loads(path.read_text())
        return measured
    output = (folder / "log").read_text(errors="replace")[-2000:]
    if exit_status < 0 and -exit_status not in SIGNALS_OF_A_CRASH:
        return {"ending": "crash", "reason": f"ended from outside by signal {-exit_status}", "interrupted": True}
    return {"ending": "crash", "reason": f"exit status {exit_status}: {output}"}


def _noted(folder: Path, name: str) -> Any:
    """What the worker has noted under this name; None if it has not come so far."""
    path = folder / name
    return json.loads(path.read_text()) if path.exists() else None


def _supervise(run: Run, folder: Path, stop: Event) -> dict[str, Any]:
    """Starts the worker, stops it at a limit, and returns what was measured."""
    lifeline, held_end = Pipe(duplex=False)  # The worker dies if this process does.
    command = [sys.executable, "-m", f"{__package__}.worker", str(folder), str(lifeline.fileno())]
    began = time.monotonic()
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

    # A thread notes the moment of the exit, which the polling below would only see late.
    exited: list[float] = []

    def await_exit() -> None:
        process.wait()
        exited.append(time.monotonic())

    waiter = Thread(target=await_exit)
    waiter.start()

    peak = 0
    ending = None
    times = {}
    first_deadline = began + (LONGEST_WARM_UP if run.warm_up else run.time_limit)
    try:
        while not exited and not ending and not stop.is_set():
            peak = _peak_memory(process.pid, peak)
            is_late = time.monotonic() > (_noted(folder, "deadline") or first_deadline) + GRACE_SECONDS
            ending = "timeout" if is_late else None
            if peak > run.memory_mb * 2**20:
                ending = "memout"
            waiter.join(0 if ending else POLL_SECONDS)
        if ending and (start := _noted(folder, "start")):
            times = Start(*start).times_until_now(cpu_seconds_of_tree(process.pid))
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        waiter.join()
        held_end.close()

    if ending:
        measured: dict[str, Any] = {"ending": ending, "reason": "stopped at the limit", **times}
    else:
        measured = _report_of_worker(folder, process.returncode)
    measured["seconds"] = round(exited[0] - began, 4)

    # The worker's own figure catches a peak between two polls.
    measured["peak_mb"] = round(max(peak / 2**20, measured.get("peak_mb", 0)))
    if measured["ending"] == "solved" and measured["peak_mb"] > run.memory_mb:
        measured["ending"] = "memout"
    return measured


def execute(run: Run, games: Path | None = None, stop: Event | None = None) -> Record:
    """`games` is a folder in which generated games are kept from one run to the next."""
    if run.versions != installed_versions():
        raise InputError(f"a worker has the versions {installed_versions()}; install {run.versions} there, as here")
    if run.solver in BUILT_IN:
        warm_up([run.solver], only_compiling=True)  # On the machine that measures, so that no run pays for it.
    with TemporaryDirectory(prefix="hdgmodel-") as name:
        folder = Path(name)
        game = _game_file(run, games or folder)
        plugins = [folder / f"plugin{number}" / plugin.name for number, plugin in enumerate(run.plugins)]
        for path, plugin in zip(plugins, run.plugins):
            path.parent.mkdir()
            path.write_text(plugin.text, encoding="utf-8")
        with open(game, "rb") as file:
            game_hash = hashlib.file_digest(file, "sha256").hexdigest()

        for_worker = run.description | {
            "game": str(game),
            "plugins": list(map(str, plugins)),
            "seed": run.instance["seed"] % 2**31,
            "deadline": time.monotonic() + run.time_limit,
        }
        (folder / "run.json").write_text(json.dumps(for_worker))
        measured = _supervise(run, folder, stop or Event())
    return {
        "format": FORMAT,
        "id": run.id,
        **run.description,
        "game_hash": game_hash,
        **measured,
        "finished": now(),
    } | _environment()
