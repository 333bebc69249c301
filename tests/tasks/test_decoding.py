"""`decode` reads a file by its own map, so exports outlive the encodings that wrote them."""

import json
import re
import subprocess
import sys
from collections import Counter
from random import Random

import pytest
from pysat.formula import CNF
from solving_outside import assignment, solver_output
from support import ROOT

import hdgmodel
from hdgmodel import Game, InputError
from hdgmodel.formats.exports.model_map import Shape
from hdgmodel.model.outcome import coalition_heads
from hdgmodel.tasks.decoding.pools import Pool, split
from hdgmodel.tasks.model_files import decode_files

FOLDER = ROOT / "tests/saved/56bd6a5/models"
RELEASED = json.loads((FOLDER / "results.json").read_text())
"""For each saved model, this is what the release that wrote it has made of the solution."""


def files_of(name):
    model = FOLDER / name
    return model.with_suffix(".json"), model, model.with_suffix(".out")


def seats_by_shape(game, coalitions):
    """A solution fixes who sits in which shape. It leaves open how pooled seats split into copies."""
    seats = Counter()
    for coalition in coalitions:
        shape = frozenset(coalition_heads(game, coalition).items())
        for name, count in coalition.members.items():
            seats[shape, game.class_of[name]] += count * coalition.copies
    return seats


def assert_as_released(name, model, solution):
    game, released = hdgmodel.load(files_of(name)[0]), RELEASED[name]
    result = decode_files(game, model, solution)
    assert (result.status, result.to_dict().get("value")) == (released["status"], released.get("value"))
    coalitions = [hdgmodel.Coalition(**coalition) for coalition in released["coalitions"]]
    assert seats_by_shape(game, result.coalitions) == seats_by_shape(game, coalitions)


@pytest.mark.parametrize("name", RELEASED)
def test_saved_exports_give_what_their_release_gave(name):
    assert_as_released(name, *files_of(name)[1:])


def test_saved_exports_open_where_no_encoder_can_be_imported():
    program = """
import sys
for package in ("encoding", "sat", "asp", "cpsat"):
    sys.modules[f"hdgmodel.solvers.{package}"] = None
from hdgmodel.cli.main import main
paths = sys.argv[1:]
sys.exit(max(main(["decode", *paths[start : start + 3]]) for start in range(0, len(paths), 3)))
"""
    paths = [path for name in RELEASED for path in files_of(name)]
    run = subprocess.run([sys.executable, "-c", program, *paths], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr


def renumbered(model, solution):
    """The same formula and solution, with the variables shuffled and other numbers for classes, shapes and agents."""
    variables = range(1, int(re.search(r"^p cnf (\d+)", model, re.MULTILINE)[1]) + 1)
    shuffled = dict(zip(map(str, variables), map(str, Random(1).sample(variables, len(variables))))) | {"0": "0"}

    def other_variables(match):
        return re.sub(r"\d+", lambda number: shuffled[number[0]], match[0])

    def other_numbers(match):
        return re.sub(r"\d+", lambda number: str(5000 - int(number[0])), match[0])

    model = re.sub(r"(?m)^c var \d+|^[-\d ]+$", other_variables, model)
    model = re.sub(r'(class|shape|agent) \d+|(?<=\w)\([\d,]+\)(?= >=)|"\d+"(?=:)', other_numbers, model)
    return model, re.sub(r"(?m)^v .*", other_variables, solution)


@pytest.mark.parametrize("name", [name for name in RELEASED if name.endswith(".cnf")])
def test_only_the_map_says_what_a_number_means(tmp_path, name):
    model, solution = renumbered(*(path.read_text() for path in files_of(name)[1:]))
    (tmp_path / "model").write_text(model)
    (tmp_path / "solution").write_text(solution)
    assert_as_released(name, tmp_path / "model", tmp_path / "solution")


@pytest.mark.parametrize("name", RELEASED)
def test_exports_of_the_present_encodings_come_back(tmp_path, name):
    """If an encoder changes its layout, the map has to say so."""
    game_path, saved, _ = files_of(name)
    game, model = hdgmodel.load(game_path), tmp_path / name
    record = json.loads(saved.read_text().partition("\n")[0].split(" ", 2)[2])
    question = {"stability": record["stability"], "moves": record["moves"]}
    hdgmodel.export(game, model, record["solver"], **question, **record["objective"])
    (tmp_path / "solution").write_text(solver_output(model))
    result = decode_files(game, model, tmp_path / "solution")
    assert result.status in ("stable", "feasible", "optimal")
    if not record["objective"] and record["solver"].startswith("sat"):
        encoded = hdgmodel.encode(game, record["solver"], **question)
        in_python = encoded.decode(assignment(CNF(from_file=str(model)).clauses))
        assert seats_by_shape(game, result.coalitions) == seats_by_shape(game, in_python.coalitions)


def pool_of_pairs(vetoers):
    """Pairs of red agents who have to turn blue and green away. `vetoers` counts the agents by whom they dislike."""
    agents = []
    for disliked, count in vetoers.items():
        utility = " - ".join(["has(red)", *(f"has({color})" for color in disliked.split())])
        agents.append({"color": "red", "count": count, "preference": {"utility": utility}})
    agents += [{"color": color, "preference": {"ranking": []}} for color in ("blue", "green")]
    shape = Shape({"red": 2}, frozenset({"blue", "green"}), {})
    seats = Counter(dict(enumerate(vetoers.values())))
    return Game.from_dict({"agents": agents}), Pool(shape, seats.total() // 2, seats)


def test_each_copy_of_a_pool_gets_its_own_vetoers():
    game, pool = pool_of_pairs({"blue": 30, "blue green": 20, "green": 30, "": 20})
    assert sorted((sorted(members), copies) for members, copies in split(game, pool)) == [([0, 2], 30), ([1, 3], 20)]


def test_a_pool_with_too_few_vetoers_is_refused():
    game, pool = pool_of_pairs({"blue": 2, "blue green": 1, "green": 1, "": 2})
    with pytest.raises(InputError, match="too few vetoers"):
        split(game, pool)


def test_names_that_look_like_the_map_stay_names(tmp_path):
    names = ['a"}] vetoes ["b', "\nc shape 0: {}", "100% \\", "é} with agents by class {"]
    agents = [{"name": name, "color": name, "preference": {"closest_to": {"own": "1/2"}}} for name in names]
    game = Game.from_dict({"agents": agents, "bounds": {"min_size": 2, "max_size": 2}})
    for solver, model in (("sat-shape", tmp_path / "m.cnf"), ("asp-shape", tmp_path / "m.lp")):
        hdgmodel.export(game, model, solver, "individual")
        (tmp_path / "solution").write_text(solver_output(model))
        assert [coalition.size for coalition in decode_files(game, model, tmp_path / "solution").coalitions] == [2, 2]


def test_the_only_class_of_a_color_sits_even_where_it_would_rather_be_alone(tmp_path):
    agents = [{"color": color, "preference": {"ranking": ["alone"]}} for color in ("red", "blue")]
    game, model = Game.from_dict({"agents": agents, "bounds": {"min_size": 2}}), tmp_path / "m.wcnf"
    hdgmodel.export(game, model, "sat-shape", objective="deviators")
    (tmp_path / "solution").write_text(solver_output(model))
    assert decode_files(game, model, tmp_path / "solution").value == 2
