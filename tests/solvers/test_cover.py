"""The tolerated coalitions of games given by values, and the exact cover by them."""

from dataclasses import replace
from itertools import compress, product
from random import Random

import numpy as np
import pytest
from support import count_of, exists, family, question, seatings, stored_cases

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.harness.crosscheck.thresholds import all_thresholds, lowered
from hdgmodel.runtime.plans import plan_for
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.exact.search.cover.driver import COVER
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes import sizing, tolerated
from hdgmodel.solvers.shared.shapes.listing import list_shapes
from hdgmodel.solvers.support import Task

BOUNDS = {"min_size": (1, 3), "max_size": (2, 5), "max_coalitions": (2, 5), "max_nontrivial": (0, 3)}
CONSTRAINTS = ["together(a0, a2)", "apart(a0, a1)", "every(size <= 2 or has(a1))", "every(not has(a0))"]
SMALL_STEPS = [
    name for name in all_thresholds() if name.split(".")[-2] in ("integers", "tolerated") or ".cover." in name
]


@pytest.fixture(scope="module", autouse=True)
def _kernel():
    """Without it, small games are solved by classes."""
    COVER.require()


def random_game(seed):
    """Small values make many ties. Agents may value themselves, and their colors come in another order."""
    random = Random(seed)
    names = [f"a{agent}" for agent in range(random.randint(3, 7))]
    measures = random.choice([["has"], ["share"], ["has", "share"]])
    scale = random.choice([1, 1, 50, 10**13, 10**30])
    agents = []
    for name in names:
        measure = random.choice(measures)
        others = [other for other in names if other != name or seed % 3 == 0]
        terms = [f"{scale * random.randint(-2, 2)} * {measure}({other})" for other in others]
        agents.append({"name": name, "color": name, "preference": {"utility": " + ".join(terms).replace("+ -", "- ")}})
    bounds = {name: random.randint(*BOUNDS[name]) for name in random.sample(list(BOUNDS), random.choice([0, 1, 1, 2]))}
    constraints = random.sample(CONSTRAINTS, random.choice([0, 0, 0, 1]))
    colors = random.sample(names, len(names))
    return Game.from_dict({"colors": colors, "agents": agents, "bounds": bounds, "constraints": constraints})


def test_stored_counts():
    covered = 0
    for case in stored_cases("utilities.jsonl"):
        game = Game.from_dict(case["game"])
        for stability, (count, *_) in case["answers"].items():
            if stability.startswith("nash/") and sizing.lists_tolerated(Job(question(game, stability))):
                assert count_of("search", game, stability) == count, (case["name"], stability)
                assert exists("search", game, stability) == (count > 0), (case["name"], stability)
                covered += 1
    assert covered > 20


@pytest.mark.sampled
@pytest.mark.parametrize("moves", ["any", "permissible", "feasible"])
def test_the_outcomes_are_those_of_brute_force(moves):
    verdicts = []
    for seed in range(100):
        game = random_game(seed)
        stability = f"nash/{moves}"
        expected = seatings("brute-force", game, stability)
        with lowered(SMALL_STEPS if seed % 2 else ()):
            assert seatings("search", game, stability, workers=1 + seed % 3) == expected, seed
            assert exists("search", game, stability) == bool(expected), seed
        if sizing.suits_cover(Job(question(game, stability))):
            verdicts.append(bool(expected))
    assert min(verdicts.count(True), verdicts.count(False)) >= 15


def test_vetoes_are_those_of_brute_force():
    for seed in range(40):
        game = random_game(seed)
        with lowered(SMALL_STEPS if seed % 2 else ()):
            assert count_of("search", game, "individual") == count_of("brute-force", game, "individual"), seed


@pytest.mark.parametrize("kind", ["additive", "fractional"])
def test_the_table_is_that_of_all_head_counts(kind, monkeypatch):
    job = Job(question(family(kind, 11)))
    listed = list_shapes(job)
    monkeypatch.setattr(sizing, "MOST_AGENTS_IN_A_WORD", 0)
    whole = list_shapes(job)

    def order(table):
        ranks = np.vstack([table.stay, table.join, table.alone])
        return [np.unique(column, return_inverse=True)[1].tolist() for column in ranks.T]

    assert listed.heads.tolist() == whole.heads.tolist()
    assert order(listed) == order(whole)


def test_an_excused_agent_may_sit_where_it_would_rather_be_alone():
    game = Game.from_values([[0, 1], [-1, 0]], kind="additive")
    job = Job(question(game))
    assert len(list_shapes(job)) == 2
    assert len(list_shapes(replace(job, excused=frozenset({1})))) == 3


@pytest.mark.parametrize("kind", ["additive", "fractional"])
@pytest.mark.parametrize("large", [127, 2**31, 2**57, 2**61, 10**30])
def test_large_values_stay_exact(kind, large):
    values = [[0, large, large + 1, -large], [1, 0, -large, 0], [large, -large - 1, 0, 1], [0, large, large - 1, 0]]
    game = Game.from_values(values, kind=kind)
    assert seatings("search", game, "nash") == seatings("brute-force", game, "nash")


@pytest.mark.parametrize("kind", ["additive", "fractional"])
def test_differences_that_the_rounding_hides_still_decide(kind):
    for seed in range(8):
        random = Random(seed)
        values = [
            [(10**30 * random.randint(-1, 1) + random.randint(-1, 1)) * (a != b) for b in range(9)] for a in range(9)
        ]
        game = Game.from_values(values, kind=kind)
        expected = {
            members
            for members in product((False, True), repeat=9)
            if any(members) and all(sum(compress(row, members)) >= 0 for row in compress(values, members))
        }
        assert set(map(tuple, tolerated.Gains(game).tolerated().has.T.tolist())) == expected


def test_the_last_bit_of_a_word_is_an_agent():
    values = [[1 if other == agent ^ 1 else -2 for other in range(64)] for agent in range(64)]
    for agent in range(64):
        values[agent][agent] = 0
    assert count_of("search", Game.from_values(values, kind="additive")) == 1


@pytest.mark.parametrize("game", [family("additive", 40), family("fractional", 64), family("additive", 65)])
def test_a_large_game_is_refused_before_it_is_listed(game, monkeypatch):
    monkeypatch.setattr(tolerated, "BLOCK", None)  # Only the listing reads it.
    with pytest.raises(NotApplicable, match="set max_size"):
        list_shapes(Job(question(game)))


def test_the_limit_holds_where_the_estimate_passes(monkeypatch):
    game = Game.from_values(1 - np.eye(8, dtype=int), kind="additive")
    monkeypatch.setattr(tolerated, "MOST_COALITIONS", 255)
    assert exists("search", game)
    monkeypatch.setattr(tolerated, "MOST_COALITIONS", 254)
    with pytest.raises(NotApplicable, match="over 254 coalitions"):
        list_shapes(Job(question(game)))


@pytest.mark.parametrize(("value", "first"), [(0, "dynamics"), (-1, "search")])
def test_auto_tries_local_search_first_or_after_the_refusal(value, first):
    values = 1 - np.eye(30, dtype=int)
    values[0, 1] = value
    game = Game.from_values(values, kind="additive")
    assert plan_for(SOLVERS["auto"], Task.SOLVE, Job(question(game))).lanes[0][0].solver == first
    assert hdgmodel.solve(game).groups() == [list(range(30))]
