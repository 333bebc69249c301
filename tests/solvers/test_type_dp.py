"""Theorem 4: the table of patterns in both forms, and the rules that narrow a guess."""

from itertools import permutations, product
from random import Random

import numpy as np
import pytest
from support import exists, family, question

from hdgmodel import NotApplicable
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.paper import patterns, type_dp


def realized(supply, needs):
    """All sums of rows within the supply, one pattern at a time."""
    found = set()
    for pattern in product(*(range(amount + 1) for amount in supply)):
        if not any(pattern) or any(tuple(pattern - row) in found for row in needs):
            found.add(pattern)
    return found


@pytest.mark.parametrize("is_dense", [True, False])
def test_the_table_agrees_with_plain_sums(is_dense, monkeypatch):
    monkeypatch.setattr(patterns, "MOST_DENSE_PATTERNS", 10**6 if is_dense else 0)
    monkeypatch.setattr(patterns, "MOST_MASKS", 3)
    rng = Random(1)
    verdicts = set()
    for _ in range(120):
        supply = [rng.randint(1, 9), rng.randint(0, 4), rng.randint(0, 3)]
        rows = [[rng.choice([0, 0, 1, 2, 3, 9]) for _ in supply] for _ in range(rng.randint(1, 30))]
        needs = np.array([[2, 0, 0], *filter(any, rows)])
        sums = realized(supply, needs)
        packed = patterns.pack(supply, needs)
        assert (packed is not None) == (tuple(supply) in sums)
        verdicts.add(packed is not None)
        if packed:
            assert needs[packed.packing].sum(axis=0).tolist() == supply
            occurs = np.array([tuple(supply - row) in sums for row in needs])
            assert (packed.is_usable == occurs).all() if is_dense else packed.is_usable[occurs].all()
    assert verdicts == {True, False}


def small_game(seed):
    rng = Random(seed)
    name = rng.choice(["own-color", "single-peaked", "dichotomous"])
    spans = {"min_size": (1, 2), "max_size": (2, 5), "max_coalitions": (2, 5), "max_nontrivial": (1, 3)}
    bounds = {bound: rng.randint(*spans[bound]) for bound in rng.sample(list(spans), rng.randint(0, 2))}
    return family(name, rng.randint(6, 11), seed, colors=rng.randint(2, 3), types=2, **bounds)


def packings(counts, left, first=0):
    if not left.any():
        yield []
    for row in np.flatnonzero((counts <= left).all(axis=1)):
        if row >= first:
            yield from ([row, *rest] for rest in packings(counts, left - counts[row], row))


def allows(packer, guess, packing):
    worst = [(packer.stay[packing, kind] > rank).sum() for kind, rank in guess.worst_above.items()]
    return set(packing) <= set(guess.rows) and set(worst) <= {1}


def test_no_split_and_no_clash_loses_a_stable_packing():
    with_one_worst = 0
    for seed, stability in product(range(25), ["nash", "individual"]):
        packer = type_dp._Packer(Job(question(family("own-color", 6, seed, colors=2, types=1 + seed % 2), stability)))
        splits = [(kind, rank) for kind, alone in enumerate(packer.types.alone) for rank in range(alone)]
        for packing in packings(packer.counts, np.array(packer.agents)):
            if any((packer.stay[home] > packer.offer[other]).any() for home, other in permutations(packing, 2)):
                continue
            guess = type_dp._Guess(np.arange(len(packer.counts)), {}, ())
            for split in Random(seed).sample(splits, len(splits)):
                parts = [part for part in packer._parts(guess, split) if allows(packer, part, packing)]
                assert parts, (seed, packing, split)
                guess = packer._without_clashes(parts[0])
                assert allows(packer, guess, packing), (seed, packing, split)
            with_one_worst += bool(guess.worst_above)
    assert with_one_worst


@pytest.mark.slow
@pytest.mark.parametrize("stability", ["nash", "individual"])
def test_every_form_of_the_table_agrees_with_the_search(stability, monkeypatch):
    settings = [(2**25, 1000), (2**25, 0), (100, 1000), (0, 1000)]
    verdicts = set()
    for seed in range(40):
        game = small_game(seed)
        expected = exists("search", game, stability)
        verdicts.add(expected)
        for dense_patterns, few_coalitions in settings:
            monkeypatch.setattr(patterns, "MOST_DENSE_PATTERNS", dense_patterns)
            monkeypatch.setattr(type_dp, "FEW_COALITIONS", few_coalitions)
            assert exists("type-dp", game, stability) == expected, (seed, dense_patterns, few_coalitions)
    assert verdicts == {True, False}


def test_a_sparse_table_that_runs_out_of_steps_is_not_a_none(monkeypatch):
    monkeypatch.setattr(patterns, "PATTERNS_PER_STEP", 10)
    assert patterns.pack([100], np.array([[1]])).packing == [0] * 100


def test_proportions_end_a_table_too_large_to_fill():
    assert patterns.pack([10**12, 2 * 10**12], np.array([[2, 1], [1, 1]])) is None
    assert patterns.pack([10**4, 2 * 10**4], np.array([[1, 2]])).packing == [0] * 10**4


def test_a_table_that_would_not_fit_is_refused(monkeypatch):
    monkeypatch.setenv("HDGMODEL_MEMORY_MB", "2")
    monkeypatch.setattr(patterns, "PATTERNS_PER_STEP", 2**30)
    with pytest.raises(NotApplicable, match="the table of patterns"):
        patterns.pack([4000, 4000], np.array([[1, 1]]))


@pytest.mark.parametrize(("seed", "expected"), [(3, False), (4, True)])
def test_forty_agents_without_bounds(seed, expected):
    assert exists("type-dp", family("single-peaked", 40, seed, types=3)) == expected
