"""Utilities in every solver that asks preferences for ranks, against stored answers."""

from fractions import Fraction

import pytest
from support import (
    BY_PAIRS,
    ENCODINGS,
    count_of,
    dealt,
    exists,
    fewest_deviators,
    least_cost,
    question,
    solvers_that,
    stored_cases,
)

import hdgmodel
from hdgmodel import Game, InputError, NotApplicable
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.support import Task

CASES = stored_cases("utilities.jsonl")
STORED = [
    (case["name"], game, stability, answers)
    for case in CASES
    for game in [Game.from_dict(case["game"])]
    for stability, answers in case["answers"].items()
]
GENERAL = ["auto", "brute-force", *ENCODINGS]
OTHERS = [name for name in solvers_that("solve") if name not in (*GENERAL, "sweep")]


def slow_for(solvers, slow):
    return [pytest.param(name, marks=[pytest.mark.slow] if name == slow else []) for name in solvers]


@pytest.mark.sampled
@pytest.mark.parametrize("solver", slow_for(GENERAL, "sat-assign"))
def test_stored_answers(solver):
    def takes(name, item):
        return SOLVERS[name].can(Task.SOLVE, question(item[1], item[2]))

    for name, game, stability, (count, fewest, *costs) in dealt(STORED, solver, GENERAL, takes, 23):
        assert count_of(solver, game, stability) == count, (name, stability)
        assert fewest_deviators(solver, game, stability) == fewest, (name, stability)
        for objective, cost in zip(("total-cost", "worst-cost"), costs):
            assert least_cost(solver, game, stability, objective) == (cost and Fraction(cost)), (name, stability)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", slow_for(OTHERS, "sat-pairs"))
def test_the_other_solvers_are_right_or_refuse_the_game(solver):
    answered = 0
    for name, game, stability, (count, *_) in STORED:
        if stability.endswith("/any") and SOLVERS[solver].can(Task.SOLVE, question(game, stability)):
            try:
                assert exists(solver, game, stability) == (count > 0), (name, stability)
                answered += 1
            except NotApplicable:
                assert solver in ("own-dp", "two-color", "minority", *BY_PAIRS)
    assert answered or solver in ("own-dp", "two-color", "minority")


def game_with(utility):
    return Game.from_dict({"agents": [{"color": color, "preference": {"utility": utility}} for color in ("a", "b c")]})


@pytest.mark.parametrize("utility", ["0", 2.5, "0 * own", '1 - own / 3 + 50% * share("b c")', "-(has(a) - 2)"])
def test_a_utility_is_saved(utility):
    game = game_with(utility)
    assert Game.from_dict(game.to_dict()) == game


def test_its_cost_is_minus_its_value():
    game = game_with('1 - own / 3 + 50% * share("b c")')
    assert hdgmodel.evaluate(game, [["a-1", "b c-1"]], 'cost("a-1")') == -(1 - Fraction(1, 6) + Fraction(1, 4))


@pytest.mark.parametrize(
    ("utility", "message"),
    [
        ("has(a) + own", "either in shares or in presences"),
        ("has(a) > 0", "a number, not a condition"),
        ("has(A)", r"preference.utility: character 5 of the utility .*did you mean 'a'"),
        ({"a": 1}, "expected an expression such as"),
    ],
)
def test_errors(utility, message):
    with pytest.raises(InputError, match=message):
        game_with(utility)
