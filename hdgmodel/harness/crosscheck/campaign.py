"""Holds the solvers against each other on many games, and shrinks whatever they disagree on."""

import hashlib
import json
import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from multiprocessing.connection import wait
from random import Random
from typing import Any, NamedTuple

from hdgmodel.errors import GaveUp, InternalError, Interrupted
from hdgmodel.formats.documents import write_document
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.outputs import GAME, kind_by_opening, make_folder, write_text
from hdgmodel.machine.child import Child, End
from hdgmodel.machine.forking import no_forks
from hdgmodel.model.game import Game
from hdgmodel.model.objectives import DEVIATORS
from hdgmodel.model.question import Question
from hdgmodel.runtime.registry import warm_up

from ..labels import solver_label
from .cases import SIGNS, Case
from .comparison import Comparison, Fault, compare
from .drawing import drawn
from .implications import broken_implication
from .reference import REFERENCE
from .shrinking import shrink
from .thresholds import MOST_AGENTS_TO_LOWER, all_thresholds, file_ending
from .trials import VERIFIER, Setup

MOST_DISAGREEMENTS = 3
CRASH = "crash"
RERUN = kind_by_opening("the command of a cross-check", "hdgmodel crosscheck ")


class Source(NamedTuple):
    name: str
    make: Callable[[], Case]
    lowering: int | None = None
    """As in `Setup`. It holds only if the game is small."""
    setup: Setup | None = None
    """For a game that gets fewer solvers or tasks than the others."""


class _Disagreement(NamedTuple):
    record: dict[str, Any]
    shrunk_game: dict[str, Any]


class _GameDone:
    """A child has asked all questions about one game."""


_Message = Comparison | _Disagreement | _GameDone


class Asked(NamedTuple):
    """Each of these concepts or combinations is asked with each of these kinds of move."""

    stabilities: Sequence[str]
    kinds_of_move: Sequence[str]
    sample: int | None = None
    """The number of questions for each game, which then has one objective. The game's name seeds the draws."""
    draws_expressions: bool = False
    """Whether each game gets random constraints and a further objective."""

    def questions(self, game: Game) -> list[Question]:
        # Without bounds, all kinds of move are the same.
        kinds = self.kinds_of_move if game.bounds.to_dict() else self.kinds_of_move[:1]
        return [Question.of(game, stability, moves) for stability in self.stabilities for moves in kinds]


def _solvers_to_rerun(fault: Fault, setup: Setup) -> tuple[str, ...]:
    """Those that show the fault. The reference is not named, since it joins in by itself."""
    return tuple(name for name in fault.solvers if name != REFERENCE) or setup.solvers


def _record_of(source: Source, case: Case, questions: list[Question], setup: Setup, fault: Fault) -> dict[str, Any]:
    """What the summary says about a disagreement. It holds all that a rerun needs."""
    asked = [{"stability": question.stability, "moves": question.moves.value} for question in questions]
    record: dict[str, Any] = {"source": source.name, **asked[0], "task": fault.task.value, "text": fault.text}
    if setup.lowering is not None:
        record["lowering"] = setup.lowering
    if not setup.probing:
        record["probing"] = False
    if len(asked) > 1:
        record["implied"] = asked[1]
    if setup.objectives != (DEVIATORS,) or case.goals:
        record["objectives"] = [objective.name for objective in setup.objectives]
    for direction, expression in case.goals:
        record.setdefault(direction, []).append(str(expression))
    record["solvers"] = list(_solvers_to_rerun(fault, setup))
    record["agents"] = case.game.size
    return record


def _shrunk(source: Source, case: Case, questions: list[Question], setup: Setup, fault: Fault) -> _Disagreement:
    """Shrinks a case in which a fault shows: in one question, or as a broken implication between two."""
    setup = replace(setup, solvers=_solvers_to_rerun(fault, setup))

    def fault_in(case: Case) -> Fault | None:
        game = case.game
        own_setup = setup.for_case(case)
        if questions[0].moves is not questions[-1].moves and not game.bounds.to_dict():
            return None  # A rerun would ask for only one kind of move.

        comparisons = [compare(replace(question, game=game), own_setup) for question in questions]
        if len(comparisons) == 1:
            return comparisons[0].fault

        broken = broken_implication(list(zip(questions, comparisons)))
        if broken is None:
            return None
        pair, found = broken
        return found if pair == questions else None

    small, fault = shrink(case, fault, fault_in)
    return _Disagreement(_record_of(source, small, questions, setup, fault), small.game.to_dict())


def _prepare(source: Source, asked: Asked, setup: Setup) -> tuple[Case, list[Question], Setup]:
    """Makes the game, and draws what it is asked. The draws depend only on the source's name."""
    case = source.make()
    questions = asked.questions(case.game)
    random = Random(source.name)
    if case.game.size <= MOST_AGENTS_TO_LOWER:
        setup = replace(setup, lowering=source.lowering)
    if asked.sample:
        questions = random.sample(questions, min(asked.sample, len(questions)))
    if asked.sample and setup.objectives:
        setup = replace(setup, objectives=(random.choice(setup.objectives),))
    if asked.draws_expressions:
        case = drawn(case, questions[0], random, setup.time_limit)
        questions = [replace(question, game=case.game) for question in questions]
    return case, questions, setup


