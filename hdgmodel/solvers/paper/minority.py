"""Two colors, one with q agents: guess the at most q groups that hold them; a flow places the majority.

1. Guess the head counts of the groups (`minority_groups`).
2. A flow places the majority, in the groups and in the *rest*: the coalitions of their own color.
3. Guess who of the minority sits in which group.
4. The sizes in the rest matter only as targets for the minority, so a coin-change table finds sizes that tempt none
   of them and keep the bounds (`minority_rest`).

The result is Boehmer and Elkind's; the method is our own.
"""

from collections import Counter, deque
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating, deal, seating_of
from hdgmodel.model.points import Array
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .asking import vectors_within
from .depth_first import walk
from .flow import fill_seats
from .minority_groups import COMMON, RARE, Guess, Guesser, Shapes, Sides
from .minority_rest import cut_into_sizes

FIRST_TABLE_CELLS = 2**17
TABLE_GROWTH = 8

Placed = list[dict[int, int]]  # For each shape of a guess, the agents in all its groups, by class.


class _Seated(NamedTuple):
    """The places of the first classes of the minority."""

    classes: int
    placed: Placed


class _Completion:
    """Steps 2 to 4, for one guess of all head counts."""

    def __init__(self, sides: Sides, shapes: Shapes, guess: Guess) -> None:
        self.sides = sides
        self.shapes = shapes
        self.guess = guess
        self.groups = list(guess.copies)
        self.content = [guess.content[shape] for shape in self.groups]
        self.seats = [(guess.copies[shape] * shapes.heads[shape]).tolist() for shape in self.groups]
        self.rest = int(guess.left[COMMON])
        self.rare_classes: list[int] = sides.classes[RARE].tolist()
        self.cuts: dict[bytes, Counter[int] | None] = {}

    def seating(self) -> Seating | None:
        # The flow treats the rest as a single last group.
        seats = [*(heads[COMMON] for heads in self.seats), self.rest]
        majority = self.flow(self.sides.classes[COMMON].tolist(), seats, [*self.content, self.guess.content_apart])
        if majority is None:
            return None
        for seated in walk(_Seated(0, [{} for _ in self.groups]), self.with_next_class):
            # Any way to seat the other classes is worth a try before all ways are.
            minority = self.with_all_classes(seated)
            if minority is not None and (sizes := self.sizes_of_rest(minority)) is not None:
                return self.dealt(minority, majority, sizes)
        return None

    def flow(self, classes: list[int], seats: list[int], content: list[Array]) -> Placed | None:
        allowed = ((index, at) for at, is_content in enumerate(content) for index in classes if is_content[index])
        return fill_seats(self.sides.agents, seats, allowed)

    def free_seats(self, seated: _Seated) -> list[int]:
        return [heads[RARE] - sum(members.values()) for heads, members in zip(self.seats, seated.placed)]

    def with_all_classes(self, seated: _Seated) -> Placed | None:
        others = self.flow(self.rare_classes[seated.classes :], self.free_seats(seated), self.content)
        return None if others is None else [first | second for first, second in zip(seated.placed, others)]

    def with_next_class(self, seated: _Seated) -> Iterator[_Seated]:
        """Step 3. It ends where the others cannot be seated, or those seated already leave no sizes for the rest."""
        if seated.classes == len(self.rare_classes):
            return
        if self.with_all_classes(seated) is None or self.sizes_of_rest(seated.placed) is None:
            return
        index = self.rare_classes[seated.classes]
        agents = self.sides.agents[index]
        caps = [free if content[index] else 0 for free, content in zip(self.free_seats(seated), self.content)]
        for counts in vectors_within(caps, agents, agents):
            placed = [members | {index: count} if count else members for members, count in zip(seated.placed, counts)]
            yield _Seated(seated.classes + 1, placed)

    def sizes_of_rest(self, minority: Placed) -> Counter[int] | None:
        """Step 4: sizes that keep the bounds and tempt none of these agents, if there are any."""
        min_size, max_size, _, _ = self.sides.game.limits
        is_harmless = np.arange(min(self.rest, max_size) + 1) >= min_size
        offers = self.shapes.offer_of_rest[: len(is_harmless)]
        for shape, members in zip(self.groups, minority):
            for index in members:
                is_harmless &= self.shapes.home[shape, index] <= offers[:, self.rare_classes.index(index)]
        key = np.packbits(is_harmless).tobytes()
        if key not in self.cuts:
            self.cuts[key] = cut_into_sizes(self.rest, is_harmless, self.guess.slots, self.guess.large_slots)
        return self.cuts[key]

    def dealt(self, minority: Placed, majority: Placed, sizes: Counter[int]) -> Seating:
        coalitions: list[Any] = []
        for shape, rare, common in zip(self.groups, minority, majority):
            seats = {side: count for side, count in enumerate(self.shapes.heads[shape].tolist()) if count}
            supplies = {RARE: deque(rare.items()), COMMON: deque(common.items())}
            coalitions += deal(seats, self.guess.copies[shape], supplies)
        rest = {COMMON: deque(majority[-1].items())}
        for size, copies in sizes.items():
            coalitions += deal({COMMON: size}, copies, rest)
        return seating_of(coalitions)


def _widths(sides: Sides) -> Iterator[int]:
    """Rising caps on the majority in a group. The last is no restriction; the others put off a large table."""
    most_rare, most_common = sides.totals.clip(max=sides.game.limits.max_size).tolist()
    width = max(1, FIRST_TABLE_CELLS // ((most_rare + 1) * len(sides.agents)))
    while width * TABLE_GROWTH < most_common:
        yield width
        width *= TABLE_GROWTH
    yield most_common


def solve(job: Job) -> Verdict:
    require_memory(64 * job.game.size, "the coin-change table")
    sides = Sides(job.game)
    job.built(minority=int(sides.totals[RARE]))
    for width in _widths(sides):
        shapes = Shapes(sides, width)
        guesser = Guesser(sides, shapes)
        for guesses, guess in enumerate(walk(guesser.root(), guesser.children)):
            if not guess.left[RARE] and (seating := _Completion(sides, shapes, guess).seating()):
                return seating
            if guesses % 256 == 0:
                job.progress(f"{guesses:,} guesses")
    return NO_OUTCOME


BACKEND = Decider(solve)
