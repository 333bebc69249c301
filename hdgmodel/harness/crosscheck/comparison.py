"""Compares all answers for one game and one kind of stability."""

from collections import defaultdict
from itertools import combinations
from typing import Any, NamedTuple

from hdgmodel.model.game import Game, Stability
from hdgmodel.model.outcome import partitions_behind
from hdgmodel.solvers.registry import SOLVERS
from hdgmodel.solvers.tasks import MOST_AGENTS_TO_COUNT

from .disguise import disguised
from .trials import Answer, Setup, Trial, answers


class Fault(NamedTuple):
    task: str
    solvers: tuple[str, ...]
    """Enough of them to show the fault again."""
    text: str


class Comparison(NamedTuple):
    tally: list[tuple[str, str]]
    """For each run, the solver and how the run ended."""
    is_confirmed: bool
    """Whether two answers rest on no common solver."""
    fault: Fault | None
    choices: set[tuple[str, str]]
    """Each name that only chooses, paired with each solver that answered for it."""


def _claims(trial: Trial, answer: Answer, game: Game) -> dict[str, tuple[Any, str]]:
    """What an answer says on each question: a value to compare, and that value in words."""
    value = answer.value
    exists = value == 0 if trial.task == "optimize" else bool(value)
    claims = {"verdict": (exists, "a stable outcome exists" if exists else "there is none")}
    if trial.task == "optimize":
        claims["optimum"] = value, f"the fewest deviators are {value}"
    if trial.task == "enumerate":
        count = (
            sum(partitions_behind(trial.game, seating) for seating in value) if game.size < MOST_AGENTS_TO_COUNT else 0
        )
        claims["count"] = (
            (count, len(value)),
            f"there are {len(value)} outcomes ({count if count < 10**30 else 'many'} partitions)",
        )
        if trial.game is game:
            claims["outcomes"] = tuple(value), f"there is one set of {len(value)} outcomes"
    return claims


def compare(game: Game, stability: Stability, setup: Setup) -> Comparison:
    trials = [
        Trial(name, task, game) for task in setup.tasks for name in setup.solvers if SOLVERS[name].can(task, stability)
    ]
    other = disguised(game)
    enumerations = [trial for trial in trials if trial.task == "enumerate" and not SOLVERS[trial.solver].chooses]
    trials += [trial._replace(game=other) for trial in [t for t in trials if t.task == "solve"] + enumerations[-1:]]
    results = list(zip(trials, answers(trials, stability, setup.time_limit)))
    faults = [Fault(t.task, (t.solver,), f"{t.solver} fails: {a.value}") for t, a in results if a.ending == "faulty"]
    camps: defaultdict[str, dict[Any, tuple[str, list[Trial]]]] = defaultdict(dict)
    for trial, answer in results:
        if answer.ending == "answered":
            if trial.task == "enumerate" and len(set(answer.value)) < len(answer.value):
                faults.append(Fault(trial.task, (trial.solver,), f"{trial.solver} lists an outcome twice"))
            for question, (value, words) in _claims(trial, answer, game).items():
                camps[question].setdefault(value, (words, []))[1].append(trial)
    dissenters: set[int] = set()
    for sides in (list(sides.values()) for sides in camps.values() if len(sides) > 1):
        sides.sort(key=lambda side: len(side[1]))
        dissenters |= {id(trial) for _, camp in sides[:-1] for trial in camp}
        witnesses = [
            (words, min(camp, key=lambda t: t.solver != "brute-force")) for words, camp in (sides[0], sides[-1])
        ]
        text = ", but ".join(
            f"{trial.solver} says that {words}" + " once colors are renamed and entries split" * (trial.game is other)
            for words, trial in witnesses
        )
        faults.append(Fault(witnesses[0][1].task, tuple(dict.fromkeys(trial.solver for _, trial in witnesses)), text))
    answered = [(trial, answer) for trial, answer in results if answer.ending == "answered"]

    def ending(trial: Trial, answer: Answer) -> str:
        if answer.ending != "answered":
            return answer.ending
        if id(trial) in dissenters:
            return "faulty"
        rivals = [a for t, a in answered if trial.task in (t.task, "solve")]
        return "agreed" if any(answer.solvers.isdisjoint(rival.solvers) for rival in rivals) else "unconfirmed"

    tally = [(trial.solver, ending(trial, answer)) for trial, answer in results]
    is_confirmed = any(a.solvers.isdisjoint(b.solvers) for (_, a), (_, b) in combinations(answered, 2))
    choices = {(t.solver, chosen) for t, a in answered if SOLVERS[t.solver].chooses for chosen in a.solvers}
    return Comparison(tally, is_confirmed, faults[0] if faults else None, choices)
