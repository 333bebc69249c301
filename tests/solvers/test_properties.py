"""Every solver against brute force, for Nash and individual stability."""

from itertools import product

import pytest
from definitions import keeps_bounds
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    BY_PAIRS,
    ENCODINGS,
    STABILITY,
    examples,
    exists,
    fewest_deviators,
    games,
    partitions,
    run_here,
    seatings,
    solvers_that,
    with_oracles,
)

from hdgmodel import Game, NotApplicable
from hdgmodel.model.game import BOUND_NAMES
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.runtime.registry import SOLVERS


@settings(max_examples=examples(60))
@given(games(), STABILITY, st.sampled_from(["plain", "plain", "key", "comparison"]))
def test_verdicts_agree_with_brute_force(game, stability, form):
    expected = exists("brute-force", game, stability)
    asked = game if form == "plain" else with_oracles(game, form == "comparison")
    for solver in solvers_that("solve"):
        if stability in SOLVERS[solver].stabilities:
            try:
                assert exists(solver, asked, stability) == expected, solver
            except NotApplicable:
                assert solver in ("own-dp", "two-color", "minority", "sweep", *BY_PAIRS)


@settings(max_examples=examples(75))
@given(games(most_agents=8, most_colors=2))
def test_two_color_algorithms_agree_with_brute_force(game):
    assert exists("own-dp", game) == exists("minority", game) == exists("brute-force", game)
    assert exists("two-color", game.with_bounds(**dict.fromkeys(BOUND_NAMES)), "individual")


@pytest.mark.sampled
@pytest.mark.parametrize("solver", ENCODINGS)
@settings(max_examples=examples(25))
@given(games(), STABILITY, st.booleans())
def test_encodings_list_the_same_outcomes_as_brute_force(solver, game, stability, hidden):
    game = with_oracles(game) if hidden else game
    assert seatings(solver, game, stability) == seatings("brute-force", game, stability)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", ENCODINGS)
@settings(max_examples=examples(30))
@given(games(most_agents=5), STABILITY, st.booleans())
def test_optima_agree_with_brute_force(solver, game, stability, hidden):
    expected = fewest_deviators("brute-force", game, stability)
    assert fewest_deviators(solver, with_oracles(game) if hidden else game, stability) == expected
    if expected:
        findings = run_here(solver, "optimize", game, stability, to_beat=expected)
        assert findings.bound == expected and findings.best is None


@settings(max_examples=examples(30))
@given(games(), STABILITY, st.data())
def test_excusing_classes_agrees_with_brute_force(game, stability, data):
    excused = data.draw(st.frozensets(st.integers(0, len(game.classes) - 1)))
    expected = exists("brute-force", game, stability, excused=excused)
    for solver in solvers_that("explain"):
        if solver not in BY_PAIRS:
            assert exists(solver, game, stability, excused=excused) == expected, solver


def test_fitting_sizes_exist_exactly_when_a_partition_keeps_the_bounds():
    for size in range(1, 8):
        base = Game.from_dict({"agents": [{"color": "a", "preference": {"ranking": []}, "count": size}]})
        shapes = {tuple(sorted(map(len, partition))) for partition in partitions(list(range(size)))}
        for values in product([None, 0, 1, 2, 3, 4], repeat=4):
            game = base.with_bounds(**dict(zip(BOUND_NAMES, values)))
            fitting = {shape for shape in shapes if keeps_bounds(game, [[0] * n for n in shape])}
            sizes = fitting_sizes(game)
            assert (
                tuple(sorted(n for n, copies in sizes.items() for _ in range(copies))) in fitting
                if sizes
                else not fitting
            )
