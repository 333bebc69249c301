"""Every concept and kind of moves: against stored answers, against the definitions, and solver against solver."""

from itertools import product

import pytest
from definitions import agents_of, deviators, keeps_bounds
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    CONCEPT_CASES,
    ENCODINGS,
    ROOT,
    count_of,
    dealt,
    examples,
    exists,
    family,
    fewest_deviators,
    games,
    partitions,
    question,
    seatings,
    with_oracles,
)

import hdgmodel
from hdgmodel import Game
from hdgmodel.model.concepts import CONCEPTS
from hdgmodel.model.moves import MOVES
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.exact.search import backend as search
from hdgmodel.solvers.shared.shapes import sizing
from hdgmodel.solvers.support import Task

STORED = [
    (case["name"], game, stability, *answers[:2])
    for case in CONCEPT_CASES
    for game in [Game.from_dict(case["game"])]
    for stability, answers in case["answers"].items()
]
ASKED = st.builds(
    "{}/{}".format,
    st.lists(st.sampled_from(list(CONCEPTS)), min_size=1, max_size=2).map(",".join),
    st.sampled_from(list(MOVES)),
)


COUNTERS = ["brute-force", *ENCODINGS]
OPTIMIZERS = ["auto", *COUNTERS]


def stored(solver, solvers, task, one_in):
    def takes(name, item):
        return SOLVERS[name].can(Task(task), question(item[1], item[2], task))

    return dealt(STORED, solver, solvers, takes, one_in)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", COUNTERS)
def test_stored_counts(solver):
    for name, game, stability, count, _ in stored(solver, COUNTERS, "count", 13):
        assert count_of(solver, game, stability) == count, (name, stability)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", OPTIMIZERS)
def test_stored_fewest_deviators(solver):
    for name, game, stability, _, fewest in stored(solver, OPTIMIZERS, "optimize", 23):
        assert fewest_deviators(solver, game, stability) == fewest, (name, stability)


@pytest.mark.slow
def test_in_ci_every_stored_question_goes_to_one_solver(monkeypatch):
    monkeypatch.setenv("HDGMODEL_EACH_CASE", "1")
    monkeypatch.delenv("HDGMODEL_ALL_CASES", raising=False)
    parts = [stored(solver, COUNTERS, "count", 7) for solver in COUNTERS]
    assert sorted(id(item) for part in parts for item in part) == sorted(map(id, STORED))
    assert min(map(len, parts)) > len(STORED) / 40  # The slow solvers get a quarter of the usual share.
    assert "HDGMODEL_EACH_CASE=1" in (ROOT / ".ci/run").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("uses_kernel", [True, False])
def test_the_search_is_right_under_every_kind_of_moves(monkeypatch, uses_kernel):
    monkeypatch.setattr(search, "_uses_kernel", lambda game: uses_kernel)
    answered = set()
    for name, game, stability, count, _ in STORED:
        if SOLVERS["search"].can(Task.SOLVE, question(game, stability)) and not stability.endswith("any"):
            assert exists("search", game, stability) == (count > 0), (name, stability)
            answered.add((stability, count > 0))
    assert len(answered) == 8


@settings(max_examples=examples(125))
@given(games(most_agents=5), ASKED)
def test_the_checker_and_brute_force_follow_the_definitions(game, asked):
    stability, moves = asked.split("/")
    counts = []
    for partition in partitions(agents_of(game)):
        names = [[agent.name for agent in coalition] for coalition in partition]
        result = hdgmodel.check(game, names, stability, moves=moves)
        assert (result.status != "invalid") == keeps_bounds(game, partition)
        if result.status != "invalid":
            expected = sorted(agent.name for agent in deviators(game, partition, asked))
            assert sorted(d["agent"] for d in result.deviations for _ in range(d["count"])) == expected
            counts.append(len(expected))
    assert count_of("brute-force", game, asked) == counts.count(0)
    assert fewest_deviators("brute-force", game, asked) == min(counts, default=None)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", ENCODINGS)
