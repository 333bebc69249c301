from fractions import Fraction

import numpy as np
import pytest
from support import ENCODINGS, EXAMPLES, family, with_oracles

import hdgmodel
from hdgmodel import Game, InputError, InternalError, NotApplicable, Oracle


def test_a_key_function_prefers_larger_keys():
    def few_rivals(shares):
        return -shares.own

    game = Game.from_dict(
        {"agents": [{"color": c, "preference": few_rivals, "count": n} for c, n in (("b", 2), ("m", 3))]}
    )
    assert hdgmodel.count(game).count == 7


def test_shares_are_exact_and_zero_for_absent_colors():
    seen = []
    Oracle.from_key(seen.append).rank({"red": 2, "blue": 4}, "red")
    assert (dict(seen[0]), seen[0]["green"], "green" in seen[0]) == (
        {"red": Fraction(1, 3), "blue": Fraction(2, 3)},
        0,
        False,
    )


def test_an_oracle_that_returns_booleans_is_an_error_not_a_verdict():
    game = Game.from_dict({"agents": [{"color": c, "preference": Oracle(lambda a, b: a.own > b.own)} for c in "ab"]})
    with pytest.raises(InternalError, match="positive number, 0 or a negative number"):
        hdgmodel.solve(game)


def test_classical_hedonic_games():
    cycle = {"a": [["a", "b"], ["a", "c"]], "b": [["b", "c"], ["b", "a"]], "c": [["c", "a"], ["c", "b"]]}
    assert hdgmodel.solve(Game.from_hedonic(cycle), "individual").status == "none"
    tied = {"a": [[{"a", "b"}, {"a", "c"}]], "b": [{"a", "b"}], "c": []}
    assert [dict(c.members) for c in hdgmodel.solve(Game.from_hedonic(tied)).coalitions] == [{"a": 1, "b": 1}, {"c": 1}]
    assert hdgmodel.count(Game.from_hedonic(dict.fromkeys("abcd", len), max_size=2)).count == 0


@pytest.mark.slow
@pytest.mark.parametrize("solver", [*ENCODINGS, "search"])
def test_oracles_work_past_brute_force(solver):
    for seed, bounds in ((1, {"max_nontrivial": 3}), (2, {"max_nontrivial": 3}), (3, {"max_coalitions": 3})):
        game = family("peaked", 13 if solver.endswith("assign") else 16, seed, **bounds)
        expected = hdgmodel.solve(game, solver="coalition-flow").status
        assert hdgmodel.solve(with_oracles(game, as_comparison=seed == 1), solver=solver).status == expected


def test_python_preferences_have_no_file_form():
    with pytest.raises(NotApplicable, match="no hdg/1 form"):
        with_oracles(hdgmodel.load(EXAMPLES / "example-1.yaml")).to_dict()


@pytest.mark.parametrize(
    "options",
    [
        {"stability": "core,"},
        {"moves": "all"},
        {"solver": "cplex"},
        {"time_limit": -1},
        {"workers": 0},
        {"sat_solver": "kissat"},
    ],
)
def test_bad_arguments(options):
    with pytest.raises(InputError):
        hdgmodel.solve(hdgmodel.load(EXAMPLES / "example-1.yaml"), **options)


@pytest.mark.parametrize("number", [int, np.int64])
def test_preferences_see_colors_as_they_were_given(number):
    seen = []
    agents = [{"color": number(c), "preference": seen.append, "count": number(2)} for c in (0, 1, 1, 2)]
    game = Game.from_dict({"agents": agents, "bounds": {"max_size": number(3)}})
    game.entries[0].preference.rank({"0": 1, "1": 3}, "0")
    (shares,) = seen
    assert (len(game.classes), game.size, game.bounds.max_size) == (3, 8, 3)
    assert (shares.color, type(shares.color), list(shares)) == (0, number, [0, 1])
    assert shares[0] == shares["0"] == shares.get(np.int8(0)) == shares.own == Fraction(1, 4)
    assert (1 in shares, "1" in shares, 2 in shares, shares[2]) == (True, True, False, 0)


@pytest.mark.parametrize("asked_as", [int, str])
def test_numbered_agents_of_a_hedonic_game(asked_as):
    game = Game.from_hedonic({1: lambda names: asked_as(2) in names, 2: lambda names: names == {1, 2}})
    assert hdgmodel.check(game, [[1], [2]]).deviators == 2


@pytest.mark.parametrize("solver", ["auto", "sat", "search"])
def test_asking_for_a_color_that_the_game_lacks_is_an_error(solver):
    oracle = Oracle(lambda a, b: a["gren"] - b.get("gren"))
    fitting, lacking = (
        Game.from_dict({"agents": [{"color": color, "preference": oracle} for color in ("red", other)]})
        for other in ("gren", "green")
    )
    assert hdgmodel.solve(fitting, solver=solver).status == "none"
    with pytest.raises(InputError, match="unknown color 'gren'; did you mean 'green'"):
        hdgmodel.solve(lacking, solver=solver)
