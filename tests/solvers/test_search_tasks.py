"""The search's optima, counts and lists, against solvers that work otherwise."""

from math import factorial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CONCEPT_CASES, count_of, examples, family, fewest_deviators, games, question, run_here, seatings

import hdgmodel
from hdgmodel import Game
from hdgmodel.model.checker import find_problems
from hdgmodel.model.outcome import outcome_of
from hdgmodel.solvers.events import Bound
from hdgmodel.solvers.exact.search import driver
from hdgmodel.solvers.exact.search.backend import BACKEND
from hdgmodel.solvers.job import Job

ASKED = [f"{concept}/{moves}" for concept in ("nash", "individual") for moves in ("any", "permissible", "feasible")]
MEDIUM = [
    ("uniform", 14, {}),
    ("peaked", 16, {"max_nontrivial": 2}),
    ("peaked", 14, {"max_coalitions": 4, "max_nontrivial": 2}),
    ("tables", 12, {}),
    ("single-peaked", 12, {"types": 2, "max_size": 4}),
]


@pytest.mark.slow
def test_stored_counts_and_optima_under_every_kind_of_moves():
    for case in CONCEPT_CASES[::3]:
        game = Game.from_dict(case["game"])
        for asked in set(ASKED) & case["answers"].keys():
            found = [count_of("search", game, asked), fewest_deviators("search", game, asked)]
            assert found == case["answers"][asked][:2], (case["name"], asked)


@pytest.mark.slow
@settings(max_examples=examples(75))
@given(games(most_agents=7, most_colors=3), st.sampled_from(ASKED))
def test_lists_counts_and_optima_agree_with_brute_force(game, asked):
    assert seatings("search", game, asked) == seatings("brute-force", game, asked)
    assert run_here("search", "count", game, asked).counted == run_here("brute-force", "count", game, asked).counted
    assert fewest_deviators("search", game, asked) == fewest_deviators("brute-force", game, asked)


@pytest.mark.sampled
@pytest.mark.parametrize(("name", "size", "parameters"), MEDIUM)
def test_threads_that_split_at_every_node_find_the_optimum_of_an_encoding(monkeypatch, name, size, parameters):
    monkeypatch.setattr(driver, "EFFORT_PER_SLICE", 1)
    for seed, asked in enumerate(["nash", "nash/feasible", "individual"], 1):
        game = family(name, size, seed, **parameters)
        assert fewest_deviators("search", game, asked, workers=3) == fewest_deviators("asp-shape", game, asked), asked


@pytest.mark.slow
def test_optima_and_counts_across_word_boundaries_on_several_threads():
    optima = set()
    for seed in range(1, 5):
        game = family("peaked", 70, seed, max_coalitions=2)
        optima.add(optimum := fewest_deviators("search", game, "nash", workers=3))
        assert optimum == fewest_of_two_coalitions(game), seed
    assert max(optima) > 1
    unbounded = family("peaked", 66, 3)
    assert count_of("search", unbounded, workers=3) == count_of("asp-shape", unbounded) == 55


def fewest_of_two_coalitions(game):
    """Once the head counts are fixed, each color fills two sets of seats with those who would stay there."""
    red, blue = game.heads.values()

    def deviators(shapes):
        total = 0
        for color in game.heads:
            only = [0] * len(shapes)
            anywhere = 0
            for entry in (entry for entry in game.entries if entry.color == color):
                rank = entry.preference.rank
                offers = [rank(shape | {color: shape[color] + 1}, color) for shape in shapes]
                calm = [
                    at
                    for at, shape in enumerate(shapes)
                    if shape[color]
                    and rank(shape, color) <= min([rank({color: 1}, color), *offers[:at], *offers[at + 1 :]])
                ]
                anywhere += len(calm) == 2
                if len(calm) == 1:
                    only[calm[0]] += 1
            total += max(0, sum(max(0, shape[color] - n) for shape, n in zip(shapes, only)) - anywhere)
        return total

    splits = [
        [{"red": r, "blue": b}, {"red": red - r, "blue": blue - b}]
        for r in range(red // 2 + 1)
        for b in range(blue + 1)
    ]
    return min(deviators([shape for shape in shapes if any(shape.values())]) for shapes in splits)


def test_each_lower_bound_is_reported_as_it_is_proved():
    events = []
    BACKEND.optimize(Job(question(family("peaked", 40, 2), task="optimize"), send=events.append, found=events.append))
    assert [event.value for event in events if isinstance(event, Bound)] == [1, 2, 3, 4, 5]


def test_a_count_needs_no_list_of_the_outcomes():
    """Any pairing of 15 red with 15 blue agents is stable, though no two agents are interchangeable."""
    agents = [
        {"color": color, "preference": {"closest_to": {"own": f"{500 + n}/1000"}}} for color in "ab" for n in range(15)
    ]
    result = hdgmodel.count(Game.from_dict({"agents": agents, "bounds": {"max_size": 2}}), solver="search")
    assert result.count == result.up_to_symmetry == factorial(15)


def test_under_a_time_limit_an_outcome_comes_before_the_first_bound():
    events = []
    asked = question(family("peaked", 40, 2), task="optimize")
    BACKEND.optimize(Job(asked, send=events.append, found=events.append, deadline=1e18))
    kinds = [type(event) for event in events]
    assert kinds.index(tuple) < kinds.index(Bound)


@pytest.mark.parametrize("bounds", [{"max_size": 3}, {"min_size": 3, "max_size": 4}, {"max_nontrivial": 0}])
def test_the_first_outcome_keeps_the_bounds(bounds):
    game, seatings = family("peaked", 10, **bounds), []
    BACKEND.optimize(Job(question(game, task="optimize"), found=seatings.append, deadline=1e18))
    assert not find_problems(game, outcome_of(game, seatings[0]))
