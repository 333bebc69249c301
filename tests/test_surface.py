"""Programs written against a release keep working. The surface may grow; nothing in it may go or change."""

import json

import pytest
import surface
from support import EXAMPLES, ROOT

import hdgmodel
from hdgmodel.harness.bench.experiment import load_experiment

RELEASED = json.loads((ROOT / "tests/saved/surface-0.1.json").read_text())
SOLVING_OPTIONS = {"seed": 1, "workers": 1, "sat_solver": "glucose4", "progress": len}
EXAMPLE = hdgmodel.load(EXAMPLES / "example-1.yaml")


def test_names_and_signatures():
    assert set(RELEASED["names"]) <= set(hdgmodel.__all__)
    present = surface.signatures()
    for name, released in RELEASED["signatures"].items():
        named = [parameter for parameter in released if parameter["kind"] != "VAR_KEYWORD"]
        positional = [parameter for parameter in named if parameter["kind"] == "POSITIONAL_OR_KEYWORD"]
        assert present[name][: len(positional)] == positional, name
        assert [parameter for parameter in named if parameter not in present[name]] == [], name
        added = [parameter for parameter in present[name] if parameter not in released]
        assert all(parameter["default"] != "required" for parameter in added), name


@pytest.mark.parametrize("call", ["solve", "count", "optimize", "explain", "enumerate_outcomes"])
def test_results_hold_plain_text(call):
    result = getattr(hdgmodel, call)(EXAMPLE, stability="individual", solver="sat", **SOLVING_OPTIONS)
    if call == "enumerate_outcomes":
        assert [coalition.size * coalition.copies for coalition in next(result)]
        result.close()
    else:
        assert (type(result.stability), result.stability) == (str, "individual")
    assert type(result.status) is str


def test_a_registered_solver_is_given_plain_text():
    def echo(game, stability):
        raise hdgmodel.NotApplicable(f"{type(game).__name__} {type(stability).__name__} {stability}")

    hdgmodel.register_solver("echo", echo)
    with pytest.raises(hdgmodel.NotApplicable, match="Game str individual"):
        hdgmodel.solve(EXAMPLE, "individual", "echo")


def test_errors_keep_their_standard_bases():
    assert issubclass(hdgmodel.InputError, ValueError) and issubclass(hdgmodel.InternalError, RuntimeError)


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command):
    present = surface.flags(command)
    for name, released in RELEASED["flags"][command].items():
        flag = present.pop(name)
        assert (flag["default"], flag["takes_value"]) == (released["default"], released["takes_value"]), name
        assert flag["required"] <= released["required"], name
        assert not flag["choices"] or set() < set(released["choices"]) <= set(flag["choices"]), name
    assert not any(flag["required"] for flag in present.values())


def test_exit_statuses_and_json_keys():
    present = surface.outputs()
    for call, released in RELEASED["outputs"].items():
        assert (present[call]["exit"], present[call]["status"]) == (released["exit"], released["status"]), call
        assert set(released["keys"]) <= set(present[call]["keys"]), call


def test_solvers_keep_what_they_could_do():
    present = {solver["name"]: solver for solver in hdgmodel.list_solvers()}
    for name, released in RELEASED["solvers"].items():
        assert all(set(released[key]) <= set(present[name][key]) for key in released), name


def test_generated_games_stay_the_same():
    assert {family: surface.generated(family) for family in RELEASED["generated"]} == RELEASED["generated"]


def test_runs_keep_the_ids_of_their_stored_records(tmp_path):
    """A rerun finds its records by id. These are from the release's own experiments."""
    for line in (ROOT / "tests/saved/record-ids-0.1.jsonl").read_text().splitlines():
        stored = json.loads(line)
        (tmp_path / "experiment.json").write_text(json.dumps({"groups": [stored["group"]]}))
        assert [run.id for run in load_experiment(tmp_path / "experiment.json")] == [stored["id"]]
