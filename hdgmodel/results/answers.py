"""What the calls return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any

from hdgmodel.errors import NotApplicable
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.outcome_reader import RESULT_FORMAT
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome
from hdgmodel.model.question import Question
from hdgmodel.text import is_long, rounded, saved_number

MOST_LISTED = 10_000_000


def asked(question: Question) -> dict[str, Any]:
    """The fields in which every result records its question."""
    return {
        "game": question.game.singling_out(frozenset()),
        "stability": question.stability,
        "moves": question.moves.value,
    }


def groups_of(labels: Mapping[str, Any], outcome: Outcome) -> list[list[Any]]:
    """Lists each copy of each coalition, with its agents labelled as they were given."""
    if sum(coalition.size * coalition.copies for coalition in outcome) > MOST_LISTED:
        raise NotApplicable(f"groups() lists at most {MOST_LISTED:,} agents; `coalitions` has them as counts")
    return [
        [labels.get(name, name) for name, count in coalition.members.items() for _ in range(count)]
        for coalition in outcome
        for _ in range(coalition.copies)
    ]


def _short_repr(result: Any) -> str:
    """The usual text of a dataclass, except that a number too long for Python to print is rounded."""
    values = {item.name: getattr(result, item.name) for item in fields(result) if item.repr}
    shown = (
        f"{name}≈{rounded(value)}" if isinstance(value, int | Fraction) and is_long(value) else f"{name}={value!r}"
        for name, value in values.items()
    )
    return f"{type(result).__name__}({', '.join(shown)})"


@dataclass(frozen=True, kw_only=True)
class _Answer:
    game: Game = field(repr=False, compare=False)
    status: str
    stability: str
    moves: str

    @property
    def format(self) -> str:
        return RESULT_FORMAT

    @property
    def bounds(self) -> dict[str, int]:
        """The bounds that were in force."""
        return self.game.bounds.to_dict()

    @property
    def constraints(self) -> list[str]:
        """The constraints that were in force."""
        return list(map(str, self.game.constraints))

    def to_dict(self) -> dict[str, Any]:
        """The hdg-result/1 document. Keys that have no value are left out."""
        document: dict[str, Any] = {"format": self.format}
        for name in (item.name for item in fields(self)):
            value = getattr(self, name)
            if value is None or name == "game" or name.startswith("_"):
                continue
            if name == "coalitions":
                value = [coalition.to_dict() for coalition in value]
            elif name in ("value", "bound"):
                value = saved_number(value)
            document[name] = value
        if self.bounds:
            document["bounds"] = self.bounds
        if self.constraints:
            document["constraints"] = self.constraints
        return document


@dataclass(frozen=True, kw_only=True)
class _SolverAnswer(_Answer):
    solver: str
    seconds: float
    reason: str | None = None
    stopped_by: str | None = field(default=None, repr=False)
    crashes: list[dict[str, str]] | None = field(default=None, repr=False)
    why: str | None = None
    statistics: dict[str, float] | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class _WithOutcome(_Answer):
    coalitions: Outcome | None = field(default=None, repr=False)

    def groups(self) -> list[list[Any]] | None:
        """Returns the coalitions as lists of agents, labelled as they were given, or None if there is no outcome.

        An entry with a `count` appears once for each of its agents, and a coalition once for each of its copies.

        Raises:
            NotApplicable: There are more than ten million agents to list.
        """
        return None if self.coalitions is None else groups_of(self.game._labels, self.coalitions)

    def save(self, path: FilePath) -> None:
        """Writes the result to a file.

        Args:
            path: Its ending chooses JSON (.json), a seating list (.csv, .xlsx) or a picture (.svg, .png).
        """
        from .saving import write_result

        write_result(path, self.to_dict(), self.game, self.coalitions)

    def _repr_html_(self) -> str:
        from hdgmodel.render.notebook import result_html

        return result_html(self.to_dict(), self.game, self.coalitions)


@dataclass(frozen=True, kw_only=True)
class SolveResult(_WithOutcome, _SolverAnswer):
    """What `solve` returns.

    Attributes:
        status: "stable", "none" (proved) or "unknown".
        coalitions: The stable outcome, as a tuple of `Coalition`.
        solver: The solver that answered; `why` says why it was chosen.
        reason: Why the status is "unknown", in words.
        stopped_by: The same in one word: "time", "memory", "interrupt" or "solver".
        crashes: Each `solver` that crashed while others went on, with its `error`.
        statistics: The size of the model, and for a shape encoding the work of probing and of the engine.
        path: With `show_path`, the moves of local search.
        proof: With `proof`, the files that were written and whether they were `verified`.
        certificate: With `certificate`, whether it was `written`, to which `file`, or else the `reason`.
    """

    path: list[str] | None = field(default=None, repr=False)
    proof: dict[str, Any] | None = None
    certificate: dict[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class OptimizeResult(_WithOutcome, _SolverAnswer):
    """What `optimize` returns.

    Attributes:
        status: "optimal", "feasible" (see `reason`), "unknown" or "none". For the deviators, "none" says that no
            partition meets the bounds and the constraints; otherwise, that no outcome is stable.
        value: The objective's exact value for `coalitions`.
        objective: Its name, or the user's expression. With an expression, `direction` is "minimize" or "maximize".
        bound: No outcome has a smaller value, or for a maximum a larger one. None if no bound is known.
        deviations: Who would deviate, as in `CheckResult`.
        certificate: As in `SolveResult`; its `deviators` is the bound that it proves.
    """

    objective: str = "deviators"
    direction: str | None = None
    value: int | Fraction | None = None
    bound: int | Fraction | None = None
    deviations: list[dict[str, Any]] | None = field(default=None, repr=False)
    certificate: dict[str, Any] | None = None
    __repr__ = _short_repr


@dataclass(frozen=True, kw_only=True)
class VerifyResult(_Answer):
    """What `verify` returns.

    Attributes:
        status: "verified" if the file proves that no outcome is stable, "rejected" if it does not, or "unknown".
        deviators: It proves that every partition within the bounds has at least this number of deviators.
        reason: Why it is rejected, or why the status is "unknown".
        stopped_by: What has cut the verification short, as in `SolveResult`.
    """

    seconds: float
    deviators: int | None = None
    reason: str | None = None
    stopped_by: str | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class CountResult(_SolverAnswer):
    """What `count` returns.

    Attributes:
        status: "complete" or "unknown". Only a complete result has counts.
        count: The stable partitions of the individual agents.
        up_to_symmetry: Those that differ by more than a swap of interchangeable agents.
    """

    count: int | None = None
    up_to_symmetry: int | None = None
    __repr__ = _short_repr


@dataclass(frozen=True, kw_only=True)
class CheckResult(_WithOutcome):
    """What `check` returns.

    Attributes:
        status: "stable", "unstable", "invalid", or "unknown" if time runs out or the core cannot be decided.
        deviators: How many agents gain in some deviation.
        deviations: For each entry in each coalition that would deviate: `agent`, `count`, `from`, `to` and `text`.
            All but a move also have a `kind`: "swap" and "envy" come with `with`, and "block" with `members`.
        problems: Why an invalid outcome is no partition within the bounds, or which constraints it breaks.
        reason: Why the status is "unknown", or why an unstable outcome may have more deviators.
        stopped_by: What has cut the check short, as in `SolveResult`.
    """

    deviators: int = 0
    deviations: list[dict[str, Any]] = field(default_factory=list, repr=False)
    problems: list[str] | None = None
    reason: str | None = None
    stopped_by: str | None = field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True)
class Explanation(_Answer):
    """What `explain` returns.

    Attributes:
        status: "stable", "bounds" (they alone cannot be met), "constraints" (a stable outcome exists only without
            them), "none" (no stable outcome, with or without constraints) or "unknown".
        constraints: With the status "constraints", those that no stable outcome meets together.
        text: The explanation in words.
        relaxations: Changes to a `bound`, `from` one value `to` another, that would help.
        agents: Agents who cannot all be content, as a number for each entry's name.
        minimal: Whether the conflict ends without any one of these agents or constraints.
    """

    text: str
    seconds: float
    relaxations: list[dict[str, Any]] = field(default_factory=list)
    agents: dict[str, int] | None = None
    minimal: bool | None = None
    reason: str | None = None
    stopped_by: str | None = field(default=None, repr=False)
    crashes: list[dict[str, str]] | None = field(default=None, repr=False)
    _blamed: tuple[str, ...] = field(default=(), repr=False)

    @property
    def constraints(self) -> list[str]:
        return list(self._blamed)
