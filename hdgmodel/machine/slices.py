"""Runs long searches on several threads, a short slice at a time.

A kernel cannot be interrupted, so it returns after a bounded amount of work. Between two slices, Python can report
progress, share out the work anew, or stop.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Generic, Self, TypeVar

from .allowance import checkpoint, is_in_caller

Search = TypeVar("Search")
Result = TypeVar("Result")


class SliceRunner(Generic[Search, Result]):
    """A pool of threads for `run_slice`. Leaving its `with` block waits for the slices that have been started."""

    def __init__(self, run_slice: Callable[[Search], Result], threads: int) -> None:
        self._run_slice = run_slice
        self._pool = ThreadPoolExecutor(threads)
        self._searches: dict[Future[Result], Search] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    @property
    def running(self) -> int:
        """The number of slices that have been started, and that `finished` has not handed back yet."""
        return len(self._searches)

    def start(self, search: Search) -> None:
        """Starts the next slice of this search. In the caller's process it runs at once: a fork takes no threads."""
        checkpoint()
        if is_in_caller():
            future: Future[Result] = Future()
            future.set_result(self._run_slice(search))
        else:
            future = self._pool.submit(self._run_slice, search)
        self._searches[future] = search

    def finished(self) -> Iterator[tuple[Search, Result]]:
        """Waits until a slice ends. Then yields each search whose slice has ended, with the slice's result."""
        ended, _ = wait(self._searches, return_when=FIRST_COMPLETED)
        for future in ended:
            yield self._searches.pop(future), future.result()
