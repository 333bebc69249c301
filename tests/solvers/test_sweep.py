"""The sweep loses no stable outcome: the blocks of each one survive all of its rules."""

import inspect
from collections import Counter
from fractions import Fraction
from functools import cache
from math import gcd
from random import Random
from types import ModuleType

import pytest
from support import exists, family, named, seatings

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.solvers.exact.sweep import backend, kernel
from hdgmodel.solvers.exact.sweep.line import line_of, simplified
from hdgmodel.solvers.exact.sweep.states import new_state


def game_of(*entries, **bounds):
    agents = [{"color": color, "count": n, "preference": {"closest_to": {"own": own}}} for color, own, n in entries]
    return Game.from_dict({"agents": agents, "bounds": bounds})


# It has stable outcomes, and in none of them do the agents sit in the order of their ideals.
CROSSING = game_of(
    *(("red", f"{own}%", n) for own, n in ((20, 3), (38, 1), (71, 1))),
    *(("blue", f"{own}%", n) for own, n in ((20, 1), (38, 2), (51, 2), (71, 5))),
)


def random_game(seed, most_agents=14):
    random = Random(seed)
    ideals = [f"{random.randint(0, 12)}/12" if seed % 2 else f"{random.randint(0, 100)}%" for _ in range(4)]
    drawn = Counter((random.choice("rb"), random.choice(ideals)) for _ in range(random.randint(2, most_agents)))
    bounds = {"min_size": random.randint(1, 3), "max_size": random.randint(3, 8)} if seed % 5 == 0 else {}
    return game_of(*((color, own, count) for (color, own), count in drawn.items()), **bounds)


def blocks_of(game, seating):
    by_palette = {}
    for members, copies in seating:
        reds, blues = (sum(n for index, n in members if game.class_colors[index] == color) for color in (0, 1))
        block = by_palette.setdefault((reds // gcd(reds, blues), blues // gcd(reds, blues)), [0, 0])
        block[:] = block[0] + copies * reds, block[1] + copies * blues
    return frozenset(map(tuple, by_palette.values()))


@cache
def games_with_stable_blocks():
    games = [CROSSING, Game(CROSSING.colors[::-1], CROSSING.entries), *map(random_game, range(400))]
    return [(game, {blocks_of(game, seating) for seating in seatings("search", game, "nash")}) for game in games]


def surviving_blocks(rules, game):
    problem = line_of(game).problem
    state, paths = new_state(problem), set()
    while rules.advance(problem, state, 10**9) == kernel.COMPLETE:
        blocks = state.blocks[: state.status[kernel.DEPTH] + 1]
        paths.add(frozenset((block[kernel.TAKEN], block[kernel.TAKEN + 1]) for block in blocks))
    return paths


def test_every_stable_outcome_survives_and_the_verdicts_are_right():
    for game, stable in games_with_stable_blocks():
        assert stable <= surviving_blocks(kernel, game), game.to_dict()
        assert exists("sweep", game) == bool(stable), game.to_dict()
    assert 100 < sum(bool(stable) for _, stable in games_with_stable_blocks()) < 380


def test_it_lists_the_outcomes_of_the_search():
    for game, _ in games_with_stable_blocks()[:150]:
        assert seatings("sweep", game, "nash") == seatings("search", game, "nash"), game.to_dict()


@pytest.mark.parametrize(
    ("sound", "unsound"),
    [
        ("if not trusts_hosts:", "if True:"),
        ("offered, joined) < 0", "offered, joined) <= 0"),
        ("offered, joined) <= 0:", "offered, joined) < 0:"),
        ("not tempts_own(problem, block, part, part)", "False"),
        ("not tempts_own(problem, block, part, part)", "not tempts_own(problem, block, part, part - 1)"),
        ("max(offer_to_red + 1, twice_red_ideal - offer_to_red)", "twice_red_ideal - offer_to_red"),
        ("twice_blue_ideal - offer_to_blue", "twice_blue_ideal - offer_to_red"),
        (
            "below_gap = SCALE * last[HEADS + RED] // last[HEADS + BLUE]",
            "below_gap = SCALE * last[HEADS + RED] // last[SIZE]",
        ),
        ("if share < gap_end:", "if True:"),
        ("share = max(highest_offer, ", "share = max(1, "),
        ("state.banned[cell] = 0", "pass"),
    ],
)
def test_an_unsound_rule_loses_an_outcome(sound, unsound):
    source, rules = inspect.getsource(kernel), ModuleType("rules")
    assert source.count(sound) == 1
    exec(source.replace(sound, unsound), vars(rules))
    assert any(not stable <= surviving_blocks(rules, game) for game, stable in games_with_stable_blocks())


@pytest.mark.parametrize("workers", [1, 2])
def test_the_compiled_kernel_agrees_with_the_search(monkeypatch, workers):
    backend.BACKEND.warm_up()
    monkeypatch.setattr(backend, "EFFORT_BETWEEN_LOOKS", 1)
    games = [CROSSING, *(family("peaked", 40, seed) for seed in range(12)), *(random_game(n, 40) for n in range(12))]
    verdicts = [exists("sweep", game, workers=workers) for game in games]
    assert verdicts == [exists("search", game) for game in games] and set(verdicts) == {True, False}


def test_a_simplified_ideal_compares_like_the_ideal():
    random = Random(1)
    small = {Fraction(a, b) for b in range(1, 31) for a in range(b + 1)}
    tiny = Fraction(1, 10**40)
    for ideal in [*small, tiny, 1 - tiny, Fraction(1, 3) + tiny, *(Fraction(random.random()) for _ in range(200))]:
        simple = simplified(ideal, 30)
        assert simple.denominator <= 60
        assert all((simple < other, simple == other) == (ideal < other, ideal == other) for other in small)


def test_ideal_palettes_are_ideal_shares():
    for seed in range(30):
        game = family("ideals", 10, seed, colors=2)
        assert exists("sweep", game) == exists("search", game)


@pytest.mark.parametrize(
    ("game", "stability", "reason"),
    [
        (family("peaked", 9, colors=3), "nash", "needs two colors"),
        (family("peaked", 9), "individual", "does not handle individual"),
        (named("example-1"), "nash", "preferences of the kind Ranking"),
        (game_of(("r", "1/2", 10**6), ("b", "1/2", 1)), "nash", "up to 20,000 agents"),
        (
            Game.from_dict({"colors": list("abc"), "agents": [{"color": "a", "preference": {"closest_to": {"c": 1}}}]}),
            "nash",
            "a color that no agent has",
        ),
    ],
)
def test_it_refuses_the_rest(game, stability, reason):
    with pytest.raises(NotApplicable, match=reason):
        hdgmodel.solve(game, stability, "sweep")
