"""`decode` on what real solvers have printed. tests/solver_outputs/record.sh says how it was recorded."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver
from support import EXAMPLES, ROOT

import hdgmodel

GAME = EXAMPLES / "example-1.yaml"
FOLDER = ROOT / "tests/solver_outputs"
OUTPUTS = sorted(path.name for path in FOLDER.glob("*.*.*"))
EXPECTED = {
    "stable": (0, "stable", None),
    "none": (3, "unknown", None),
    "worst": (0, "feasible", 9),
    "closest": (0, "feasible", 2),
}


def model_of(output):
    return FOLDER / output.rpartition(".")[0]


@pytest.mark.parametrize("output", OUTPUTS)
def test_outputs_of_real_solvers(cli, output):
    status, printed, _ = cli("decode", GAME, model_of(output), FOLDER / output, "--json")
    result = json.loads(printed)
    assert (status, result["status"], result.get("value")) == EXPECTED[output.partition(".")[0]]
    if output.startswith("stable"):
        assert result["coalitions"][0]["members"] == {"b": 1, "c": 1, "d": 1}
    assert output.startswith("none") == ("unsatisfiable" in result.get("reason", ""))


@pytest.mark.parametrize("output", [name for name in OUTPUTS if name.startswith("stable") or "rc2" in name])
def test_a_file_that_is_cut_off_inside_its_solution_is_refused(cli, tmp_path, output):
    data = (FOLDER / output).read_bytes()
    solution = re.search(rb"^(v |-?1 ).*|(model_id|copy|seat)\(.*\)", data, re.MULTILINE)
    for end in (0, solution.start() + 3, (solution.start() + solution.end()) // 2, solution.end() - 5):
        (tmp_path / "cut").write_bytes(data[:end])
        status, printed, error = cli("decode", GAME, model_of(output), "cut")
        assert (status, printed) == (2, "") and re.search("cut off|not in this file", error), end


@pytest.mark.parametrize(
    ("model", "output", "message"),
    [
        ("stable.cnf", "worst.wcnf.rc2", "belongs to another model"),
        ("worst.wcnf", "stable.cnf.cadical", "belongs to another model"),
        ("stable.lp", "closest.lp.json", "answer of another program"),
        ("stable.lp", "stable.cnf.cadical", "needs clingo"),
        ("stable.cnf", "stable.lp.text", "expected lines that start with v"),
        ("stable.cnf.cadical", "stable.cnf", "no model that `hdgmodel export` has written"),
    ],
)
def test_a_solution_of_another_model_is_refused(cli, model, output, message):
    status, printed, error = cli("decode", GAME, FOLDER / model, FOLDER / output)
    assert (status, printed) == (2, "") and message in error


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("game", "1/3 > 2/3 > 1", "2/3 > 1/3 > 1", "exported from another game"),
        ("game", "agents:", "bounds: {max_size: 4}\nagents:", "it has max_size 3, and no constraints"),
        ("stable.cnf", "c hdg-model/1", "c", "an earlier release has written it; export it again"),
        ("stable.cnf", "c class 1:", "c", "no longer list every class.*export it again"),
        ("stable.cnf", '{"b": 1}', '{"x": 1}', "class 1: the game has no class with the agents"),
        ("stable.cnf", "c shape 4:", "c", "comments have no shape 4"),
        ("stable.cnf", '4: {"red"', '4: {"pink"', "shape 4: the game has no agent of the color 'pink'"),
        ("stable.cnf", '4: {"red": 1', '4: {"red": -1', "shape 4: expected a whole number"),
        ("stable.cnf", '4: {"red": 1', '4: {"red" 1', "shape 4: .*not valid JSON"),
        ("stable.cnf", "c var 17:", "c", "seats do not fill its coalitions"),
        ("stable.cnf", "c var 8:", "c", "shape 4 has seats, but no copies"),
        ("stable.cnf", '"moves": "any", ', "", "damaged at 'moves'"),
        ("stable.cnf", "\n1 0\n", "\n1 0\n-1 0\n", "is false: a wrong assignment"),
        ("stable.cnf.minisat", "\n1 ", "\n-1 ", "is false: a wrong assignment"),
        ("stable.cnf.minisat", "\n1 ", "\n1 -1 ", "both true and false"),
        ("stable.lp.terse", "seat(", "seat(9", "no solution of the model|does not seat every agent"),
        ("stable.lp.terse", "copy(", "seat(0,1,2,9) copy(0,1,1) copy(", "does not seat every agent|no solution of"),
    ],
)
def test_changed_files_are_refused_with_the_cause(cli, tmp_path, name, old, new, message):
    output = "stable.lp.terse" if ".lp" in name else "stable.cnf.minisat"
    paths = {"game": GAME, model_of(output).name: model_of(output), output: FOLDER / output}
    text = paths[name].read_text()
    assert old in text
    paths[name] = tmp_path / paths[name].name
    paths[name].write_text(text.replace(old, new, 1))
    status, printed, error = cli("decode", *paths.values())
    assert (status, printed) == (2, "") and re.search(message, error)


def test_a_comment_may_be_in_any_encoding(cli, tmp_path):
    (tmp_path / "solution").write_bytes(b"c \x81\xfe\x90\n" + (FOLDER / "stable.cnf.picosat").read_bytes())
    assert cli("decode", GAME, FOLDER / "stable.cnf", "solution")[0] == 0


def test_an_unstable_outcome_is_never_shown(cli, tmp_path):
    """Whoever removes rules from a program gets answers that carry its mark, and are unstable."""
    mark = re.search(r"model_id\(\d+\)", (FOLDER / "none.lp").read_text())[0]
    (tmp_path / "answer").write_text(f"{mark} lone(0) lone(1) lone(2) lone(3)\nSATISFIABLE\n")
    status, printed, error = cli("decode", GAME, FOLDER / "none.lp", "answer")
    assert (status, printed) == (2, "") and "unstable outcome" in error


def test_a_model_with_added_clauses_and_flags_comes_back_and_is_saved(cli, tmp_path):
    cli("export", GAME, "--solver=sat-assign", "--stability=individual", "--require=apart(b, c)", "-o", "model.cnf")
    text = (tmp_path / "model.cnf").read_text()
    assert "interchangeable" in text and "hdgmodel.encode" in text
    alone = re.search(r"c var (\d+): alone\(0\)", text)[1]
    (tmp_path / "model.cnf").write_text(f"{text}{alone} 0\n")
    with Solver(bootstrap_with=CNF(from_file="model.cnf")) as solver:
        assert solver.solve()
        (tmp_path / "solution").write_text(f"s SATISFIABLE\r\nv {' '.join(map(str, solver.get_model()))} 0", "utf-16")
    assert cli("decode", GAME, "model.cnf", "solution", "-o", "result.json")[0] == 0
    result = json.loads((tmp_path / "result.json").read_text())
    assert result["constraints"] == ["apart(b, c)"] and result["coalitions"][0]["members"] == {"b": 1, "d": 1}


def export_welfare(solver, model):
    """Exports a game whose least total cost is -14, with the pairs 0, 1 and 2, 3."""
    game = hdgmodel.Game.from_values([[0, 4, -3, 1], [4, 0, -2, -6], [-3, -2, 0, 3], [1, -6, 3, 0]])
    Path("game.json").write_text(json.dumps(game.to_dict()))
    hdgmodel.export(game, model, solver, "none", objective="total-cost")


def value_and_claim(cli, model, printed):
    Path("printed").write_text(printed)
    result = json.loads(cli("decode", "game.json", model, "printed", "--json")[1])
    return result["value"], "calls it optimal" in result["reason"]


@pytest.mark.parametrize(
    "flags",
    [
        "--out-ifs=,",
        "--out-ifs=\\n",
        "--out-ifs=\\n -V0 --quiet=0,2",
        "--opt-mode=enum -n0",
        "--opt-mode=enum -n0 --quiet=0,2",
        "--opt-mode=enum -n0 --outf=2",
        "--opt-mode=enum -n0 --quiet=1",
        "--opt-mode=enum -n0 --quiet=1 --outf=2",
        "--outf=1",
    ],
)
def test_only_the_best_answer_of_clingo_is_called_optimal(cli, flags):
    export_welfare("asp-pairs", "model.lp")
    run = subprocess.run([sys.executable, "-m", "clingo", "model.lp", *flags.split()], capture_output=True, text=True)
    value, is_claimed = value_and_claim(cli, "model.lp", run.stdout)
    # Of a listing in no order, --quiet=1 prints only the last.
    assert not is_claimed if "--quiet=1" in flags else (value, is_claimed) == (-14, True)


def test_only_the_best_assignment_is_called_optimal(cli):
    export_welfare("sat-pairs", "model.wcnf")
    with RC2(WCNF(from_file="model.wcnf")) as solver:
        found = [(solver.cost, literals) for literals, _ in zip(solver.enumerate(), range(9))]
    opening = f"s OPTIMUM FOUND\no {found[0][0]}\n"
    as_literals = [f"v {' '.join(map(str, literals))}\n" for _, literals in found]
    as_bits = [f"v {''.join('01'[literal > 0] for literal in literals)}\n" for _, literals in found]
    for lines in (as_literals, as_literals[::-1], as_bits):
        assert value_and_claim(cli, "model.wcnf", opening + "".join(lines)) == (-14, True)
    value, is_claimed = value_and_claim(cli, "model.wcnf", opening + as_literals[-1])
    assert value > -14 and not is_claimed


@pytest.mark.parametrize(("above_top", "status"), [(-1, 0), (0, 2), (1, 2)])
def test_a_clause_is_hard_from_the_weight_top_on(cli, above_top, status):
    text = (FOLDER / "worst.wcnf").read_text()
    weight = int(re.search(r"^p wcnf \d+ \d+ (\d+)", text, re.MULTILINE)[1]) + above_top
    Path("model.wcnf").write_text(f"{text}{weight} 1 0\n{weight} -1 0\n")
    assert cli("decode", GAME, "model.wcnf", FOLDER / "worst.wcnf.rc2")[0] == status
