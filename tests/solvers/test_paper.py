from itertools import product

import pytest
from support import exists, family, named

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.paper.asking import at_most_vectors, vectors_within


def test_vectors_come_in_falling_order():
    for caps, least, most in product(product(range(3), repeat=3), range(-1, 6), range(6)):
        expected = [v for v in product(*(range(cap, -1, -1) for cap in caps)) if least <= sum(v) <= most]
        assert list(vectors_within(caps, least, most)) == expected
        assert len(expected) <= at_most_vectors(caps, most)


SMALL_CROWD = {"colors": 2, "types": 2, "max_size": 4}
FAMILIES = {
    "few-coalitions": [
        ("uniform", 12, {"max_coalitions": 3, "max_size": 5}),
        ("crowd", 13, SMALL_CROWD | {"max_coalitions": 4}),
    ],
    "few-nontrivial": [
        ("peaked", 14, {"max_nontrivial": 2, "max_size": 3}),
        ("own-color", 12, {"colors": 2, "types": 1, "max_nontrivial": 2, "max_size": 4}),
    ],
    "size-ilp": [
        ("crowd", 1001, SMALL_CROWD | {"max_coalitions": 300}),
        ("crowd", 1000, SMALL_CROWD | {"max_coalitions": 400}),
    ],
    "type-dp": [("crowd", 14, SMALL_CROWD | {"max_size": 14}), ("crowd", 13, SMALL_CROWD | {"max_coalitions": 4})],
    "coalition-flow": [("peaked", 24, {"max_nontrivial": 2}), ("crowd", 14, SMALL_CROWD | {"max_nontrivial": 2})],
    "own-dp": [
        ("peaked", 15, {"colors": 3, "max_nontrivial": 2}),
        ("own-color", 13, {"types": 1, "max_nontrivial": 2}),
    ],
    "minority": [
        ("peaked", 24, {"minority": 3, "max_size": 8, "max_coalitions": 9}),
        ("crowd", 13, SMALL_CROWD | {"max_coalitions": 5}),
    ],
    "two-color": [("peaked", 24, {})],
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "stability"), [(solver, stability) for solver in FAMILIES for stability in SOLVERS[solver].stabilities]
)
def test_agreement_with_the_search_past_brute_force(solver, stability):
    verdicts = set()
    for (name, size, parameters), seed in product(FAMILIES[solver], range(1, 7)):
        game = family(name, size, seed, **parameters)
        verdict = exists(solver, game, stability)
        assert verdict == exists("search", game, stability), (name, size, seed)
        verdicts.add(verdict)
    # Every game that two-color takes has a stable outcome.
    assert verdicts == ({True} if solver == "two-color" else {True, False})


@pytest.mark.parametrize(
    ("solver", "game", "stability", "reason"),
    [
        ("own-dp", named("trap-gadget"), "nash", "ranks them differently; try brute-force or search"),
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
