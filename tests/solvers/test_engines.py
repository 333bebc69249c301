"""Where an engine could answer wrongly in silence, and what it cannot hold."""

from itertools import product

import pytest
from ortools.sat.python import cp_model
from pysat.solvers import Solver
from support import ENCODINGS, count_of, exists, family, fewest_deviators, named, run_here, seatings

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.errors import GaveUp
from hdgmodel.solvers.encodings.cpsat.model import is_feasible
from hdgmodel.solvers.encodings.sat import minimizing
from hdgmodel.solvers.encodings.sat.builder import CnfBuilder
from hdgmodel.solvers.job import SAT_SOLVERS


def weighted(big):
    """Stable only if the sum of two large weights is seen to be large."""
    preference = {"ranking": [f"{big} * has(a) + {big + 1} * has(b) + has(c) >= {2 * big + 2}", "alone"]}
    return Game.from_dict(
        {"agents": [{"color": c, "preference": preference} for c in "abc"], "bounds": {"min_size": 3}}
    )


@pytest.mark.parametrize("solver", ENCODINGS)
def test_enumeration_is_whole_with_several_workers(solver):
    assert hdgmodel.count(named("bakers-and-millers-3-5"), "individual", solver, workers=4).count == 736


@pytest.mark.parametrize(("solver", "big"), [("asp-assign", 2**30), ("cpsat-assign", 2**62), ("sat-assign", 2**62)])
def test_sums_that_would_overflow_are_refused(solver, big):
    assert exists(solver, weighted(big // 64))
    with pytest.raises(NotApplicable, match="bits"):
        exists(solver, weighted(big))


@pytest.mark.parametrize("solver", ["cpsat-shape", "sat-shape", "asp-shape", "search"])
def test_tables_are_exact_past_64_bits(solver):
    assert exists(solver, weighted(10**40))
    # The ideal is a hair nearer to 1/2 than to 1, so being alone is strictly worse.
    agents = [{"color": color, "preference": {"closest_to": {"own": f"0.74{'9' * 40}"}}} for color in "ab"]
    assert not exists(solver, Game.from_dict({"agents": agents, "bounds": {"max_size": 1}}))


@pytest.mark.parametrize(
    "solver", ["sat-shape", "asp-shape", "cpsat-assign", "sat-assign", "asp-assign", "brute-force", "dynamics"]
)
def test_a_billion_agents_are_refused_where_they_do_not_fit(solver):
    with pytest.raises(NotApplicable, match="try"):
        hdgmodel.solve(family("crowd", 10**9), solver=solver)


def test_the_memory_budget_can_be_set(monkeypatch):
    monkeypatch.setenv("HDGMODEL_MEMORY_MB", "2")
    with pytest.raises(NotApplicable, match=r"cpsat-shape does not apply: .* GB of memory.*set max_size"):
        hdgmodel.solve(family("peaked", 100), solver="cpsat-shape")


def test_only_infeasible_is_none_in_cpsat():
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    model.add(sum(2**40 * model.new_int_var(0, 2**40, "") for _ in range(2)) >= 1)
    with pytest.raises(NotApplicable, match="overflow"):
        is_feasible(solver, model, solver.solve(model))
    with pytest.raises(GaveUp):
        is_feasible(solver, model, cp_model.UNKNOWN)


@pytest.mark.parametrize("sat_solver", SAT_SOLVERS)
def test_every_sat_solver_on_offer_is_incremental_and_takes_assumptions(sat_solver):
    game = named("each-copy-needs-its-own-vetoes")
    assert count_of("sat-shape", named("bakers-and-millers-3-3"), sat_solver=sat_solver) == 16
    assert fewest_deviators("sat-shape", game, "nash", sat_solver=sat_solver) == 3


@pytest.mark.parametrize("sat_solver", SAT_SOLVERS)
def test_rc2_proves_the_optimum_when_the_descent_is_cut_short(monkeypatch, sat_solver):
    game = family("uniform", 10, 4)
    monkeypatch.setattr(minimizing, "CONFLICTS_PER_IMPROVEMENT", 1)
    expected = fewest_deviators("asp-shape", game, "nash")
    assert fewest_deviators("sat-shape", game, "nash", sat_solver=sat_solver) == expected > 0


@pytest.mark.parametrize("sat_solver", SAT_SOLVERS)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_spent_budget_does_not_hide_the_first_partition(monkeypatch, seed, sat_solver):
    game = family("crowd", 15, seed, colors=2, types=2, max_size=4, max_coalitions=4)
    monkeypatch.setattr(minimizing, "CONFLICTS_PER_IMPROVEMENT", 1)
    expected = fewest_deviators("cpsat-shape", game, "nash")
    assert fewest_deviators("sat-shape", game, "nash", sat_solver=sat_solver) == expected


@pytest.mark.parametrize("task", ["solve", "enumerate", "optimize", "prove"])
def test_a_sat_solver_that_stops_gives_no_verdict(monkeypatch, task):
    # This is how CaDiCaL answers once its budget is spent.
    monkeypatch.setattr(Solver, "solve", lambda *_, **__: False)
    monkeypatch.setattr(Solver, "solve_limited", lambda *_, **__: None)
    with pytest.raises(GaveUp, match="stopped without an answer"):
        run_here("sat-shape", task, named("example-1"))


@pytest.mark.parametrize("solver", ["sat-shape", "sat-assign"])
def test_optimizing_has_a_partition_ready_when_the_first_is_hard(monkeypatch, solver):
    monkeypatch.setattr(Solver, "solve_limited", lambda *_, **__: None)
    game = family("crowd", 15, colors=2, types=2, max_size=4, max_nontrivial=3, max_coalitions=6)
    result = hdgmodel.optimize(game, solver=solver)
    assert (result.status, result.bound) == ("feasible", 0)
    assert hdgmodel.optimize(game.with_bounds(max_coalitions=5), solver=solver).status == "none"


def test_rc2_does_not_take_a_stop_for_unsatisfiable(monkeypatch):
    monkeypatch.setattr(minimizing.Minimizer, "_descend", lambda *_: (None, False))
    monkeypatch.setattr(Solver, "solve_limited", lambda *_, **__: None)
    with pytest.raises(GaveUp, match="stopped without an answer"):
        run_here("sat-shape", "optimize", named("example-1"))


@pytest.mark.parametrize("weights", [(1, 1, 1), (2, -3), (3, -2, 5), (700, -900, 1101)])
def test_sums_in_clauses_hold_in_both_directions_for_trivial_and_impossible_bounds_too(weights):
    builder = CnfBuilder()
    numbers = [builder.number(2) for _ in weights]
    sums = {values: sum(map(int.__mul__, weights, values)) for values in product(range(3), repeat=len(weights))}
    bounds = {total + shift for total in sums.values() for shift in (0, 1)}
    reached = {bound: builder.reaches(list(zip(weights, numbers)), bound) for bound in bounds}
    fixings = {values: [builder.equals(number, value) for number, value in zip(numbers, values)] for values in sums}
    with Solver(bootstrap_with=builder.clauses) as solver:
        for (values, total), (bound, literal) in product(sums.items(), reached.items()):
            right = literal if total >= bound else -literal
            assert solver.solve([*fixings[values], right]) and not solver.solve([*fixings[values], -right])


@pytest.mark.parametrize("solver", ENCODINGS)
def test_an_objective_with_nothing_in_it_has_optimum_zero(solver):
    game = Game.from_dict({"agents": [{"color": "a", "preference": {"ranking": []}, "count": 9}]})
    assert fewest_deviators(solver, game, "nash") == 0
    assert len(seatings(solver, game.with_bounds(max_size=3), "nash")) == 12


def test_enumeration_streams_from_a_huge_game_and_stops_at_the_limit():
    game = Game.from_dict(
        {
            "agents": [{"color": c, "preference": {"ranking": []}, "count": 10**8} for c in "ab"],
            "bounds": {"max_size": 2},
        }
    )
    outcomes = hdgmodel.enumerate_outcomes(game, limit=3)
    listed = list(outcomes)
    assert len({repr(outcome) for outcome in listed}) == 3 and outcomes.status == "limit"
    with pytest.raises(NotApplicable, match="too many digits"):
        hdgmodel.count(game)
