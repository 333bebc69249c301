"""The smallest game without a stable outcome: size after size, in a process that the time limit can stop."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from time import monotonic
from typing import Any

from hdgmodel.errors import InputError, WrongAnswer, unknown
from hdgmodel.finder.documents import COLORS
from hdgmodel.finder.wanted import Kind, Wanted
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.games.game_reader import read_bounds
from hdgmodel.formats.outputs import DRAT_PROOF, FORMULA, require_replaceable
from hdgmodel.machine.child import Child
from hdgmodel.model.concepts import concepts_named
from hdgmodel.model.moves import moves_named
from hdgmodel.results.smallest import SmallestResult
from hdgmodel.runtime.calls import Call, require_whole
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

from ..stops import noting_a_stop
from .searching import Found, Message, Refuted, Search, Settled, question_of

MOST_AGENTS = 26
CONFIRMERS = ("asp-shape", "cpsat-shape")
"""The first that takes the question confirms the game. The SAT solver and brute force help to find it, so cannot."""
KINDS = {kind.value: kind for kind in Kind}


def wanted_of(
    stability: object, moves: object, bounds: dict[str, Any], preferences: object, own_color: object, colors: object
) -> Wanted:
    if not isinstance(preferences, str) or preferences not in KINDS:
        raise InputError(unknown("kind of preferences", preferences, KINDS))
    kind = KINDS[preferences]
    most_colors = require_whole("colors", colors, 1, len(COLORS) + 1)
    sees_own_color = bool(own_color) or kind is Kind.SINGLE_PEAKED
    return Wanted(concepts_named(stability), moves_named(moves), read_bounds(bounds), kind, sees_own_color, most_colors)


class _Inbox:
    """Waits for the messages of the search, under the deadline."""

    def __init__(self, child: Child[Message], deadline: float, progress: Callable[[str], None] | None) -> None:
        self.child = child
        self.deadline = deadline
        self.progress = progress
        self.activity = ""

    def _show_progress(self) -> None:
        if self.progress:
            self.progress(self.activity)

    def next(self) -> Message:
        while isinstance(message := self.child.wait_for_message(self.deadline, self._show_progress), str):
            self.activity = message
        return message


def _confirmed(wanted: Wanted, document: dict[str, Any], deadline: float) -> dict[str, Any]:
    question = question_of(wanted, document)
    confirmer = next((name for name in CONFIRMERS if SOLVERS[name].can(Task.SOLVE, question)), CONFIRMERS[-1])
    if not Call(Job(question), confirmer, deadline).race(Task.SOLVE).finish().is_none:
        raise WrongAnswer(f"{confirmer} has a stable outcome for the game that was found: {document}")
    return {"agents": question.game.size, "game": question.game, "document": document, "confirmed_by": confirmer}


def _require_room_for_proofs(folder: FilePath) -> None:
    """Each refutation is named for its agents by color, as in 3-2.cnf."""
    for ending, kind in (("cnf", FORMULA), ("drat", DRAT_PROOF)):
        for path in Path(folder).glob(f"*.{ending}"):
            if path.stem.replace("-", "").isdecimal():
                require_replaceable(path, kind)


def find_smallest(
    wanted: Wanted, up_to: int, proof: FilePath | bool | None, deadline: float, progress: Callable[[str], None] | None
) -> SmallestResult:
    began = monotonic()
    up_to = require_whole("up_to", up_to, 1, MOST_AGENTS + 1)
    if not any(map(wanted.can_seat, range(1, up_to + 1))):
        raise InputError(f"no partition of up to {up_to} agents meets the bounds, so there is nothing to search")
    if proof and proof is not True:
        _require_room_for_proofs(proof)
    known: dict[str, Any] = {"status": "unknown", "settled": 0}
    child: Child[Message] = Child(Search(wanted, up_to, proof))
    with closing(child):
        inbox = _Inbox(child, deadline, progress)
        with noting_a_stop(known):
            while known["status"] == "unknown":
                match inbox.next():
                    case Settled(agents):
                        known.update(settled=agents, status="none" if agents == up_to else "unknown")
                    case Found(document):
                        known.update(_confirmed(wanted, document, deadline), status="found")
        if proof:
            record = known["proof"] = {"verified": False, "refutations": 0, "files": []}
            if known["status"] == "unknown":
                record["reason"] = "the search has not ended"
            else:
                _receive_proofs(inbox, record)
    return SmallestResult(
        stability=",".join(concept.name for concept in wanted.concepts),
        moves=wanted.moves.value,
        bounds=wanted.bounds.to_dict(),
        preferences=wanted.kind.value,
        own_color=wanted.own_color,
        colors=wanted.colors,
        up_to=up_to,
        skipped=[agents for agents in range(1, known["settled"] + 1) if not wanted.can_seat(agents)],
        seconds=round(monotonic() - began, 4),
        **known,
    )


def _receive_proofs(inbox: _Inbox, record: dict[str, Any]) -> None:
    with noting_a_stop(record):
        while isinstance(message := inbox.next(), Refuted):
            record["refutations"] += 1
            record["files"] += message.files
        record["verified"] = True
