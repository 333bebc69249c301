"""Holds the probed shape encodings against solvers that share neither their probing nor their ladders.

python experiments/probing.py small FIRST_SEED LAST_SEED     against brute force, with thresholds so low that they split
python experiments/probing.py medium FIRST_SEED LAST_SEED    against the search, on 30 to 100 agents
"""

import sys
from collections import Counter
from dataclasses import replace
from random import Random
from typing import Any

import hdgmodel
from hdgmodel.errors import GaveUp
from hdgmodel.harness.crosscheck.cases import Case
from hdgmodel.harness.crosscheck.drawing import drawn
from hdgmodel.harness.crosscheck.thresholds import lowered
from hdgmodel.model.objectives import TOTAL_COST, WORST_COST
from hdgmodel.model.question import Question
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.findings import Findings
from hdgmodel.runtime.support import Task
from hdgmodel.solvers.job import Job

ENCODINGS = ["cpsat-shape", "sat-shape", "asp-shape"]
TO_SPLIT = ["solvers.encoding.casework.MOST_SEATS_UNSPLIT", "solvers.shapes.cases.LEAST_LOSS"]
TO_SPLIT_FIRST = ["solvers.encoding.casework.MOST_ROWS_PROBED_WHOLE"]
SMALL_FAMILIES = [
    ("mixed", 6),
    ("mixed", 5),
    ("peaked", 6),
    ("peaked", 6),
    ("uniform", 6),
    ("uniform", 5),
    ("ideals", 5),
]
STABILITIES = ["nash"] * 14 + ["individual"] * 3 + ["envy-free", "contractual-nash", "nash,envy-free"]
MOST_OUTCOMES_TO_COUNT = {"brute-force": 25, "search": 200}


def small_question(seed: int) -> Question:
    random = Random(seed)
    family, size = random.choice(SMALL_FAMILIES)
    game = hdgmodel.generate(family, size, seed)
    if family != "mixed" and random.random() < 0.4:  # The family `mixed` draws its own bounds.
        bound = random.choice(["min_size", "max_size", "max_coalitions", "max_nontrivial"])
        game = game.with_bounds(**{bound: random.randint(2, 3)})
    question = Question.of(game, random.choice(STABILITIES), random.choice(["any", "any", "permissible", "feasible"]))
    if random.random() < 0.05:
        question = replace(question, game=drawn(Case(game), question, random, time_limit=5).game)
    return question


def medium_question(seed: int) -> Question:
    """Draws games until one has the verdict that the seed asks for, so that half of them are stable."""
    random = Random(seed)
    while True:
        family, most = random.choice([("peaked", 100)] * 12 + [("planted", 44), ("uniform", 44), ("few", 33)])
        bounds = random.choice([{}, {}, {}, {"max_size": 12}, {"min_size": 2}, {"max_coalitions": 12}])
        game = hdgmodel.generate(family, random.randint(30, most), random.randrange(10**6), **bounds)
        question = Question.of(game, "nash", "permissible" if "max_size" in bounds else "any")
        if run("search", Task.SOLVE, question).is_none == bool(seed % 2):
            return question


def run(solver: str, task: Task, question: Question, workers: int = 1) -> Findings:
    findings = Call(Job(question, workers=workers), solver).findings_here(task)
    assert findings.is_settled
    return findings


def has_few_outcomes(solver: str, question: Question) -> bool:
    if solver == "search" and question.game.bounds.max_size:
        return False  # With many copies of one shape, even the first outcomes take minutes to list.
    try:
        Call(Job(question), solver).findings_here(Task.ENUMERATE, MOST_OUTCOMES_TO_COUNT[solver])
    except GaveUp:
        return False
    return True


def answer(findings: Findings) -> Any:
    return findings.is_none, findings.counted, findings.best and findings.best.value


def check(kind: str, seed: int, totals: Counter[str]) -> None:
    is_small = kind == "small"
    question = small_question(seed) if is_small else medium_question(seed)
    reference = "brute-force" if is_small else "search"
    encoding = ENCODINGS[seed % len(ENCODINGS)]
    # Half of the medium games split down to any size, as long as a split pays.
    thresholds = TO_SPLIT + TO_SPLIT_FIRST * (seed % 2) if is_small else TO_SPLIT[:1] * (seed % 4 < 2)
    workers = 2 if seed % 50 == 0 else 1

    is_stable = not run(reference, Task.SOLVE, question).is_none
    expected = [(Task.SOLVE, question, (False, None, 0) if is_stable else (True, None, None))]
    if is_stable and has_few_outcomes(reference, question):
        expected.append((Task.COUNT, question, answer(run(reference, Task.COUNT, question))))
    if is_small and is_stable and seed % 5 == 0:
        cheapest = question.with_objective(TOTAL_COST if seed % 2 else WORST_COST)
        expected.append((Task.OPTIMIZE, cheapest, answer(run(reference, Task.OPTIMIZE, cheapest))))

    totals["stable" if is_stable else "none"] += 1
    for task, asked, right in expected:
        with lowered(thresholds):
            findings = run(encoding, task, asked, workers)
        totals[task.value] += 1
        totals["split"] += findings.probed[encoding].cases > 1
        if answer(findings) != right:
            totals["disagreements"] += 1
            print(f"seed {seed}, {task.value}: {encoding} has {answer(findings)}, {reference} has {right}", flush=True)


def main(kind: str, first_seed: str, last_seed: str) -> int:
    totals: Counter[str] = Counter(disagreements=0)
    for seed in range(int(first_seed), int(last_seed) + 1):
        check(kind, seed, totals)
    print(dict(totals))
    return 1 if totals["disagreements"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
