"""The switch for probing reaches the solvers, and what probing did reaches results, records and comparisons."""

import csv
import json
import shlex
import time
from dataclasses import replace
from pathlib import Path

import pytest
from support import EXAMPLES

import hdgmodel
from hdgmodel.harness.bench.experiment import load_experiment
from hdgmodel.harness.bench.records import PROBING_FIGURES, load_records
from hdgmodel.harness.bench.worker import measure
from hdgmodel.harness.crosscheck.comparison import compare
from hdgmodel.harness.crosscheck.trials import Setup
from hdgmodel.harness.report.writing import write_report
from hdgmodel.model.question import Question
from hdgmodel.runtime import findings
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.events import Built, Probed
from hdgmodel.solvers.protocol import Decider
from hdgmodel.solvers.support import Task

CHASE = EXAMPLES / "chase.yaml"


@pytest.fixture
def stand_in(monkeypatch):
    def replace_solver(name, solve):
        # Without checkpoints, it must not begin in this process.
        solver = replace(SOLVERS[name], load=lambda: Decider(solve), fits_caller=lambda profile: False)
        monkeypatch.setitem(SOLVERS, name, solver)

    return replace_solver


def refuted_by_probing(job):
    job.send(Probed(3, 0 if job.probing else 3, 1, 0.25, 0.5))
    return hdgmodel.NO_OUTCOME


@pytest.mark.parametrize("command", ["solve", "count", "enumerate", "optimize", "explain"])
def test_the_flag_reaches_every_race(cli, monkeypatch, command):
    seen = set()
    race = Call.race
    monkeypatch.setattr(Call, "race", lambda call, task: seen.add(call.job.probing) or race(call, task))
    assert cli(command, CHASE, "--solver", "brute-force", "--no-probing")[0] == 0
    assert seen == {False}


@pytest.mark.parametrize("value", ["false", 0, None])
@pytest.mark.parametrize("call", ["solve", "count", "enumerate_outcomes", "optimize", "explain", "encode", "export"])
def test_probing_is_true_or_false(tmp_path, call, value):
    path = [tmp_path / "model.cnf"] if call == "export" else []
    with pytest.raises(hdgmodel.InputError, match="probing: expected True or False"):
        getattr(hdgmodel, call)(hdgmodel.load(CHASE), *path, solver="sat", probing=value)


def test_the_user_is_told_if_the_engine_never_ran(cli, stand_in):
    stand_in("sat-shape", refuted_by_probing)
    assert "the engine never ran" in cli("solve", CHASE, "--solver", "sat")[1]
    assert "the engine never ran" not in cli("solve", CHASE, "--solver", "sat", "--no-probing")[1]


def test_a_chooser_that_times_out_keeps_the_figures(cli, stand_in):
    def endless(job):
        job.send(Probed(3, 0, 2, 0, 0, workers_probing=1))
        time.sleep(999)

    stand_in("sat-shape", endless)
    result = hdgmodel.solve(hdgmodel.load(CHASE), solver="sat", time_limit=1)
    assert (result.status, result.statistics["cases"], result.statistics["engine_seconds"]) == ("unknown", 2, 0)
    assert result.statistics["probing_seconds"] > 0


def test_busy_workers_count_until_the_solver_is_stopped(monkeypatch):
    now = 0
    monkeypatch.setattr(findings, "monotonic", lambda: now)
    found = findings.Findings(Task.SOLVE, Question(hdgmodel.load(CHASE)))
    found.start("one")
    now = 1
    found.absorb("one", Built({"clauses": 7}, at=now))
    now = 10
    found.absorb("one", Probed(9, 4, 3, 1, 2, workers_probing=1, workers_in_engine=2))
    found.absorb("one", Built({"clauses": 8}, at=now))
    now = 15
    found.stop("one")
    now = 99
    figures = dict(zip(PROBING_FIGURES, (9, 4, 3, 6, 12)))
    assert found.statistics_of_answer() == {"build_seconds": 1, "clauses": 7, **figures}


@pytest.mark.parametrize(("shapes_after", "is_confirmed"), [(0, False), (2, True)])
def test_runs_that_probing_decides_alone_are_one_opinion(stand_in, shapes_after, is_confirmed):
    def only_with_probing(job):
        if not job.probing:
            raise hdgmodel.NotApplicable("too large")
        job.send(Probed(3, shapes_after, 1, 0, 0))
        return hdgmodel.NO_OUTCOME

    stand_in("sat-shape", only_with_probing)
    stand_in("asp-shape", only_with_probing)
    setup = Setup.of(["sat-shape", "asp-shape"], ["solve"])
    assert compare(Question(hdgmodel.load(CHASE)), setup).is_confirmed == is_confirmed


@pytest.mark.parametrize(
    ("stability", "probing", "rows"),
    [
        ("nash", True, {"sat-shape", "sat-shape (unprobed)"}),
        ("nash", False, {"sat-shape (unprobed)"}),
        ("swap", True, {"sat-shape"}),
    ],
)
def test_an_encoding_runs_both_ways_where_probing_applies(stand_in, stability, probing, rows):
    stand_in("sat-shape", refuted_by_probing)
    setup = Setup.of(["sat-shape"], ["solve"], probing=probing)
    comparison = compare(Question.of(hdgmodel.load(CHASE), stability, "any"), setup)
    assert {row for row, _ in comparison.tally} == rows
    assert comparison.is_confirmed == (len(rows) == 2)


def test_a_fault_replays_without_probing(cli, stand_in):
    stand_in("sat-shape", refuted_by_probing)
    words = "--solver", "sat-shape,brute-force", "--task", "solve", "--stability", "individual", "--no-probing"
    (fault,) = json.loads(cli("crosscheck", CHASE, *words, "--json")[1])["disagreements"]
    assert "sat-shape (unprobed) says" in fault["text"]
    assert "sat-shape (unprobed) says" in cli(*shlex.split(fault["rerun"])[1:], "--task", "solve")[1]
    assert fault["rerun"].endswith("--no-probing")


def runs_with(folder, **settings):
    group = {"files": [str(CHASE)], "solvers": ["sat-shape"], **settings}
    (folder / "experiment.json").write_text(json.dumps({"groups": [group]}))
    return load_experiment(folder / "experiment.json")


def test_only_an_unprobed_run_gets_another_id(tmp_path):
    probed, unprobed = runs_with(tmp_path, probing=[True, False])
    assert runs_with(tmp_path)[0].id == probed.id != unprobed.id
    with pytest.raises(hdgmodel.InputError, match="probing"):
        runs_with(tmp_path, probing="sometimes")


def test_records_and_reports_keep_the_two_ways_apart(tmp_path, stand_in):
    stand_in("sat-shape", refuted_by_probing)
    records = []
    for run in runs_with(tmp_path, probing=[True, False]):
        measured = measure(run.description | {"game": CHASE, "plugins": [], "deadline": time.time() + 60})
        assert measured["model_size"] == {}
        records.append({"format": "hdg-record/1", "id": run.id, "game_hash": "0", "seconds": 1})
        records[-1] |= run.description | measured
    write_report(records, tmp_path)
    latex = Path(tmp_path, "tables.tex").read_text()
    assert "sat-shape & 4 & 3 & 0 & 1 & 0.25 & 0.5 & 1/1" in latex
    assert "sat-shape (unprobed) & 4 & 3 & 3 & 1 & 0.25 & 0.5 & 0/1" in latex
    rows = csv.DictReader((tmp_path / "runs.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [(row["probing"], row["shapes_after"]) for row in rows] == [("true", "0"), ("false", "3")]
    assert load_records([tmp_path / "records.jsonl"]) == records
