"""Stable outcomes as a stream."""

from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from math import inf
from typing import Any

from hdgmodel.errors import GaveUp
from hdgmodel.model.outcome import Coalition, Outcome
from hdgmodel.results.answers import groups_of
from hdgmodel.solvers.support import Task

from .calls import Call, require_whole
from .race import Race


class _ListedOutcome(tuple[Coalition, ...]):
    """An outcome that remembers how its agents were labelled."""

    _labels: Mapping[str, Any]

    def groups(self) -> list[list[Any]]:
        return groups_of(self._labels, self)


class Enumeration(Iterator[Outcome]):
    """An iterator of stable outcomes. Each is a tuple of `Coalition`, and has `groups()` as a result does.

    Attributes:
        status: After the last outcome, "complete", "limit", or "unknown" if there may be more.
        reason: Why the status is "unknown".
        solver: The solver that lists the outcomes.
        crashes: The solvers that have crashed so far, as in a result.
    """

    def __init__(self, call: Call, limit: int | None) -> None:
        self._limit = None if limit is None else require_whole("limit", limit, 1)
        self._labels = call.job.game._labels
        self.status = "unknown"
        self.solver = call.solver
        self.crashes = call.crashes
        self.reason: str | None = "not read to the end"
        self._outcomes = self._stream(call.with_job(most_outcomes=self._limit or inf).race(Task.ENUMERATE))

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
                    yield self._labelled(findings.unread.popleft().outcome)
        except GaveUp as stop:
            self.reason = str(stop)
            return
        self.solver = findings.solver or self.solver
        self.reason = None
        self.status = "complete" if findings.is_settled else "limit"
        # The last outcome within the limit comes once the solver is stopped, in case nobody asks for another.
        yield from (self._labelled(checked.outcome) for checked in findings.unread)

    def _labelled(self, outcome: Outcome) -> Outcome:
        listed = _ListedOutcome(outcome)
        listed._labels = self._labels
        return listed

    def __next__(self) -> Outcome:
        return next(self._outcomes)

    def close(self) -> None:
        """Stops the solver early."""
        self._outcomes.close()
