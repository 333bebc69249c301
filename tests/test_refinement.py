"""A model that knows only some palettes still has to allow every stable outcome."""

from fractions import Fraction

import pytest

import hdgmodel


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
