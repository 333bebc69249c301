"""Both searches, at sizes where their pruning is at work, against solvers that prune otherwise."""

import pytest
from support import CASES, exists, family

from hdgmodel import Game
from hdgmodel.solvers.exact.search import backend as search
from hdgmodel.solvers.exact.search import driver

MEDIUM = [
    ("uniform", 20, {}),
    ("peaked", 22, {}),
    ("peaked", 20, {"max_nontrivial": 2}),
    ("few", 15, {}),
    ("tables", 14, {}),
    ("single-peaked", 20, {"max_size": 5, "min_size": 2}),
    ("dichotomous", 20, {"types": 2, "min_size": 3}),
    ("crowd", 30, {"colors": 2, "types": 2, "max_size": 4}),
]


@pytest.fixture(scope="module", autouse=True)
def _kernel():
    """Without it, the search in numpy would answer."""
    driver.SEARCH.require()


@pytest.fixture(params=["kernel", "crowds"])
def either_search(request, monkeypatch):
    monkeypatch.setattr(search, "_uses_kernel", lambda game: request.param == "kernel")


@pytest.mark.sampled
def test_stored_games(either_search):
    for case in CASES[::3]:
        for stability in ("nash", "individual"):
            assert exists("search", Game.from_dict(case["game"]), stability) == (case[stability]["count"] > 0), case[
                "name"
            ]


@pytest.mark.sampled
@pytest.mark.parametrize(("name", "size", "parameters"), MEDIUM)
def test_threads_that_split_at_every_node_agree_with_an_encoding(monkeypatch, name, size, parameters):
    monkeypatch.setattr(driver, "EFFORT_PER_SLICE", 1)
    for seed in range(1, 6):
        game = family(name, size, seed, **parameters)
        for stability in ("nash", "individual"):
            assert exists("search", game, stability, workers=3) == exists("sat-shape", game, stability), (
                seed,
                stability,
            )


@pytest.mark.slow
@pytest.mark.parametrize("size", [40, 70, 135])
def test_planted_outcomes_are_found_across_word_boundaries(size):
    assert exists("search", family("planted", size, 1, max_coalitions=4), workers=2)


@pytest.mark.slow
def test_crowds_agree_with_the_integer_program():
    verdicts = set()
    for seed in range(1, 25):
        game = family("crowd", 10**6 + seed, seed, colors=2, types=2, max_size=3 + seed % 2)
        for stability in ("nash", "individual"):
            verdicts.add(expected := exists("size-ilp", game, stability))
            assert exists("search", game, stability) == exists("cpsat-shape", game, stability) == expected, seed
    assert verdicts == {True, False}
