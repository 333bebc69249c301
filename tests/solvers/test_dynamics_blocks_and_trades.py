"""The kernels for the cores, the swaps and envy: their counts against the checker, and how they are driven."""

from itertools import islice
from random import Random

import numpy as np
import pytest
from support import CONCEPT_CASES, family, question, with_oracles

from hdgmodel import Game
from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations, find_problems
from hdgmodel.model.outcome import outcome_of
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.local.dynamics import backend as dynamics
from hdgmodel.solvers.local.dynamics import choice
from hdgmodel.solvers.local.dynamics.annealer.setup import Setup
from hdgmodel.solvers.local.dynamics.blocks_and_trades import blocking, driver, reach, runs, trading
from hdgmodel.solvers.local.dynamics.blocks_and_trades.shapes import shapes_in
from hdgmodel.solvers.local.dynamics.blocks_and_trades.table import make_table


@pytest.fixture(scope="module", autouse=True)
def kernels():
    runs.BLOCKING.require()
    runs.TRADING.require()


def deviators_in(job, seating):
    outcome = outcome_of(job.game, seating)
    assert not find_problems(job.game, outcome)
    return sum(deviation.agents for deviation in find_deviations(job.question, outcome))


def starts(asked):
    """Yields a job, its setup, its whole table and a random partition, for all kinds of bounds and preferences."""
    stored = [Game.from_dict(case["game"]) for case in Random(5).sample(CONCEPT_CASES, 40)]
    larger = [
        family("ideals", 18, min_size=3, max_size=5),
        family("tables", 24),
        family("peaked", 30, max_nontrivial=4, max_coalitions=9, max_size=8),
        with_oracles(family("uniform", 8), as_comparison=True),
    ]
    for number, game in enumerate(filter(fitting_sizes, stored + larger)):
        job = Job(question(game, asked))
        setup, random = Setup.of(game), Random(number)
        seats = setup.seats(driver.draw_rows(setup, random, number), random, runs.TEMPERATURE)
        yield job, setup, make_table(setup, reach.table_sizes(job)[-1]), seats


def searches(job):
    return driver.searches(job, Setup.of(job.game))


@pytest.mark.sampled
@pytest.mark.parametrize("asked", ["core/any", "core/permissible", "strict-core/any", "strict-core/feasible"])
def test_runs_to_a_core_keep_the_bounds_and_count_as_the_checker_does(asked):
    for job, setup, table, seats in starts(asked):
        for steps, by_majorities in ((0, False), (1, True), (1, False)):
            counted = runs.run_to_a_core(job.question, table, seats, steps, by_majorities)
            assert counted == deviators_in(job, setup.seating(seats.row_of))


@pytest.mark.parametrize("asked", ["swap/any", "strict-swap/any", "envy-free/any"])
def test_runs_of_trades_keep_the_bounds_and_miss_no_deviator(monkeypatch, asked):
    monkeypatch.setattr(runs, "TRADES_PER_AGENT", 0)
    monkeypatch.setattr(runs, "STEPS_PER_SLICE", 100)
    for job, setup, table, seats in starts(asked):
        for steps in (0, 1):
            counted = runs.run_of_trades(job.question, table, seats, steps)
            deviators = deviators_in(job, setup.seating(seats.row_of))
            shapes = shapes_in(seats, table).shape_of[np.unique(seats.row_of)]
            is_exact = asked == "envy-free/any" or len(set(shapes)) == len(shapes)
            assert counted == deviators if is_exact else counted >= deviators


@pytest.mark.parametrize("ties", [0, 1])
def test_the_running_counts_of_blockers_equal_fresh_ones(ties):
    for _, _, table, seats in starts("core/any"):
        watched = np.arange(1, len(table.size))
        watch = blocking.make_watch(seats, shapes_in(seats, table), watched, np.ones(len(watched)), ties)
        runs.BLOCKING.function(seats, watch, 700)
        fresh = blocking.count_spare(seats, shapes_in(seats, table), watched, ties)
        assert np.array_equal(watch.spare, fresh)
        assert seats.status.cost == np.maximum(0, fresh.min(axis=0)) @ watch.weights


def test_forming_ends_although_a_minority_has_nobody_willing():
    """All reds want a blue guest, but every blue agent is happy alone."""
    agents = [
        {"color": "red", "count": 4, "preference": {"closest_to": {"own": "2/3"}}},
        {"color": "blue", "count": 2, "preference": {"closest_to": {"own": 1}}},
    ]
    setup = Setup.of(Game.from_dict({"agents": agents, "bounds": {"max_size": 3}}))
    table = make_table(setup, 3)
    with_guest = np.flatnonzero((np.sort(table.heads) == [1, 2]).all(axis=1) & (table.ranks[:, 0] == 0))
    for seed in range(100):
        seats = setup.seats(np.arange(6), Random(seed), runs.TEMPERATURE)
        watch = blocking.make_watch(seats, shapes_in(seats, table), with_guest, np.ones(1), 0)
        assert watch.spare.min() == 0
        blocking.heed_only_majorities(watch)
        assert watch.spare.min() == 3
        runs.BLOCKING.function(seats, watch, 20)
        assert np.array_equal(watch.shapes.shape_of, shapes_in(seats, table).shape_of)


