"""The tasks of an encoding, on top of any engine's model."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Protocol

from hdgmodel.errors import NotApplicable, WrongAnswer
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.checker import find_deviations
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.model.palette import Palette, joined, palette_of
from hdgmodel.model.preference import Oracle
from hdgmodel.model.sizes import largest_size

from ..job import Job
from ..protocol import NO_OUTCOME, Backend, NoOutcome, Refutation, Verdict
from ..shapes.sizing import count_vectors
from .builder import Purpose
from .criteria import INSTEAD, Criteria, is_open_ended

PALETTES_ASKED_AT_ONCE = 3000
PALETTES_TO_EXPORT = 100_000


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
    for index, (color, _, _, entries) in enumerate(job.game.classes):
        agents = {entry.name: entry.agents for entry in entries}
        lines.append(f"class {index}: color {json.dumps(color)}, agents {json.dumps(agents)}")
    return lines


def first_solution(model: Model) -> Verdict:
    found: list[Seating] = []
    model.visit(lambda seating: bool(found.append(seating)))  # type: ignore[func-returns-value]
    return found[0] if found else NO_OUTCOME


def _settle(job: Job, least: int | None) -> NoOutcome | None:
    if (bound := job.to_beat if least is None else least) is None:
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


class _Knowledge:
    """The palettes that open-ended preferences have been asked about, and the refinement that adds to them."""

    def __init__(self, job: Job, complete: bool = False) -> None:
        game = self.game = job.game
        require_memory(400 * game.size * (game.limits.max_nontrivial + len(game.heads)), "the assignment", INSTEAD)
        self.job, self.largest = job, min(largest_size(game) + 1, game.size)
        self.vectors: dict[Palette, None] = {}
        self.is_complete = not any(map(is_open_ended, game.classes))
        if self.is_complete:
            return
        every = count_vectors(game, self.largest)
        if complete and every > PALETTES_TO_EXPORT:
            raise NotApplicable("these preferences are learned while solving, so there is no single model to write")
        has_oracle = any(isinstance(group.preference, Oracle) for group in game.classes)
        at_once = complete or (every <= PALETTES_ASKED_AT_ONCE and not has_oracle)
        self._spread([((color, 1),) for color in game.heads], every if at_once else 0)

    def criteria(self, optimizing: bool = False) -> Criteria:
        return Criteria(self.job, dict.fromkeys(palette_of(dict(vector)) for vector in self.vectors), optimizing)

    def _neighbors(self, vector: Palette) -> Iterator[Palette]:
        heads = dict(vector)
        for color, total in self.game.heads.items():
            if heads.get(color, 0) < total and sum(heads.values()) < self.largest:
                yield tuple(sorted(joined(heads, color).items()))
        for color in heads if sum(heads.values()) > 1 else ():
            yield tuple((name, count - (name == color)) for name, count in vector if (name, count) != (color, 1))

    def _spread(self, seeds: list[Palette], wanted: int) -> None:
        """Learns the seeds and their neighbors, and goes on outwards until `wanted` head counts are known."""
        queue, seen = list(seeds), set(seeds)
        self.vectors |= dict.fromkeys(seeds)
        for position, vector in enumerate(queue):
            if position >= len(seeds) and len(self.vectors) >= wanted:
                return
            for neighbor in self._neighbors(vector):
                if neighbor not in seen:
                    seen.add(neighbor)
                    queue.append(neighbor)
                    self.vectors[neighbor] = None
        self.is_complete = True

    def deviators(self, seating: Seating) -> int:
        moves = find_deviations(self.job.question, outcome_of(self.game, seating))
        return sum(move.agents for move in moves if self.game.class_of[move.name] not in self.job.excused)

    def refutes(self, seating: Seating) -> bool:
        return not self.is_complete and self.deviators(seating) > 0

    def refine(self, seating: Seating) -> None:
        """After this the model judges the seating exactly. Growing by half each time keeps the rounds few."""
        before = len(self.vectors)
        shapes = [tuple(sorted(self.game.heads_of(members).items())) for members, _ in seating]
        self._spread(list(dict.fromkeys(shapes)), before * 3 // 2 + 1)
        self.job.progress(f"refining: {len(self.vectors):,} head counts ranked")


@dataclass(frozen=True)
class AssignBackend(Backend):
    build: Callable[[Job, Criteria, Purpose], Model]

    def solve(self, job: Job) -> Verdict:
        knowledge = _Knowledge(job)
        while True:
            verdict = first_solution(self.build(job, knowledge.criteria(), Purpose.DECIDE))
            if verdict is NO_OUTCOME or not knowledge.refutes(verdict):
                return verdict
            knowledge.refine(verdict)

    def enumerate_outcomes(self, job: Job) -> None:
        knowledge = _Knowledge(job)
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
        knowledge = _Knowledge(job)
        candidates: list[Seating] = []

        def receive(seating: Seating) -> None:
            candidates.append(seating)
            job.found(seating)

        while True:
            least = self.build(job, knowledge.criteria(optimizing=True), Purpose.OPTIMIZE).minimize(receive)
            if least is None or (fewest := min(map(knowledge.deviators, candidates))) <= least:
                return _settle(job, least)
            if knowledge.is_complete:
                raise WrongAnswer(f"the model counts {least} deviators where the checker counts {fewest}")
            job.lower_bound(least)
            job = replace(job, to_beat=min(fewest, job.to_beat or fewest))
            knowledge.refine(candidates[-1])

    def export(self, job: Job) -> str:
        optimizing = job.question.objective is not None
        criteria = _Knowledge(job, complete=True).criteria(optimizing)
        model = self.build(job, criteria, Purpose.OPTIMIZE if optimizing else Purpose.PUBLISH)
        return model.text(class_legend(job))

    def prove(self, job: Job) -> Refutation | None:
        return self.build(job, _Knowledge(job, complete=True).criteria(), Purpose.PUBLISH).prove(class_legend(job))
