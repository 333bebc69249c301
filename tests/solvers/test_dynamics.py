"""Local search: its judges against the checker, and its answers against the stored ones."""

from itertools import islice
from random import Random
from threading import Lock

import numpy as np
import pytest
from support import CASES, CONCEPT_CASES, exists, family, question, with_oracles

import hdgmodel
from hdgmodel import Game
from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations, find_problems
from hdgmodel.model.moves import Moves
from hdgmodel.model.outcome import outcome_of
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.events import Bound
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.local.dynamics import backend as dynamics
from hdgmodel.solvers.local.dynamics import choice
from hdgmodel.solvers.local.dynamics.annealer.mending import mended_at_once
from hdgmodel.solvers.local.dynamics.annealer.setup import Setup
from hdgmodel.solvers.local.dynamics.loop import walks
from hdgmodel.solvers.local.dynamics.moves import climber, state
from hdgmodel.solvers.local.dynamics.scores import Scores
from hdgmodel.solvers.shared.move_rules import MoveRules

QUESTIONS = [(case, asked, answer) for case in CONCEPT_CASES for asked, answer in case["answers"].items()]


def assert_counts_as_the_checker(game, asked, steps):
    job = Job(question(game, asked))
    for _, walk in zip(range(steps), walks(job)):
        outcome = outcome_of(game, walk.partition.snapshot()())
        assert not find_problems(game, outcome), asked
        assert walk.deviators == sum(deviation.agents for deviation in find_deviations(job.question, outcome)), asked


def test_every_step_keeps_the_bounds_and_counts_deviators_as_the_checker_does():
    for case, asked, (_, fewest_deviators, *_) in Random(1).sample(QUESTIONS, 400):
        if fewest_deviators is not None:
            assert_counts_as_the_checker(Game.from_dict(case["game"]), asked, steps=15)


@pytest.mark.parametrize("stability", ["contractual-individual", "strict-core", "strict-swap,envy-free", "core,nash"])
def test_counts_agree_in_larger_games_and_under_oracles(stability):
    for game in (
        family("tables", 12),
        family("peaked", 12, max_nontrivial=2, max_coalitions=6),
        family("cover", 3),
        with_oracles(family("uniform", 8), as_comparison=True),
    ):
        for moves in ("any", "feasible"):
            assert_counts_as_the_checker(game, f"{stability}/{moves}", steps=15)


def test_most_stable_outcomes_are_found_and_no_others():
    sample, found = Random(2).sample(QUESTIONS, 120), 0
    for case, asked, (count, *_) in sample:
        try:
            assert exists("dynamics", Game.from_dict(case["game"]), asked) and count, (case["name"], asked)
            found += 1
        except GaveUp:
            pass
    assert found > 0.95 * sum(count > 0 for _, _, (count, *_) in sample)


def test_optimize_ends_with_the_best_that_it_has_seen():
    unstable = [(case, asked, fewest) for case, asked, (_, fewest, *_) in QUESTIONS if fewest]
    for case, asked, fewest in Random(3).sample(unstable, 4):
        stability, moves = asked.split("/")
        result = hdgmodel.optimize(Game.from_dict(case["game"]), stability=stability, solver="dynamics", moves=moves)
        assert result.value == fewest


def test_contractual_individual_moves_converge_in_the_first_run():
    for name in ("uniform", "peaked"):
        runs = walks(Job(question(family(name, 30), "contractual-individual")))
        first = walk = next(runs)
        while walk.deviators:
            walk = next(runs)
        assert walk is first


@pytest.mark.sampled
@pytest.mark.parametrize(("stability", "words"), [("core", "forms a blocking coalition"), ("swap", "swapping with")])
def test_the_path_shows_every_kind_of_step(stability, words):
    game = family("tables", 16)
    result = hdgmodel.solve(game, stability, "dynamics", show_path=True, moves="permissible")
    assert any(words in step for step in result.path)


def test_dynamics_is_seeded_and_shows_its_path():
    game = family("tables", 20)
    first, again, other = (
        hdgmodel.solve(game, "individual", "dynamics", seed=seed, show_path=True) for seed in (1, 1, 2)
    )
    assert first.status == "stable" and first.path == again.path != other.path
    assert first.path[0].startswith("start: ") and " leaves " in first.path[1]


def test_dynamics_notices_a_cycle_and_gives_up():
    result = hdgmodel.solve(Game.from_dict(CASES[1]["game"]), solver="dynamics", show_path=True)
    assert result.status == "unknown" and "gave up" in result.reason
    assert any("a cycle" in step for step in result.path)


@pytest.fixture
def kernel():
    dynamics.BACKEND.warm_up()


def deviators_in(job, seating):
    outcome = outcome_of(job.game, seating)
    assert not find_problems(job.game, outcome)
    return sum(deviation.agents for deviation in find_deviations(job.question, outcome))


def result_of(slices):
    try:
        while True:
            next(slices)
    except StopIteration as end:
        return end.value


