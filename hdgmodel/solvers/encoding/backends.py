"""The tasks of an encoding, on top of any engine's model."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from hdgmodel.errors import NotApplicable, WrongAnswer
from hdgmodel.model.moves import Moves
from hdgmodel.model.outcome import Seating

from ..job import Job
from ..protocol import NO_OUTCOME, Backend, NoOutcome, Refutation, Verdict
from .builder import Purpose
from .criteria import Criteria
from .knowledge import Knowledge


class Model(Protocol):
    def visit(self, receive: Callable[[Seating], bool]) -> None:
        """Hands over solutions for as long as `receive` asks for more, or until there is provably no other."""

    def minimize(self, receive: Callable[[Seating], None]) -> int | None:
        """Hands over ever better solutions; returns the least cost below `job.to_beat`, or None if none is."""

    def text(self, comments: list[str]) -> str: ...

    def prove(self, comments: list[str]) -> Refutation | None:
        """Only an engine that logs its reasoning has this."""
        raise NotApplicable("this engine writes no proofs; sat does")


def class_legend(job: Job) -> list[str]:
    """Names go through JSON, so that they stay text in any file."""
    lines = [f"hedonic diversity game, {job.question.stability} stability"]
    if job.question.moves is not Moves.ANY:
        lines[0] += f", {job.question.moves.value} moves"
    for index, group in enumerate(job.game.classes):
        agents = {entry.name: entry.agents for entry in group.entries}
        lines.append(f"class {index}: color {json.dumps(group.color)}, agents {json.dumps(agents)}")
    return lines


def first_solution(model: Model) -> Verdict:
    found: list[Seating] = []

    def keep_and_stop(seating: Seating) -> bool:
        found.append(seating)
        return False

    model.visit(keep_and_stop)
    return found[0] if found else NO_OUTCOME


def _settle(job: Job, least: int | None) -> NoOutcome | None:
    bound = job.to_beat if least is None else least
    if bound is None:
        return NO_OUTCOME
    job.lower_bound(bound)
    return None


@dataclass(frozen=True)
class ShapeBackend(Backend):
    build: Callable[[Job, Purpose], Model]

    def solve(self, job: Job) -> Verdict:
        return first_solution(self.build(job, Purpose.DECIDE))

    def enumerate_outcomes(self, job: Job) -> None:
        def receive(seating: Seating) -> bool:
            job.found(seating)
            return True

        self.build(job, Purpose.ENUMERATE).visit(receive)

    def optimize(self, job: Job) -> NoOutcome | None:
        return _settle(job, self.build(job, Purpose.OPTIMIZE).minimize(job.found))

    def export(self, job: Job) -> str:
        optimizing = job.question.objective is not None
        model = self.build(job, Purpose.OPTIMIZE if optimizing else Purpose.PUBLISH)
        return model.text(class_legend(job))

    def prove(self, job: Job) -> Refutation | None:
        return self.build(job, Purpose.PUBLISH).prove(class_legend(job))


@dataclass(frozen=True)
class AssignBackend(Backend):
    build: Callable[[Job, Criteria, Purpose], Model]

    def solve(self, job: Job) -> Verdict:
        knowledge = Knowledge(job)
        while True:
            verdict = first_solution(self.build(job, knowledge.criteria(), Purpose.DECIDE))
            if verdict is NO_OUTCOME or not knowledge.refutes(verdict):
                return verdict
            knowledge.refine(verdict)

    def enumerate_outcomes(self, job: Job) -> None:
        knowledge = Knowledge(job)
        seen: set[Seating] = set()  # Some symmetry survives, and a refinement starts over.
        refuted: list[Seating] = []

        def receive(seating: Seating) -> bool:
            if seating not in seen and knowledge.refutes(seating):
                refuted.append(seating)
            elif seating not in seen:
                seen.add(seating)
                job.found(seating)
            return not refuted

        while True:
            self.build(job, knowledge.criteria(), Purpose.ENUMERATE).visit(receive)
            if not refuted:
                return
            knowledge.refine(refuted.pop())

    def optimize(self, job: Job) -> NoOutcome | None:
        knowledge = Knowledge(job)
        candidates: list[Seating] = []

        def receive(seating: Seating) -> None:
            candidates.append(seating)
            job.found(seating)

        while True:
            least = self.build(job, knowledge.criteria(optimizing=True), Purpose.OPTIMIZE).minimize(receive)
            if least is None:
                return _settle(job, least)
            fewest = min(map(knowledge.deviators, candidates))
            if fewest <= least:
                return _settle(job, least)
            if knowledge.is_complete:
                raise WrongAnswer(f"the model counts {least} deviators where the checker counts {fewest}")
            job.lower_bound(least)
            job = replace(job, to_beat=min(fewest, job.to_beat or fewest))
            knowledge.refine(candidates[-1])

    def export(self, job: Job) -> str:
        optimizing = job.question.objective is not None
        criteria = Knowledge(job, complete=True).criteria(optimizing)
        model = self.build(job, criteria, Purpose.OPTIMIZE if optimizing else Purpose.PUBLISH)
        return model.text(class_legend(job))

    def prove(self, job: Job) -> Refutation | None:
        return self.build(job, Knowledge(job, complete=True).criteria(), Purpose.PUBLISH).prove(class_legend(job))
