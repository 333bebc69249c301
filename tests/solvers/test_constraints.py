"""Constraints and the user's objectives in the exact solvers: against stored answers, and at the known traps."""

import itertools
from fractions import Fraction

import pysat.solvers
import pytest
from support import BY_PAIRS, ENCODINGS, count_of, dealt, exists, family, fewest_deviators, question, stored_cases

import hdgmodel
from hdgmodel import Game, NotApplicable, terms
from hdgmodel.formats.language.expression_parser import ExpressionReader
from hdgmodel.model.evaluation import objective_of
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.encodings.cpsat.model import CpSatModel
from hdgmodel.solvers.encodings.sat import minimizing
from hdgmodel.solvers.exact.search import backend as search
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

STORED = [
    (case["name"], game, stability, case["objective"], answers)
    for case in stored_cases("constraints.jsonl")
    for game in [Game.from_dict(case["game"])]
    for stability, answers in case["answers"].items()
]
EXACT = ["auto", "brute-force", "search", *ENCODINGS]
HALF = {"closest_to": {"own": "1/2"}}


def extreme(solver, game, stability, text, sign):
    asked = question(game, stability).with_objective(objective_of(ExpressionReader(game).read(text), sign))
    findings = Call(Job(asked), solver).findings_here(Task.OPTIMIZE)
    assert findings.is_settled
    return None if findings.is_none else str(sign * findings.best.value)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", EXACT)
def test_stored_answers(solver):
    def takes(name, item):
        return SOLVERS[name].can(Task.SOLVE, question(item[1], item[2]))

    for name, game, stability, objective, (count, fewest, *extremes) in dealt(STORED, solver, EXACT, takes, 19):
        assert count_of(solver, game, stability) == count, (name, stability)
        assert exists(solver, game, stability) == (count > 0), (name, stability)
        assert [extreme(solver, game, stability, objective, sign) for sign in (1, -1)] == extremes, (name, stability)
        if solver != "search":
            assert fewest_deviators(solver, game, stability) == fewest, (name, stability)


@pytest.mark.sampled
@pytest.mark.parametrize("uses_kernel", [True, False])
def test_both_searches_decide_the_stored_games(monkeypatch, uses_kernel):
    monkeypatch.setattr(search, "_uses_kernel", lambda game: uses_kernel)
    able = [item for item in STORED if SOLVERS["search"].can(Task.SOLVE, question(item[1], item[2]))]
    for name, game, stability, _, (count, *_) in dealt(able, "search", ["search"], lambda *_: True, 12):
        assert exists("search", game, stability) == (count > 0), (name, stability)


def equals(reds, blues, **bounds):
    agents = [
        {"name": name, "color": color, "preference": HALF}
        for color, names in (("r", reds), ("b", blues))
        for name in names
    ]
    return Game.from_dict({"agents": agents, "bounds": bounds})


@pytest.mark.parametrize("solver", EXACT)
def test_named_agents_are_told_apart_from_their_equals(solver):
    game = equals("acegi", "dbfhj", max_size=2)
    assert count_of(solver, game.with_constraints("together(a, b)")) == 24
    assert count_of(solver, game.with_constraints("apart(a, b)")) == 120 - 24
    assert count_of(solver, game.with_constraints("together(a, b) != together(c, d)"), "individual") == 2 * (24 - 6)
    assert extreme(solver, game, "nash", "together(a, b) + together(c, d) - together(a, d)", -1) == "2"


@pytest.mark.parametrize("solver", EXACT)
def test_a_shape_that_every_forbids_still_blocks_and_tempts(solver):
    game = equals("a", "b").with_constraints("every(size == 1)")
    assert not exists(solver, game, "nash")
    assert solver == "search" or fewest_deviators(solver, game, "nash") == 2
    assert "assign" in solver or solver == "search" or not exists(solver, game, "core/permissible")


@pytest.mark.parametrize("solver", ENCODINGS)
def test_the_largest_cost_is_exact_for_key_functions_and_in_stages(solver, monkeypatch):
    monkeypatch.setattr(CpSatModel, "largest_sum", 2**14)
    keys = {a: lambda members, a=a: Fraction(sum(members) * (a + 2) % 7 - 3, 1009 + 2 * a) for a in range(4)}
    game = Game.from_hedonic(keys).with_constraints("cost(0) >= cost(1)")
    objective = "total_cost - worst_cost / 3 - coalitions() / 997"
    for sign in (1, -1):
        assert extreme(solver, game, "none", objective, sign) == extreme("brute-force", game, "none", objective, sign)


