"""The rules of size-ilp: its three cases, its needed sets, its certificates and its remainders."""

from itertools import product
from random import Random

import numpy as np
import pytest
from support import exists, family

from hdgmodel import Game
from hdgmodel.errors import NotApplicable
from hdgmodel.solvers.paper import copies_program
from hdgmodel.solvers.paper.congruences import congruences
from hdgmodel.solvers.paper.copies_program import Equations

BOUNDS = [{}, {"max_size": 3}, {"max_coalitions": 2}, {"max_nontrivial": 1}, {"min_size": 2}]


def agrees_with_brute_force(seeds):
    verdicts = set()
    for seed, stability in product(seeds, ["nash", "individual"]):
        name, parameters = [("uniform", {}), ("crowd", {"types": 2})][seed % 2]
        game = family(name, 6, seed, colors=2, **parameters, **BOUNDS[seed % 5])
        verdicts.add(expected := exists("brute-force", game, stability))
        assert exists("size-ilp", game, stability) == expected, (seed, stability)
    assert verdicts == {True, False}


def test_agreement_with_brute_force():
    agrees_with_brute_force(range(60))


def test_floats_only_propose(monkeypatch):
    random = np.random.default_rng(1)
    relaxation = copies_program._Relaxation
    monkeypatch.setattr(relaxation, "solve", lambda self, _, once: random.uniform(-1, 1, len(self.rows) + len(once)))
    monkeypatch.setattr(relaxation, "values", lambda self, variables: random.uniform(-1, 2, len(variables)))
    agrees_with_brute_force(range(15))


def test_the_integer_program_needs_no_rounding(monkeypatch):
    monkeypatch.setattr(copies_program, "ROUNDING_STEPS", 0)
    agrees_with_brute_force(range(15))


@pytest.mark.parametrize("pairs", [1, 10**9, 10**14])
def test_a_certificate_tells_one_agent_too_many_from_none(pairs):
    uses = np.array([[1, 1], [1, 2]])
    assert Equations(uses, [pairs + 1, pairs]).are_refuted_by(np.array([1.0, -1.0]))
    assert not Equations(uses, [pairs, pairs]).are_refuted_by(np.array([1.0, -1.0]))
    assert not Equations(uses, [pairs, pairs]).are_refuted_by(np.array([1.0, -1 + 1e-15]))


def test_a_planted_solution_keeps_the_congruences():
    random = Random(1)
    moduli = set()
    for _ in range(30):
        uses = np.array([[random.randint(0, 4) for _ in range(3)] for _ in range(4)])
        copies = np.array([random.choice([0, 1, random.randrange(10**9)]) for _ in uses], object)
        totals = (copies @ uses).tolist()
        assert (copies_program._solve_whole(Equations(uses, totals)) @ uses).tolist() == totals
        for coefficients, total, modulus in congruences(uses, totals):
            value = copies @ coefficients
            assert (value % modulus if modulus else value) == total
            moduli.add(modulus)
    assert {0, 2, 3} <= moduli


def test_a_remainder_may_wrap_around():
    equations = Equations(np.array([[3, 0], [2, 1]]), [3 * 10**9 + 4, 2])
    assert copies_program._solve_whole(equations).tolist() == [10**9, 2]


def indifferent(counts, **bounds):
    agents = [{"color": color, "preference": lambda _: 0, "count": count} for color, count in zip("abc", counts)]
    return Game.from_dict({"agents": agents, "bounds": bounds})


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ({"max_coalitions": 250_000_001}, True),
        ({"max_coalitions": 250_000_000}, False),
        ({"max_coalitions": 250_000_001, "max_nontrivial": 250_000_000}, True),
        ({"max_coalitions": 250_000_004, "max_nontrivial": 249_999_999}, True),
        ({"max_coalitions": 250_000_003, "max_nontrivial": 249_999_999}, False),
        ({"min_size": 3}, True),
        ({"min_size": 4}, False),
    ],
)
def test_tight_bounds_on_a_billion_agents(bounds, expected):
    assert exists("size-ilp", indifferent([600_000_000, 400_000_001], max_size=4, **bounds)) == expected


def test_a_remainder_refutes_a_billion_agents():
    game = family("crowd", 10**9 + 7, 82, colors=2, types=1, max_size=4, max_coalitions=250_000_002)
    assert not exists("size-ilp", game)


def test_an_overflow_is_refused():
    with pytest.raises(NotApplicable, match="overflow"):
        exists("size-ilp", indifferent([3 * 10**14] * 3, max_size=24))
