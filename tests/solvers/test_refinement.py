"""A model that knows only some palettes still has to allow every stable outcome."""

from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import count_of, examples, fewest_deviators, games, with_oracles

import hdgmodel
from hdgmodel.model.moves import MOVES
from hdgmodel.model.outcome import seating_of
from hdgmodel.model.question import Question
from hdgmodel.solvers.encodings.knowledge import Knowledge
from hdgmodel.solvers.job import Job


def own_shares(*best_first):
    """A key function, so that the order has to be learned palette by palette."""
    ranks = {Fraction(share): rank for rank, share in enumerate(best_first)}
    return lambda palette: -ranks.get(palette.own, len(ranks))


@pytest.mark.parametrize("solver", ["cpsat-assign", "sat-assign", "asp-assign"])
def test_a_host_in_an_unknown_palette_may_veto_the_best_known_one(solver):
    # Only two reds with one blue are stable: the reds turn the other blue away. At first the model knows
    # the palettes of one or two agents, and of those the reds like half and half best.
    game = hdgmodel.Game.from_dict(
        {
            "agents": [
                {"name": "reds", "color": "red", "count": 2, "preference": own_shares("2/3", "1/2", "1/3", "1")},
                {"name": "blues", "color": "blue", "count": 2, "preference": own_shares("1/2", "1/3", "2/3", "1")},
            ],
            "bounds": {"max_size": 3, "max_coalitions": 2, "max_nontrivial": 1},
        }
    )
    assert hdgmodel.solve(game, stability="individual", solver="brute-force").status == "stable"
    assert hdgmodel.solve(game, stability="individual", solver=solver).status == "stable"


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("solver", "stability"),
    [
        *product(["sat-assign", "asp-assign"], ["contractual-nash", "contractual-individual"]),
        *product(["sat-assign"], ["swap", "strict-swap", "envy-free", "individual,strict-swap"]),
    ],
)
@settings(max_examples=examples(12))
@given(games(most_agents=6), st.sampled_from(list(MOVES)))
def test_learning_an_oracle_changes_no_answer(solver, stability, game, moves):
    asked, hidden = f"{stability}/{moves}", with_oracles(game)
    assert count_of(solver, hidden, asked) == count_of("brute-force", game, asked)
    assert fewest_deviators(solver, hidden, asked) == fewest_deviators("brute-force", game, asked)


@pytest.mark.parametrize("stability", ["swap", "strict-swap", "envy-free"])
def test_one_refinement_learns_what_taking_a_place_gives(stability):
    colors = ["blue", "green", "red"]
    agents = [{"name": color, "color": color, "count": 6, "preference": own_shares("1")} for color in colors]
    game = hdgmodel.Game.from_dict({"agents": agents})
    knowledge = Knowledge(Job(Question.of(game, stability)))
    knowledge.refine(seating_of((Counter({index: 6}), 1) for index in range(3)))
    for stays, joins in permutations(colors, 2):
        assert tuple(sorted({stays: 5, joins: 1}.items())) in knowledge.vectors
