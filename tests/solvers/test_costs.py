"""The least total and worst cost: stored answers, exactness past an engine's numbers, and what users see."""

import json
import os
from fractions import Fraction
from random import Random

import clingo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from support import (
    CONCEPT_CASES,
    ENCODINGS,
    EXAMPLES,
    add_solver,
    dealt,
    examples,
    family,
    games,
    least_cost,
    question,
    with_oracles,
)

import hdgmodel
from hdgmodel import Game, NotApplicable, Oracle
from hdgmodel.harness.bench.records import judged, load_records
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.encodings.cpsat.model import CpSatModel
from hdgmodel.solvers.encodings.sat import minimizing
from hdgmodel.solvers.protocol import Backend
from hdgmodel.solvers.support import Task

COSTS = ("total-cost", "worst-cost")
STORED = [
    (case["name"], game, stability, objective, None if least is None else Fraction(least))
    for case in CONCEPT_CASES
    for game in [Game.from_dict(case["game"])]
    for stability, answers in case["answers"].items()
    for objective, least in zip(COSTS, answers[2:])
]


OPTIMIZERS = ["auto", "brute-force", *ENCODINGS]


@pytest.mark.sampled
@pytest.mark.parametrize("solver", OPTIMIZERS)
def test_stored_costs(solver):
    def takes(name, item):
        return SOLVERS[name].can(Task.SOLVE, question(item[1], item[2]))

    for name, game, stability, objective, least in dealt(STORED, solver, OPTIMIZERS, takes, 37):
        assert least_cost(solver, game, stability, objective) == least, (name, stability, objective)


def test_stored_costs_by_pricing():
    free = [entry for entry in STORED if entry[2].startswith("none/any") and entry[4] is not None]
    for name, game, stability, objective, least in free if os.environ.get("HDGMODEL_ALL_CASES") else free[::7]:
        assert least_cost("pricing", game, stability, objective) == least, (name, objective)
    assert len(free) > 200


@pytest.mark.sampled
@pytest.mark.parametrize("solver", ENCODINGS)
@settings(max_examples=examples(25))
@given(games(most_agents=5), st.sampled_from(["none", "nash", "individual"]), st.sampled_from(COSTS), st.booleans())
def test_encodings_agree_with_brute_force(solver, game, stability, objective, as_keys):
    expected = least_cost("brute-force", game, stability, objective)
    assert least_cost(solver, with_oracles(game) if as_keys else game, stability, objective) == expected


def nearly_tied(seed):
    """Ideals that differ by 10^-25 or so: no float, and no 64 bits, tell the best outcome from the next."""
    agents = [
        {"color": "ab"[n % 2], "preference": {"closest_to": {"own": Fraction(5, 12) + Fraction(shift, 10**25 + n)}}}
        for n, shift in enumerate([seed, -2, 3, -seed, 1])
    ]
    return Game.from_dict({"agents": agents, "bounds": {"max_size": 3}})


@pytest.mark.parametrize("solver", ENCODINGS)
def test_a_huge_common_denominator_is_not_rounded(solver, monkeypatch):
    monkeypatch.setattr(minimizing, "SOLUTIONS_BEFORE_CORES", 1)
    for game in map(nearly_tied, (1, 7)):
        expected = least_cost("brute-force", game, "none", "total-cost")
        assert expected.denominator > 2**128
        assert least_cost(solver, game, "none", "total-cost") == expected


def test_stages_of_a_few_bits_carry_what_they_do_not_see(monkeypatch):
    monkeypatch.setattr(CpSatModel, "largest_sum", 2**10)
    for seed in range(1, 7):
        game = family("peaked", 7, seed)
        assert least_cost("cpsat-shape", game, "none", "total-cost") == least_cost(
            "brute-force", game, "none", "total-cost"
        )


@pytest.mark.parametrize("objective", COSTS)
@pytest.mark.parametrize("stability", ["none", "individual"])
def test_local_search_reaches_the_optimum_of_a_small_game(objective, stability):
    game = family("peaked", 6, 3)
    result = hdgmodel.optimize(game, objective, stability, "dynamics")
    assert (result.status, result.bound) == ("feasible", 0)
    assert result.value == least_cost("brute-force", game, stability, objective)


@pytest.mark.parametrize("solver", ["brute-force", "cpsat-shape", "sat-assign", "asp-shape"])
def test_the_cost_of_a_key_is_minus_the_key(solver):
    game = Game.from_dict({"agents": [{"color": color, "preference": len, "count": 2} for color in "abc"]})
    assert [hdgmodel.optimize(game, cost, "none", solver).value for cost in COSTS] == [-18, -3]


def test_without_a_proof_keys_have_no_bound():
    game = Game.from_dict({"agents": [{"color": color, "preference": lambda p: 0.25} for color in "ab"]})
    result = hdgmodel.optimize(game, "total-cost", "none", "dynamics")
    assert (result.status, result.value, result.bound) == ("feasible", Fraction(-1, 2), None)


