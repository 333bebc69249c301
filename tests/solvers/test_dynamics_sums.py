"""Local search on sums, for welfare and for the core: against brute force and the checker."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from support import family

import hdgmodel
from hdgmodel import Game
from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations, find_problems
from hdgmodel.model.outcome import outcome_of
from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.local.dynamics import backend
from hdgmodel.solvers.local.dynamics.sums import core_runs, welfare_runs

BOUNDS = [
    {},
    {"max_size": 3},
    {"min_size": 2},
    {"min_size": 2, "max_size": 2},
    {"min_size": 2, "max_size": 3},
    {"max_coalitions": 2},
    {"max_nontrivial": 1},
    {"max_nontrivial": 0},
    {"max_size": 3, "max_coalitions": 4, "max_nontrivial": 2},
]


@pytest.fixture(scope="module", autouse=True)
def kernels():
    welfare_runs.WELFARE.require()
    core_runs.UNBLOCKING.require()


def small_game(seed, measure, bounds):
    """Agents have values for themselves too, and their rows have different denominators."""
    random = Random(seed)
    names = "abcdef"
    entries = []
    for name in names:
        divisor = random.randint(1, 3)
        terms = (f"{random.randint(-5, 5)} / {divisor} * {measure}({other})" for other in names)
        entries.append({"name": name, "color": name, "preference": {"utility": " + ".join(terms)}})
    return Game.from_dict({"agents": entries, "bounds": bounds})


def cost_of(game, seating):
    outcome = outcome_of(game, seating)
    assert not find_problems(game, outcome)
    return hdgmodel.evaluate(game, [list(coalition.members) for coalition in outcome], "total_cost")


def reported_costs(game, workers=1):
    seatings = []
    with pytest.raises(GaveUp):
        welfare_runs.find_most_welfare(Job(Question.of(game, "none"), workers=workers, found=seatings.append))
    return [cost_of(game, seating) for seating in seatings]


@pytest.mark.parametrize("measure", ["has", "share"])
@pytest.mark.parametrize(("seed", "bounds"), list(enumerate(BOUNDS)))
def test_welfare_reaches_the_optimum_within_the_bounds(monkeypatch, measure, seed, bounds):
    monkeypatch.setattr(welfare_runs, "UNTIMED_RUNS", 10)
    game = small_game(seed, measure, bounds)
    best = hdgmodel.optimize(game, stability="none", minimize="total_cost", solver="brute-force")
    assert reported_costs(game, workers=1 + seed % 2)[-1] == best.value


@pytest.mark.filterwarnings("ignore:.*decimal places")
def test_welfare_finds_planted_tables_among_floats_with_all_their_digits():
    random = np.random.default_rng(1)
    table = random.permutation(32) % 4
    values = (table[:, None] == table) + random.random((32, 32)) / 2
    np.fill_diagonal(values, 0)
    game = Game.from_values(values, kind="additive", min_size=8, max_size=8)
    result = hdgmodel.optimize(game, stability="none", minimize="total_cost", solver="dynamics", workers=1)
    assert sorted(result.groups()) == sorted(np.flatnonzero(table == number).tolist() for number in range(4))


def test_welfare_takes_a_game_in_which_nothing_matters(monkeypatch):
    monkeypatch.setattr(welfare_runs, "UNTIMED_RUNS", 2)
    assert reported_costs(Game.from_values(np.zeros((5, 5)), kind="additive")) == [0]


@pytest.mark.sampled
@pytest.mark.parametrize("measure", ["has", "share"])
@pytest.mark.parametrize("moves", ["any", "permissible"])
def test_a_core_is_found_exactly_if_there_is_one(monkeypatch, measure, moves):
    monkeypatch.setattr(core_runs, "SLICES_OF_A_RUN", 1)
    monkeypatch.setattr(core_runs, "STEPS_PER_SLICE", 5000)
    monkeypatch.setattr(core_runs, "UNTIMED_RUNS", 4)
    monkeypatch.setattr(core_runs, "LONGEST_TABU_SEARCH", 0)
    for seed, bounds in enumerate(BOUNDS):
        game = small_game(seed, measure, bounds)
        job = Job(Question.of(game, "core", moves))
        if hdgmodel.solve(game, "core", "brute-force", moves=moves).status == "none":
            with pytest.raises(GaveUp):
                core_runs.find_a_core(job)
            continue
        outcome = outcome_of(game, core_runs.find_a_core(job))
        assert not find_problems(game, outcome)
        assert not find_deviations(job.question, outcome)


@pytest.mark.filterwarnings("ignore:.*decimal places")
def test_a_gain_that_rounding_hides_is_learned_from_the_checker():
    tiny = Fraction(1, 10**30)
    game = Game.from_values([[0, tiny, -1], [tiny, 0, -1], [-1, -1, 0]], kind="additive")
    seating = core_runs.find_a_core(Job(Question.of(game, "core")))
    assert [list(coalition.members) for coalition in outcome_of(game, seating)] == [["0", "1"], ["2"]]


@pytest.mark.parametrize(("name", "agents"), [("additive", 40), ("fractional", 60)])
def test_large_games_get_a_core_without_the_numpy_loop(monkeypatch, name, agents):
    monkeypatch.setattr(backend, "walks", None)
    job = Job(Question.of(family(name, agents), "core"))
    assert not find_deviations(job.question, outcome_of(job.game, backend.BACKEND.solve(job)))
