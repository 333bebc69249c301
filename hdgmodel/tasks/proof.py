"""A DRAT proof of "none": the CNF, its refutation, and the verdict of an independent checker."""

from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec
from time import monotonic
from typing import Any

from hdgmodel.errors import GaveUp, InputError, Interrupted, NotApplicable, OutOfMemory, TimeIsUp, WrongAnswer
from hdgmodel.formats.files import FilePath, make_folder, write_text
from hdgmodel.results import SolveResult
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.child import Child, End
from hdgmodel.runtime.race import TICK
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.runtime.support import Task


def refutes(formula: str, proof: str) -> bool:
    """Whether the proof derives the empty clause from the DIMACS formula."""
    import dratify

    try:
        verdict = dratify.check_proof(dratify.parse_dimacs(formula), proof)
    except ValueError:
        return False
    return bool(verdict.ok and verdict.reached_empty)


def _refutes_in_time(call: Call, formula: str, proof: str) -> bool:
    child: Child[bool] = Child(lambda send: send(refutes(formula, proof)))
    with closing(child):
        while not child.pipe.poll(TICK):
            if monotonic() >= call.deadline:
                raise TimeIsUp
            if call.watch:
                call.watch("checking the proof")
        verdict = child.receive()
    if isinstance(verdict, End):
        raise verdict.error or GaveUp("the checker gave no verdict")
    return verdict


def _write_and_verify(call: Call, place: FilePath, decided_by: str, record: dict[str, Any]) -> None:
    folder = make_folder(place)
    prover = call.solver if SOLVERS[call.solver].can(Task.PROVE, call.question) else "sat"
    findings = replace(call, solver=prover).race(Task.PROVE).finish()
    record["solver"] = findings.solver
    refutation = findings.proved.refutation if findings.proved else None
    if refutation is None:
        raise WrongAnswer(f"{decided_by} says none, but {findings.solver} has a satisfying assignment")
    for key, name, text in (("formula", "formula.cnf", refutation.formula), ("proof", "proof.drat", refutation.proof)):
        write_text(folder / name, text)
        record[key] = str(folder / name)
    if find_spec("dratify") is None:
        raise NotApplicable('the checker is not installed; install hdgmodel with the extra "proof"')
    if not _refutes_in_time(call, refutation.formula, refutation.proof):
        raise WrongAnswer(f"the checker rejects the proof in {folder}")


def _proof_record(call: Call, place: FilePath, decided_by: str) -> dict[str, Any]:
    """Whatever stops the proof, the verdict stands."""
    record: dict[str, Any] = {"verified": False}
    try:
        _write_and_verify(call, place, decided_by, record)
        return record | {"verified": True}
    except (NotApplicable, InputError) as error:
        return record | {"reason": str(error)}
    except GaveUp as error:
        stop = error
    except MemoryError:
        stop = OutOfMemory("out of memory")
    except KeyboardInterrupt:
        stop = Interrupted()
    return record | {"reason": str(stop), "stopped_by": stop.cause}


def solve_with_proof(call: Call, folder: FilePath) -> SolveResult:
    result = call.solve()
    if result.status != "none":
        return result
    return replace(result, proof=_proof_record(call, folder, result.solver), seconds=call.seconds)