@settings(max_examples=examples(25))
@given(games(), ASKED, st.booleans(), st.data())
def test_encodings_agree_with_brute_force(solver, game, asked, hidden, data):
    if SOLVERS[solver].can(Task.SOLVE, question(game, asked)):
        game = with_oracles(game) if hidden else game
        assert seatings(solver, game, asked) == seatings("brute-force", game, asked)
        excused = data.draw(st.frozensets(st.integers(0, len(game.classes) - 1), min_size=1))
        assert exists(solver, game, asked, excused=excused) == exists("brute-force", game, asked, excused=excused)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", ["sat-shape", "asp-shape"])
def test_classical_games_get_the_same_answers_from_their_lists(monkeypatch, solver):
    monkeypatch.setattr(sizing, "CELLS_PER_LISTED_ITEM", 1)
    monkeypatch.setattr(sizing, "MOST_CELLS_FOR_LISTS", 0)
    for seed, concept in product(range(1, 4), CONCEPTS):
        game, asked = family("roommates", 4 + seed, seed), f"{concept}/{list(MOVES)[seed - 1]}"
        if SOLVERS[solver].can(Task.ENUMERATE, question(game, asked)):
            assert seatings(solver, game, asked) == seatings("brute-force", game, asked), (seed, asked)


def test_dropping_blocked_pairs_keeps_every_stable_matching():
    counts = set()
    for seed in range(1, 25):
        game = family("roommates", 8, seed)
        counts.add(count := count_of("brute-force", game, "core/permissible"))
        assert count_of("sat-shape", game, "core") == count, seed
    assert {0, 1, 2} <= counts


@pytest.mark.parametrize("stability", [name for name in CONCEPTS if "core" not in name])
def test_large_classes_need_no_row_for_each_coalition(stability):
    pairs = {"closest_to": {"own": "1/2"}}
    agents = [{"color": color, "preference": pairs, "count": 10**6} for color in "ab"]
    assert exists("cpsat-shape", Game.from_dict({"agents": agents, "bounds": {"max_size": 4}}), stability)


def test_where_the_core_cannot_be_decided_nothing_is_called_stable():
    def with_wish(wish):
        preferences = {"p": {"ranking": [wish, "alone"]}}
        return Game.from_dict({"preferences": preferences, "agents": [{"color": c, "preference": "p"} for c in colors]})

    colors = [f"c{n}" for n in range(40)]
    apart = [[f"{color}-1"] for color in colors]
    everyone = with_wish(" and ".join(f"has({color})" for color in colors))
    result = hdgmodel.check(everyone, apart, "core")
    assert result.status == "unknown" and "cannot be decided" in result.reason
    assert hdgmodel.check(everyone, [[name for (name,) in apart]], "core").status == "stable"
    two = hdgmodel.check(with_wish("has(c0) and has(c1)"), apart, "core")
    assert two.status == "unstable" and two.deviations[0]["members"] == {"c0-1": 1, "c1-1": 1}
    assert hdgmodel.check(everyone.with_bounds(max_size=2), apart, "core", moves="permissible").status == "stable"
    assert hdgmodel.solve(everyone.with_bounds(max_size=2), "core", "dynamics").status == "unknown"


@pytest.mark.sampled
@pytest.mark.parametrize("asked", ["contractual-nash/any", "core/any", "envy-free,individual/feasible"])
def test_explanations_conflict_and_no_fewer_agents_do(asked):
    def can_be_content(game, required):
        for partition in partitions(agents_of(game)):
            if keeps_bounds(game, partition):
                moving = [agent.name for agent in deviators(game, partition, asked)]
                if all(e.agents - moving.count(e.name) >= required.get(e.name, 0) for e in game.entries):
                    return True
        return False

    small = list({name: game for name, game, *_ in STORED if game.size <= 5}.values())
    hopeless = [game for game in small if fewest_deviators("brute-force", game, asked)][:4]
    stability, moves = asked.split("/")
    assert hopeless
    for game in hopeless:
        result = hdgmodel.explain(game, stability, "sat", moves=moves)
        assert result.minimal and not can_be_content(game, result.agents)
        assert all(can_be_content(game, result.agents | {name: n - 1}) for name, n in result.agents.items())
