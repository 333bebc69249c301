"""Measures whether `auto` ever takes more than a second plus twice the time of the best named solver.

python experiments/regret.py FIRST LAST SECONDS

Each seed from FIRST to LAST draws a question, for which `auto` gets SECONDS. A named solver gets only the time within
which it would break the rule, so none runs if `auto` has taken less than a second. Every call has a new process, and
pays for its own imports. The exit status is 1 if the rule is broken.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from math import inf
from random import Random
from time import monotonic
from typing import NamedTuple

from kinds import make

import hdgmodel
from hdgmodel.machine.child import Child
from hdgmodel.model.question import Question
from hdgmodel.runtime.registry import candidates_for
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.profile import Profile
from hdgmodel.solvers.support import Task

GRACE = 1
FACTOR = 2
IN_FEW_COLORS = [(40, 2), (200, 2), (1000, 2), (30, 3), (90, 3), (300, 3), (40, 5), (100, 5), (60, 10)]
SIZES = {
    # For each kind of preference, pairs of the agents and the colors.
    "peaked": IN_FEW_COLORS,
    "homophily": IN_FEW_COLORS,
    "ideals": IN_FEW_COLORS,
    "quotas": IN_FEW_COLORS,
    "utilities": IN_FEW_COLORS,
    "lists": IN_FEW_COLORS,
    "keys": [(20, 2), (60, 2), (30, 3), (90, 3), (40, 5)],
    "uniform": [(30, 2), (80, 2), (24, 3)],
    "dichotomous": [(40, 2), (80, 2), (24, 3)],
    "traits": [(12, None), (14, None), (16, None), (60, None)],
    "additive": [(14, None), (22, None), (60, None)],
    "fractional": [(14, None), (22, None), (60, None)],
    "roommates": [(30, None), (100, None), (200, None)],
}
BOUNDS = [{}, {}, {}, {"max_size": 5}, {"min_size": 3, "max_size": 8}, {"max_coalitions": 4}]
CONCEPTS = ["nash"] * 4 + ["individual"] * 2 + ["contractual-nash", "core", "strict-core", "swap", "envy-free"]


class Trial(NamedTuple):
    kind: str
    label: str
    game: hdgmodel.Game
    stability: str
    moves: str


def trial_of(seed: int) -> Trial:
    random = Random(seed)
    kind = list(SIZES)[seed % len(SIZES)]
    agents, colors = random.choice(SIZES[kind])
    game = make(kind, agents, seed, colors)
    bounds = game.bounds.to_dict() or random.choice(BOUNDS)
    stability = random.choice(CONCEPTS)
    moves = random.choice(["any", "permissible"]) if bounds else "any"
    settings = " ".join(f"{name}={value}" for name, value in bounds.items())
    names = [entry.name for group in game.classes for entry in group.entries if entry.count == 1]
    rules = random.choice([0, 0, 0, 0, 3, len(names)]) if len(names) > 3 else 0
    if rules:
        pairs = (random.sample(names, 2) for _ in range(rules))
        game = game.with_constraints(*(f"apart({one}, {other})" for one, other in pairs))
        settings += f" rules={rules}"
    label = f"{seed} {kind} {agents} in {len(game.heads)}, {stability}/{moves} {settings}"
    return Trial(kind, label, game.with_bounds(**bounds), stability, moves)


def timed(trial: Trial, solver: str, limit: float) -> tuple[float, str]:
    """The seconds to an answer and who gave it. Without an answer they are infinite."""

    def work(send: Callable[[tuple[float, str]], None]) -> None:
        began = monotonic()
        try:
            result = hdgmodel.solve(trial.game, trial.stability, solver, limit, moves=trial.moves)
        except hdgmodel.NotApplicable:
            send((inf, "refused"))
        else:
            send((inf, "open") if result.status == "unknown" else (monotonic() - began, result.solver))

    with closing(Child(work)) as child:
        return child.wait_for_message(inf, lambda: None)


def rivals(trial: Trial) -> list[str]:
    """Every solver that has room for the question. An engine stands for its formulations."""
    profile = Profile(Job(Question.of(trial.game, trial.stability, trial.moves)), Task.SOLVE)
    names = [name for name, estimate in candidates_for(profile) if estimate.is_in_reach(profile)]
    engines = {name: name.split("-")[0] for name in names if name.endswith(("-shape", "-assign", "-pairs"))}
    return list(dict.fromkeys(engines.get(name, name) for name in names))


def best_rival(trial: Trial, limit: float) -> tuple[float, str] | None:
    """The quickest named solver, if one answers within the limit."""
    best = None
    for solver in rivals(trial) if limit > 0 else ():
        seconds, _ = timed(trial, solver, limit)
        if seconds < limit:
            best = seconds, solver
            limit = seconds
    return best


def main(first: int, last: int, limit: int) -> int:
    warnings.simplefilter("ignore", hdgmodel.GameWarning)
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in SIZES}
    for seed in range(first, last + 1):
        trial = trial_of(seed)
        seconds, solver = timed(trial, "auto", limit)
        line = f"{trial.label:78} {seconds:5.2f} s {solver}"
        verdict = "open" if seconds == inf else "in time"
        if better := best_rival(trial, (min(seconds, limit) - GRACE) / FACTOR):
            verdict = "late"
            line += f"  LATE: {better[1]} takes {better[0]:.2f} s"
        counts[trial.kind][verdict] += 1
        print(line, flush=True)

    counts["all"] = sum(counts.values(), Counter())
    for kind, count in counts.items():
        print(f"{kind:12} {count['in time']:3} in time, {count['late']:3} late, {count['open']:3} open for all")
    return 1 if counts["all"]["late"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