@pytest.mark.parametrize("solver", ["cpsat-assign", "sat-assign", "asp-assign"])
def test_a_palette_that_has_not_been_asked_about_is_not_taken_to_be_cheap(solver):
    game = Game.from_hedonic({agent: lambda members: -len(members) for agent in range(5)})
    assert exists(solver, game.with_constraints("cost(0) >= 5"), "none")


@pytest.mark.parametrize("solver", ["cpsat-shape", "asp-shape"])
def test_a_later_stage_can_overturn_the_leading_bits(solver, monkeypatch):
    """Without their last ten bits, the three small weights are 0 and seem cheaper than the large one."""
    monkeypatch.setattr(CpSatModel, "largest_sum", 64)
    unit = 2**10 if solver == "cpsat-shape" else 2**34
    small = f"{unit - 1} * (apart(a, b) + sits(a, size == 1) + sits(b, size == 1))"
    heavy = 40 if solver == "cpsat-shape" else 2**29
    objective = f"{2 * unit} * together(a, b) + {small} + {heavy * unit} * (coalitions() == 3)"
    assert extreme(solver, equals("a", "b"), "none", objective, 1) == str(2 * unit)


@pytest.mark.parametrize("solver", ["cpsat-shape", "sat-shape", "asp-shape"])
def test_weights_that_do_not_fit_are_refused_but_single_costs_always_fit(solver):
    agents = [
        {"name": f"a{n}", "color": "rb"[n % 2], "preference": {"closest_to": {"own": f"{10**12}/{2 * 10**12 + n}"}}}
        for n in range(6)
    ]
    game = Game.from_dict({"agents": agents})
    with pytest.raises(NotApplicable, match="bits"):
        exists(solver, game.with_constraints("total_cost <= 1/7"), "none")
    game = game.with_constraints("cost(a1) < cost(a3)", "worst_cost < 1/3")
    assert count_of(solver, game, "none") == count_of("brute-force", game, "none") > 0


@pytest.mark.parametrize("solver", ["sat-shape", "sat-assign"])
def test_a_spent_budget_offers_no_outcome_that_breaks_a_constraint(solver, monkeypatch):
    """The first call runs out of conflicts. Seating the agents in order would put a with b."""
    solve_limited = pysat.solvers.Solver.solve_limited
    calls = itertools.count()

    def spent_at_first(*arguments):
        return solve_limited(*arguments) if next(calls) else None

    monkeypatch.setattr(pysat.solvers.Solver, "solve_limited", spent_at_first)
    game = equals("ab", "cd", min_size=2, max_size=2).with_constraints("apart(a, b)", "apart(a, c)")
    assert fewest_deviators(solver, game, "nash") == 0


def test_an_objective_that_never_varies_is_not_left_to_maxsat(monkeypatch):
    monkeypatch.setattr(minimizing, "SOLUTIONS_BEFORE_CORES", 1)
    assert extreme("sat-shape", equals("a", "b"), "nash", "coalitions(size > 2)", 1) == "0"


def test_a_crowd_takes_constraints_without_a_row_for_each_coalition():
    agents = [{"color": color, "preference": HALF, "count": 10**6} for color in "rb"]
    agents += [{"name": name, "color": color, "preference": HALF} for name, color in zip("xy", "rb")]
    game = Game.from_dict({"agents": agents, "bounds": {"max_size": 4}})
    game = game.with_constraints("together(x, y)", "coalitions(size == 2) <= 7", "every(has(r))")
    result = hdgmodel.optimize(game, solver="cpsat-shape", maximize="coalitions()")
    assert (result.status, result.value, result.bound) == ("optimal", 7 + (10**6 + 1 - 7) // 2, result.value)


@pytest.mark.parametrize(
    "solver", [name for name in SOLVERS if name not in (*EXACT, "cpsat", *BY_PAIRS, "sat", "asp", "sweep")]
)
def test_other_solvers_refuse_what_they_cannot_keep(solver):
    game, stability = equals("ac", "bd").with_constraints("coalitions() == 2"), SOLVERS[solver].stabilities[0]
    with pytest.raises(NotApplicable, match="does not handle constraints"):
        if Task.SOLVE in SOLVERS[solver].tasks:
            hdgmodel.solve(game, stability, solver)
        else:
            hdgmodel.optimize(game, "total-cost", stability, solver)


@pytest.mark.slow
def test_auto_counts_deviators_among_the_partitions_that_meet_the_constraints():
    game = family("peaked", 10, max_size=3)
    names = [entry.name for entry in game.entries]
    hard = game.with_constraints(terms.together(*names[:3]), terms.coalitions() >= 7)
    assert hdgmodel.optimize(hard).value == hdgmodel.optimize(hard, solver="brute-force").value > 0
    assert hdgmodel.optimize(game.with_constraints(terms.together(*names[:4]))).status == "none"
