"""The formulation by pairs in PySAT: its arithmetic, files, open models and proofs, and when `sat` chooses it."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
from pysat.solvers import Solver
from support import BY_PAIRS, count_of, exists, seatings

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.solvers.encodings.linear import Sum
from hdgmodel.solvers.encodings.sat import builder as sat_builder
from hdgmodel.solvers.encodings.sat.answers import reader
from hdgmodel.solvers.encodings.sat.builder import CnfBuilder
from hdgmodel.tasks.model_files import decode_files

KINDS = ["additive", "fractional"]


def random_game(size, kind, seed=1, most=5, denominator=1, symmetric=False, **bounds):
    rng = Random(seed)
    drawn = [[Fraction(rng.randint(-most, most), denominator) * (a != b) for b in range(size)] for a in range(size)]
    if symmetric:
        drawn = [[drawn[min(a, b)][max(a, b)] for b in range(size)] for a in range(size)]
    return Game.from_values(drawn, kind, **bounds)


def model_of(clauses, assumptions=()):
    with Solver(bootstrap_with=clauses) as solver:
        return solver.get_model() if solver.solve(assumptions) else None


@pytest.mark.parametrize("in_binary", [False, True])
def test_a_quotient_of_a_signed_sum_has_exactly_one_value(in_binary, monkeypatch):
    if in_binary:
        monkeypatch.setattr(sat_builder, "MOST_UNARY_CASES", 0)
        monkeypatch.setattr(sat_builder, "LARGEST_UNARY_SUM", 0)
    weights = [-7, 3, 5, -2]
    builder = CnfBuilder()
    inputs = [builder.boolean() for _ in weights]
    total = builder.gathered(-9, Sum([(weight, builder.as_number(x)) for weight, x in zip(weights, inputs)]), 8)
    divisor = builder.number(3)
    quotient = builder.quotient(-9, total, divisor, range(1, 4), 8)
    for size, *chosen in product(range(1, 4), *[(0, 1)] * len(weights)):
        expected = sum(weight * bit for weight, bit in zip(weights, chosen)) // size
        given = [builder.equals(divisor, size), *(x if bit else -x for x, bit in zip(inputs, chosen))]
        too_small = -builder.holds(quotient >= expected)
        too_large = builder.holds(quotient >= expected + 1)
        value = reader(model_of(builder.clauses, given))
        assert quotient.constant + sum(weight * value(number) for weight, number in quotient.terms) == expected
        assert not model_of(builder.clauses, [*given, too_small])
        assert not model_of(builder.clauses, [*given, too_large])


@pytest.mark.parametrize(("kind", "stability"), list(product(KINDS, ["nash", "individual", "swap", "strict-swap"])))
def test_decimals_are_exact(kind, stability):
    game = random_game(5, kind, most=10**6, denominator=10**6, max_size=3)
    assert seatings("sat-pairs", game, stability) == seatings("brute-force", game, stability)


def test_negative_means_are_compared_exactly():
    """Nobody may leave to be alone here, so a smaller coalition can be the worse one."""
    for seed in range(4):
        rng = Random(seed)
        values = [[rng.randint(-3, 1) * (a != b) for b in range(7)] for a in range(7)]
        game = Game.from_values(values, "fractional", min_size=2, max_size=4)
        assert count_of("sat-pairs", game, "nash/feasible") == count_of("brute-force", game, "nash/feasible")


def test_sums_that_do_not_fit_are_refused(monkeypatch):
    with pytest.raises(NotApplicable, match="more than 60 bits"):
        exists("sat-pairs", random_game(14, "additive", most=2**62))
    monkeypatch.setenv("HDGMODEL_MEMORY_MB", "500")
    with pytest.raises(NotApplicable, match="values with fewer digits"):
        exists("sat-pairs", random_game(30, "fractional", most=10**6))


@pytest.mark.parametrize("engine", ["sat", "asp"])
def test_an_engine_solves_by_pairs_and_exports_them(engine, tmp_path):
    small = random_game(8, "additive")
    assert hdgmodel.solve(small, solver=engine).solver == f"{engine}-pairs"
    assert hdgmodel.export(small, tmp_path / "model", engine) == f"{engine}-pairs"
    ring = Game.from_values([[int(b == (a + 1) % 40) for b in range(40)] for a in range(40)])
    assert hdgmodel.encode(ring, engine).solver == f"{engine}-pairs"


@pytest.mark.parametrize("bounds", [{}, {"max_size": 2}, {"max_size": 1}])
def test_a_file_comes_back_as_the_open_model_does(bounds, tmp_path):
    game = random_game(6, "fractional", symmetric=True, **bounds)
    question = {"stability": "individual", "moves": "permissible"}
    hdgmodel.export(game, tmp_path / "model.cnf", "sat-pairs", **question)
    encoded = hdgmodel.encode(game, "sat-pairs", **question)
    solution = model_of(encoded.model)
    (tmp_path / "solution").write_text(f"s SATISFIABLE\nv {' '.join(map(str, solution))} 0\n")
    result = decode_files(game, tmp_path / "model.cnf", tmp_path / "solution")
    assert (result.status, result.solver) == ("stable", "sat-pairs")
    assert result.coalitions == encoded.decode(solution).coalitions


def test_terms_of_an_open_model_are_exact():
    game = random_game(5, "additive")
    first, second = (entry.name for entry in game.entries[:2])
    pair = f'together("{first}", "{second}")'
    encoded = hdgmodel.encode(game, "sat-pairs", "none", terms={"pair": pair, "worst": "worst_cost"})
    worst = hdgmodel.optimize(game.with_constraints(f"not {pair}"), stability="none", maximize="worst_cost").value
    reached = [bool(model_of(encoded.model, [-encoded.terms["pair"], rung])) for rung in encoded.terms["worst"]]
    assert sum(reached) == worst > 0


@pytest.mark.parametrize("kind", KINDS)
def test_a_none_has_three_opinions_and_a_proof(kind, tmp_path):
    games = (random_game(7, kind, seed) for seed in range(100))
    game = next(game for game in games if not exists("brute-force", game))
    assert not any(exists(solver, game) for solver in BY_PAIRS)
    result = hdgmodel.solve(game, solver="sat-pairs", proof=tmp_path)
    assert (result.status, result.proof["solver"], result.proof["verified"]) == ("none", "sat-pairs", True)
