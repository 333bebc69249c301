"""Hands the runs that have no record yet to local cores or to a Dask cluster."""

import fcntl
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from hdgmodel.errors import InputError
from hdgmodel.formats.outputs import make_folder
from hdgmodel.machine.cores import available_cores

from .experiment import Run
from .measuring import execute
from .records import Record, load_records, record_path, save_record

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


def run_experiment(
    runs: list[Run], folder: Path, jobs: int | None, scheduler: str | None, watch: Callable[[int], None] | None
) -> tuple[list[Record], int]:
    """The records of all runs, and how many of them are new. A record exists only once its run has finished."""
    with _exclusive(make_folder(folder)):
        if missing := [run for run in runs if not record_path(folder, run.id).exists()]:
            with _cluster(scheduler) if scheduler else _local(missing, jobs) as submit:
                pending = {submit(run) for run in missing}
                while pending:
                    finished, pending = wait(pending, 0.5, FIRST_COMPLETED)
                    # Save the records first, so that a failure among them loses none.
                    for future in sorted(finished, key=lambda future: future.exception() is not None):
                        save_record(folder, future.result())
                    if watch:
                        watch(len(runs) - len(pending))
    return load_records(record_path(folder, run.id) for run in runs), len(missing)
