"""Holds the exact solvers for games given by values against each other on random games. It fails on any disagreement.

python experiments/pairs.py FIRST_SEED LAST_SEED
"""

import sys
from collections import Counter, defaultdict
from fractions import Fraction
from random import Random
from time import process_time

from hdgmodel import Game
from hdgmodel.errors import GaveUp, NotApplicable
from hdgmodel.model.question import Question
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import SOLVERS, warm_up
from hdgmodel.solvers.support import Task

COMPARED = ["cpsat-pairs", "sat-pairs", "asp-pairs", "search"]
MOST_AGENTS_FOR_BRUTE_FORCE = 7
MOST_OUTCOMES = 30
SIZES = [4, 4, 4, 5, 5, 5, 6, 6, 7, 8, 9]  # The large games take most of the time.
MEASURES = [["has"], ["share"], ["has", "share"]]  # Additive, fractional and mixed.
BOUNDS = {"min_size": (1, 3), "max_size": (2, 5), "max_coalitions": (2, 5), "max_nontrivial": (0, 3)}
CONSTRAINTS = [
    "together(a0, a2)",
    "apart(a0, a1, a3)",
    "together(a1, a2, a3) or coalitions() >= 3",
    "coalitions(size == 2) != 1",
    "every(size <= 2 or has(a1))",
    "sits(a2, share(a0) >= 1/3 or size == 1)",
    "cost(a0) <= -1",
    "cost(a0) <= cost(a1)",
]


def random_game(rng: Random) -> Game:
    """Most games have small whole values, which make many ties. One in six has decimals."""
    size = rng.choice(SIZES)
    measures = rng.choice(MEASURES)
    denominator = rng.choice([1] * 10 + [10, 100])
    least = rng.choice([0, -1, -2, -3]) * denominator
    most = rng.randint(1, 3) * denominator
    has_diagonal = rng.random() < 0.1

    agents = []
    for agent in range(size):
        measure = rng.choice(measures)
        utility = "0"
        for other in range(size):
            if other != agent or has_diagonal:
                value = Fraction(rng.randint(least, most), denominator)
                utility += f" {'-' if value < 0 else '+'} {abs(value)} * {measure}(a{other})"
        agents.append({"name": f"a{agent}", "color": f"a{agent}", "preference": {"utility": utility}})

    bounded = rng.sample(list(BOUNDS), rng.choice([0, 0, 1, 1, 2]))
    bounds = {name: rng.randint(*BOUNDS[name]) for name in bounded}
    constraints = rng.sample(CONSTRAINTS, rng.choice([0, 0, 0, 1, 2]))
    return Game.from_dict({"agents": agents, "bounds": bounds, "constraints": constraints})


def random_question(seed: int) -> Question:
    rng = Random(seed)
    game = random_game(rng)
    stability = rng.choice(["nash", "nash", "individual", "individual", rng.choice(SOLVERS["cpsat-pairs"].stabilities)])
    return Question.of(game, stability, rng.choice(["any", "permissible", "feasible"]))


def answer_of(solver: str, question: Question, task: Task) -> object:
    """Returns the verdict, or the stable outcomes, or "many" if they are not few."""
    call = Call.of(question, solver, workers=1)
    try:
        findings = call.findings_here(task, MOST_OUTCOMES)
    except GaveUp:
        return "many" if task is Task.ENUMERATE else "gave up"
    if call.crashes or not findings.is_settled:
        return "unsettled"
    if task is Task.SOLVE:
        return "stable" if findings.best else "none"
    return tuple(sorted(checked.seating for checked in findings.unread))


def solvers_for(question: Question, task: Task) -> list[str]:
    is_small = question.game.size <= MOST_AGENTS_FOR_BRUTE_FORCE
    names = [*COMPARED, "brute-force"] if is_small else COMPARED
    return [name for name in names if SOLVERS[name].can(task, question)]


def in_words(answer: object) -> object:
    return f"{len(answer)} outcomes" if isinstance(answer, tuple) else answer


def main(first_seed: str, last_seed: str) -> int:
    warm_up(COMPARED)
    seeds = range(int(first_seed), int(last_seed) + 1)
    tallies: defaultdict[str, Counter[str]] = defaultdict(Counter)
    seconds: defaultdict[str, float] = defaultdict(float)
    disagreements = 0
    for seed in seeds:
        question = random_question(seed)
        for task in (Task.SOLVE, Task.ENUMERATE):
            answers = {}
            for solver in solvers_for(question, task):
                began = process_time()
                try:
                    answer = answers[solver] = answer_of(solver, question, task)
                except NotApplicable:
                    answer = "refused"
                seconds[solver] += process_time() - began
                tallies[solver]["counted" if isinstance(answer, tuple) else str(answer)] += 1

            if len(set(answers.values())) > 1:
                disagreements += 1
                said = {solver: in_words(answer) for solver, answer in answers.items()}
                print(f"seed {seed}, {task.value}: {said}", flush=True)
            if "stable" not in answers.values():
                break  # There is nothing to count.

    for solver, tally in tallies.items():
        print(f"{solver}: {dict(sorted(tally.items()))}, {seconds[solver]:.1f} s")
    print(f"{len(seeds)} games, {disagreements} disagreements")
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
