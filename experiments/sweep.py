"""Holds `sweep` against `search`, and against itself on the mirror image of a game.

python experiments/sweep.py small|medium|mirror|tasks FIRST_SEED LAST_SEED

The first three kinds compare verdicts. `tasks` compares verdicts under constraints, counts, optima and outcomes.
"""

import sys
from collections import Counter
from multiprocessing import get_context
from random import Random
from typing import Any

import hdgmodel
from hdgmodel.formats.language.objective_reader import read_objective
from hdgmodel.model.question import Question
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import warm_up
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

SOLVERS = ("sweep", "search")
AGENTS = {"small": (2, 18), "medium": (30, 120)}
SECONDS_PER_QUESTION = 1
MOST_TO_LIST = 200


def random_game(agents: int, random: Random) -> hdgmodel.Game:
    """Four games in five have a handful of distinct ideals, since only those tend to need an unsorted seating."""
    denominator = random.choice([12, 100, 100, 10**15])
    ideals = [random.randint(0, denominator) for _ in range(random.randint(2, 6) if random.random() < 0.8 else agents)]
    red_share = random.choice([0.5, random.random()])
    drawn = Counter(("red" if random.random() < red_share else "blue", random.choice(ideals)) for _ in range(agents))
    entries = [
        {"color": color, "count": count, "preference": {"closest_to": {"own": f"{ideal}/{denominator}"}}}
        for (color, ideal), count in drawn.items()
    ]
    least = random.choice([1, 1, 2, 3])
    bounds = {"min_size": least, "max_size": random.randint(least, max(least, agents))} if random.random() < 0.3 else {}
    return hdgmodel.Game.from_dict({"agents": entries, "bounds": bounds})


def has_stable_outcome(solver: str, game: hdgmodel.Game) -> bool:
    findings = Call(Job(Question(game)), solver).findings_here(Task.SOLVE)
    assert findings.is_settled
    return not findings.is_none


def compare_verdicts(kind: str, seed: int, tally: Counter[str]) -> None:
    if kind == "mirror":
        game = hdgmodel.generate("peaked", 500, seed)
        rival = "sweep", hdgmodel.Game(game.colors[::-1], game.entries)
    else:
        random = Random(f"{kind} {seed}")
        game = random_game(random.randint(*AGENTS[kind]), random)
        rival = "search", game
    verdict = has_stable_outcome("sweep", game)
    tally["stable" if verdict else "none"] += 1
    if verdict != has_stable_outcome(*rival):
        tally["disagreements"] += 1
        print(f"seed {seed}: sweep says {verdict}", flush=True)


def game_for_tasks(random: Random, is_stable: bool) -> hdgmodel.Game:
    """Draws games, half of them `peaked`, until one has this verdict. Two in three have at most 40 agents."""
    agents = random.randint(*random.choice([(6, 20), (20, 40), (40, 120)]))
    while True:
        if random.random() < 0.5:
            game = hdgmodel.generate("peaked", agents, random.randrange(10**6))
        else:
            game = random_game(agents, random)
        if has_stable_outcome("sweep", game) == is_stable:
            return game


def narrowed(game: hdgmodel.Game, random: Random) -> hdgmodel.Game:
    """The game with a drawn constraint, and half of the time a bound on the number of coalitions."""
    number = random.randint(2, max(2, game.size // 2))
    constraints = [f"coalitions() >= {number}", f"coalitions() <= {number}", f"every(size != {random.randint(1, 4)})"]
    names = [entry.name for entry in game.entries if entry.agents == 1]
    if len(names) >= 2:
        first, second = random.sample(names, 2)
        constraints += 2 * [f'together("{first}", "{second}")', f'apart("{first}", "{second}")']
    bounds = random.choice([{}, {}, {"max_coalitions": number}, {"max_nontrivial": random.randint(1, 4)}])
    return game.with_bounds(**bounds).with_constraints(random.choice(constraints))


def answer(solver: str, task: Task, question: Question) -> Any:
    """Returns the part of a solver's findings on which all exact solvers have to agree."""
    findings = Call(Job(question), solver).findings_here(task)
    assert findings.is_settled
    if task is Task.COUNT:
        return findings.counted
    if task is Task.ENUMERATE:
        return sorted(checked.seating for checked in findings.unread)
    if task is Task.OPTIMIZE and not findings.is_none:
        return findings.best.value
    return "none" if findings.is_none else "stable"


def answer_in_time(solver: str, task: Task, question: Question) -> Any:
    """Returns the answer, or None if it takes too long. A fork starts with the solvers warmed up."""
    context = get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=lambda: sender.send(answer(solver, task, question)))
    process.start()
    sender.close()  # So a crash raises an error here, and does not pass for a lack of time.
    result = receiver.recv() if receiver.poll(SECONDS_PER_QUESTION) else None
    process.kill()
    process.join()
    return result


def compare(task: Task, question: Question, seed: int, tally: Counter[str]) -> Any:
    """Asks both solvers, and returns the sweep's answer if both are in time."""
    answers = {solver: answer_in_time(solver, task, question) for solver in SOLVERS}
    late = [solver for solver in SOLVERS if answers[solver] is None]
    if late:
        tally[f"{task.value}: no time for {' and '.join(late)}"] += 1
        return None
    tally[f"{task.value}: compared"] += 1
    if answers["sweep"] != answers["search"]:
        tally["disagreements"] += 1
        print(f"seed {seed}: they disagree on {task.value}", flush=True)
    return answers["sweep"]


def compare_tasks(seed: int, tally: Counter[str]) -> None:
    random = Random(f"tasks {seed}")
    is_stable = seed % 4 != 0
    game = game_for_tasks(random, is_stable)
    tally["stable" if is_stable else "none"] += 1

    compare(Task.SOLVE, Question(narrowed(game, random)), seed, tally)
    goal = random.choice([{"objective": "total-cost"}, {"objective": "worst-cost"}, {"maximize": "coalitions()"}])
    compare(Task.OPTIMIZE, Question.of(game, "nash", objective=read_objective(game, **goal)), seed, tally)
    counts = compare(Task.COUNT, Question(game), seed, tally)
    if counts and 0 < counts.seatings <= MOST_TO_LIST:
        listed = random.choice([game, narrowed(game, random)])
        compare(Task.ENUMERATE, Question(listed), seed, tally)


def main(kind: str, first_seed: str, last_seed: str) -> None:
    warm_up(list(SOLVERS))
    tally: Counter[str] = Counter()
    for seed in range(int(first_seed), int(last_seed) + 1):
        if kind == "tasks":
            compare_tasks(seed, tally)
        else:
            compare_verdicts(kind, seed, tally)
    print(dict(sorted(tally.items())), "disagreements:", tally["disagreements"])


if __name__ == "__main__":
    main(*sys.argv[1:])
