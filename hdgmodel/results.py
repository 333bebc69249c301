"""What the calls return."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

from .formats.files import FilePath
from .formats.outcome_reader import RESULT_FORMAT
from .model.game import Game, Stability
from .model.outcome import Outcome


@dataclass(frozen=True, kw_only=True)
class _Answer:
    game: Game = field(repr=False, compare=False)
    status: str
    stability: Stability

    def to_dict(self) -> dict[str, Any]:
        """The hdg-result/1 document. Keys that have no value are left out."""
        document: dict[str, Any] = {"format": RESULT_FORMAT}
        for name in (item.name for item in fields(self) if item.name != "game"):
            if (value := getattr(self, name)) is not None:
                document[name] = [coalition.to_dict() for coalition in value] if name == "coalitions" else value
        return document | ({"bounds": bounds} if (bounds := self.game.bounds.to_dict()) else {})


@dataclass(frozen=True, kw_only=True)
class _SolverAnswer(_Answer):
    solver: str
    seconds: float
    reason: str | None = None
    why: str | None = None
    statistics: dict[str, float] | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class _WithOutcome(_Answer):
    coalitions: Outcome | None = field(default=None, repr=False)

    def save(self, path: FilePath) -> None:
        """Writes JSON, a seating list (.csv, .xlsx) or a picture (.svg, .png), as the name's ending says."""
        from .formats.result_writer import write_result

        write_result(path, self.to_dict(), self.game, self.coalitions)

    def _repr_html_(self) -> str:
        from .formats.result_writer import result_html

        return result_html(self.to_dict(), self.game, self.coalitions)


@dataclass(frozen=True, kw_only=True)
class SolveResult(_WithOutcome, _SolverAnswer):
    """`status` is stable, none (proved) or unknown."""

    path: list[str] | None = field(default=None, repr=False)
    proof: dict[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class OptimizeResult(_WithOutcome, _SolverAnswer):
    """`status` is optimal, feasible, none (no partition meets the bounds) or unknown."""

    objective: str = "deviators"
    value: int | None = None
    bound: int | None = None
    deviations: list[dict[str, Any]] | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class CountResult(_SolverAnswer):
    """`status` is complete or unknown; only a complete result has counts."""

    count: int | None = None
    up_to_symmetry: int | None = None


@dataclass(frozen=True, kw_only=True)
class CheckResult(_WithOutcome):
    """`status` is stable, unstable or invalid."""

    deviators: int = 0
    deviations: list[dict[str, Any]] = field(default_factory=list, repr=False)
    problems: list[str] | None = None


@dataclass(frozen=True, kw_only=True)
class Explanation(_Answer):
    """`status` is stable, bounds (they alone cannot be met), none (no stable outcome) or unknown."""

    text: str
    seconds: float
    relaxations: list[dict[str, Any]] = field(default_factory=list)
    agents: dict[str, int] | None = None
    minimal: bool | None = None
    reason: str | None = None
