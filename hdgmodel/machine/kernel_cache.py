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
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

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


def start_under_lock(folder: Path, module: str, arguments: Sequence[str]) -> bool:
    """Starts `python -m module` detached, holding the folder's lock until it ends. False if the lock is taken."""
    with open(folder / "lock", "a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        # The shell returns at once, so the process is nobody's child to wait for.
        subprocess.run(
            ["/bin/sh", "-c", '"$@" &', "sh", sys.executable, "-P", "-m", module, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[lock.fileno()],
            start_new_session=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        )
    return True


def wait_for_lock(folder: Path) -> None:
    with open(folder / "lock", "a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        fcntl.flock(lock, fcntl.LOCK_UN)  # A process that was forked meanwhile would otherwise keep it.
