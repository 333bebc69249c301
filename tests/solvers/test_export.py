"""Exported models give the right answers in the plain engines, and proofs hold up."""

import re
from pathlib import Path

import clingo
import pytest
from ortools.sat.python import cp_model
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver
from support import CASES, CONCEPT_CASES, family, named

import hdgmodel
from hdgmodel import Game
from hdgmodel.tasks.proof import refutes

NAMED = [(Game.from_dict(c["game"]), s, c[s]) for c in CASES[:24] for s in ("nash", "individual")]


def sample_of_concepts():
    """For each concept and kind of moves, the smallest stored game with a stable outcome, and the smallest without."""
    sample = {}
    for case in CONCEPT_CASES:
        game = Game.from_dict(case["game"])
        for asked, (count, fewest_deviators, *_) in case["answers"].items():
            # Where no partition keeps the bounds, the concept has no say.
            if fewest_deviators is not None and game.size >= 4:
                key = (*asked.split("/"), count > 0)
                sample[key] = min(sample.get(key, game), game, key=lambda game: game.size)
    return [(game, *key) for key, game in sample.items()]


SAMPLE = sample_of_concepts()


def answer_sets(text):
    control = clingo.Control(["--models=0"])
    control.add("base", [], text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        return sum(1 for _ in models)


def is_satisfiable(engine, path):
    if engine == "asp":
        return answer_sets(path.read_text()) > 0
    if engine == "sat":
        with Solver(bootstrap_with=CNF(from_file=str(path)).clauses) as solver:
            return solver.solve()
    model = cp_model.CpModel()
    assert model.proto.parse_text_format(path.read_text())
    return cp_model.CpSolver().solve(model) == cp_model.OPTIMAL


@pytest.mark.sampled
@pytest.mark.parametrize("engine", ["sat", "asp", "cpsat"])
@pytest.mark.parametrize("formulation", ["shape", "assign"])
def test_exported_models_stand_alone(tmp_path, engine, formulation):
    for game, stability, expected in NAMED:
        hdgmodel.export(game, tmp_path / "model", f"{engine}-{formulation}", stability)
        assert is_satisfiable(engine, tmp_path / "model") == (expected["count"] > 0)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["sat", "asp", "cpsat"])
def test_exported_models_stand_alone_under_every_concept(tmp_path, engine):
    for game, stability, moves, is_stable in SAMPLE:
        hdgmodel.export(game, tmp_path / "model", f"{engine}-shape", stability, moves=moves)
        assert is_satisfiable(engine, tmp_path / "model") == is_stable, (stability, moves)


@pytest.mark.slow
def test_proofs_are_verified_under_every_concept(tmp_path):
    hopeless = [(game, stability, moves) for game, stability, moves, is_stable in SAMPLE if not is_stable]
    assert {moves for *_, moves in hopeless} == {"any", "permissible", "feasible"}
    for game, stability, moves in hopeless:
        result = hdgmodel.solve(game, stability, proof=tmp_path, moves=moves)
        assert (result.status, result.proof["verified"]) == ("none", True), (stability, moves)


@pytest.mark.parametrize("solver", ["sat-shape", "sat-assign"])
def test_wcnf_has_the_fewest_deviators_as_its_optimum(tmp_path, solver):
    hdgmodel.export(named("each-copy-needs-its-own-vetoes"), tmp_path / "m.wcnf", solver, objective="deviators")
    with RC2(WCNF(from_file=str(tmp_path / "m.wcnf"))) as maxsat:
        assert maxsat.compute() and maxsat.cost == 3


def test_the_variable_map_decodes_a_model(tmp_path):
    hdgmodel.export(named("example-1"), path := tmp_path / "m.cnf", "sat-shape")
    with Solver(bootstrap_with=CNF(from_file=str(path)).clauses) as solver:
        assert solver.solve()
        true = set(solver.get_model())
    shapes = dict(re.findall(r"c shape (\d+): (.*)", path.read_text()))
    copies = re.findall(r"c var (\d+): copies\((\d+)\) >= 1", path.read_text())
    assert {shapes[row] for variable, row in copies if int(variable) in true} == {'{"red": 1}', '{"red": 1, "blue": 2}'}


@pytest.mark.parametrize("solver", ["asp-shape", "asp-assign"])
def test_stability_is_decided_by_the_program_not_by_the_facts(tmp_path, solver):
    hdgmodel.export(named("leaving-to-be-alone"), path := tmp_path / "m.lp", solver)
    unconstrained, removed = re.subn(r":- \w+\([_,]+\), not minimize\.", "", path.read_text())
    unconstrained = unconstrained.replace(":- not minimize, offering", ":- minimize, offering")  # the seat ladder
    assert (removed, answer_sets(path.read_text()), answer_sets(unconstrained)) == (1, 0, 2)


@pytest.mark.parametrize("solver", ["asp-shape", "asp-assign", "sat-shape", "cpsat-assign"])
def test_names_stay_text(tmp_path, solver):
    names = ['x"). :- #true. %*', "y\n:- #true.\n0\n", "#script (python)"]
    game = Game.from_dict({"agents": [{"name": name, "color": name, "preference": {"ranking": []}} for name in names]})
    hdgmodel.export(game, tmp_path / "model", solver)
    assert is_satisfiable(solver.partition("-")[0], tmp_path / "model")


@pytest.mark.sampled
@pytest.mark.parametrize("sat_solver", ["cadical195", "cadical153", "glucose42", "glucose4"])
def test_proofs_are_verified(tmp_path, sat_solver):
    for game in (named("leaving-to-be-alone"), named("trap-gadget"), family("uniform", 10, 4)):
        result = hdgmodel.solve(game, proof=tmp_path, sat_solver=sat_solver)
        assert (result.status, result.proof["verified"]) == ("none", True)


def test_a_damaged_proof_is_rejected(tmp_path):
    proof = hdgmodel.solve(family("uniform", 12, 1), solver="sat-assign", proof=tmp_path).proof
    formula, steps = Path(proof["formula"]).read_text(), Path(proof["proof"]).read_text().splitlines()
    assert refutes(formula, "\n".join(steps))
    for damaged in (steps[: len(steps) // 4], ["0"], ["-1 0", *steps], ["nonsense"]):
        assert not refutes(formula, "\n".join(damaged))


def test_a_stable_game_leaves_no_proof(tmp_path):
    assert hdgmodel.solve(named("example-1"), proof=tmp_path).proof is None
    assert not list(tmp_path.iterdir())