@pytest.mark.parametrize("preference", [Oracle(lambda a, b: 0), lambda p: (1, 2), lambda p: float("inf")])
def test_what_has_no_cost_is_refused(preference):
    with pytest.raises(NotApplicable, match="cost"):
        hdgmodel.optimize(Game.from_dict({"agents": [{"color": "a", "preference": preference}]}), "worst-cost")


def test_solvers_without_costs_refuse_them():
    with pytest.raises(NotApplicable, match="does not handle the objective worst-cost"):
        hdgmodel.optimize(family("peaked", 6), "worst-cost", solver="mixing")


def test_values_are_exact_in_json_and_none_means_not_stable(cli):
    cli("generate", "peaked", 8, "-o", "game.json")
    status, out, _ = cli("optimize", "game.json", "--objective=total-cost", "--stability=none", "--json")
    result, expected = json.loads(out), least_cost("brute-force", family("peaked", 8), "none", "total-cost")
    assert (status, result["objective"], result["value"], result["bound"]) == (0, "total-cost", *[str(expected)] * 2)
    _, out, _ = cli("optimize", EXAMPLES / "chase.yaml", "--objective=worst-cost")
    assert out.startswith("No outcome is Nash stable.") and "--stability none" in out


@pytest.mark.parametrize("objective", COSTS)
def test_exported_models_have_the_optimum(objective, tmp_path):
    game = family("uniform", 6, 2)
    expected = least_cost("brute-force", game, "individual", objective)

    def cost_at(text, optimum):
        if objective == "worst-cost":
            return Fraction(text.partition(f"objective {optimum}: worst cost ")[2].split()[0])
        base, _, unit = text.partition("total cost = ")[2].split()[:3]
        return Fraction(base) + Fraction(unit) * optimum

    hdgmodel.export(game, path := tmp_path / "model", "sat-shape", "individual", objective=objective)
    with RC2(WCNF(from_file=str(path))) as maxsat:
        assert maxsat.compute() and cost_at(path.read_text(), maxsat.cost) == expected
    hdgmodel.export(game, path, "asp-shape", "individual", objective=objective)
    control, optima = clingo.Control(["--models=0"]), []
    control.load(str(path))
    control.ground([("base", [])])
    control.solve(on_model=lambda model: optima.append(sum(model.cost)))
    assert cost_at(path.read_text(), min(optima)) == expected


def test_a_model_that_would_need_rounding_is_not_exported(tmp_path):
    with pytest.raises(NotApplicable, match="common denominator"):
        hdgmodel.export(nearly_tied(1), tmp_path / "model", "cpsat-shape", objective="total-cost")


def test_bench_records_costs_and_judges_each_objective_by_itself(cli, tmp_path):
    group = {"family": "peaked", "sizes": [6], "solvers": ["brute-force"], "stability": "none", "task": "optimize"}
    (tmp_path / "e.json").write_text(json.dumps({"groups": [group | {"objective": list(COSTS)}]}))
    assert cli("bench", "e.json", "-o", "records")[0] == 0
    total, worst = sorted(load_records(["records"]), key=lambda record: record["objective"])
    assert Fraction(total["value"]) == least_cost("brute-force", family("peaked", 6), "none", "total-cost")
    claims = [total, worst, worst | {"bound": total["value"]}, total | {"status": "none"}]
    assert [record["ending"] for record in judged(claims)] == ["solved", "solved", "wrong", "wrong"]


def bids(students, seed=1):
    """Each student ranks three projects, and a project takes any one of its bidders."""
    random, projects = Random(seed), [f"p{n}" for n in range(students + 1)]
    wishes = {f"s{n}": random.sample(projects, 3) for n in range(students)}
    lists = {student: [{student, project} for project in listed] for student, listed in wishes.items()}
    lists |= {p: [[{s, p} for s in wishes if p in wishes[s]] + [{p}]] for p in projects}
    return Game.from_hedonic(lists)


@pytest.mark.parametrize("solver", ["auto", "cpsat-shape", "asp-shape"])
def test_short_lists_need_no_max_size_for_the_least_cost(solver):
    game = bids(20)
    bounded = least_cost("cpsat-shape", game.with_bounds(max_size=2), "none", "total-cost")
    assert least_cost(solver, game, "none", "total-cost") == bounded


@pytest.mark.parametrize("solver", ["cpsat-shape", "sat-shape", "asp-shape"])
def test_an_agent_may_have_to_sit_where_only_the_others_want_it(solver):
    fans = {name: [{"a", "b", "c", "d"}, {name, "e"}, {name, "f"}] for name in "abc"}
    game = Game.from_hedonic(fans | {"d": [], "e": [], "f": []})
    for changed in (game, game.with_bounds(max_coalitions=2), game.with_constraints("together(e, f)")):
        expected = least_cost("brute-force", changed, "none", "total-cost")
        assert least_cost(solver, changed, "none", "total-cost") == expected


def test_no_search_for_costs_ends_above_everyone_alone():
    class Idle(Backend):
        def optimize(self, job):
            return None

    add_solver("idle", Idle())
    assert hdgmodel.optimize(bids(5), "total-cost", "none", "idle", time_limit=60).value == 15
    assert hdgmodel.optimize(bids(5), "total-cost", "nash", "idle", time_limit=60).status == "unknown"
