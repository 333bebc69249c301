"""Envy and swaps, where whole numbers stand in for the ranks of many coalitions at once."""

from dataclasses import dataclass
from itertools import product
from random import Random

import pytest
from definitions import agents_of, deviators
from hypothesis import given
from support import family, games

import hdgmodel
from hdgmodel.model import integers
from hdgmodel.model.definitions.offers import Offers
from hdgmodel.model.palette import joined
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo

CONCEPTS = ("swap", "strict-swap", "envy-free")


def companies_of(colors, counts):
    return [{c: n for c, n in zip(colors, heads) if n} for heads in product(counts, repeat=len(colors))]


def assert_levels_follow_ranks(preference, color, companies):
    ranks = [preference.rank(joined(company, color), color) for company in companies]
    (levels,) = Offers(companies).levels(preference, [(color, max(ranks))])
    pairs = sorted(set(zip(ranks, levels.tolist())))
    assert [level for _, level in pairs] == sorted(set(levels.tolist())) and len(pairs) == len(set(ranks))


@given(games(most_colors=3))
def test_levels_have_the_order_and_the_ties_of_the_ranks(game):
    for group in game.classes:
        assert_levels_follow_ranks(group.preference, group.color, companies_of(list(game.heads), (0, 1, 2, 7)))


@pytest.mark.parametrize("size", [1000, 10**5, 10**7, 10**20])
@pytest.mark.parametrize("denominator", [3, 10**9 + 7, 10**30 + 1])
def test_close_and_huge_numbers_stay_exact(size, denominator):
    companies = companies_of("ab", (0, size - 2, size - 1, size, 2 * size - 1, 2 * size))
    part = denominator // 3
    for preference in (ClosestOwnShare((part, denominator)), ClosestTo((("a", part), ("b", denominator - part)))):
        assert_levels_follow_ranks(preference, "a", companies)


def test_a_subclass_is_asked_for_its_own_ranks():
    @dataclass(frozen=True)
    class FarthestFrom(ClosestTo):
        def rank(self, heads, color):
            return -super().rank(heads, color)

    assert_levels_follow_ranks(FarthestFrom((("a", 1), ("b", 2))), "a", companies_of("ab", range(4)))


@pytest.mark.parametrize("name", ["banquet", "traits", "peaked", "uniform", "few"])
def test_larger_outcomes_get_the_deviators_of_the_definitions_and_the_partners_of_the_ranks(name, monkeypatch):
    game = family(name, 30, min_size=2, max_size=8, max_coalitions=7)
    order = Random(1).sample(agents_of(game), game.size)
    partition = [order[first::7] for first in range(7)]
    outcome = [[agent.name for agent in coalition] for coalition in partition]
    results = [hdgmodel.check(game, outcome, concept) for concept in CONCEPTS]
    assert [result.deviators for result in results] == [len(deviators(game, partition, c)) for c in CONCEPTS]
    monkeypatch.setattr(integers, "LARGEST_IN_64_BITS", 0)
    assert [hdgmodel.check(game, outcome, c).deviations for c in CONCEPTS] == [result.deviations for result in results]