def assert_phases_count_as_the_checker(game, asked):
    job, scores, setup, random = Job(question(game, asked)), Scores(game), Setup.of(game), Random(1)
    one = climber.Climber(job, setup, state.make_problem(job, setup, scores), scores, Lock(), random)
    start = mended_at_once(setup, setup.at_random(game.size // 3, random), random)
    for phase in (state.RESPOND, state.MOVE_AGENTS, state.CHANGE_SHAPES):
        seats = result_of(one.phase(phase, start, 2_000_000, temperature=1))
        start = seats.best_row_of
        if phase == state.CHANGE_SHAPES:
            # Shapes see neither vetoes nor who sits with whom.
            by_shapes = game.unconstrained().with_constraints(*(text for text in game.constraints if "every" in text))
            assert not find_problems(by_shapes, outcome_of(game, setup.seating(start)))
            deviations = find_deviations(job.question, outcome_of(game, setup.seating(start)))
            counted = sum(deviation.agents for deviation in deviations)
            assert counted <= seats.status.least if job.individual else counted == seats.status.least, asked
        else:
            assert deviators_in(job, setup.seating(start)) == seats.status.least, asked
            assert deviators_in(job, setup.seating(seats.row_of)) == seats.status.cost, asked
    return one


COMPILED_QUESTIONS = [f"{concept}/{moves.value}" for concept in ("nash", "individual") for moves in Moves]


@pytest.mark.sampled
@pytest.mark.parametrize("asked", COMPILED_QUESTIONS)
def test_compiled_phases_keep_the_bounds_and_count_as_the_checker_does(kernel, asked):
    stored = [Game.from_dict(case["game"]) for case in Random(4).sample(CONCEPT_CASES, 40)]
    larger = [
        family("banquet", 40),
        family("tables", 30),
        family("peaked", 140, max_nontrivial=4, max_coalitions=9),
        with_oracles(family("uniform", 8), as_comparison=True),
        family("peaked", 30).with_constraints("together(red0, blue0, red1)", "apart(red0, red2, blue1)"),
        family("tables", 30).with_constraints("together(red0, blue0)", "every(heads(red) != 1)"),
    ]
    for game in filter(fitting_sizes, stored + larger):
        if not MoveRules.of(question(game, asked)).minds_numbers:
            assert_phases_count_as_the_checker(game, asked)


@pytest.mark.parametrize("name", ["banquet", "tables"])
def test_a_full_cache_of_shapes_changes_no_count(kernel, monkeypatch, name):
    monkeypatch.setattr(state, "CACHE_BYTES", 0)
    one = assert_phases_count_as_the_checker(family(name, 40), "nash/any")
    assert np.all(one.climb.cache.size != state.MISSING)


def test_one_compiled_worker_repeats_itself_and_follows_the_seed(kernel):
    asked = question(family("banquet", 60), "nash")
    first, again, other = (
        [candidate.seating() for candidate in islice(climber.climbs(Job(asked, seed=seed), Setup.of(asked.game)), 8)]
        for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("workers", [1, 2])
def test_compiled_optimize_reports_improvements_and_no_bound(kernel, monkeypatch, workers):
    monkeypatch.setattr(climber, "UNTIMED_RUNS", 3)
    events = []
    job = Job(
        question(family("banquet", 120), "nash", "optimize"), workers=workers, send=events.append, found=events.append
    )
    with pytest.raises(GaveUp) as giving_up:
        dynamics.BACKEND.optimize(job)
    values = [deviators_in(job, event) for event in events if isinstance(event, tuple)]
    assert values == sorted(set(values), reverse=True) and values[-1] < 30
    assert f"at best {values[-1]} would" in str(giving_up.value)
    assert not any(isinstance(event, Bound) for event in events)


def test_the_numpy_loop_runs_until_the_kernel_is_there(kernel, monkeypatch):
    looks = iter([False, False, False, True])
    monkeypatch.setattr(dynamics, "_load_kernels", lambda job, method: next(looks))
    monkeypatch.setattr(dynamics, "SECONDS_BETWEEN_LOOKS", 0)
    monkeypatch.setattr(choice, "STEPS_BEFORE_LOADING", 0)
    job = Job(question(family("banquet", 120), "nash"))
    candidates = list(islice(dynamics._Search(job).until_giving_up(), 5))
    assert [candidate.deviators for candidate in candidates] == [deviators_in(job, c.seating()) for c in candidates]
    assert candidates[2].deviators > 2 * candidates[-1].deviators


def test_an_easy_game_is_solved_without_the_kernel(monkeypatch):
    monkeypatch.setattr(dynamics, "_load_kernels", lambda job, method: pytest.fail("the kernel was loaded"))
    job = Job(question(family("peaked", 60), "individual"))
    dynamics.BACKEND.preload(job)
    assert deviators_in(job, dynamics.BACKEND.solve(job)) == 0
