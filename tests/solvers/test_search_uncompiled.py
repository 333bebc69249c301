"""The search in numpy, which solves while the kernel is being compiled, against the kernel and the stored games."""

from itertools import count

import pytest
from hypothesis import given, settings
from support import CASES, STABILITY, examples, exists, family, games

from hdgmodel import Game
from hdgmodel.model.moves import MOVES
from hdgmodel.solvers.exact.search import backend as search
from hdgmodel.solvers.exact.search import driver
from hdgmodel.solvers.exact.search.certifying import deciding, table

MEDIUM = [
    ("uniform", 24, {}),
    ("peaked", 22, {}),
    ("peaked", 13, {"max_nontrivial": 2}),
    ("peaked", 18, {"max_coalitions": 3}),
    ("tables", 14, {}),
    ("single-peaked", 20, {"max_size": 5, "min_size": 2}),
    ("dichotomous", 20, {"types": 2, "min_size": 3}),
]


def exists_in_numpy(game, stability):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_uses_kernel", lambda game: True)
        patch.setattr(search, "_first_seating", None)
        patch.setattr(driver.SEARCH, "load", lambda *_: False)
        patch.setattr(driver.SEARCH, "load_or_start", lambda *_: False)
        return exists("search", game, stability)


@pytest.fixture(scope="module", autouse=True)
def _kernel():
    driver.SEARCH.require()


def test_stored_games():
    for case in CASES[1::3]:
        game = Game.from_dict(case["game"])
        for stability in ("nash", "individual"):
            assert exists_in_numpy(game, stability) == (case[stability]["count"] > 0), case["name"]


@settings(max_examples=examples(60))
@given(games(), STABILITY)
def test_random_games_under_all_moves(game, stability):
    for moves in MOVES:
        assert exists_in_numpy(game, f"{stability}/{moves}") == exists("brute-force", game, f"{stability}/{moves}")


@pytest.mark.parametrize(("name", "size", "parameters"), MEDIUM)
def test_it_agrees_with_the_kernel(name, size, parameters):
    for seed, moves in enumerate(MOVES, 1):
        game = family(name, size, seed, **parameters)
        for stability in (f"nash/{moves}", f"individual/{moves}"):
            assert exists_in_numpy(game, stability) == exists("search", game, stability), (seed, stability)


@pytest.mark.parametrize("cause", ["the kernel is ready", "too many shapes", "no turn to compile", "no cache"])
def test_a_search_that_is_cut_short_leaves_the_verdict_to_the_kernel(monkeypatch, cause):
    looks, verdicts, decide = count(), [], deciding.decide
    monkeypatch.setattr(deciding, "decide", lambda *given: verdicts.append(decide(*given)) or verdicts[-1])
    monkeypatch.setattr(deciding, "SECONDS_BETWEEN_LOOKS", 0)
    monkeypatch.setattr(driver.SEARCH, "load", lambda *_: False)
    monkeypatch.setattr(driver.SEARCH, "load_or_start", lambda *_: cause == "the kernel is ready" and next(looks) > 3)
    if cause == "too many shapes":
        monkeypatch.setattr(table, "MOST_SHAPES", 1)
    elif cause == "no turn to compile":
        monkeypatch.setattr(search, "SECONDS_UNCOMPILED", -1)
    elif cause == "no cache":
        monkeypatch.setattr(driver.SEARCH, "folder", None)
        monkeypatch.setattr(search, "SECONDS_WITHOUT_CACHE", -1)
    assert exists("search", family("planted", 30)) and verdicts == [None]
