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
from hdgmodel.model.concepts import NONE
from hdgmodel.model.objectives import TOTAL_COST
from hdgmodel.model.outcome import outcome_of
from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.local.dynamics import backend, choice
from hdgmodel.solvers.local.dynamics.annealer.setup import Setup
from hdgmodel.solvers.local.dynamics.sums import core_runs, responses, welfare_runs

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
    backend.BACKEND.warm_up()


@pytest.fixture(autouse=True)
def small_games_are_compiled(monkeypatch):
    monkeypatch.setattr(choice, "MOST_AGENTS_UNCOMPILED", 0)
    monkeypatch.setattr(welfare_runs, "MOST_AGENTS_ALWAYS_DENSE", 0)


def small_game(seed, measure, bounds):
    """Agents have values for themselves too, their rows have different denominators, and colors another order."""
    random = Random(seed)
    names = "abcdef"
    entries = []
    for name in names:
        divisor = random.randint(1, 3)
        terms = (f"{random.randint(-5, 5)} / {divisor} * {measure}({other})" for other in names)
        entries.append({"name": name, "color": name, "preference": {"utility": " + ".join(terms)}})
    return Game.from_dict({"colors": random.sample(names, len(names)), "agents": entries, "bounds": bounds})


def cost_of(game, seating):
    outcome = outcome_of(game, seating)
    assert not find_problems(game, outcome)
    return hdgmodel.evaluate(game, [list(coalition.members) for coalition in outcome], "total_cost")


def reported_costs(game, workers=1):
    seatings = []
    with pytest.raises(GaveUp):
        asked = Question(game, (NONE,), objective=TOTAL_COST)
        backend.BACKEND.optimize(Job(asked, workers=workers, found=seatings.append))
    return [cost_of(game, seating) for seating in seatings]


@pytest.mark.parametrize("pairs_for_a_value", [0, 100])
@pytest.mark.parametrize("measure", ["has", "share"])
@pytest.mark.parametrize(("seed", "bounds"), list(enumerate(BOUNDS)))
def test_welfare_reaches_the_optimum_within_the_bounds(monkeypatch, measure, seed, bounds, pairs_for_a_value):
    monkeypatch.setattr(welfare_runs, "UNTIMED_RUNS", 14)
    monkeypatch.setattr(welfare_runs, "PAIRS_FOR_A_VALUE", pairs_for_a_value)
    game = small_game(seed, measure, bounds)
    best = hdgmodel.optimize(game, stability="none", minimize="total_cost", solver="brute-force")
    assert reported_costs(game, workers=1 + seed % 2)[-1] == best.value


@pytest.mark.parametrize("pairs_for_a_value", [0, 100])
@pytest.mark.parametrize("measure", ["has", "share"])
@pytest.mark.parametrize("seed", range(3))
def test_welfare_reaches_the_optimum_under_constraints(monkeypatch, measure, seed, pairs_for_a_value):
    monkeypatch.setattr(welfare_runs, "UNTIMED_RUNS", 20)
    monkeypatch.setattr(welfare_runs, "PAIRS_FOR_A_VALUE", pairs_for_a_value)
    game = small_game(seed, measure, BOUNDS[seed]).with_constraints("together(a, b)", "apart(b, c)", "every(size != 4)")
    best = hdgmodel.optimize(game, stability="none", minimize="total_cost", solver="brute-force")
    assert reported_costs(game)[-1] == best.value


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
                backend.BACKEND.solve(job)
            continue
        outcome = outcome_of(game, backend.BACKEND.solve(job))
        assert not find_problems(game, outcome)
        assert not find_deviations(job.question, outcome)


@pytest.mark.filterwarnings("ignore:.*decimal places")
def test_a_gain_that_rounding_hides_is_learned_from_the_checker():
    tiny = Fraction(1, 10**30)
    game = Game.from_values([[0, tiny, -1], [tiny, 0, -1], [-1, -1, 0]], kind="additive")
    for seed in range(5):
        seating = backend.BACKEND.solve(Job(Question.of(game, "core"), seed=seed))
        assert [list(coalition.members) for coalition in outcome_of(game, seating)] == [["0", "1"], ["2"]]


@pytest.mark.parametrize(("name", "agents"), [("additive", 40), ("fractional", 60)])
def test_large_games_get_a_core_without_the_numpy_loop(monkeypatch, name, agents):
    monkeypatch.setattr(backend, "walks", None)
    job = Job(Question.of(family(name, agents), "core"))
    assert not find_deviations(job.question, outcome_of(job.game, backend.BACKEND.solve(job)))


def network(agents, seed, kind="additive", **bounds):
    random = Random(seed)
    values = {agent: {} for agent in range(agents)}
    for _ in range(3 * agents):
        first, second = random.sample(range(agents), 2)
        values[first][second] = values[second][first] = random.choice([-4, -1, 1, 2, Fraction(5, 2)])
    return Game.from_values(values, kind, **bounds)


@pytest.mark.parametrize(
    "bounds", [{}, {"max_size": 3}, {"min_size": 2}, {"max_coalitions": 2}, {"max_coalitions": 9, "max_nontrivial": 4}]
)
def test_the_first_run_of_best_responses_ends_in_a_symmetric_network(bounds):
    for seed in range(10):
        job = Job(Question.of(network(30, seed, **bounds), "nash", "feasible"))
        first = next(responses.best_responses(job, Setup.of(job.game)))
        outcome = outcome_of(job.game, first.seating())
        assert first.deviators == 0
        assert not find_problems(job.game, outcome) and not find_deviations(job.question, outcome)


@pytest.mark.parametrize("measure", ["has", "share"])
def test_best_responses_that_end_are_stable(monkeypatch, measure):
    endings = []
    function = responses.RESPONDING.function
    monkeypatch.setattr(responses.RESPONDING, "function", lambda *arguments: endings.append(function(*arguments)))
    for seed in range(36):
        job = Job(Question.of(small_game(seed, measure, BOUNDS[seed % len(BOUNDS)]), "nash", "feasible"))
        for candidate in responses.best_responses(job, Setup.of(job.game)):
            assert candidate.deviators == 0 or not endings[-1]
    assert True in endings and False in endings


def test_where_best_responses_cycle_the_numpy_loop_takes_over(monkeypatch):
    def walks(job):
        raise GaveUp("the numpy loop ran")

    monkeypatch.setattr(choice, "MOST_AGENTS_WITHOUT_RESPONSES", 0)
    monkeypatch.setattr(choice, "CELLS_TO_STAND_IN", 0)
    monkeypatch.setattr(backend, "walks", walks)
    with pytest.raises(GaveUp, match="the numpy loop ran"):
        backend.BACKEND.solve(Job(Question.of(Game.from_values([[0, 1], [-1, 0]]), "nash")))


def test_a_large_network_needs_no_table_of_pairs(monkeypatch):
    monkeypatch.setenv("HDGMODEL_MEMORY_MB", "20")
    monkeypatch.setattr(welfare_runs, "UNTIMED_RUNS", 1)
    game = network(1500, 1)
    job = Job(Question.of(game, "individual"))
    assert not find_deviations(job.question, outcome_of(game, backend.BACKEND.solve(job)))
    assert reported_costs(game)[-1] < 0