def _check_games(sources: Sequence[Source], asked: Asked, whole_setup: Setup, send: Callable[[_Message], None]) -> None:
    """The work of one child process."""
    for source in sources:
        case, questions, setup = _prepare(source, asked, source.setup or whole_setup)
        own_setup = setup.for_case(case)

        # Hold the solvers against each other on each question.
        agreed = []
        for question in questions:
            comparison = compare(question, own_setup)
            asked_with = setup
            if setup.lowering is not None and not (comparison.is_confirmed or comparison.fault):
                # A low threshold can make a solver refuse, which must not leave the verdict unconfirmed.
                asked_with = replace(setup, lowering=None)
                comparison = compare(question, replace(own_setup, lowering=None))
            send(comparison._replace(witnesses={}))  # The parent only keeps the tally.
            if comparison.fault:
                send(_shrunk(source, case, [question], asked_with, comparison.fault))
            else:
                agreed.append((question, comparison))

        # Then hold the agreed answers to different questions against each other.
        if broken := broken_implication(agreed):
            pair, fault = broken
            send(_shrunk(source, case, pair, setup, fault))
        send(_GameDone())


def _rerun_flags(record: dict[str, Any]) -> list[str]:
    asked = [record, record.get("implied", record)]
    flags = [f"--{name}={words[name]}" for name in ("stability", "moves") for words in asked]
    flags += [f"--objective={objective}" for objective in record.get("objectives", ())]
    flags += [f"--{direction}={text}" for direction in SIGNS for text in record.get(direction, ())]
    flags += [f"--solver={solver}" for solver in record["solvers"]]
    if not record.get("probing", True):
        flags.append("--no-probing")
    return list(dict.fromkeys(flags))


def _save(folder: FilePath, document: dict[str, Any], record: dict[str, Any]) -> dict[str, str]:
    """Writes the game, and beside it the command that shows the fault again."""
    flags = _rerun_flags(record)
    digest = hashlib.sha256(json.dumps([document, flags]).encode()).hexdigest()[:10]
    stem = re.sub(r"[^\w,-]+", "-", record["stability"]).strip("-")[:60]  # A condition may hold a slash.
    path = make_folder(folder) / f"{stem}-{digest}{file_ending(record.get('lowering'))}"
    command = shlex.join(["hdgmodel", "crosscheck", str(path), *flags])
    write_document(path, document, GAME)
    write_text(path.with_suffix(".txt"), command + "\n", RERUN)
    return {"file": str(path), "rerun": command}


class _Tally:
    """What the children have reported so far."""

    def __init__(self, folder: FilePath) -> None:
        self.folder = folder
        self.runs: defaultdict[str, Counter[str]] = defaultdict(Counter)  # for each solver, how its runs ended
        self.choices: defaultdict[str, set[str]] = defaultdict(set)  # for each name that only chooses, whom it chose
        self.confirmations: Counter[bool] = Counter()  # the questions, by whether their verdict was confirmed
        self.faults: list[dict[str, Any]] = []
        self.has_seen_a_fault = False  # It may not have been shrunk yet.
        self.games = 0
        self.stop: dict[str, str] = {}  # why some games were not checked

    def add(self, message: _Message | End) -> None:
        match message:
            case Comparison():
                for solver, ending in message.tally:
                    self.runs[solver][ending] += 1
                for chooser, chosen in message.choices:
                    self.choices[chooser].add(chosen)
                self.confirmations[message.is_confirmed] += 1
                self.has_seen_a_fault |= message.fault is not None
            case _Disagreement(record, shrunk_game):
                self.faults.append(record | _save(self.folder, shrunk_game, record))
            case _GameDone():
                self.games += 1
            case End(GaveUp() | InternalError() as error):
                cause = error.cause if isinstance(error, GaveUp) else CRASH
                self.stop = {"stopped_by": cause, "reason": f"a worker died, and left games unchecked: {error}"}
            case End(Exception() as error):
                raise error

    def summary(self, setup: Setup) -> dict[str, Any]:
        if self.faults or self.has_seen_a_fault:
            status = "disagreed"
        elif self.confirmations[False] or self.stop:
            status = "unknown"
        else:
            status = "agreed"
        labels = [solver_label(solver, probing) for solver in setup.solvers for probing in (True, False)]
        return {
            "status": status,
            "games": self.games,
            "confirmed": self.confirmations[True],
            "unconfirmed": self.confirmations[False],
            "runs": {label: dict(self.runs[label]) for label in (*labels, REFERENCE, VERIFIER) if label in self.runs},
            "disagreements": self.faults,
            "answered_by": {solver: sorted(self.choices[solver]) for solver in setup.solvers if solver in self.choices},
            **self.stop,
        }


def crosscheck(
    sources: Sequence[Source],
    asked: Asked,
    setup: Setup,
    folder: FilePath,
    jobs: int = 1,
    watch: Callable[[int], None] | None = None,
) -> dict[str, Any]:
    """Stops after a few disagreements, since one fault usually shows in many games."""
    tally = _Tally(folder)
    try:
        warm_up(setup.solvers)
        if any(source.lowering is not None for source in sources):
            with no_forks():
                all_thresholds()  # So that no forked process has to import them.

        with ExitStack() as stack:
            # Deal the games out among the children.
            children: list[Child[_Message]] = []
            for start in range(min(jobs, len(sources))):
                work = partial(_check_games, sources[start::jobs], asked, setup)
                children.append(stack.enter_context(closing(Child(work))))
            while children and len(tally.faults) < MOST_DISAGREEMENTS:
                ready = wait([child.pipe for child in children], 0.2)
                for child in [child for child in children if child.pipe in ready]:
                    message = child.receive()
                    tally.add(message)
                    if isinstance(message, End):
                        children.remove(child)
                if watch:
                    watch(tally.games)
    except KeyboardInterrupt:
        tally.stop = {"stopped_by": Interrupted.cause, "reason": str(Interrupted())}
    return tally.summary(setup)
