"""Inputs at the edges get an answer or a clear refusal, and one solver's crash loses nothing."""

import contextlib
import json
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from support import ROOT, add_solver, family, named

import hdgmodel
from hdgmodel import Game, InputError, InternalError, NotApplicable, Oracle
from hdgmodel.harness.bench.records import judged, load_records
from hdgmodel.harness.crosscheck.trials import Ending, Trial, answers
from hdgmodel.harness.report.writing import write_report
from hdgmodel.machine.cp_sat import new_solver
from hdgmodel.model.question import Question
from hdgmodel.runtime import calls
from hdgmodel.runtime.race import CrashWarning, Plan, Race, Step
from hdgmodel.runtime.registry import SOLVERS, warm_up
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Backend
from hdgmodel.solvers.support import Task
from hdgmodel.text import loaded_number, saved_number

NAN = float("nan")


@pytest.mark.parametrize("alone", [NAN, np.float32(NAN), (1, NAN), Decimal("NaN"), None, "text", np.array([1, 2])])
@pytest.mark.parametrize("solver", [None, "auto", "sat-shape", "cpsat-assign", "dynamics"])
def test_a_key_that_is_no_order_is_refused_with_the_agent_and_the_coalition(alone, solver):
    game = Game.from_hedonic({"ann": len, "bob": lambda members: alone if len(members) == 1 else 5})
    with pytest.raises(InputError, match=r"preference of 'bob' is no order: for the coalition .*\{bob\}"):
        hdgmodel.solve(game, solver=solver) if solver else hdgmodel.check(game, [["ann"], ["bob"]])


def beats_in_a_circle(first, second):
    return [0, 1, -1][(first.own.denominator - second.own.denominator) % 3]


@pytest.mark.parametrize(
    ("preference", "fault"),
    [
        (Oracle(lambda a, b: NAN), "returns nan"),
        (Oracle(lambda a, b: np.True_), "positive number, 0 or a negative number"),
        (Oracle(lambda a, b: 1 if a.own > b.own else -1), "a tie must give 0"),
        (Oracle(beats_in_a_circle), "not transitive"),
        (frozenset, "cannot be compared"),
    ],
)
def test_other_functions_that_are_no_order_are_refused(preference, fault):
    game = Game.from_dict({"agents": [{"name": f"agent {c}", "color": c, "preference": preference} for c in "abc"]})
    with pytest.raises(InputError, match=f"preference of 'agent .' is no order: .*{fault}"):
        hdgmodel.count(game, solver="sat-shape")


def test_infinite_keys_and_tuples_are_orders():
    game = Game.from_hedonic({"a": lambda s: (len(s), "x"), "b": lambda s: float("inf") if len(s) > 1 else 0})
    assert hdgmodel.count(game).count == 1


def game_of_long_costs():
    random = Random(1)
    ideals = [f"{random.getrandbits(300)}/{2**301 + random.getrandbits(300)}" for _ in range(60)]
    agents = [{"color": "ab"[n % 2], "preference": {"closest_to": {"own": own}}} for n, own in enumerate(ideals)]
    return {"agents": agents, "bounds": {"max_size": 1}}


def test_a_cost_of_thousands_of_digits_is_saved_printed_and_read_back(cli, tmp_path):
    document = game_of_long_costs()
    cost = sum(1 - Fraction(agent["preference"]["closest_to"]["own"]) for agent in document["agents"])
    assert cost.denominator > 10**4300
    (tmp_path / "game.json").write_text(json.dumps(document))
    outputs = [word for suffix in ("json", "csv", "svg") for word in ("-o", f"out.{suffix}")]
    status, out, _ = cli("optimize", "game.json", "--objective=total-cost", "--stability=none", *outputs)
    assert status == 0 and f"total cost is about {float(cost):.4g}," in out
    assert loaded_number(json.loads((tmp_path / "out.json").read_text())["value"]) == cost
    assert cli("check", "game.json", "out.json", "--stability=none")[0] == 0
    result = hdgmodel.optimize(Game.from_dict(document), "total-cost", "none")
    assert result.value == cost and f"value≈{float(cost):.4g}" in repr(result) and "about" in result._repr_html_()


@pytest.mark.parametrize("value", [10**5000, Fraction(-(10**5000) - 1, 3**9999), Fraction(7, 3), 0], ids=range(4))
def test_numbers_of_any_length_pass_through_json(value):
    assert loaded_number(json.loads(json.dumps(saved_number(value)))) == value


def test_records_and_reports_take_long_values(tmp_path):
    record = json.loads((ROOT / "tests/saved/hdg-record-1.jsonl").read_text())
    third, tiny = Fraction(1, 3), Fraction(1, 10**5000)
    record |= {"task": "optimize", "objective": "total-cost", "status": "optimal", "ending": "solved"}
    lines = [
        record | {"id": name, "value": saved_number(value), "bound": saved_number(value)}
        for name, value in (("a", third + tiny), ("b", third + 2 * tiny))
    ]
    (tmp_path / "records.jsonl").write_text("\n".join(map(json.dumps, lines)))
    records = load_records([tmp_path / "records.jsonl"])
    assert [record["ending"] for record in judged(records)] == ["solved", "wrong"]
    write_report(records, tmp_path / "report")
    assert ",0.333333333333333,0.333333333333333," in (tmp_path / "report/runs.csv").read_text()


@pytest.mark.parametrize("objective", ["total-cost", "worst-cost"])
def test_local_search_takes_keys_beyond_the_range_of_floats(objective):
    agents = [{"color": color, "count": 3, "preference": lambda p: 10**400 * len(p)} for color in "ab"]
    result = hdgmodel.optimize(Game.from_dict({"agents": agents}), objective, "none", "dynamics")
    assert result.value == -2 * 10**400 * (6 if objective == "total-cost" else 1)


