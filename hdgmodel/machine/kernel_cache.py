"""Where compiled kernels are kept, and the one process that compiles into that place.

Compiling takes longer than many time limits, so it is left to a process that no limit stops and that ends by itself.
"""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryFile

from .cores import available_cores

SETTING = "NUMBA_CACHE_DIR"
BYTES_NEEDED = 5 * 2**20


def _places() -> list[Path]:
    places = [Path(__file__).with_name("__pycache__")]
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if os.path.isabs(user_cache):
        places.append(Path(user_cache, "hdgmodel"))
    if chosen := os.environ.get(SETTING):
        places.insert(0, Path(chosen).absolute())
    return places


def cache_folder(name: str, sources: Iterable[Path]) -> Path | None:
    """A writable folder for a kernel with exactly these sources, or None. Numba by itself watches only one file."""
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
    for place in _places():
        folder = place / f"{name}-{digest}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder).close()
            if any(folder.rglob("*.nbc")) or shutil.disk_usage(folder).free >= BYTES_NEEDED:
                return folder
    return None


def _try_lock(path: Path, files: ExitStack) -> int | None:
    """Locks the file until `files` closes it, and returns its descriptor. None if the lock is taken."""
    lock = files.enter_context(open(path, "a"))  # noqa: SIM115
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return None
    return lock.fileno()


def _take_turn(place: Path, files: ExitStack) -> int | None:
    """Locks one of the turns to compile. There is one for every second core, which leaves the others to solvers."""
    turns = (_try_lock(place / f"turn-{number}", files) for number in range(max(1, available_cores() // 2)))
    return next((turn for turn in turns if turn is not None), None)


def is_locked(folder: Path) -> bool:
    """Tells whether some process is compiling into the folder."""
    with ExitStack() as files:
        return _try_lock(folder / "lock", files) is None


def start_under_lock(folder: Path, module: str, arguments: Sequence[str], is_urgent: bool = True) -> bool:
    """Starts `python -m module` detached, holding the folder's lock and a free turn until it ends.

    It returns False if the lock is taken, or if every turn is and the work is not urgent.
    """
    with ExitStack() as files:
        if (lock := _try_lock(folder / "lock", files)) is None:
            return False
        turn = None
        try:
            turn = _take_turn(folder.parent, files)
        except PermissionError:  # In a shared cache, the turns may belong to another user.
            is_urgent = True
        if turn is None and not is_urgent:
            return False
        # The shell returns at once, so the process is nobody's child to wait for.
        subprocess.run(
            ["/bin/sh", "-c", '"$@" &', "sh", sys.executable, "-P", "-m", module, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[lock] if turn is None else [lock, turn],
            start_new_session=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
    return True


def wait_for_lock(folder: Path) -> None:
    with open(folder / "lock", "a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        fcntl.flock(lock, fcntl.LOCK_UN)  # A process that was forked meanwhile would otherwise keep it.
