"""The ranks of many coalitions at once are those that `rank` gives one by one, and nothing that checks uses them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise, product
from random import Random

import numpy as np
import pytest
from hypothesis import given
from support import ROOT, family, games, run_here, with_oracles

import hdgmodel
from hdgmodel import Game
from hdgmodel.model.concepts import CONCEPTS
from hdgmodel.model.condition import Comparison
from hdgmodel.model.palette import OWN
from hdgmodel.model.points import Points
from hdgmodel.model.preference import ClosestOnTraits, ClosestOwnShare, ClosestTo, Ranking, Trait
from hdgmodel.model.rank_table import all_vectors, never, rank_table


def grid(counts, colors):
    return np.array([heads for heads in product(counts, repeat=colors) if any(heads)])


def game_of(preference):
    game = Game.from_dict({"agents": [{"color": color, "preference": {"ranking": []}} for color in "ab"]})
    return replace(game, entries=tuple(entry._replace(preference=preference) for entry in game.entries))


def exact_values(ranks):
    sizes = [1] * len(ranks.numerators) if ranks.sizes is None else ranks.sizes.tolist()
    values = [Fraction(top, ranks.unit * size) for top, size in zip(ranks.numerators.tolist(), sizes)]
    return np.array(values, object)[ranks.at]


def assert_as_one_by_one(game, heads):
    table = rank_table(game, heads)
    assert table.min() >= 0 and table.max() < never(table) - 1
    named = [{color: count for color, count in zip(game.heads, row) if count} for row in heads.tolist()]
    for index, group in enumerate(game.classes):
        present = [point for point, counts in enumerate(named) if group.color in counts]
        asked = [group.preference.rank(named[point], group.color) for point in present]
        in_order = sorted(zip(table[present, index].tolist(), asked), key=lambda pair: pair[0])
        for (number, rank), (next_number, next_rank) in pairwise(in_order):
            assert (rank < next_rank, next_rank < rank) == (number < next_number, False)

        if group.preference.has_formula:
            ranks = group.preference.ranks(Points(heads, list(game.heads)), group.color)
            assert exact_values(ranks)[present].tolist() == asked
            costs = [float(group.preference.cost_of(rank)) for rank in asked]
            assert ranks.as_floats()[present].tolist() == pytest.approx(costs, rel=1e-14, abs=0)


@given(games(most_colors=3))
def test_rankings_and_ideals(game):
    assert all(group.preference.has_formula for group in game.classes)
    assert_as_one_by_one(game, grid((0, 1, 2, 6), len(game.heads)))


@pytest.mark.parametrize("name", ["additive", "fractional", "traits", "roommates"])
def test_families_with_many_colors(name):
    game = family(name, 6)
    assert_as_one_by_one(game, all_vectors(game, 6)[1:])


@pytest.mark.parametrize("as_comparison", [False, True])
def test_oracles(as_comparison):
    game = with_oracles(family("uniform", 6), as_comparison)
    assert_as_one_by_one(game, all_vectors(game, 6)[1:])


@pytest.mark.parametrize("size", [3, 1000, 10**6, 2**31, 10**17])
@pytest.mark.parametrize("total", [3, 10**9 + 7, 2**61 - 1, 10**30 + 1])
def test_close_and_huge_numbers_stay_exact(size, total):
    part = Random(size + total).randrange(1, total)
    ideal = (("a", part), ("b", total - part))
    trait = Trait("t", (("a", "a"), ("b", "b")), ideal)
    at_least_the_ideal = Comparison("share", ((OWN, total),), ">=", part)
    for preference in (
        ClosestOwnShare((part, total)),
        ClosestTo(ideal),
        ClosestOnTraits((trait, trait._replace(name="u", ideal=(("a", 1), ("b", 2))))),
        Ranking({(("a", size - 1), ("b", size)): 0}, OWN, {(size, 2 * size - 1): 1}, ((3, at_least_the_ideal),), 2),
    ):
        assert_as_one_by_one(game_of(preference), grid((0, 1, size - 1, size, 2 * size - 1, 2 * size), 2))


def test_a_table_widens_for_more_ranks_than_16_bits_hold():
    heads = np.array([(1, others) for others in range(40_000)])
    table = rank_table(game_of(ClosestOwnShare((1, 1))), heads)
    assert table[:, 0].tolist() == list(range(40_000))


def test_a_subclass_never_gets_the_formula_of_its_parent():
    @dataclass(frozen=True)
    class FarthestFrom(ClosestTo):
        def rank(self, heads, color):
            return -super().rank(heads, color)

    assert_as_one_by_one(game_of(FarthestFrom((("a", 1), ("b", 2)))), grid(range(4), 2))


def test_the_checker_brute_force_and_the_verifier_ask_one_by_one(monkeypatch):
    monkeypatch.setattr(Points, "__init__", lambda *_: pytest.fail("many ranks were asked at once"))
    for name in ("uniform", "peaked", "ideals", "traits"):
        game = family(name, 5)
        alone = [[entry.name] for entry in game.entries for _ in range(entry.agents)]
        for concept in CONCEPTS:
            assert hdgmodel.check(game, alone, concept).status in ("stable", "unstable", "invalid")
            run_here("brute-force", "solve", game, concept)
    saved = ROOT / "tests/saved"
    game = hdgmodel.load(saved / "hdg-certificate-1-game.json")
    assert hdgmodel.verify(game, saved / "hdg-certificate-1.jsonl").status == "verified"
