import json
from pathlib import Path

import pytest
from support import EXAMPLES

from hdgmodel.cli.main import COMMANDS

EXAMPLE, CHASE = EXAMPLES / "example-1.yaml", EXAMPLES / "chase.yaml"


@pytest.mark.parametrize("command", COMMANDS)
def test_help(cli, command):
    status, output, _ = cli(command, "--help")
    assert status == 0 and "--json" in output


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
