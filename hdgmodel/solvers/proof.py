"""A certificate for "none": the CNF, a DRAT refutation, and the verdict of an independent checker."""

from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec
from multiprocessing.connection import wait
from time import monotonic
from typing import Any

from hdgmodel.errors import InputError, NotApplicable, WrongAnswer
from hdgmodel.formats.files import FilePath, make_folder, write_text
from hdgmodel.results import SolveResult

from .calls import INTERRUPTED, Call
from .child import OUT_OF_MEMORY, Child
from .job import GaveUp
from .race import TICK, TIME_LIMIT
from .registry import SOLVERS


def refutes(formula: str, proof: str) -> bool:
    """Whether the proof derives the empty clause from the DIMACS formula."""
    import dratify

    try:
        verdict = dratify.check_proof(dratify.parse_dimacs(formula), proof)
    except ValueError:
        return False
    return bool(verdict.ok and verdict.reached_empty)


def _verify_in_time(call: Call, formula: str, proof: str) -> bool:
    with closing(Child(lambda send: send("verdict", refutes(formula, proof)))) as child:
        while not wait([child.pipe], TICK):
            if monotonic() >= call.deadline:
                raise GaveUp(TIME_LIMIT)
            if call.watch:
                call.watch("checking the proof")
        kind, payload = child.receive()
    if kind != "verdict":
        raise payload
    return bool(payload)


def _certify(call: Call, place: FilePath, decided_by: str) -> dict[str, Any]:
    """Whatever stops the proof, the verdict stands."""
    record: dict[str, Any] = {"verified": False}
    try:
        folder = make_folder(place)
        prover = call.solver if "prove" in SOLVERS[call.solver].tasks else "sat"
        record["solver"], files = replace(call, solver=prover).file("prove")
        if files is None:
            raise WrongAnswer(f"{decided_by} says none, but {record['solver']} has a satisfying assignment")
        for key, name, text in zip(("formula", "proof"), ("formula.cnf", "proof.drat"), files):
            write_text(folder / name, text)
            record[key] = str(folder / name)
        if find_spec("dratify") is None:
            return record | {"reason": 'the checker is not installed; install hdgmodel with the extra "proof"'}
        if not _verify_in_time(call, *files):
            raise WrongAnswer(f"the checker rejects the proof in {folder}")
    except (GaveUp, NotApplicable, InputError) as ending:
        return record | {"reason": str(ending)}
    except MemoryError:
        return record | {"reason": OUT_OF_MEMORY}
    except KeyboardInterrupt:
        return record | {"reason": INTERRUPTED}
    return record | {"verified": True}


def solve_with_proof(call: Call, folder: FilePath) -> SolveResult:
    result = call.solve()
    if result.status != "none":
        return result
    return replace(result, proof=_certify(call, folder, result.solver), seconds=call.seconds)
