"""Column generation: its bounds hold, and without stability it reaches the optimum."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import examples, family, games, least_cost, with_oracles

import hdgmodel
from hdgmodel import NotApplicable
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.exact.pricing import bounds
from hdgmodel.solvers.exact.pricing.prices import Pricer
from hdgmodel.solvers.exact.pricing.table import CostTable

COSTS = ("total-cost", "worst-cost")
SEATED = games(most_agents=7, most_colors=3).filter(fitting_sizes)


@settings(max_examples=examples(40))
@given(SEATED, st.data())
def test_any_prices_give_a_valid_bound(game, data):
    table = CostTable(game)
    prices = data.draw(st.lists(st.floats(-1, 1), min_size=len(game.classes) + 2, max_size=len(game.classes) + 2))
    priced = Pricer(table, table.units).bound_from(np.array(prices) * table.scale)
    assert Fraction(priced.bound, table.scale) <= least_cost("brute-force", game, "none", "total-cost")


@pytest.mark.sampled
@pytest.mark.parametrize("objective", COSTS)
@pytest.mark.parametrize("dives", [True, False])
@settings(max_examples=examples(20))
@given(game=SEATED)
def test_the_optimum_is_that_of_brute_force(objective, dives, game):
    """From one seat a class, even a small game goes through several selections."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bounds, "FIRST_SEATS_PER_CLASS", 1)
        if not dives:
            patch.setattr(bounds, "dive", lambda program: None)
        assert least_cost("pricing", game, "none", objective) == least_cost("brute-force", game, "none", objective)


@pytest.mark.sampled
@pytest.mark.parametrize("objective", COSTS)
@pytest.mark.parametrize(("name", "size"), [("uniform", 12), ("banquet", 13), ("roommates", 16), ("crowd", 1001)])
def test_the_optimum_is_that_of_an_encoding(objective, name, size):
    game = family(name, size, 1, **({"colors": 2, "max_size": 4} if name == "crowd" else {}))
    assert least_cost("pricing", game, "none", objective) == least_cost("cpsat-shape", game, "none", objective)


@pytest.mark.parametrize("objective", COSTS)
def test_under_a_concept_it_gives_a_bound_and_no_outcome(objective):
    game = family("peaked", 12, 7)
    result = hdgmodel.optimize(game, objective, "nash", "pricing")
    least = least_cost("cpsat-shape", game, "none", objective)
    assert result.status == "unknown" and 0.9 * least < result.bound <= least


def test_key_functions_are_refused():
    with pytest.raises(NotApplicable, match="key functions"):
        hdgmodel.optimize(with_oracles(family("peaked", 6, 1)), "total-cost", "none", "pricing")
