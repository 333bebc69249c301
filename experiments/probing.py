"""Holds the probed shape encodings against solvers that share neither their probing nor their ladders.

python experiments/probing.py small FIRST_SEED LAST_SEED     against brute force, with thresholds so low that they split
python experiments/probing.py medium FIRST_SEED LAST_SEED    against the search, on 30 to 100 agents

For small games a concept may follow, such as `envy-free` or `strict-core`. Without one, most questions are about Nash
stability, and the medium games all are. On small games, the unprobed encoding and the search are checked too.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import gcd
from random import Random
from typing import Any, NamedTuple

import hdgmodel
from hdgmodel.errors import GaveUp
from hdgmodel.harness.crosscheck.cases import Case
from hdgmodel.harness.crosscheck.drawing import drawn
from hdgmodel.harness.crosscheck.thresholds import all_thresholds, lowered
from hdgmodel.model.objectives import DEVIATORS, TOTAL_COST, WORST_COST
from hdgmodel.model.question import Question
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.findings import Findings
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

ENCODINGS = ["cpsat-shape", "sat-shape", "asp-shape"]
TO_SPLIT = ["hdgmodel.solvers.encodings.casework.MOST_SEATS_UNSPLIT", "hdgmodel.solvers.shared.shapes.cases.LEAST_LOSS"]
TO_SPLIT_FIRST = ["hdgmodel.solvers.encodings.casework.MOST_ROWS_PROBED_WHOLE"]
OF_THE_TABLE = [
    name
    for name in all_thresholds()
    if name.startswith(
        (
            "hdgmodel.solvers.shared.shapes.strict_core.",
            "hdgmodel.solvers.shared.shapes.vacancies.",
            "hdgmodel.solvers.shared.shapes.sizing.CROWD",
        )
    )
]
"""Each small game lowers about half of these."""
SMALL_FAMILIES = [
    ("mixed", 6),
    ("mixed", 5),
    ("peaked", 6),
    ("peaked", 6),
    ("uniform", 6),
    ("uniform", 5),
    ("ideals", 5),
]
COLORS = ["red", "blue", "green"]
STABILITIES = ["nash"] * 14 + ["individual"] * 3 + ["envy-free", "contractual-nash", "nash,envy-free"]
SHARE_PLANTED = 0.25
MOST_OUTCOMES_TO_COUNT = {"brute-force": 25, "search": 200}


def random_partition(size: int, random: Random) -> list[list[int]]:
    """Cuts the agents into coalitions of up to three."""
    waiting = random.sample(range(size), size)
    partition = []
    while waiting:
        taken = random.choice([1, 2, 2, 3, 3])
        partition.append(waiting[:taken])
        waiting = waiting[taken:]
    return partition


def bounds_kept_by(partition: list[list[int]], random: Random) -> dict[str, int]:
    """Returns some of the tightest bounds that the partition keeps."""
    sizes = [len(coalition) for coalition in partition]
    tightest = {
        "min_size": min(sizes),
        "max_size": max(sizes),
        "max_coalitions": len(sizes),
        "max_nontrivial": sum(size > 1 for size in sizes),
    }
    return {name: bound for name, bound in tightest.items() if random.random() < 0.5}


def lowest_terms(heads: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(count // gcd(*heads) for count in heads)


def ranking_by(scores: dict[tuple[int, ...], int]) -> dict[str, Any]:
    """Returns the preference that ranks palettes by rising score. Equal scores are a tie."""
    tiers: dict[int, list[dict[str, int]]] = {score: [] for score in sorted(scores.values())}
    for palette, score in scores.items():
        tiers[score].append({color: count for color, count in zip(COLORS, palette) if count})
    return {"ranking": list(tiers.values())}


def planted_game(stability: str, moves: str, random: Random) -> hdgmodel.Game:
    """Draws weak orders and a partition. Whoever deviates from it ranks its own palette higher, until nobody does."""
    size = random.randint(4, 6)
    colors = random.choices(range(random.randint(2, 3)), k=size)
    partition = random_partition(size, random)
    bounds = bounds_kept_by(partition, random)

    all_heads = product(*(range(colors.count(color) + 1) for color in range(len(COLORS))))
    palettes = [heads for heads in all_heads if gcd(*heads) == 1]
    scores = [{palette: random.randrange(8) for palette in palettes if palette[color]} for color in colors]
    home = {}
    for coalition in partition:
        heads = tuple(sum(colors[agent] == color for agent in coalition) for color in range(len(COLORS)))
        home |= dict.fromkeys(coalition, lowest_terms(heads))

    names = [f"a{agent}" for agent in range(size)]
    outcome = [[names[agent] for agent in coalition] for coalition in partition]
    while True:
        agents = [
            {"name": name, "color": COLORS[color], "preference": ranking_by(by_palette)}
            for name, color, by_palette in zip(names, colors, scores)
        ]
        game = hdgmodel.Game.from_dict({"agents": agents}).with_bounds(**bounds)
        deviations = hdgmodel.check(game, outcome, stability, moves=moves).deviations
        if not deviations:
            return game
        for deviation in deviations:
            agent = names.index(deviation["agent"])
            scores[agent][home[agent]] -= 2


def small_question(seed: int, stabilities: list[str]) -> tuple[Question, bool]:
    """Returns a question, and whether it was built to have a stable outcome."""
    random = Random(seed)
    stability = random.choice(stabilities)
    moves = random.choice(["any", "any", "permissible", "feasible"])
    if random.random() < SHARE_PLANTED:
        return Question.of(planted_game(stability, moves, random), stability, moves), True

    family, size = random.choice(SMALL_FAMILIES)
    game = hdgmodel.generate(family, size, seed)
    if family != "mixed":  # The family `mixed` draws its own bounds.
        bounds = bounds_kept_by(random_partition(size, random), random)
        if stability == "envy-free":
            # Nobody is envious in a single coalition, and seldom among many lone agents.
            bounds = {"max_size": 4, "min_size": 2} | bounds
        game = game.with_bounds(**bounds)
    question = Question.of(game, stability, moves)
    if random.random() < 0.05:
        question = replace(question, game=drawn(Case(game), question, random, time_limit=5).game)
    return question, False


def medium_question(seed: int) -> Question:
    """Draws games until one has the verdict that the seed asks for, so that half of them are stable."""
    random = Random(seed)
    while True:
        family, most = random.choice([("peaked", 100)] * 12 + [("planted", 44), ("uniform", 44), ("few", 33)])
        bounds = random.choice([{}, {}, {}, {"max_size": 12}, {"min_size": 2}, {"max_coalitions": 12}])
        game = hdgmodel.generate(family, random.randint(30, most), random.randrange(10**6), **bounds)
        question = Question.of(game, "nash", "permissible" if "max_size" in bounds else "any")
        if run("search", Task.SOLVE, Job(question)).is_none == bool(seed % 2):
            return question


def run(solver: str, task: Task, job: Job) -> Findings:
    findings = Call(job, solver).findings_here(task)
    assert findings.is_settled
    return findings


def count_if_few(solver: str, question: Question) -> Findings | None:
    if solver == "search" and question.game.bounds.max_size:
        return None  # With many copies of one shape, even the first outcomes take minutes to list.
    try:
        Call(Job(question), solver).findings_here(Task.ENUMERATE, MOST_OUTCOMES_TO_COUNT[solver])
    except GaveUp:
        return None
    return run(solver, Task.COUNT, Job(question))


def answer(task: Task, findings: Findings) -> Any:
    if task in (Task.SOLVE, Task.EXPLAIN):
        return "none" if findings.is_none else "stable"
    return findings.is_none, findings.counted, findings.best and findings.best.value


class Check(NamedTuple):
    name: str
    task: Task
    job: Job
    expected: Findings


def checks(question: Question, reference: str, seed: int) -> Iterator[Check]:
    """Yields what is asked of the other solvers, with the reference's answers."""

    def check(name: str, task: Task, job: Job) -> Check:
        return Check(name, task, job, run(reference, task, job))

    verdict = check("verdicts", Task.SOLVE, Job(question))
    yield verdict
    is_stable = not verdict.expected.is_none
    is_small = reference == "brute-force"

    # The small games are many, so each gets at most one further question.
    turn = seed % 7
    if is_stable and (turn < 2 or not is_small) and (counted := count_if_few(reference, question)):
        yield Check("counts", Task.COUNT, Job(question), counted)
    if not is_small:
        return
    if is_stable and turn == 2:
        yield check("least costs", Task.OPTIMIZE, Job(question.with_objective(TOTAL_COST if seed % 2 else WORST_COST)))
    if not is_stable and turn < 2:
        yield check("fewest deviators", Task.OPTIMIZE, Job(question.with_objective(DEVIATORS)))
    if not is_stable and turn == 2:
        excused = frozenset({seed % len(question.game.classes)})
        yield check("with an excused class", Task.EXPLAIN, Job(question, excused=excused))


