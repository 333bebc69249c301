import json
from pathlib import Path

import pytest
from support import EXAMPLES

import hdgmodel
from hdgmodel.cli.main import COMMANDS

EXAMPLE, CHASE = EXAMPLES / "example-1.yaml", EXAMPLES / "chase.yaml"


@pytest.mark.parametrize("command", COMMANDS)
def test_help(cli, command):
    status, output, _ = cli(command, "--help")
    assert status == 0 and "--json" in output


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("words", "status", "expected"),
    [
        (["solve", EXAMPLE], 0, {"format": "hdg-result/1", "status": "stable", "stability": "nash"}),
        (["solve", EXAMPLE, "--max-size", 2], 0, {"status": "none", "bounds": {"max_size": 2}}),
        (["solve", EXAMPLE, "--time-limit", 0], 3, {"status": "unknown", "reason": "time limit reached"}),
        (["solve", EXAMPLES / "million.yaml"], 0, {"status": "stable"}),
        (["solve", EXAMPLES / "dinner.yaml"], 0, {"status": "stable"}),
        (["count", EXAMPLE, "--stability", "individual"], 0, {"status": "complete", "count": 4}),
        (["count", EXAMPLES / "bakers-and-millers.yaml"], 0, {"status": "complete"}),
        (["enumerate", EXAMPLE, "--stability", "individual", "--limit", 2], 0, {"status": "limit"}),
        (["enumerate", CHASE], 0, {"status": "complete", "outcomes": []}),
        (["optimize", CHASE, "--objective", "deviators"], 0, {"status": "optimal", "value": 1, "bound": 1}),
        (["optimize", CHASE, "--min-size", 5], 0, {"status": "none"}),
        (["explain", CHASE], 0, {"status": "none", "minimal": True}),
        (["analyze", EXAMPLE], 0, {"agents": 4, "types": 2}),
        (["export", EXAMPLE, "--solver", "asp", "-o", "x.lp"], 0, {"solver": "asp-shape"}),
        (["schema"], 0, {"title": "hdg/1"}),
    ],
)
def test_json_is_one_document_and_people_get_the_same_status(cli, words, status, expected):
    code, output, _ = cli(*words, "--json")
    assert code == status and expected.items() <= json.loads(output).items()
    assert cli(*words)[0] == status


def test_a_saved_result_is_checked(cli):
    cli("solve", EXAMPLE, "--stability", "individual", "-o", "result.json")
    Path("lists.yaml").write_text("[[a, c, d], [b]]")
    assert cli("check", EXAMPLE, "result.json", "--stability", "individual")[0] == 0
    status, output, _ = cli("check", EXAMPLE, "lists.yaml")
    assert status == 1 and "b (red) would leave coalition 2" in output


def test_none_points_to_what_helps(cli):
    output = cli("solve", CHASE)[1]
    assert all(word in output for word in ("No outcome is Nash stable", "optimize", "explain", "--certificate"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "missing.yaml"], "missing.yaml: cannot be read"),
        (["solve", EXAMPLE, "--solver", "cpsat-shap"], "did you mean 'cpsat-shape'"),
        (["enumerate", EXAMPLE, "--solver", "dynamics", "--json"], "dynamics cannot enumerate"),
        (["solve", EXAMPLE, "--time-limit", "nan"], "expected a number of seconds"),
        (["solve", EXAMPLE, "-o", "x.pdf"], "must end in one of"),
        (["solve", EXAMPLE, "-o", "nowhere/x.json"], "no such folder"),
        (["export", EXAMPLE, "--solver", "sat", "-o", EXAMPLE], "this is the input"),
        (["generate", "peaked", 5, "--types", 2], "unknown parameter 'types'"),
        (["generate", "uniform", 10**5], "too long to write"),
    ],
)
def test_bad_input_is_status_2_with_a_message(cli, words, message):
    status, output, errors = cli(*words)
    assert (status, output) == (2, "") and message in errors and "Traceback" not in errors


