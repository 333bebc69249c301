"""A DRAT proof of "none": the CNF, its refutation, and the verdict of an independent checker."""

from contextlib import closing, suppress
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hdgmodel.errors import NotApplicable, WrongAnswer
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.outputs import DRAT_PROOF, FORMULA, make_folder, require_replaceable, write_text
from hdgmodel.machine.child import Child
from hdgmodel.results.answers import SolveResult
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.protocol import Refutation
from hdgmodel.solvers.support import Task

from .stops import noting_a_stop

NO_CHECKER = 'the checker is not installed; install hdgmodel with the extra "proof"'
FILES = {"formula": ("formula.cnf", FORMULA), "proof": ("proof.drat", DRAT_PROOF)}


def require_room_for_proof(folder: FilePath) -> None:
    for name, kind in FILES.values():
        require_replaceable(Path(folder, name), kind)


def refutes(formula: str, proof: str) -> bool:
    """Whether the proof derives the empty clause from the DIMACS formula."""
    import dratify

    with suppress(ImportError):
        import cdclkit_native

        dratify.register_native(cdclkit_native)  # The same checker in Rust.
    try:
        verdict = dratify.check_proof(dratify.parse_dimacs(formula), proof)
    except ValueError:
        return False
    return bool(verdict.ok and verdict.reached_empty)


def _refutes_in_time(call: Call, formula: str, proof: str) -> bool:
    def show_progress() -> None:
        if call.watch:
            call.watch("checking the proof")

    child: Child[bool] = Child(lambda send: send(refutes(formula, proof)))
    with closing(child):
        return child.wait_for_message(call.deadline, show_progress)


def _write_and_verify(call: Call, place: FilePath, decided_by: str, record: dict[str, Any]) -> None:
    folder = make_folder(place)
    prover = call.solver if SOLVERS[call.solver].can(Task.PROVE, call.question) else "sat"
    findings = replace(call, solver=prover).race(Task.PROVE).finish()
    record["solver"] = findings.solver
    refutation = findings.product
    if not isinstance(refutation, Refutation):
        raise WrongAnswer(f"{decided_by} says none, but {findings.solver} has a satisfying assignment")
    for key, (name, kind) in FILES.items():
        write_text(folder / name, getattr(refutation, key), kind)
        record[key] = str(folder / name)
    if find_spec("dratify") is None:
        raise NotApplicable(NO_CHECKER)
    if not _refutes_in_time(call, refutation.formula, refutation.proof):
        raise WrongAnswer(f"the checker rejects the proof in {folder}")


def prove_none(call: Call, result: SolveResult, folder: FilePath) -> SolveResult:
    if result.status != "none":
        return result
    record: dict[str, Any] = {"verified": False}
    with noting_a_stop(record):
        _write_and_verify(call, folder, result.solver, record)
        record["verified"] = True
    return replace(result, proof=record, seconds=call.seconds)
