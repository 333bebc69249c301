"""Stable outcomes as a stream."""

from collections.abc import Generator, Iterator
from contextlib import closing

from hdgmodel.errors import GaveUp
from hdgmodel.model.outcome import Outcome

from .calls import Call, require_whole
from .race import Race
from .support import Task


class Enumeration(Iterator[Outcome]):
    """An iterator of stable outcomes, each a tuple of `Coalition`.

    Attributes:
        status: After the last outcome, "complete", "limit", or "unknown" if there may be more.
        reason: Why the status is "unknown".
        solver: The solver that lists the outcomes.
        crashes: The solvers that have crashed so far, as in a result.
    """

    def __init__(self, call: Call, limit: int | None) -> None:
        self._limit = None if limit is None else require_whole("limit", limit, 1)
        self.status = "unknown"
        self.solver = call.solver
        self.crashes = call.crashes
        self.reason: str | None = "not read to the end"
        self._outcomes = self._stream(call.race(Task.ENUMERATE))

    def _stream(self, race: Race) -> Generator[Outcome, None, None]:
        findings = race.findings
        listed = 0
        try:
            with closing(race.run()) as steps:
                for _ in steps:
                    if not findings.unread:
                        continue
                    self.solver = findings.solver or self.solver
                    listed += 1
                    if listed == self._limit:
                        break
                    yield findings.unread.popleft().outcome
        except GaveUp as stop:
            self.reason = str(stop)
            return
        self.solver = findings.solver or self.solver
        self.reason = None
        self.status = "complete" if findings.is_settled else "limit"
        # The last outcome within the limit comes once the solver is stopped, in case nobody asks for another.
        yield from (checked.outcome for checked in findings.unread)

    def __next__(self) -> Outcome:
        return next(self._outcomes)

    def close(self) -> None:
        """Stops the solver early."""
        self._outcomes.close()
