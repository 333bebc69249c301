"""Lazy refinement keeps what is known so far of the orders that have to be learned palette by palette."""

from collections.abc import Iterator
from typing import Annotated

from hdgmodel.errors import NotApplicable
from hdgmodel.lowering import Lowered
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.checker import find_deviations
from hdgmodel.model.concepts import Envy, Swap
from hdgmodel.model.objectives import may_cost_below_zero
from hdgmodel.model.oracle import Oracle
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.model.palette import Palette, joined, palette_of
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.sizing import count_vectors

from .criteria import REMEDY, Criteria, is_open_ended

PALETTES_ASKED_AT_ONCE: Annotated[int, Lowered(0)] = 3000
PALETTES_TO_EXPORT = 100_000


def _one_fewer(vector: Palette) -> Iterator[Palette]:
    """Yields the head counts that remain when one agent leaves. A lone agent leaves none."""
    heads = dict(vector)
    if sum(heads.values()) > 1:
        for color in heads:
            fewer = {**heads, color: heads[color] - 1}
            yield tuple((name, count) for name, count in fewer.items() if count)


class Knowledge:
    """Knowledge holds the palettes that open-ended preferences are asked about, and adds to them by refinement.

    Attributes:
        largest: The largest size that is judged: one above the largest coalition, but at most all agents.
        vectors: The known head counts, as an ordered set. Unlike palettes, they need not be in lowest terms.
        is_complete: Whether nothing is left to learn, so that a model judges every outcome exactly.
    """

    def __init__(self, job: Job, complete: bool = False) -> None:
        """Starts with coalitions of one and two, or with all head counts if that is cheap or the job needs it.

        Args:
            job: The job whose preferences are learned.
            complete: Whether to learn everything at once, as an export or a proof needs.

        Raises:
            NotApplicable: All palettes are needed, and they are too many.
        """
        game = self.game = job.game
        require_memory(400 * game.size * (game.limits.max_nontrivial + len(game.heads)), "the assignment", REMEDY)
        self.job = job
        self.largest = min(largest_size(game) + 1, game.size)
        self.vectors: dict[Palette, None] = {}
        self.is_complete = not any(map(is_open_ended, game.classes))
        if self.is_complete:
            return
        every = count_vectors(game, self.largest)
        if complete and every > PALETTES_TO_EXPORT:
            raise NotApplicable(
                "these preferences have too many palettes to rank beforehand. They are learned while solving (lazy "
                "refinement), so there is no single model to hand out; a smaller max_size leaves fewer"
            )
        has_oracle = Oracle in game.preference_kinds
        # No cost is known to be less than that of a palette that a key function has not been asked about.
        # An expression may also want a cost to be high, so a lower bound for it will not do.
        needs_all = job.question.reads_costs and (
            may_cost_below_zero(game) or any(e.reads_costs for e in job.question.expressions)
        )
        if needs_all and every > PALETTES_TO_EXPORT:
            raise NotApplicable("the costs in this question need every palette, and they are too many")
        at_once = complete or needs_all or (every <= PALETTES_ASKED_AT_ONCE and not has_oracle)
        self._spread([((color, 1),) for color in game.heads], every + 1 if at_once else 0)

    def criteria(self) -> Criteria:
        """Returns the preferences as tests, as far as they are known now."""
        return Criteria(self.job, dict.fromkeys(palette_of(dict(vector)) for vector in self.vectors))

    def _neighbors(self, vector: Palette) -> Iterator[Palette]:
        """Yields the head counts with one agent more or fewer, within the game's agents and `largest`."""
        heads = dict(vector)
        for color, total in self.game.heads.items():
            if heads.get(color, 0) < total and sum(heads.values()) < self.largest:
                yield tuple(sorted(joined(heads, color).items()))
        yield from _one_fewer(vector)

    def _spread(self, seeds: list[Palette], wanted: int) -> None:
        """Learns the seeds and their neighbors, and goes on outwards until `wanted` head counts are known."""
        queue = list(seeds)
        seen = set(seeds)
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

    def refutes(self, seating: Seating) -> bool:
        """Tells whether the checker finds an unexcused deviator in a solution of the model.

        Once the knowledge is complete, it trusts the model and returns False without checking.
        """
        if self.is_complete:
            return False
        moves = find_deviations(self.job.question, outcome_of(self.game, seating))
        return any(self.game.class_of[move.name] not in self.job.excused for move in moves)

    def refine(self, seating: Seating) -> None:
        """Learns enough for the next model to judge the seating exactly. Growing by half each time keeps rounds few."""
        before = len(self.vectors)
        shapes = [tuple(sorted(self.game.heads_of(members).items())) for members, _ in seating]
        if self.job.question.asks_for(Swap, Envy):
            # Taking someone's place is joining what that agent leaves behind.
            shapes += [fewer for shape in shapes for fewer in _one_fewer(shape)]
        self._spread(list(dict.fromkeys(shapes)), before * 3 // 2 + 1)
        self.job.progress(f"refining: {len(self.vectors):,} head counts ranked")
