"""Compares all answers to one question."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from hdgmodel.model.objectives import Objective
from hdgmodel.model.question import Question
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.support import Task

from .disguise import disguised
from .opinions import can_be_probed, solvers_among
from .reference import REFERENCE
from .thresholds import lowered, thresholds_of
from .trials import VERIFIER, Answer, Ending, Setup, Trial, answers


class Fault(NamedTuple):
    task: Task
    solvers: tuple[str, ...]
    """Enough of them to show the fault again."""
    text: str


class Witness(NamedTuple):
    solver: str
    answer: Answer


class Comparison(NamedTuple):
    tally: list[tuple[str, str]]
    """For each run, the solver and how the run ended."""
    is_confirmed: bool
    """Whether two answers rest on no common solver."""
    fault: Fault | None
    choices: set[tuple[str, str]]
    """Each name that only chooses, paired with each solver that answered for it."""
    witnesses: dict[tuple[Task, Objective | None], Witness]
    """One answer to each task and objective that has any."""


class _Run(NamedTuple):
    trial: Trial
    answer: Answer

    @property
    def topic(self) -> tuple[Task, Objective | None]:
        return self.trial.task, self.trial.question.objective


class _Claim(NamedTuple):
    """One thing that an answer says. Two claims on one topic must be equal."""

    topic: Hashable
    value: Hashable
    words: str


_Dispute = list[tuple[_Claim, list[_Run]]]
"""The differing claims on one topic, each with the runs that make it. The rarest claim comes first."""


def _trials(question: Question, setup: Setup) -> list[Trial]:
    # Every task with every solver that can do it. Questions with expressions also go to the reference.
    trials = []
    references = []
    for task in setup.tasks:
        for objective in setup.objectives if task is Task.OPTIMIZE else [None]:
            asked = question.with_objective(objective)
            trials += [Trial(name, task, asked) for name in setup.solvers if SOLVERS[name].can(task, asked)]
            if asked.expressions:
                references.append(Trial(REFERENCE, task, asked))

    # Every solve and one enumeration are repeated on the same game in disguise.
    solves = [trial for trial in trials if trial.task is Task.SOLVE]
    enumerations = [trial for trial in trials if trial.task is Task.ENUMERATE and not SOLVERS[trial.solver].chooses]
    in_disguise = replace(question, game=disguised(question.game))
    disguises = [trial._replace(question=in_disguise, is_disguised=True) for trial in solves + enumerations[-1:]]
    everything = trials + disguises + references
    if not setup.probing:
        return [trial._replace(probing=False) for trial in everything]

    # Where probing can apply, a shape encoding gives a second opinion without it.
    unprobed = [trial._replace(probing=False) for trial in trials if can_be_probed(trial.solver, trial.question)]
    return everything + unprobed


def _certifications(question: Question, setup: Setup, runs: list[_Run]) -> list[Trial]:
    """If no outcome is stable and there is no constraint, asks to certify the "none" and the fewest deviators."""
    answered = [run for run in runs if run.answer.ending is Ending.ANSWERED]
    if question.game.constraints or not answered or any(_has_stable_outcome(run) for run in answered):
        return []
    optima = [int(run.answer.optimum or 1) for run in answered if run.trial.question.counts_deviators]
    able = [name for name in setup.solvers if SOLVERS[name].can(Task.CERTIFY, question)]
    bounds = {1, min(optima, default=1)}
    return [Trial(name, Task.CERTIFY, question, bound, probing=setup.probing) for name in able for bound in bounds]


def _has_stable_outcome(run: _Run) -> bool:
    return run.answer.optimum == 0 if run.trial.question.counts_deviators else run.answer.has_outcome


def _claims(run: _Run) -> Iterator[_Claim]:
    answer = run.answer
    question = run.trial.question
    objective = question.objective
    exists = _has_stable_outcome(run)
    yield _Claim("verdict", exists, "a stable outcome exists" if exists else "there is none")
    if objective:
        extreme = "least" if objective.sign > 0 else "largest"
        value = None if answer.optimum is None else objective.sign * answer.optimum
        yield _Claim(objective, value, f"the {extreme} {objective.noun} is {value}")
    if run.trial.task is Task.ENUMERATE:
        listed = len(answer.seatings)
        count = answer.partitions
        partitions = count if count < 10**30 else "many"
        yield _Claim("count", (count, listed), f"there are {listed} outcomes ({partitions} partitions)")
        if not run.trial.is_disguised:  # A disguise numbers the classes differently.
            yield _Claim("outcomes", answer.seatings, f"there is one set of {listed} outcomes")


def _own_faults(runs: list[_Run]) -> Iterator[Fault]:
    """The faults that show in a single run, without a comparison."""
    for trial, answer in runs:
        if answer.ending is Ending.FAULTY:
            # A certificate is written only after a verdict, which any of the others may have given.
            everyone = dict.fromkeys(run.trial.solver for run in runs)
            solvers = tuple(everyone) if trial.task is Task.CERTIFY else (trial.solver,)
            yield Fault(trial.task, solvers, f"{trial.label} fails: {answer.fault}")
        elif len(set(answer.seatings)) < len(answer.seatings):
            yield Fault(trial.task, (trial.solver,), f"{trial.label} lists an outcome twice")


def _disputes(answered: list[_Run]) -> list[_Dispute]:
    runs_by_topic: defaultdict[Hashable, defaultdict[_Claim, list[_Run]]] = defaultdict(lambda: defaultdict(list))
    for run in answered:
        for claim in _claims(run):
            runs_by_topic[claim.topic][claim].append(run)

    disputes = []
    for sides in runs_by_topic.values():
        if len(sides) > 1:
            disputes.append(sorted(sides.items(), key=lambda side: len(side[1])))
    return disputes


def _fault_of(dispute: _Dispute) -> Fault:
    """Sets the rarest claim against the commonest. Brute force speaks for its side, as it is the simplest solver."""
    witnesses = []
    statements = []
    for claim, camp in (dispute[0], dispute[-1]):
        witness = min(camp, key=lambda run: run.trial.solver != "brute-force")
        disguise = " once colors are renamed and entries split" if witness.trial.is_disguised else ""
        statements.append(f"{witness.trial.label} says that {claim.words}{disguise}")
        witnesses.append(witness.trial)
    solvers = tuple(dict.fromkeys(trial.solver for trial in witnesses))
    return Fault(witnesses[0].task, solvers, ", but ".join(statements))


def _runs_of(trials: list[Trial], time_limit: float) -> list[_Run]:
    return [_Run(trial, answer) for trial, answer in zip(trials, answers(trials, time_limit))]


def _tally(runs: list[_Run], answered: list[_Run], disputes: list[_Dispute]) -> list[tuple[str, str]]:
    """For each run, its solver and the column of the summary in which it counts."""
    # All who differ from the commonest claim count as faulty.
    dissenters = {id(run) for dispute in disputes for _, side in dispute[:-1] for run in side}

    def column_of(run: _Run) -> str:
        if run.answer.ending is not Ending.ANSWERED:
            return run.answer.ending.value
        if id(run) in dissenters:
            return Ending.FAULTY.value
        if run.trial.task is Task.CERTIFY:
            return "agreed"

        # An answer is confirmed by one on the same topic from other solvers. Every task implies a verdict.
        rivals = [other.answer for other in answered if run.trial.task is Task.SOLVE or run.topic == other.topic]
        is_confirmed = any(run.answer.solvers.isdisjoint(rival.solvers) for rival in rivals)
        return "agreed" if is_confirmed else "unconfirmed"

    tally = []
    for run in runs:
        name = VERIFIER if run.trial.task is Task.CERTIFY else run.trial.label
        tally.append((name, column_of(run)))
    return tally


def compare(question: Question, setup: Setup) -> Comparison:
    with lowered(thresholds_of(setup.lowering)):
        runs = _runs_of(_trials(question, setup), setup.time_limit)
        runs += _runs_of(_certifications(question, setup, runs), setup.time_limit)

    answered = [run for run in runs if run.answer.ending is Ending.ANSWERED]
    disputes = _disputes(answered)
    faults = [*_own_faults(runs), *map(_fault_of, disputes)]
    opinions = {run.answer.solvers for run in answered}
    choosers = [run for run in answered if run.trial.solver != REFERENCE and SOLVERS[run.trial.solver].chooses]
    # The unprobed repeats are left out, so that a witness is named as it is in a rerun.
    undisguised = [run for run in answered if not run.trial.is_disguised and run.trial.probing == setup.probing]
    return Comparison(
        tally=_tally(runs, answered, disputes),
        is_confirmed=any(first.isdisjoint(second) for first, second in combinations(opinions, 2)),
        fault=faults[0] if faults else None,
        choices={(run.trial.solver, chosen) for run in choosers for chosen in solvers_among(run.answer.solvers)},
        witnesses={run.topic: Witness(run.trial.solver, run.answer) for run in undisguised},
    )
