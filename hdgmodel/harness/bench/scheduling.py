"""Hands the runs that have no record yet to local cores or to a Dask cluster."""

import fcntl
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from hdgmodel.errors import InputError
from hdgmodel.formats.fields import at
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.formats.outputs import make_folder
from hdgmodel.machine.cores import available_cores

from ..families.catalog import generate_document
from .experiment import Run
from .measuring import execute
from .records import Record, load_records, now, record_path, save_record, set_aside_superseded

Submit = Callable[[Run], Future[Record]]


@contextmanager
def _local(runs: list[Run], jobs: int | None) -> Iterator[Submit]:
    stop = Event()
    cores_per_run = max(run.workers for run in runs)
    pool = ThreadPoolExecutor(jobs or max(1, available_cores() // cores_per_run))
    with TemporaryDirectory(prefix="hdgmodel-games-") as games:
        try:
            yield lambda run: pool.submit(execute, run, Path(games), stop)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(scheduler: str) -> Iterator[Submit]:
    try:
        from distributed import Client, KilledWorker
        from distributed.client import ClosedClientError
        from distributed.comm import CommClosedError
    except ImportError:
        raise InputError('--scheduler needs Dask; install hdgmodel with the extra "cluster"') from None
    # Dask logs a traceback for every try at a connection; the errors below say it in a line.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(scheduler_file=scheduler) if Path(scheduler).is_file() else Client(scheduler)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"--scheduler: cannot reach {scheduler}: {error}") from None
    except TypeError as error:  # This is what Dask raises for a tls:// address when it has no keys.
        raise InputError(
            f"--scheduler: cannot reach {scheduler}: {error}\n"
            "Set the variables DASK_DISTRIBUTED__COMM__TLS__CA_FILE, ...__CLIENT__CERT and ...__CLIENT__KEY"
        ) from None
    try:
        executor: Executor = client.get_executor(pure=False)
        yield lambda run: executor.submit(execute, run)
    except (CancelledError, CommClosedError, ClosedClientError, KilledWorker):
        raise InputError(
            f"--scheduler: lost {scheduler} or its workers; the finished records are kept, and a rerun makes the rest"
        ) from None
    finally:
        client.close()


@contextmanager
def _exclusive(folder: Path) -> Iterator[None]:
    """The system frees the lock when a process dies, so a killed benchmark leaves none behind."""
    with open(folder / ".lock", "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another benchmark is writing there") from None
        yield


def _is_done(run: Run, folder: Path) -> bool:
    path = record_path(folder, run.id)
    return path.exists() and any(not record.get("interrupted") for record in load_records([path]))


def _require_games(runs: list[Run]) -> None:
    """Generates a game of each size and combination of parameters, so that none fails in the middle of a study."""
    tried = set()
    for run in runs:
        if run.game_text is not None:
            continue
        family, size, seed, parameters = (run.instance[key] for key in ("family", "size", "seed", "parameters"))
        combination = ", ".join([family, f"size {size}", *(f"{name} {value}" for name, value in parameters.items())])
        if combination not in tried:
            tried.add(combination)
            with at(f"the group {run.group}: {combination}"):
                read_game_quietly(generate_document(family, size, seed, **parameters))


def _reinstate(records: list[Record], folder: Path) -> None:
    """After a return to an earlier game or plug-in, its records count again, although others were made later."""
    stored = []
    for path in folder.glob("*.json"):
        with suppress(InputError):  # Another kind of file supersedes nothing.
            stored += load_records([path])
    standing = {record["id"] for record in set_aside_superseded(stored)[0]}
    for record in records:
        if record["id"] not in standing:
            record["reused"] = now()
            save_record(folder, record)


def run_experiment(
    runs: list[Run], folder: Path, jobs: int | None, scheduler: str | None, watch: Callable[[int], None] | None
) -> tuple[list[Record], int]:
    """The records of all runs, and how many of them are new. A record exists only once its run has finished."""
    with _exclusive(make_folder(folder)):
        if missing := [run for run in runs if not _is_done(run, folder)]:
            _require_games(missing)
            with _cluster(scheduler) if scheduler else _local(missing, jobs) as submit:
                first_tries = {submit(run): run for run in missing}
                pending = set(first_tries)
                while pending:
                    finished, pending = wait(pending, 0.5, FIRST_COMPLETED)
                    # Save the records first, so that a failure among them loses none.
                    for future in sorted(finished, key=lambda future: future.exception() is not None):
                        record = future.result()
                        if record.get("interrupted") and future in first_tries:
                            pending.add(submit(first_tries[future]))
                        else:
                            save_record(folder, record)
                    if watch:
                        watch(len(runs) - len(pending))
        records = load_records(record_path(folder, run.id) for run in runs)
        _reinstate(records, folder)
    return records, len(missing)