@pytest.mark.parametrize(
    ("min_size", "concept", "expected"),
    [(4, "core", [True, False, False, True]), (1, "core", [False] * 4), (4, "strict-core", [False] * 4)],
)
def test_runs_by_majorities_take_turns_under_a_min_size(monkeypatch, min_size, concept, expected):
    turns = []

    def failing_run(*_, by_majorities=False):
        turns.append(by_majorities)
        return 1

    monkeypatch.setattr(driver, "run_to_a_core", failing_run)
    game = family("peaked", 24, min_size=min_size, max_size=6)
    list(islice(searches(Job(question(game, f"{concept}/permissible"))), 4))
    assert turns == expected


@pytest.mark.parametrize("tolerance", [runs.MUST_GAIN, runs.MUST_NOT_LOSE, runs.NOT_ASKED])
def test_the_running_counts_of_trades_equal_fresh_ones(tolerance):
    for _, _, table, seats in starts("swap/any"):
        market = trading.make_market(seats, shapes_in(seats, table), tolerance)
        runs.TRADING.function(seats, market, 1500)
        fresh = trading.make_market(seats, shapes_in(seats, table), tolerance)
        assert np.array_equal(market.gainers, fresh.gainers) and np.array_equal(market.agreeing, fresh.agreeing)
        total = seats.status.cost
        runs.TRADING.function(seats, fresh._replace(weights=market.weights), 0)
        assert seats.status.cost == total


@pytest.mark.parametrize(
    ("game", "asked"),
    [
        (family("peaked", 90), "core/any"),
        (family("ideals", 60), "core/any"),
        (family("ideals", 90, min_size=4, max_size=8), "core/permissible"),
        (family("peaked", 300, colors=3, min_size=6, max_size=6), "core/permissible"),
        (family("ideals", 90, min_size=6, max_size=6), "swap/any"),
        (family("peaked", 90, colors=3, min_size=6, max_size=6), "strict-swap/any"),
    ],
)
def test_games_beyond_the_numpy_loop_are_solved_without_it(monkeypatch, game, asked):
    monkeypatch.setattr(choice, "STEPS_BEFORE_LOADING", 0)
    monkeypatch.setattr(dynamics, "walks", lambda job: pytest.fail("the numpy loop ran"))
    job = Job(question(game, asked))
    assert deviators_in(job, dynamics.BACKEND.solve(job)) == 0


def test_a_search_repeats_itself_and_follows_the_seed():
    asked = question(family("peaked", 60), "core")
    first, again, other = (next(searches(Job(asked, seed=seed))).seating() for seed in (1, 1, 2))
    assert first == again != other


def test_a_blocker_beyond_the_table_brings_a_larger_table(monkeypatch):
    monkeypatch.setattr(reach, "CELLS_OF_TABLES", (300, 10**6))
    job = Job(question(family("peaked", 60), "core"))
    first, second = islice(searches(job), 2)
    assert first.deviators == 0 < deviators_in(job, first.seating())
    assert second.deviators == 0 == deviators_in(job, second.seating())


def test_a_blocker_beyond_every_table_brings_the_numpy_loop(monkeypatch):
    def walks(job):
        raise GaveUp("the numpy loop ran")

    monkeypatch.setattr(reach, "CELLS_OF_TABLES", (300,))
    monkeypatch.setattr(choice, "CELLS_AT_ONCE", 0)
    monkeypatch.setattr(dynamics, "walks", walks)
    with pytest.raises(GaveUp, match="the numpy loop ran"):
        dynamics.BACKEND.solve(Job(question(family("peaked", 60), "core")))


def test_without_a_time_limit_the_search_gives_up(monkeypatch):
    monkeypatch.setattr(driver, "STEPS_PER_AGENT", 1)
    with pytest.raises(GaveUp, match="local search gave up"):
        dynamics.BACKEND.solve(Job(question(family("peaked", 60, min_size=6, max_size=6), "strict-core/permissible")))


def test_paths_and_combinations_stay_with_the_numpy_loop():
    game = family("peaked", 24, min_size=4, max_size=6)
    assert choice.method_for(Job(question(game, "swap"))) is choice.Method.TRADING
    assert choice.method_for(Job(question(game, "swap"), wants_path=True)) is None
    assert choice.method_for(Job(question(game, "swap,core"))) is None
