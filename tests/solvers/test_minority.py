"""The rules of `minority` lose no stable outcome, and its coin-change table is exact."""

from collections import Counter
from itertools import combinations_with_replacement
from random import Random

import numpy as np
import pytest
from support import exists, family, seatings, with_oracles

from hdgmodel import Game, NotApplicable
from hdgmodel.solvers.paper import minority
from hdgmodel.solvers.paper.depth_first import walk
from hdgmodel.solvers.paper.minority_groups import RARE, Guesser, Shapes, Sides
from hdgmodel.solvers.paper.minority_rest import cut_into_sizes

SPANS = {"min_size": (1, 2), "max_size": (2, 5), "max_coalitions": (1, 4), "max_nontrivial": (1, 3)}


def small_game(seed):
    random = Random(seed)
    bounds = {name: random.randint(*SPANS[name]) for name in random.sample(list(SPANS), random.randint(0, 2))}
    name = random.choice(["uniform", "peaked", "dichotomous"])
    size = random.randint(4, 7)
    shape = {"types": random.randint(1, 3)} if name == "dichotomous" else {"minority": random.randint(1, 3)}
    return family(name, size, seed, **shape, **bounds)


def game_of(*agents, **bounds):
    """Each agent is a color, a count, and tiers of its own shares."""
    entries = [
        {"color": color, "count": count, "preference": {"by": "own", "ranking": tiers}}
        for color, count, tiers in agents
    ]
    return Game.from_dict({"agents": entries, "bounds": bounds})


def groups_of(sides, seating):
    heads = Counter()
    for members, copies in seating:
        rare = sum(count for index, count in members if not sides.is_common[index])
        if rare:
            heads[rare, sum(count for _, count in members) - rare] += copies
    return frozenset(heads.items())


def test_the_head_counts_of_every_stable_outcome_are_guessed_once():
    verdicts = Counter()
    for seed in range(120):
        game = small_game(seed)
        sides = Sides(game)
        shapes = Shapes(sides, game.size)
        guesser = Guesser(sides, shapes)
        guessed = Counter(
            frozenset((tuple(shapes.heads[shape]), copies) for shape, copies in guess.copies.items())
            for guess in walk(guesser.root(), guesser.children)
            if not guess.left[RARE]
        )
        stable = {groups_of(sides, seating) for seating in seatings("brute-force", game, "nash")}
        assert stable <= set(guessed), seed
        assert set(guessed.values()) <= {1}, seed
        assert exists("minority", game) == bool(stable), seed
        verdicts[bool(stable)] += 1
    assert min(verdicts[True], verdicts[False]) > 20


def test_later_groups_may_hold_a_fraction_of_the_majority_for_each_of_the_minority():
    # Only two groups of 2 + 3 are stable. The first tempts all six of the majority.
    game = game_of(("red", 4, ["2/5", "1"]), ("blue", 6, ["3/5", "2/3", "1"]), max_size=5, max_coalitions=2)
    assert exists("minority", game)


def test_a_narrow_first_table_and_comparisons_change_no_verdict(monkeypatch):
    monkeypatch.setattr(minority, "FIRST_TABLE_CELLS", 1)
    monkeypatch.setattr(minority, "TABLE_GROWTH", 2)
    for seed in range(12):
        game = small_game(seed)
        assert exists("minority", with_oracles(game, as_comparison=True)) == exists("brute-force", game), seed


def test_the_last_table_has_the_largest_groups(monkeypatch):
    monkeypatch.setattr(minority, "FIRST_TABLE_CELLS", 1)
    assert exists("minority", game_of(("red", 1, ["1/100"]), ("blue", 99, ["99/100"]), max_coalitions=1))


@pytest.mark.parametrize("is_swapped", [False, True])
def test_the_rest_decides_who_of_the_minority_sits_where(is_swapped):
    # The groups must be 1 + 1 and 1 + 3, and the rest is 5. Those five tempt the picky agent from a share of 1/4.
    picky = ("red", 1, ["1/2", "1/6", "1/4"])
    easy = ("red", 1, [["1/2", "1/4"]])
    blue = [("blue", 1, ["1/2"]), ("blue", 3, ["3/4"]), ("blue", 5, ["1"])]
    reds = [easy, picky] if is_swapped else [picky, easy]
    assert exists("minority", game_of(*reds, *blue, max_coalitions=3))


def test_the_coin_change_agrees_with_trying_all_sizes():
    random = Random(1)
    for _ in range(400):
        agents, slots, large_slots = random.randint(0, 14), random.randint(0, 6), random.randint(0, 4)
        allowed = random.sample(range(1, 8), random.randint(0, 4))
        cuts = [
            Counter(sizes)
            for number in range(slots + 1)
            for sizes in combinations_with_replacement(allowed, number)
            if sum(sizes) == agents and number - sizes.count(1) <= large_slots
        ]
        assert cut_into_sizes(agents, np.isin(np.arange(8), allowed), slots, large_slots) in (cuts or [None])


def test_an_easy_large_game_needs_no_full_table(monkeypatch):
    monkeypatch.setenv("HDGMODEL_MEMORY_MB", "50")
    assert exists("minority", game_of(("red", 1000, ["1"]), ("blue", 20_000, ["1"])))


def test_a_table_that_would_not_fit_is_refused(monkeypatch):
    monkeypatch.setenv("HDGMODEL_MEMORY_MB", "2")
    with pytest.raises(NotApplicable, match="the table of ranks"):
        exists("minority", family("peaked", 400, minority=5))
