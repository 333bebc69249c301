"""The checker's search for blocking coalitions in games given by values, against the definition."""

from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
from definitions import deviators

import hdgmodel
from hdgmodel import Game
from hdgmodel.model.definitions import valued_blocks
from hdgmodel.model.palette import joined
from hdgmodel.solvers.local.dynamics.scores import Scores


def valued_game(agents, random, values=range(-2, 3), is_symmetric=False, measures=("has", "share"), **bounds):
    names = [f"a{n}" for n in range(agents)]
    worth = {(a, b): random.choice(values) for a in names for b in names}
    entries = []
    for a in names:
        measure = random.choice(measures)
        terms = (f"{worth[(min(a, b), max(a, b)) if is_symmetric else (a, b)]} * {measure}({b})" for b in names)
        entries.append({"name": a, "color": a, "preference": {"utility": " + ".join(terms)}})
    return Game.from_dict({"agents": entries, "bounds": bounds})


@pytest.mark.sampled
@pytest.mark.parametrize("stability", ["core", "strict-core"])
def test_exactly_the_gainers_of_some_block_are_named(stability):
    stable = 0
    for seed in range(150):
        random = Random(seed)
        values = [Fraction(n, 10**20 + n) for n in range(-2, 3)] if seed % 10 == 0 else range(-2, 3)
        bounds = {"min_size": 2, "max_size": random.randint(3, 4)} if seed % 3 == 0 else {}
        game = valued_game(6, random, values, **bounds)
        entries, cut = random.sample(game.entries, 6), 3 if bounds else random.randint(1, 5)
        partition = [entries[:cut], entries[cut:]]
        if seed % 2 and (found := hdgmodel.solve(game, moves="permissible")).coalitions:
            partition = [[entry for entry in entries if entry.name in part.members] for part in found.coalitions]
        names = [[entry.name for entry in coalition] for coalition in partition]
        result = hdgmodel.check(game, names, stability, moves="permissible")
        expected = deviators(game, partition, f"{stability}/permissible")
        assert {found["agent"] for found in result.deviations} == {entry.name for entry in expected}, seed
        stable += result.status == "stable"
    assert stable > 3


def gainers_of_blocks(values, kind, partition, sizes, all_gain):
    """Tries every coalition."""

    def utility(agent, coalition):
        return Fraction(sum(values[agent][other] for other in coalition), len(coalition) if kind == "fractional" else 1)

    now = {agent: utility(agent, coalition) for coalition in partition for agent in coalition}
    gainers = set()
    for coalition in (members for size in sizes for members in combinations(now, size)):
        if all(utility(agent, coalition) >= now[agent] for agent in coalition):
            gaining = {agent for agent in coalition if utility(agent, coalition) > now[agent]}
            if len(gaining) == len(coalition) or not all_gain:
                gainers |= gaining
    return gainers


@pytest.mark.sampled
@pytest.mark.parametrize("stability", ["core", "strict-core"])
@pytest.mark.parametrize("unit", [1, 10**30 + 1])
def test_the_bounds_lose_no_block_and_invent_none(stability, unit):
    """The large unit has to be rounded, while differences of 1 still decide."""
    for seed in range(60):
        random = Random(seed)
        kind = random.choice(["additive", "fractional"])
        values = [
            [(unit * random.randint(-2, 2) + random.randint(-1, 1)) * (a != b) for b in range(9)] for a in range(9)
        ]
        fewest, most = random.choice([(1, 9), (1, 9), (1, 3), (3, 4)])
        game = Game.from_values(values, kind=kind, min_size=fewest, max_size=most)

        # The best of some partitions has few blocks, so that each one counts.
        orders = (random.sample(range(9), 9) for _ in range(30))
        partitions = [[order[:3], order[3:6], order[6:]] for order in orders]
        partition = max(partitions, key=lambda parts: sum(values[a][b] for part in parts for a in part for b in part))

        result = hdgmodel.check(game, partition, stability, moves="permissible")
        expected = gainers_of_blocks(values, kind, partition, range(fewest, most + 1), stability == "core")
        assert {int(found["agent"]) for found in result.deviations} == expected, seed


def test_a_search_that_runs_out_of_steps_calls_nothing_stable(monkeypatch):
    game = valued_game(14, Random(1), measures=["share"])
    outcome = hdgmodel.solve(game, "core", "dynamics")
    assert hdgmodel.check(game, outcome, "core").status == "stable"
    monkeypatch.setattr(valued_blocks, "MOST_CELLS", -1)
    assert hdgmodel.check(game, outcome, "core").status == "unknown"


def test_local_search_takes_a_large_symmetric_game():
    game = valued_game(60, Random(1), range(-5, 6), is_symmetric=True, measures=["has"])
    assert hdgmodel.solve(game, "individual", "dynamics").status == "stable"


def test_local_search_scores_utilities_as_they_rank():
    agents = [
        {"color": color, "count": 3, "preference": {"utility": text}}
        for color in "ab"
        for text in ("1 + 2 * has(a) - has(b) / 3", "own - 3 * share(b)")
    ]
    game = Game.from_dict({"agents": agents})
    scores = Scores(game)
    for heads in ((0, 0), (0, 2), (3, 1)):
        for index, (color, preference, _, _) in enumerate(game.classes):
            named = {name: count for name, count in zip("ab", heads) if count}
            assert scores.offers(heads)[index] == pytest.approx(preference.rank(joined(named, color), color))
            assert color not in named or scores.stay(heads)[index] == pytest.approx(preference.rank(named, color))
