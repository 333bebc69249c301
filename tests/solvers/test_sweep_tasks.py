"""The sweep lists every stable outcome once, so its counts, optima and verdicts under constraints are right."""

from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, islice
from random import Random

import pytest
from support import count_of, exists, least_cost, run_here, seatings

from hdgmodel import Game
from hdgmodel.model.objectives import OBJECTIVES
from hdgmodel.model.question import Question
from hdgmodel.solvers.exact.multisets import outlines, tasks
from hdgmodel.solvers.exact.sweep import backend, paths
from hdgmodel.solvers.exact.sweep.line import line_of
from hdgmodel.solvers.exact.sweep.outlines import usable_parts
from hdgmodel.solvers.job import Job

CONSTRAINTS = ["together(a, b)", "apart(a, b)", "coalitions() >= 3", "every(size != 2)", "not together(a, b)"]
BOUNDS = [{"max_coalitions": 3}, {"max_nontrivial": 1}, {"min_size": 2}, {"max_size": 3}, {}, {}]


def random_game(seed, most_agents=7):
    """It has entries with counts, two agents with names, and at times one color only."""
    random = Random(seed)
    ideals = [f"{random.randint(2, 8)}/8" for _ in range(3)]
    colors = "r" if seed % 10 == 0 else "rg"
    drawn = [(random.choice(colors), random.choice(ideals)) for _ in range(random.randint(3, most_agents))]
    named = [({"name": name}, kind) for name, kind in zip("ab", drawn)]
    counted = [({"count": count}, kind) for kind, count in Counter(drawn[2:]).items()]
    agents = [{**more, "color": c, "preference": {"closest_to": {"own": own}}} for more, (c, own) in named + counted]
    game = Game.from_dict({"agents": agents, "bounds": random.choice(BOUNDS)})
    return game.with_constraints(random.choice(CONSTRAINTS)) if seed % 2 else game


@cache
def games_with_outcomes():
    return [(game, seatings("brute-force", game, "nash")) for game in map(random_game, range(120))]


def test_the_tasks_agree_with_brute_force():
    for game, stable in games_with_outcomes():
        assert seatings("sweep", game, "nash") == stable, game.to_dict()
        assert exists("sweep", game) == bool(stable), game.to_dict()
        assert run_here("sweep", "count", game).counted == run_here("brute-force", "count", game).counted
    assert 50 < sum(bool(stable) for _, stable in games_with_outcomes()) < 110


@pytest.mark.parametrize("objective", [name for name in OBJECTIVES if name != "deviators"])
def test_the_optima_agree_with_brute_force(objective):
    for game, _ in games_with_outcomes()[:40]:
        assert least_cost("sweep", game, "nash", objective) == least_cost("brute-force", game, "nash", objective)


def test_the_usable_parts_are_those_of_the_splits_with_one_tempting_part_at_most():
    random = Random(1)
    for _ in range(200):
        times = random.randint(3, 9)
        parts = sorted(random.sample(range(1, times + 1), 3))
        harmless = random.randint(0, times)
        splits = (split for length in range(1, times + 1) for split in combinations_with_replacement(parts, length))
        kept = [split for split in splits if sum(split) == times and sum(part > harmless for part in split) <= 1]
        assert usable_parts(parts, times, harmless) == sorted(set().union(*kept))


def lists_wrongly():
    return any(seatings("sweep", game, "nash") != stable for game, stable in games_with_outcomes())


def test_a_dropped_split_is_noticed(monkeypatch):
    monkeypatch.setattr(tasks, "multisets_of", lambda outline: islice(outlines.multisets_of(outline), 1))
    assert lists_wrongly()


def test_a_path_that_comes_twice_is_noticed(monkeypatch):
    monkeypatch.setattr(backend, "surviving_paths", lambda *given: 2 * list(paths.surviving_paths(*given)))
    assert any(count_of("sweep", game) != count_of("brute-force", game) for game, _ in games_with_outcomes())


@pytest.mark.parametrize("workers", [1, 2])
def test_the_change_to_machine_code_neither_loses_nor_repeats_a_path(monkeypatch, workers):
    backend.BACKEND.warm_up()

    def listed(game, effort):
        job = Job(Question(game), workers=workers)
        return sorted((path.heads, path.parts) for path in paths.surviving_paths(job, line_of(game).problem, effort))

    # With these efforts, Python stops before the first path, between two paths, or after the last.
    games = [random_game(seed, most_agents=16) for seed in range(40)]
    for game in games:
        assert all(listed(game, effort) == listed(game, 10**9) for effort in (1, 10, 30))
    assert sum(len(listed(game, 10**9)) > 1 for game in games) >= 5
