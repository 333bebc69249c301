"""Holds the solvers against each other on many games, and shrinks whatever they disagree on."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from multiprocessing.connection import wait
from typing import Any, NamedTuple

from hdgmodel.formats.documents import write_document
from hdgmodel.formats.files import FilePath, make_folder
from hdgmodel.model.game import Game, Stability
from hdgmodel.solvers.child import Child, Send

from .comparison import compare
from .shrinking import shrink
from .trials import Setup

MOST_DISAGREEMENTS = 3


class Source(NamedTuple):
    name: str
    make: Callable[[], Game]


def _check_games(sources: Sequence[Source], stabilities: Sequence[Stability], setup: Setup, send: Send) -> None:
    for source in sources:
        game = source.make()
        for stability in stabilities:
            verdict = compare(game, stability, setup)
            send("runs", verdict)
            if verdict.fault:
                small, fault = shrink(game, stability, setup, verdict.fault)
                found = {"source": source.name, "stability": stability, "task": fault.task, "text": fault.text}
                send("fault", (found | {"solvers": list(fault.solvers), "agents": small.size}, small.to_dict()))
        send("game", None)


def _save(folder: FilePath, document: dict[str, Any], stability: str) -> str:
    digest = hashlib.sha256(json.dumps(document).encode()).hexdigest()[:10]
    path = make_folder(folder) / f"{stability}-{digest}.json"
    write_document(path, document)
    return str(path)


def crosscheck(
    sources: Sequence[Source],
    stabilities: Sequence[Stability],
    setup: Setup,
    folder: FilePath,
    jobs: int = 1,
    watch: Callable[[int], None] | None = None,
) -> dict[str, Any]:
    """Stops after a few disagreements, since one fault usually shows in many games."""
    setup.preload()
    runs: defaultdict[str, Counter[str]] = defaultdict(Counter)
    choices: defaultdict[str, set[str]] = defaultdict(set)
    confirmations: Counter[bool] = Counter()
    faults: list[dict[str, Any]] = []
    games = 0
    with ExitStack() as stack:
        shares = [sources[start::jobs] for start in range(min(jobs, len(sources)))]
        children = [
            stack.enter_context(closing(Child(partial(_check_games, share, stabilities, setup)))) for share in shares
        ]
        while children and len(faults) < MOST_DISAGREEMENTS:
            ready = wait([child.pipe for child in children], 0.2)
            for child in [child for child in children if child.pipe in ready]:
                kind, payload = child.receive()
                games += kind == "game"
                if kind == "runs":
                    for solver, ending in payload.tally:
                        runs[solver][ending] += 1
                    for chooser, chosen in payload.choices:
                        choices[chooser].add(chosen)
                    confirmations[payload.is_confirmed] += 1
                elif kind == "fault":
                    faults.append(payload[0] | {"file": _save(folder, payload[1], payload[0]["stability"])})
                elif kind == "end" and payload:
                    raise payload
                elif kind == "end":
                    children.remove(child)
            if watch:
                watch(games)
    return {
        "status": "disagreed" if faults else "unknown" if confirmations[False] else "agreed",
        "games": games,
        "confirmed": confirmations[True],
        "unconfirmed": confirmations[False],
        "runs": {solver: dict(runs[solver]) for solver in setup.solvers if solver in runs},
        "disagreements": faults,
        "answered_by": {solver: sorted(choices[solver]) for solver in setup.solvers if solver in choices},
    }