class Crasher(Backend):
    def solve(self, job):
        raise OverflowError("too large")

    def optimize(self, job):
        job.found(SOLVERS["brute-force"].backend.solve(job.without_objective()))
        raise OverflowError("too large")


@pytest.fixture
def crashing_lane(monkeypatch):
    add_solver("crasher", Crasher())
    plan = Plan([[Step("crasher")], [Step("brute-force")]], head_start=60)
    monkeypatch.setattr(calls, "plan_for", lambda *arguments: plan)


def test_the_other_lanes_go_on_after_a_crash(crashing_lane):
    with pytest.warns(CrashWarning, match="crasher crashed: OverflowError: too large"):
        result = hdgmodel.solve(named("example-1")).to_dict()
    assert (result["status"], result["solver"]) == ("stable", "brute-force")
    assert [crash["solver"] for crash in result["crashes"]] == ["crasher"]


@pytest.mark.parametrize("fault", [ImportError, OSError, AttributeError])
@pytest.mark.parametrize("is_early", [True, False], ids=["module", "preload"])
def test_a_solver_that_cannot_be_imported_has_crashed(crashing_lane, monkeypatch, fault, is_early):
    def broken(*arguments):
        raise fault("its library has moved")

    if is_early:
        monkeypatch.setitem(SOLVERS, "crasher", replace(SOLVERS["crasher"], load=broken))
    else:
        monkeypatch.setattr(Crasher, "preload", broken)
        monkeypatch.setattr(Crasher, "solve", broken)
    with pytest.warns(CrashWarning, match=f"crasher crashed: {fault.__name__}: its library has moved"):
        result = hdgmodel.solve(named("example-1")).to_dict()
    assert (result["status"], result["solver"], len(result["crashes"])) == ("stable", "brute-force", 1)
    with pytest.raises(InternalError, match="its library has moved"):
        Race(Plan([[Step("crasher")]]), Task.SOLVE, Job(Question(named("example-1"))), float("inf"), None).finish()


def test_warming_up_goes_past_a_solver_that_cannot_be_imported(monkeypatch):
    warmed = []
    monkeypatch.setattr(Crasher, "warm_up", lambda backend: warmed.append(backend))
    add_solver("crasher", Crasher())
    monkeypatch.setitem(SOLVERS, "search", replace(SOLVERS["search"], load=lambda: __import__("hdgmodel.missing")))
    warm_up(["search", "crasher"])
    assert warmed == [SOLVERS["crasher"].backend]


def test_the_tests_count_a_survived_crash_as_a_fault(crashing_lane):
    with pytest.raises(CrashWarning):
        hdgmodel.solve(named("example-1"))


@pytest.mark.filterwarnings("ignore::hdgmodel.runtime.race.CrashWarning")
def test_crosscheck_counts_a_survived_crash_as_a_fault(crashing_lane):
    (answer,) = answers([Trial("auto", Task.SOLVE, Question(named("example-1")))], 30)
    assert answer.ending is Ending.FAULTY and "OverflowError" in answer.fault


def test_a_crash_keeps_the_best_outcome_and_is_an_error_without_one():
    add_solver("crasher", Crasher())
    with pytest.warns(CrashWarning):
        result = hdgmodel.optimize(named("example-1"), "total-cost", solver="crasher")
    assert (result.status, result.value, result.reason[:16]) == ("feasible", 3, "a solver crashed")
    with pytest.raises(InternalError, match="OverflowError"):
        hdgmodel.solve(named("example-1"), solver="crasher")


def test_clingo_takes_more_workers_than_there_are_cpus():
    assert hdgmodel.solve(named("example-1"), solver="asp", workers=64).status == "stable"
    assert hdgmodel.optimize(named("example-1"), "total-cost", solver="asp", workers=64).value == 3


@pytest.mark.slow
def test_a_thousand_colors_do_not_overflow_the_stack():
    assert hdgmodel.count(Game.from_hedonic({n: [] for n in range(1100)}), solver="search").count == 1


class Begun(Exception):
    pass


def stop_once_built(line):
    if "building" not in line and line:
        raise Begun


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("game", "stability", "solvers"),
    [
        (Game.from_hedonic({f"a{n}": len for n in range(24)}), "core", ["auto", "cpsat-shape", "dynamics"]),
        (Game.from_hedonic({f"a{n}": len for n in range(24)}), "nash", ["sat-shape"]),
        (family("crowd", 10**9), "nash", ["brute-force", "dynamics", "cpsat-assign"]),
        (named("trap-gadget"), "individual", ["two-color", "own-dp"]),
    ],
)
def test_advice_names_only_untried_solvers_that_take_the_question_and_the_game(game, stability, solvers):
    for solver in solvers:
        try:
            message = hdgmodel.solve(game, stability, solver).reason
        except NotApplicable as refusal:
            message = str(refusal)
        report, advice = (*re.split("; try |; these can: ", message), "")[:2]
        assert "try" not in report.split() and bool(advice) == (stability != "core")
        for name in re.findall("[a-z-]{4,}", advice)[:4]:
            assert name != solver and f"{name} does not apply" not in report
            with contextlib.suppress(Begun):
                hdgmodel.solve(game, stability, name, progress=stop_once_built)


def test_cp_sat_stays_out_of_the_settings_with_reported_faults():
    assert new_solver(workers=16, presolve=False).parameters.num_workers < 10
    assert new_solver(workers=16).parameters.presolve_inclusion_work_limit == 0
    makers = [path.name for path in (ROOT / "hdgmodel").rglob("*.py") if "CpSolver()" in path.read_text()]
    assert makers == ["cp_sat.py"]
