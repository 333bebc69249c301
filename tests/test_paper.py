from itertools import product

import pytest
from support import exists, family, named

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.solvers.paper.asking import at_most_vectors, vectors_within


def test_vectors_come_in_falling_order():
    for caps, least, most in product(product(range(3), repeat=3), range(-1, 6), range(6)):
        expected = [v for v in product(*(range(cap, -1, -1) for cap in caps)) if least <= sum(v) <= most]
        assert list(vectors_within(caps, least, most)) == expected
        assert len(expected) <= at_most_vectors(caps, most)


@pytest.mark.parametrize(
    ("solver", "name", "size", "parameters"),
    [
        ("few-coalitions", "uniform", 12, {"max_coalitions": 3, "max_size": 5}),
        ("few-nontrivial", "peaked", 14, {"max_nontrivial": 2, "max_size": 4}),
        ("size-ilp", "crowd", 1001, {"colors": 2, "types": 2, "max_size": 4, "max_coalitions": 300}),
        ("type-dp", "crowd", 14, {"colors": 2, "types": 2, "max_size": 14}),
        ("coalition-flow", "peaked", 24, {"max_nontrivial": 2}),
        ("own-dp", "peaked", 15, {"colors": 3, "max_nontrivial": 2}),
        ("minority", "peaked", 24, {"minority": 3, "max_size": 8, "max_coalitions": 9}),
    ],
)
def test_agreement_with_the_search_past_brute_force(solver, name, size, parameters):
    for seed, stability in product(
        range(1, 7), ["nash"] if solver in ("own-dp", "minority") else ["nash", "individual"]
    ):
        game = family(name, size, seed, **parameters)
        assert exists(solver, game, stability) == exists("search", game, stability), (seed, stability)


@pytest.mark.parametrize(
    ("solver", "game", "stability", "reason"),
    [
        ("own-dp", named("trap-gadget"), "nash", "ranks them differently; try coalition-flow"),
        ("own-dp", named("example-1"), "individual", "does not handle individual stability; these can: auto"),
        ("two-color", named("trap-gadget"), "individual", "needs two colors"),
        ("two-color", named("a-copy-is-a-target"), "individual", "bounds that bind"),
        ("minority", named("trap-gadget"), "nash", "needs two colors"),
    ],
)
def test_refusals_say_why_and_what_would_do(solver, game, stability, reason):
    with pytest.raises(NotApplicable, match=reason):
        hdgmodel.solve(game, stability, solver)


def test_an_own_color_oracle_is_recognized_by_asking():
    game = Game.from_dict(
        {"agents": [{"color": c, "preference": lambda s: -abs(s.own * 3 - 1), "count": 2} for c in "abc"]}
    )
    assert exists("own-dp", game)


def test_analysis():
    analysis = hdgmodel.analyze(family("crowd", 1000, colors=2, types=3, max_size=4))
    assert [analysis[key] for key in ("agents", "colors", "types", "max_size", "own_color")] == [1000, 2, 3, 4, True]
    assert [f["solver"] for f in analysis["fragments"] if f["applies"]] == ["size-ilp", "type-dp"]
    assert hdgmodel.analyze(named("trap-gadget"))["own_color"] is False
    assert hdgmodel.analyze(family("crowd", 10**9))["agents"] == 10**9
