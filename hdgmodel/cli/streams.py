"""Standard output and error that may fail without ending the command, so that its files and its status survive."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

from hdgmodel.errors import InputError


class _Tolerant:
    """Keeps the first error of a stream, and drops all that is written after it."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = self.error or error
            # Python flushes once more when it ends, and would complain.
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self.stream.fileno())

    def write(self, text: str) -> int:
        with self._guarded():
            self.stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guarded():
            self.stream.flush()


def output_is_lost() -> bool:
    """Whether nothing printed arrives any more. A command that only prints can stop then."""
    return isinstance(sys.stdout, _Tolerant) and sys.stdout.error is not None


@contextmanager
def tolerant_errors() -> Iterator[None]:
    with redirect_stderr(cast(TextIO, _Tolerant(sys.stderr))):
        yield


@contextmanager
def tolerant_output() -> Iterator[None]:
    """A reader that leaves early has all that it wanted. Any other failure is reported once the command is done."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    output = _Tolerant(sys.stdout)
    try:
        with redirect_stdout(cast(TextIO, output)):
            yield
    finally:
        output.flush()
    if output.error and not isinstance(output.error, BrokenPipeError):
        raise InputError(f"standard output cannot be written: {output.error.strerror}")
