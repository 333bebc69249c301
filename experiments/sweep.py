"""Holds `sweep` against `search`, and against itself on the mirror image of a game.

python experiments/sweep.py small|medium|mirror FIRST_SEED LAST_SEED
"""

import sys
from collections import Counter
from random import Random

import hdgmodel
from hdgmodel.model.question import Question
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import warm_up
from hdgmodel.runtime.support import Task
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.sweep import backend

AGENTS = {"small": (2, 18), "medium": (30, 120)}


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


def main(kind: str, first_seed: str, last_seed: str) -> None:
    warm_up(["search", "sweep"])
    tally: Counter[str] = Counter()
    exact_check = backend.any_seating

    def counted_check(job: Job, palettes: frozenset[tuple[int, int]]) -> object:
        tally["exact checks"] += 1
        return exact_check(job, palettes)

    backend.any_seating = counted_check
    for seed in range(int(first_seed), int(last_seed) + 1):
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
    print(dict(tally), "disagreements:", tally["disagreements"])


if __name__ == "__main__":
    main(*sys.argv[1:])
