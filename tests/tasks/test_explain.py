from collections import Counter

import pytest
from definitions import agents_of, deviators, keeps_bounds
from support import CASES, EXAMPLES, family, named, partitions

import hdgmodel
from hdgmodel import Game

HOPELESS = [
    (game, stability)
    for case in CASES
    for stability in ("nash", "individual")
    if case[stability].get("fewest_deviators") and (game := Game.from_dict(case["game"])).size <= 6
]


def can_be_content(game, stability, required):
    """Agents of an entry are interchangeable, so it is enough that so many of them are content."""
    for partition in partitions(agents_of(game)):
        if keeps_bounds(game, partition):
            moving = Counter(agent.name for agent in deviators(game, partition, stability))
            if all(entry.agents - moving[entry.name] >= required.get(entry.name, 0) for entry in game.entries):
                return True
    return False


@pytest.mark.sampled
@pytest.mark.parametrize(("game", "stability"), HOPELESS[::3])
def test_the_agents_conflict_and_no_fewer_do(game, stability):
    result = hdgmodel.explain(game, stability)
    assert (result.status, result.minimal) == ("none", True)
    assert not can_be_content(game, stability, result.agents)
    for name, count in result.agents.items():
        assert can_be_content(game, stability, result.agents | {name: count - 1})
    for relaxation in result.relaxations:
        bound, value = relaxation["bound"], relaxation["to"]
        nearer = value + (1 if bound == "min_size" else -1)
        assert hdgmodel.solve(game.with_bounds(**{bound: value}), stability).status == "stable"
        assert hdgmodel.solve(game.with_bounds(**{bound: nearer}), stability).status == "none"


def test_bystanders_are_left_out():
    result = hdgmodel.explain(hdgmodel.load(EXAMPLES / "chase.yaml"))
    assert result.agents == {"loner": 1, "follower": 1} and "loner, follower" in result.text


def test_bounds_that_cannot_be_met():
    result = hdgmodel.explain(family("crowd", 10**9, max_size=8, max_coalitions=10**8))
    assert result.status == "bounds"
    assert [(r["bound"], r["to"]) for r in result.relaxations] == [("max_size", 10), ("max_coalitions", 125 * 10**6)]


def test_bounds_that_must_be_relaxed_together():
    game = named("example-1").with_bounds(min_size=5, max_coalitions=0)
    relaxed = game.with_bounds(**{r["bound"]: r["to"] for r in hdgmodel.explain(game).relaxations})
    assert relaxed.bounds.to_dict() == {"min_size": 4, "max_coalitions": 1}


def test_nothing_to_explain():
    assert hdgmodel.explain(named("example-1")).status == "stable"
