"""Writing a certificate after a verdict, and verifying a file."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any

from hdgmodel.errors import InputError, Interrupted, NotApplicable, WrongAnswer
from hdgmodel.formats.fields import at
from hdgmodel.formats.files import FilePath, read_bytes
from hdgmodel.formats.games.game_reader import read_bounds
from hdgmodel.formats.outputs import CERTIFICATE, require_replaceable, write_text
from hdgmodel.machine.memory import SETTING, require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.question import Question
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.results.answers import OptimizeResult, SolveResult, VerifyResult, asked
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.race import FOREVER
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.support import Task
from hdgmodel.text import plural
from hdgmodel.verifier.checking import check_outline, check_steps
from hdgmodel.verifier.kinds import table_bytes
from hdgmodel.verifier.steps import Rejected, Step, read_certificate

from .checking import Watch, verdict_by
from .stops import noting_a_stop

CERTIFIER = "search"


def _write_certificates(call: Call, path: FilePath, claims: Iterable[int], decided_by: str) -> dict[str, Any]:
    """Certifies each lower bound on the deviators in turn. The file keeps the last one that was finished."""
    record: dict[str, Any] = {"written": False}
    # Constraints only remove partitions, so what is proved without them holds with them.
    job = replace(call.job, question=replace(call.question, game=call.job.game.unconstrained(), objective=None))
    with noting_a_stop(record):
        if not SOLVERS[CERTIFIER].can(Task.CERTIFY, job.question):
            raise NotApplicable(
                f"certificates are for nash and individual stability, not {job.question.stability}; "
                "solve --proof takes every concept"
            )
        for deviators in claims:
            certifying = replace(call, job=replace(job, to_certify=deviators), solver=CERTIFIER)
            text = certifying.race(Task.CERTIFY).finish().product
            if not isinstance(text, str):  # The claim is false for the game without its constraints.
                if call.job.game.constraints:
                    raise NotApplicable(
                        "the answer rests on the constraints, which a certificate cannot use; solve --proof can"
                    )
                raise WrongAnswer(f"{decided_by} claims {plural(deviators, 'deviator')}, but {CERTIFIER} gets fewer")
            write_text(path, text, CERTIFICATE)
            record.update(written=True, file=str(path), deviators=deviators, bytes=len(text))
    return record


def certify_none(call: Call, result: SolveResult, path: FilePath) -> SolveResult:
    if result.status != "none":
        return result
    return replace(result, certificate=_write_certificates(call, path, [1], result.solver), seconds=call.seconds)


def optimize_with_certificate(call: Call, path: FilePath) -> OptimizeResult:
    """Under a time limit, half is kept for the certificate, and it is written for one bound after the other."""
    require_replaceable(path, CERTIFICATE)
    now = monotonic()
    result = replace(call, deadline=now + (call.deadline - now) / 2).optimize()
    bound = 1 if result.status == "none" else int(result.bound or 0)
    if result.stopped_by == Interrupted.cause:
        record: dict[str, Any] = {"written": False, "reason": str(Interrupted())}
    elif result.status != "none" and not call.question.counts_deviators:
        record = {"written": False, "reason": "a certificate bounds the deviators, not a cost or an expression"}
    elif not bound:
        record = {"written": False, "reason": "the lower bound is 0, which needs no proof"}
    else:
        # If time or the constraints can keep the bound from being certified, the smaller ones come first.
        will_succeed = call.deadline == FOREVER and not call.job.game.constraints
        first_claim = bound if will_succeed else 1
        record = _write_certificates(call, path, range(first_claim, bound + 1), result.solver)
    return replace(result, certificate=record, seconds=call.seconds)


def _other_question(header: dict[str, Any], question: Question) -> str:
    """A likely cause of a rejection, if the header names one."""
    notes = []
    if (header.get("stability"), header.get("moves")) != (question.stability, question.moves.value):
        notes.append("it was written for another concept or kind of moves")
    try:
        bounds = read_bounds(header.get("bounds"))
    except InputError:
        bounds = question.game.bounds
    if bounds != question.game.bounds:
        flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in bounds.to_dict().items())
        notes.append(f"it was written for {'the bounds ' + flags if flags else 'a game without bounds'}")
    return "".join(f"; {note}" for note in notes)


def _verdict(question: Question, data: bytes, watch: Watch) -> dict[str, Any]:
    def steps(activity: str) -> Iterator[tuple[int, Step]]:
        """They are read anew each time, since as objects they take many times the memory of the file."""
        for line, step in read_certificate(data)[1]:
            if watch and line % 64 == 0:
                watch(f"{activity} line {line:,}")
            yield line, step

    header, _ = read_certificate(data)
    try:
        check_outline(question, steps("reading"))
        if fitting_sizes(question.game):
            require_memory(table_bytes(question), "the verifier's table", f"{SETTING} sets that amount")
        if watch:
            watch("listing the kinds of coalition")
        check_steps(question, header["deviators"], steps("checking"))
    except Rejected as fault:
        return {"status": "rejected", "reason": f"{fault}{_other_question(header, question)}"}
    return {"status": "verified", "deviators": header["deviators"]}


def verify_bytes(
    game: Game,
    data: bytes,
    stability: str | None,
    moves: str | None,
    watch: Watch = None,
    deadline: float | None = None,
) -> VerifyResult:
    began = monotonic()
    header, _ = read_certificate(data)
    with at("line 1"):
        written_for = Question.of(game, header.get("stability"), header.get("moves"))
    question = Question.of(game, stability or written_for.stability, moves or written_for.moves.value)
    unconstrained = replace(question, game=game.unconstrained())
    verdict = verdict_by(deadline, partial(_verdict, unconstrained, data), watch)
    return VerifyResult(**asked(question), **verdict, seconds=round(monotonic() - began, 4))


def verify_file(
    game: Game, path: FilePath, stability: str | None, moves: str | None, watch: Watch, deadline: float | None = None
) -> VerifyResult:
    # A wrong argument is no fault of the file, so it is found first.
    Question.of(game, "nash" if stability is None else stability, "any" if moves is None else moves)
    with at(path):
        return verify_bytes(game, read_bytes(path), stability, moves, watch, deadline)