def compare(kind: str, seed: int, stability: str | None, totals: Counter[str]) -> None:
    encoding = ENCODINGS[seed % len(ENCODINGS)]
    workers = 2 if seed % 50 == 0 else 1
    if kind == "small":
        question, is_planted = small_question(seed, [stability] if stability else STABILITIES)
        reference = "brute-force"
        rivals = [(encoding, True), (encoding, False), ("search", True)]
        random = Random(f"thresholds {seed}")
        thresholds = TO_SPLIT + TO_SPLIT_FIRST * (seed % 2) + [name for name in OF_THE_TABLE if random.random() < 0.5]
    else:
        question = medium_question(seed)
        is_planted = False
        reference = "search"
        rivals = [(encoding, True)]
        # Half of the medium games split down to any size, as long as a split pays.
        thresholds = TO_SPLIT[:1] * (seed % 4 < 2)

    totals["planted"] += is_planted
    for name, task, job, expected in checks(question, reference, seed):
        right = answer(task, expected)
        totals[right if task is Task.SOLVE else name] += 1
        assert not (is_planted and expected.is_none), f"seed {seed}: {reference} misses the planted outcome"
        for solver, probing in rivals:
            repeats_a_run = not probing and job.question.counts_deviators  # Those are never probed.
            if repeats_a_run or not SOLVERS[solver].can(task, job.question):
                continue
            with lowered(thresholds):
                findings = run(solver, task, replace(job, workers=workers, probing=probing))
            totals["split"] += solver in findings.probed and findings.probed[solver].cases > 1
            if (given := answer(task, findings)) != right:
                totals["disagreements"] += 1
                print(f"seed {seed}, {name}: {solver} ({probing=}) has {given}, {reference} has {right}", flush=True)


def main(kind: str, first_seed: str, last_seed: str, stability: str | None = None) -> int:
    if stability and kind != "small":
        sys.exit("only the small games take a concept")
    for kernel in SOLVERS["search"].backend.kernels():
        kernel.require()  # Small games take the compiled search only if it is at hand.
    totals: Counter[str] = Counter(disagreements=0)
    for seed in range(int(first_seed), int(last_seed) + 1):
        compare(kind, seed, stability, totals)
    print(dict(totals))
    return 1 if totals["disagreements"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
