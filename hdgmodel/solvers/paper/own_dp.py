"""Theorem 13: in an own-color game, guess the sizes of the coalitions of two or more, and fill them color by color."""

from collections.abc import Iterator
from itertools import takewhile
from math import comb, prod

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.points import Array
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .asking import Vector
from .depth_first import walk
from .own_arcs import ColorStep, Spreads
from .own_color import own_color_obstacle

# The spreads of a batch of guesses.
FIRST_BATCH = 2**10
LARGEST_BATCH = 2**20

Record = tuple[int, Vector]
"""How many colors are seated, and the seats that are still free: those for lone agents, and in each coalition."""


def guesses_of_sizes(game: Game) -> Iterator[Vector]:
    """Yields all falling lists of sizes for the coalitions of two or more that keep the bounds."""
    agents = game.size
    min_size, max_size, max_coalitions, max_nontrivial = game.limits

    def longer(sizes: Vector) -> Iterator[Vector]:
        if len(sizes) == max_nontrivial:
            return
        left = agents - sum(sizes)
        most_lone = max_coalitions - max_nontrivial if min_size == 1 else 0

        def can_seat_all(size: int) -> bool:
            return (max_nontrivial - len(sizes)) * size + most_lone >= left

        largest = min(sizes[-1] if sizes else max_size, left)
        for size in takewhile(can_seat_all, range(largest, max(2, min_size) - 1, -1)):
            yield (*sizes, size)

    no_sizes: Vector = ()
    for sizes in walk(no_sizes, longer):
        lone = agents - sum(sizes)
        if len(sizes) + lone <= max_coalitions and (not lone or min_size == 1 <= max_size):
            yield sizes


def _batches(game: Game) -> Iterator[list[Vector]]:
    """Bundles the guesses. A batch is about as much work as all before it, so that an early outcome is found early."""
    most_heads = max(game.heads.values())
    batch: list[Vector] = []
    work = done = 0
    for sizes in guesses_of_sizes(game):
        lone = game.size - sum(sizes)
        by_seats = (lone + 1) * prod(size + 1 for size in sizes[1:])
        by_heads = comb(most_heads + len(sizes), len(sizes))
        spreads = min(by_seats, by_heads)
        if batch and work + spreads > min(FIRST_BATCH + done, LARGEST_BATCH):
            yield batch
            done += work
            batch, work = [], 0
        batch.append(sizes)
        work += spreads
    if batch:
        yield batch


def _arcs_of_colors(steps: list[ColorStep], seats: Array) -> Iterator[tuple[Array, list[Array]]]:
    """Yields the seats of each guess that may have a path, with each color's arcs by arc and group."""
    guesses = np.arange(seats.shape[1])  # Those that are still open.
    least = np.zeros_like(seats)  # The seats that the colors so far take at least,
    most = np.zeros_like(seats)  # and at most.
    later = sum(step.total for step in steps)
    found: list[Spreads] = []
    stored = 0
    for step in steps:
        # A color takes the seats that the others cannot fill, and none that they need.
        later -= step.total
        open_seats = seats[:, guesses]
        low = np.maximum(open_seats - most[:, guesses] - later, 0)
        high = np.minimum(open_seats - least[:, guesses], step.total)

        # Coalitions of one size can be swapped, so let them be sorted by their heads of the first color.
        is_twin = np.zeros(open_seats.shape, bool)
        if not found:
            is_twin[2:] = open_seats[2:] == open_seats[1:-1]

        arcs = step.arcs(open_seats, low, high, is_twin, stored)
        if not len(arcs.guess):
            return
        stored += arcs.heads.nbytes
        found.append(Spreads(guesses[arcs.guess], arcs.heads))
        guesses, starts = np.unique(found[-1].guess, return_index=True)
        least[:, guesses] += np.minimum.reduceat(arcs.heads, starts, axis=1)
        most[:, guesses] += np.maximum.reduceat(arcs.heads, starts, axis=1)

    for guess in guesses:
        spans = [slice(*arcs.guess.searchsorted([guess, guess + 1])) for arcs in found]
        yield seats[:, guess], [arcs.heads[:, span].T for arcs, span in zip(found, spans)]


def find_path(seats: Array, arcs: list[Array]) -> list[Array] | None:
    """The dynamic program. Returns an arc of each color, which together lead from the empty record to the full one."""
    fewest = np.array([heads.min(axis=0) for heads in arcs])
    most = np.array([heads.max(axis=0) for heads in arcs])
    fewest_later = fewest.sum(axis=0) - fewest.cumsum(axis=0)
    most_later = most.sum(axis=0) - most.cumsum(axis=0)
    came_from: dict[Record, Record] = {}

    def next_records(record: Record) -> Iterator[Record]:
        color, free = record
        rests = free - arcs[color]
        can_be_filled = ((fewest_later[color] <= rests) & (rests <= most_later[color])).all(axis=1)
        for rest in rests[can_be_filled].tolist():
            following = (color + 1, tuple(rest))
            if following not in came_from:
                came_from[following] = record
                yield following

    empty: Record = (0, tuple(seats.tolist()))
    for visited, record in enumerate(walk(empty, next_records), 1):
        if visited % 4096 == 0:
            require_memory(visited * (250 + 40 * len(seats)), "the table of records", "set max_nontrivial")
        if record[0] == len(arcs):
            path = []
            while record != empty:
                path.append(np.subtract(came_from[record][1], record[1]))
                record = came_from[record]
            return path[::-1]
    return None


def _seating(steps: list[ColorStep], seats: Array, path: list[Array]) -> Seating:
    groups: list[dict[int, int]] = [{} for _ in seats]
    for step, heads in zip(steps, path):
        for group, members in zip(groups, step.members(seats, heads)):
            group |= members
    alone = [({index: 1}, count) for index, count in groups[0].items()]
    return seating_of([*((group, 1) for group in groups[1:] if group), *alone])


def solve(job: Job) -> Verdict:
    game = job.game
    if obstacle := own_color_obstacle(game):
        raise NotApplicable(f"it needs an own-color game, and {obstacle[1]}")
    depth = game.limits.max_nontrivial
    require_memory(4 * depth * depth, "the branching", "set max_nontrivial")
    job.built(colors=len(game.heads))

    # The rarest color has the fewest spreads, so it is the cheapest to rule guesses out.
    classes_of: dict[str, list[int]] = {color: [] for color in game.heads}
    for index, group in enumerate(game.classes):
        classes_of[group.color].append(index)
    steps = sorted((ColorStep(game, *item) for item in classes_of.items()), key=lambda step: step.total)

    guessed = 0
    for batch in _batches(game):
        width = max(1, *map(len, batch))
        padded = [(game.size - sum(sizes), *sizes, *[0] * (width - len(sizes))) for sizes in batch]
        for seats, arcs in _arcs_of_colors(steps, np.array(padded, np.int64).T):
            if path := find_path(seats, arcs):
                return _seating(steps, seats, path)
        guessed += len(batch)
        job.progress(f"{guessed:,} guesses of sizes")
    return NO_OUTCOME


BACKEND = Decider(solve)
