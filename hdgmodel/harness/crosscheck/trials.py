"""Runs many solvers on one game. They share one child process, which is replaced when one runs out of time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from typing import NamedTuple

from hdgmodel.errors import GaveUp, NotApplicable
from hdgmodel.machine.child import Child, End
from hdgmodel.model.concepts import INDIVIDUAL, NASH
from hdgmodel.model.objectives import DEVIATORS, Objective, objective_named
from hdgmodel.model.outcome import Seating, partitions_behind
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question
from hdgmodel.runtime.answers import Product
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.performing import MOST_AGENTS_TO_COUNT
from hdgmodel.runtime.registry import AUTO, BUILT_IN, SOLVERS, find_solver
from hdgmodel.solvers.support import Task
from hdgmodel.tasks.certificate import verify_bytes

from ..labels import solver_label
from .cases import Case
from .opinions import SHAPE_ENCODINGS, grounds_of
from .reference import REFERENCE, filtered

TASKS = (Task.SOLVE, Task.ENUMERATE, Task.OPTIMIZE)
VERIFIER = "verifier"
MOST_OUTCOMES = 5000
LONGEST_WAIT = 10**6  # seconds; a pipe cannot be polled with an infinite limit


@dataclass(frozen=True)
class Setup:
    solvers: tuple[str, ...]
    tasks: tuple[Task, ...]
    time_limit: float
    objectives: tuple[Objective, ...]
    lowering: int | None = None
    """The seed that says which thresholds are lowered, if any are."""
    probing: bool = True
    """With probing, the shape encodings run both ways."""

    @classmethod
    def of(
        cls,
        solvers: Sequence[str] = (),
        tasks: Sequence[str] = (),
        time_limit: float = 10,
        objectives: Sequence[str] = (DEVIATORS.name,),
        probing: bool = True,
    ) -> Setup:
        """By default every solver but the engines' names, which only stand for their formulations."""
        every = [name for name, solver in SOLVERS.items() if not solver.chooses or name == AUTO]
        named = [find_solver(name.strip()).name for listed in solvers for name in listed.split(",")]
        return cls(
            tuple(dict.fromkeys(named or every)),
            tuple(dict.fromkeys(map(Task, tasks))) or TASKS,
            time_limit,
            tuple(map(objective_named, objectives)),
            probing=probing,
        )

    def usual_stabilities(self) -> list[str]:
        """Nash and individual stability, where two solvers can be compared, and all else that plug-ins have named."""
        usual = [NASH.name, INDIVIDUAL.name]
        compared = [name for name in usual if sum(name in SOLVERS[solver].stabilities for solver in self.solvers) >= 2]
        plugins = [SOLVERS[name] for name in self.solvers if name not in BUILT_IN]
        named = dict.fromkeys(name for plugin in plugins for name in plugin.stabilities if name not in usual)
        return [*compared, *named] or usual

    def for_case(self, case: Case) -> Setup:
        """Adds the objectives of the case. Without any objective, the deviators are counted."""
        objectives = self.objectives + case.objectives()
        return replace(self, objectives=objectives or (DEVIATORS,))


class Trial(NamedTuple):
    solver: str
    task: Task
    question: Question
    deviators: int = 0
    """The lower bound that is to be certified."""
    is_disguised: bool = False
    probing: bool = True

    @property
    def label(self) -> str:
        """The solver's name in the summary and in the text of a fault."""
        return solver_label(self.solver, self.probing) if self.solver in SHAPE_ENCODINGS else self.solver


class Ending(Enum):
    ANSWERED = "answered"
    REFUSED = "refused"
    TIMEOUT = "timeout"
    GAVE_UP = "gave-up"
    FAULTY = "faulty"


class Answer(NamedTuple):
    ending: Ending
    solvers: frozenset[str] = frozenset()
    """What the answer rests on, from `grounds_of`. For `auto` or an engine's name, it is the solvers that it chose."""
    has_outcome: bool = False
    seatings: tuple[Seating, ...] = ()
    """Of an enumeration, sorted."""
    optimum: Cost | None = None
    fault: str = ""
    partitions: int = 0
    """Those behind the seatings, if the game is small enough to count them."""


def _verified(question: Question, certificate: Product) -> Answer:
    if not isinstance(certificate, str):
        return Answer(Ending.FAULTY, fault="it finds fewer deviators than were claimed, so there is no certificate")
    result = verify_bytes(question.game, certificate.encode(), question.stability, question.moves.value)
    if result.reason:
        return Answer(Ending.FAULTY, fault=f"its certificate is rejected: {result.reason}")
    return Answer(Ending.ANSWERED, frozenset({VERIFIER}))


def _by_reference(trial: Trial) -> Answer:
    solvers, seatings, partitions, optimum = filtered(trial.question, MOST_OUTCOMES, trial.probing)
    answer = Answer(Ending.ANSWERED, solvers, has_outcome=bool(seatings), optimum=optimum)
    return answer._replace(seatings=seatings, partitions=partitions) if trial.task is Task.ENUMERATE else answer


def _attempt(trial: Trial) -> Answer:
    try:
        if trial.solver == REFERENCE:
            return _by_reference(trial)
        call = Call.of(trial.question, trial.solver, workers=1, probing=trial.probing)
        call = call.with_job(to_certify=trial.deviators)
        findings = call.findings_here(trial.task, MOST_OUTCOMES)
        if call.crashes:
            return Answer(Ending.FAULTY, fault="{solver}: {error}".format(**call.crashes[0]))
        if trial.task is Task.CERTIFY and findings.is_settled:
            return _verified(trial.question, findings.product)
    except NotApplicable:
        return Answer(Ending.REFUSED)
    except GaveUp:
        return Answer(Ending.GAVE_UP)
    if not findings.is_settled:
        return Answer(Ending.GAVE_UP)
    game = trial.question.game
    seatings = tuple(sorted(checked.seating for checked in findings.unread))
    return Answer(
        Ending.ANSWERED,
        grounds_of(findings, trial.probing),
        has_outcome=bool(findings.best or findings.unread),
        seatings=seatings,
        partitions=sum(partitions_behind(game, seating) for seating in seatings if game.size < MOST_AGENTS_TO_COUNT),
        optimum=findings.best.value if findings.best else None,
    )


def _attempt_all(trials: Sequence[Trial], send: Callable[[Answer], None]) -> None:
    for trial in trials:
        send(_attempt(trial))


def _until_one_fails(trials: Sequence[Trial], time_limit: float) -> Iterator[Answer]:
    """Runs the trials in one child. The last answer is that of a trial which ran out of time or ended the child."""
    child: Child[Answer] = Child(partial(_attempt_all, trials))
    with closing(child):
        for _ in trials:
            if not child.pipe.poll(min(time_limit, LONGEST_WAIT)):
                yield Answer(Ending.TIMEOUT)
                return
            message = child.receive()
            if isinstance(message, End):
                gave_up = isinstance(message.error, GaveUp)
                yield Answer(Ending.GAVE_UP) if gave_up else Answer(Ending.FAULTY, fault=str(message.error))
                return
            yield message


def answers(trials: Sequence[Trial], time_limit: float) -> list[Answer]:
    given: list[Answer] = []
    while len(given) < len(trials):
        given += _until_one_fails(trials[len(given) :], time_limit)
    return given
