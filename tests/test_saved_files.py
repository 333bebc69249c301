"""The files that releases have saved open whole."""

import json

import pytest
from support import ROOT

import hdgmodel
from hdgmodel.cli.main import main
from hdgmodel.harness.bench.experiment import load_experiment
from hdgmodel.harness.bench.records import load_records
from hdgmodel.tasks.model_files import decode_files

RELEASES = ROOT / "tests/saved"
SAVED = RELEASES / "858c6f4"


def document(name):
    return json.loads((SAVED / name).read_text())


def printed(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("model", "kind", "stability", "value", "groups"),
    [
        ("sat-nash.cnf", "additive", "nash", None, ["ann bob cy", "dee eve"]),
        ("asp-nash.lp", "additive", "nash", None, ["ann bob cy", "dee eve"]),
        ("sat-fractional-core.cnf", "fractional", "core", None, ["ann bob", "cy dee", "eve"]),
        ("asp-fractional.lp", "fractional", "individual", None, ["ann bob", "cy dee", "eve"]),
        ("sat-total-cost.wcnf", "additive", "individual", -14, ["ann bob", "cy dee eve"]),
        ("asp-total-cost.lp", "additive", "individual", -14, ["ann bob", "cy dee eve"]),
    ],
)
def test_exports_by_pairs(model, kind, stability, value, groups):
    path = SAVED / "models" / model
    result = decode_files(hdgmodel.load(SAVED / f"{kind}.json"), path, path.with_suffix(".out")).to_dict()
    assert result["status"] == ("stable" if value is None else "feasible")
    assert (result["stability"], result.get("value")) == (stability, value)
    assert sorted(" ".join(sorted(coalition["members"])) for coalition in result["coalitions"]) == groups


@pytest.mark.parametrize(("kind", "cost"), [("additive", "-15/2"), ("fractional", "-5/2")])
def test_games_by_values(kind, cost):
    """To each other, the first three are worth 3 - 1, 2 + 1.5 and 1 + 1."""
    game = hdgmodel.load(SAVED / f"{kind}.json")
    assert str(hdgmodel.evaluate(game, [["ann", "bob", "cy"], ["dee"], ["eve"]], "total_cost")) == cost


def test_an_optimum_of_a_game_by_values():
    game, result = hdgmodel.load(SAVED / "additive.json"), document("result-by-values.json")
    assert hdgmodel.check(game, result, "individual").status == "stable"
    assert hdgmodel.evaluate(game, result, "total_cost") == result["value"] == -14


def test_a_result_with_its_moves_bounds_and_constraints(capsys):
    question = ["--min-size", 2, "--max-size", 2, "--moves", "feasible", "--require", "together(loner, follower)"]
    checked = printed(capsys, "check", SAVED / "hdg-1.yaml", SAVED / "hdg-result-1.json", *question)
    assert (checked["status"], checked["stability"], checked["moves"]) == ("stable", "nash", "feasible")


def test_a_certificate():
    assert hdgmodel.verify(hdgmodel.load(SAVED / "hdg-1.yaml"), SAVED / "hdg-certificate-1.jsonl").status == "verified"


def test_records_with_and_without_probing():
    records = {record.get("probing", True): record for record in load_records([SAVED / "hdg-record-1.jsonl"])}
    probed, unprobed = (records[run.probing] for run in load_experiment(SAVED / "hdg-experiment-1.yaml"))
    assert (probed.get("probing", True), probed["shapes_before"], probed["shapes_after"]) == (True, 6, 0)
    assert (unprobed["probing"], unprobed["shapes_before"], unprobed["shapes_after"]) == (False, 6, 6)
    assert {(record["ending"], record["status"]) for record in records.values()} == {("solved", "none")}


@pytest.mark.parametrize("plan", ["plan.json", "plan.csv"])
def test_a_plan_with_joins(tmp_path, capsys, plan):
    game = tmp_path / "game.json"
    printed(capsys, "import", SAVED / "roster.csv", "--color", "team", "--ideal", "mirror", "-o", game)
    # Only one plan has these two tables.
    rules = ["together(Ada, Ben)", "together(Ada, Flo)", "together(Cy, Dee)", "together(Cy, Eve)", "apart(Ada, Cy)"]
    required = [f"--require={rule}" for rule in rules]
    assert printed(capsys, "check", game, SAVED / plan, "--stability", "none", *required)["status"] == "stable"


def test_the_first_experiments_open_with_their_settings(tmp_path):
    for line in (RELEASES / "record-ids-0.1.jsonl").read_text().splitlines():
        group = json.loads(line)["group"]
        (tmp_path / "experiment.json").write_text(json.dumps({"groups": [group]}))
        (run,) = load_experiment(tmp_path / "experiment.json")
        assert ([run.solver], run.stability, run.task) == (group["solvers"], group["stability"], group["task"])


def test_files_of_the_second_release_open_whole():
    saved = RELEASES / "a0b1b13"
    game, result = hdgmodel.load(saved / "hdg-1.yaml"), json.loads((saved / "hdg-result-1.json").read_text())
    assert "traits" in game.to_dict()["preferences"]["p1"] and game.size == 12
    assert hdgmodel.check(game, result).status == "stable"
    assert str(hdgmodel.optimize(game, result["objective"], result["stability"]).value) == str(result["value"])
    (record,), (run,) = load_records([saved / "hdg-record-1.jsonl"]), load_experiment(saved / "hdg-experiment-1.yaml")
    assert (record["instance"], record["objective"], record["value"]) == (run.instance, "total-cost", "7/6")
    refuted = hdgmodel.load(saved / "hdg-certificate-1-game.json")
    assert hdgmodel.verify(refuted, saved / "hdg-certificate-1.jsonl").status == "verified"


def test_files_of_the_third_release_open_whole():
    """Its exported models are opened in tests/tasks/test_decoding.py."""
    saved = RELEASES / "56bd6a5"
    game, result = hdgmodel.load(saved / "hdg-1.yaml"), json.loads((saved / "hdg-result-1.json").read_text())
    assert list(game.constraints) == result["constraints"] and len(game.constraints) == 2
    assert hdgmodel.check(game, result).status == "stable"
    goal = {result["direction"]: result["objective"]}
    assert hdgmodel.optimize(game, stability=result["stability"], solver="sat-shape", **goal).value == result["value"]
    (record,), (run,) = load_records([saved / "hdg-record-1.jsonl"]), load_experiment(saved / "hdg-experiment-1.yaml")
    assert (record["instance"], record["objective"], record["ending"]) == (run.instance, "worst-cost", "solved")
    refuted = hdgmodel.load(saved / "hdg-certificate-1-game.json")
    assert hdgmodel.verify(refuted, saved / "hdg-certificate-1.jsonl").status == "verified"
