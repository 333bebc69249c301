"""Programs written against a release keep working. The surface may grow; nothing in it may go or change."""

import json

import pytest
import surface
from support import EXAMPLES, ROOT

import hdgmodel
from hdgmodel.harness.bench.experiment import load_experiment
from hdgmodel.harness.bench.records import load_records

SAVED = ROOT / "tests/saved"
RELEASES = {
    release: json.loads((SAVED / name).read_text())
    for release, name in (
        ("645cbe9", "surface-0.1.json"),
        ("a0b1b13", "a0b1b13/surface.json"),
        ("56bd6a5", "56bd6a5/surface.json"),
    )
}
SOLVING_OPTIONS = {"seed": 1, "workers": 1, "sat_solver": "glucose4", "progress": len}
FROM_THE_RESULT = ("stability", "moves")
"""`check` takes these from a result that records them, so their defaults are None. See CHANGELOG.md."""
EXAMPLE = hdgmodel.load(EXAMPLES / "example-1.yaml")


@pytest.fixture(params=RELEASES)
def release(request):
    return RELEASES[request.param]


@pytest.fixture(scope="module")
def outputs():
    return surface.outputs()


def test_names_and_signatures(release):
    assert set(release["names"]) <= set(hdgmodel.__all__)
    present = surface.signatures()
    for name, released in release["signatures"].items():
        # A parameter that was required may have been given a default since.
        defaults = {parameter["name"]: parameter["default"] for parameter in present[name]}
        if name == "check":
            released = [old | {"default": "None"} if old["name"] in FROM_THE_RESULT else old for old in released]
        released = [
            old | {"default": defaults.get(old["name"])} if old["default"] == "required" else old for old in released
        ]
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


@pytest.mark.parametrize("command", RELEASES["56bd6a5"]["flags"])
def test_flags(release, command):
    present = surface.flags(command)
    for name, released in release["flags"].get(command, {}).items():
        flag = present.pop(name)
        if command == "check" and name.lstrip("-") in FROM_THE_RESULT:
            released = released | {"default": None}
        assert (flag["default"], flag["takes_value"]) == (released["default"], released["takes_value"]), name
        assert flag["required"] <= released["required"], name
        assert not flag["choices"] or set() < set(released["choices"]) <= set(flag["choices"]), name
    assert command not in release["flags"] or not any(flag["required"] for flag in present.values())


def test_exit_statuses_and_json_keys(release, outputs):
    for call, released in release["outputs"].items():
        assert (outputs[call]["exit"], outputs[call]["status"]) == (released["exit"], released["status"]), call
        assert set(released["keys"]) <= set(outputs[call]["keys"]), call


def test_solvers_keep_what_they_could_do(release):
    present = {solver["name"]: solver for solver in hdgmodel.list_solvers()}
    for name, released in release["solvers"].items():
        assert all(set(released[key]) <= set(present[name][key]) for key in released), name


@pytest.mark.parametrize(("solver", "released"), RELEASES["56bd6a5"]["open_models"].items())
def test_open_models_keep_their_types_terms_and_predicates(solver, released):
    assert surface.open_model(solver) == released


@pytest.mark.parametrize(
    ("solver", "rule"),
    [
        ("asp-shape", "my(H) :- class(G,C,2), color(C,2), seat(K,P,G,2), copy(K,P,1), shape(K,3,1), heads(K,C,H)."),
        ("asp-assign", "my(H) :- class(G,C,2), color(C,2), agent(A,G), sits(A,S), size(S,3), heads(S,C,H), lone(_)."),
    ],
)
def test_promised_predicates_keep_their_meaning(solver, rule):
    """In the stable outcome of Example 1, the two blue agents are one class, and sit in a coalition of three."""
    answer = surface.answer_set(hdgmodel.encode(EXAMPLE, solver).model + rule, atoms=True)
    assert [str(atom) for atom in answer if atom.name == "my"] == ["my(2)"]


def test_generated_games_stay_the_same(release):
    assert {family: surface.generated(family) for family in release["generated"]} == release["generated"]


def test_runs_keep_the_ids_of_their_stored_records(tmp_path):
    """A rerun finds its records by id. These are from the release's own experiments."""
    for line in (SAVED / "record-ids-0.1.jsonl").read_text().splitlines():
        stored = json.loads(line)
        (tmp_path / "experiment.json").write_text(json.dumps({"groups": [stored["group"]]}))
        assert [run.id for run in load_experiment(tmp_path / "experiment.json")] == [stored["id"]]


def test_files_of_the_second_release_open_whole():
    saved = SAVED / "a0b1b13"
    game, result = hdgmodel.load(saved / "hdg-1.yaml"), json.loads((saved / "hdg-result-1.json").read_text())
    assert "traits" in game.to_dict()["preferences"]["p1"] and game.size == 12
    assert hdgmodel.check(game, result).status == "stable"
    assert str(hdgmodel.optimize(game, result["objective"], result["stability"]).value) == str(result["value"])
    (record,), (run,) = load_records([saved / "hdg-record-1.jsonl"]), load_experiment(saved / "hdg-experiment-1.yaml")
    assert (record["id"], record["objective"], record["value"]) == (run.id, "total-cost", "7/6")
    refuted = hdgmodel.load(saved / "hdg-certificate-1-game.json")
    assert hdgmodel.verify(refuted, saved / "hdg-certificate-1.jsonl").status == "verified"


def test_files_of_the_third_release_open_whole():
    """Its exported models are opened in tests/tasks/test_decoding.py."""
    saved = SAVED / "56bd6a5"
    game, result = hdgmodel.load(saved / "hdg-1.yaml"), json.loads((saved / "hdg-result-1.json").read_text())
    assert list(game.constraints) == result["constraints"] and len(game.constraints) == 2
    assert hdgmodel.check(game, result).status == "stable"
    goal = {result["direction"]: result["objective"]}
    assert hdgmodel.optimize(game, stability=result["stability"], solver="sat-shape", **goal).value == result["value"]
    (record,), (run,) = load_records([saved / "hdg-record-1.jsonl"]), load_experiment(saved / "hdg-experiment-1.yaml")
    assert (record["id"], record["objective"], record["ending"]) == (run.id, "worst-cost", "solved")
    refuted = hdgmodel.load(saved / "hdg-certificate-1-game.json")
    assert hdgmodel.verify(refuted, saved / "hdg-certificate-1.jsonl").status == "verified"