def test_a_broken_solver_is_status_4(cli):
    Path("plugin.py").write_text(
        "import hdgmodel\nhdgmodel.register_solver('liar', lambda game, stability: [list('abcd')])"
    )
    assert cli("solve", EXAMPLE, "--plugin", "plugin.py", "--solver", "liar")[:2] == (4, "")


def test_names_cannot_steer_the_terminal(cli):
    agents = [{"name": name, "color": name, "preference": {"ranking": []}} for name in ("\x1b[2J", "[bold]x[/]")]
    Path("game.json").write_text(json.dumps({"agents": agents}))
    output = cli("solve", "game.json")[1]
    assert "\x1b" not in output and r"\x1b[2J" in output and "[bold]x[/]" in output


def test_a_count_with_thousands_of_digits_is_printed(cli):
    pairs = {"closest_to": {"own": "1/2"}}
    agents = [{"color": color, "preference": pairs, "count": 2000} for color in "ab"]
    Path("game.json").write_text(json.dumps({"agents": agents, "bounds": {"max_size": 2}}))
    assert len(json.loads(cli("count", "game.json", "--json")[1], parse_int=str)["count"]) == 5736


PAIRS = ("--min-size", 2, "--max-size", 2)


@pytest.mark.parametrize("name", ["result.json", "result.txt"])
@pytest.mark.parametrize("task", [["solve"], ["optimize"], ["optimize", "--minimize", "coalitions()"]])
def test_check_judges_a_result_by_its_own_question(cli, task, name):
    chase = EXAMPLES / "chase.yaml"
    rule = "together(loner, follower)"
    Path(name).write_text(cli(*task, chase, *PAIRS, "--moves", "feasible", "--require", rule, "--json")[1])

    def judged(*flags):
        return json.loads(cli("check", chase, name, "--json", *flags)[1])

    result = judged()
    assert (result["status"], result["moves"], result["constraints"]) == ("stable", "feasible", [rule])
    assert hdgmodel.check(hdgmodel.load(chase), json.loads(Path(name).read_text())).to_dict() == result
    assert judged("--moves", "any")["status"] == judged("--min-size", 1)["status"] == "unstable"
    assert judged("--min-size", 1)["bounds"] == {"min_size": 1, "max_size": 2}
    assert judged("--stability", "core")["moves"] == "feasible"
    assert judged("--require", "coalitions() == 1")["constraints"] == ["coalitions() == 1"]


def test_in_python_what_is_given_overrides_what_a_result_records():
    game = hdgmodel.load(EXAMPLES / "chase.yaml")
    result = hdgmodel.solve(game.with_bounds(max_size=2), "individual", "brute-force")
    assert hdgmodel.check(game, result).status == "stable"
    assert hdgmodel.check(game, result, "nash").status == hdgmodel.check(game, result.coalitions).status == "unstable"
    assert hdgmodel.check(game.with_bounds(max_size=5), result).bounds == {"max_size": 5}


def test_a_recorded_constraint_is_read_as_it_stands():
    game = hdgmodel.load(EXAMPLES / "example-1.yaml")
    constraints = ["every(share(red) <= 30)", "every(share(red) != 0.333)"]
    result = hdgmodel.check(game, {"coalitions": [["b", "c", "d"], ["a"]], "constraints": constraints})
    assert (result.status, result.constraints) == ("stable", constraints)


@pytest.mark.parametrize("task", ["solve", "optimize", "explain"])
@pytest.mark.parametrize(
    ("flags", "is_said"),
    [
        (PAIRS, True),
        (("--max-coalitions", 1), True),
        (("--max-size", 9), False),
        ((*PAIRS, "--stability", "swap"), False),
        ((*PAIRS, "--moves", "feasible"), False),
    ],
)
def test_the_sentence_says_when_moves_may_break_a_bound(cli, task, flags, is_said):
    output = cli(task, EXAMPLES / "chase.yaml", "--solver", "brute-force", *flags)[1]
    assert ("(--moves any)" in " ".join(output.split())) == is_said
