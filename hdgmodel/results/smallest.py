"""What `smallest` returns."""

from dataclasses import dataclass, field, fields
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.formats.documents import write_document
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.outcome_reader import RESULT_FORMAT
from hdgmodel.formats.outputs import GAME
from hdgmodel.model.game import Game


@dataclass(frozen=True, kw_only=True)
class SmallestResult:
    """What `smallest` returns. It also records its arguments.

    Attributes:
        status: "found", "none" (up to that size) or "unknown".
        agents: The size of the game that was found. No smaller game lacks a stable outcome.
        game: That game; `document` is its hdg/1 form.
        confirmed_by: The solver that has found it to have no stable outcome.
        settled: Up to this number of agents, every game has a stable outcome, except at the sizes in `skipped`.
        skipped: The sizes at which no partition meets the bounds.
        proof: With `proof`, the number of `refutations` and whether all were `verified`.
        reason, stopped_by: Why the status is "unknown".
    """

    format: str = RESULT_FORMAT
    status: str
    stability: str
    moves: str
    bounds: dict[str, int]
    preferences: str
    own_color: bool
    colors: int
    up_to: int
    settled: int
    skipped: list[int]
    seconds: float
    agents: int | None = None
    game: Game | None = field(default=None, repr=False)
    document: dict[str, Any] | None = field(default=None, repr=False)
    confirmed_by: str | None = None
    proof: dict[str, Any] | None = None
    reason: str | None = None
    stopped_by: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The hdg-result/1 document. Keys that have no value are left out."""
        values = {item.name: getattr(self, item.name) for item in fields(self) if item.name != "game"}
        return {name: value for name, value in values.items() if value is not None}

    def save(self, path: FilePath) -> None:
        """Writes the game that was found.

        Args:
            path: Its ending chooses YAML (.yaml) or JSON.
        """
        if self.document is None:
            raise InputError(f"{path}: not written, since no game was found")
        write_document(path, self.document, GAME)
