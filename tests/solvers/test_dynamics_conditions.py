"""Local search under conditions on a move, against the checker."""

from itertools import islice
from random import Random

import pytest
from support import exists, family, question, random_move

from hdgmodel.model.checker import find_deviations
from hdgmodel.model.outcome import outcome_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.local.dynamics.loop import walks

BOUNDS = [{}, {}, {"min_size": 2, "max_size": 4}, {"max_coalitions": 3}, {"max_nontrivial": 2}]
WRITTEN = [
    "majority-in",
    "majority-out",
    "separate-majorities",
    "joint-majority",
    "move(joined > 0)",  # Nobody may leave to be alone.
    "move(left > 0)",  # Nobody who is alone may move.
    "move(joined > left)",
    "move(joined < 0)",
]


@pytest.mark.parametrize("written", [*WRITTEN, *range(6)])
def test_every_step_counts_deviators_as_the_checker_does(written):
    random = Random(written)
    for _ in range(10):
        stability = written if written in WRITTEN else random_move(random)
        name = random.choice(["uniform", "peaked", "ideals"])
        game = family(name, 9, random.randrange(1000), **random.choice(BOUNDS))
        job = Job(question(game, f"{stability}/{random.choice(['any', 'permissible', 'feasible'])}"))
        for walk in islice(walks(job), 15):
            outcome = outcome_of(game, walk.partition.snapshot()())
            assert walk.deviators == sum(found.agents for found in find_deviations(job.question, outcome)), stability


@pytest.mark.parametrize("stability", WRITTEN)
def test_it_finds_an_outcome_where_there_is_one(stability):
    games = (family("peaked", 6, seed) for seed in range(1, 30))
    game = next(game for game in games if exists("brute-force", game, stability))
    assert exists("dynamics", game, stability)
