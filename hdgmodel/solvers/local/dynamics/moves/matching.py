"""A maximum matching of agents to seats where no offer tempts them. It knows nothing of vetoes."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.machine.words import count_bits, lowest_bit
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.state import Seats
from .state import EMPTY, WORD, Cache, Matching

ZERO = np.uint64(0)
ONE = np.uint64(1)
UNREACHED = -1
WORK_PER_SHAPE = 60


@inlined
def _find_content(cache: Cache, matching: Matching, shapes: int, color: int, start: int, stop: int) -> None:
    """Fills `matching.content` for one color, whose agents are those from `start` up to `stop`."""
    # Find each agent's two best offers. Being alone is always on offer, and a third copy of a shape adds nothing.
    best = matching.best_offer[start:stop]
    second = matching.second_offer[start:stop]
    alone = cache.offer[EMPTY, start:stop]
    for agent in range(len(best)):
        best[agent] = second[agent] = alone[agent]
    for shape in range(shapes):
        slot = matching.slots[shape]
        offer = cache.offer[slot, start:stop]
        for _ in range(min(2, cache.copies[slot])):
            for agent in range(len(best)):
                second[agent] = min(second[agent], max(best[agent], offer[agent]))
                best[agent] = min(best[agent], offer[agent])

    # An agent is content in a shape if no other coalition offers more. One word holds 64 agents.
    for shape in range(shapes):
        slot = matching.slots[shape]
        has_seats = cache.copies[slot] > 0 and cache.heads[slot, color] > 0
        for word in range(len(matching.free)):
            low = start + word * WORD
            high = min(stop, low + WORD) if has_seats else low
            stay = cache.stay[slot, low:high]
            offer = cache.offer[slot, low:high]
            best = matching.best_offer[low:high]
            second = matching.second_offer[low:high]
            content = ZERO
            for agent in range(len(stay)):
                # Nobody is tempted by the offer of their own coalition.
                is_own = offer[agent] == best[agent]
                stays = (stay[agent] <= best[agent]) | (is_own & (stay[agent] <= second[agent]))
                content |= np.uint64(stays) << np.uint64(agent)
            matching.content[shape, word] = content


@inlined
def _keep_seated(cache: Cache, matching: Matching, shapes: int, color: int) -> None:
    """Starts from the matching before the step, without those who have lost their seat or are no longer content."""
    for word in range(len(matching.free)):
        matching.free[word] = ~ZERO
    for shape in range(shapes):
        slot = matching.slots[shape]
        vacancies = cache.copies[slot] * cache.heads[slot, color]
        for word in range(len(matching.free)):
            kept = matching.seated[color, slot, word] & matching.content[shape, word]
            vacancies -= count_bits(kept)
            while vacancies < 0:
                kept &= kept - ONE  # The shape has lost seats, so its lowest agent has to go.
                vacancies += 1
            matching.trial[color, shape, word] = kept
            matching.free[word] &= ~kept
        matching.vacancies[shape] = vacancies
        matching.reached_from[shape] = UNREACHED


@inlined
def _pass_one(wanted: Array, giver: Array, taker: Array) -> bool:
    """Moves the lowest wanted agent from the set `giver` to the set `taker`. False if the giver has none."""
    for word in range(len(wanted)):
        common = wanted[word] & giver[word]
        if common:
            lowest = common & (~common + ONE)
            giver[word] ^= lowest
            taker[word] |= lowest
            return True
    return False


@inlined
def _fill_a_seat(matching: Matching, shapes: int, color: int, root: int) -> bool:
    """Fills a seat of the shape `root` along an augmenting path, which it seeks breadth first.

    After a failure the shapes stay marked as reached, since no path leads through them.
    """
    trial = matching.trial[color]
    content = matching.content
    queue = matching.queue
    reached_from = matching.reached_from
    if reached_from[root] != UNREACHED:
        return False

    queue[0] = reached_from[root] = root
    done = 0
    queued = 1
    while done < queued:
        shape = queue[done]
        done += 1

        # A free agent who is content here ends the path. Each shape on it then passes one agent towards the root.
        if _pass_one(content[shape], matching.free, trial[shape]):
            while shape != root:
                taker = reached_from[shape]
                _pass_one(content[taker], trial[shape], trial[taker])
                shape = taker
            for position in range(queued):
                reached_from[queue[position]] = UNREACHED
            return True

        # Otherwise go on to each shape that seats an agent who would be content here.
        for other in range(shapes):
            if reached_from[other] == UNREACHED:
                common = ZERO
                for word in range(len(matching.free)):
                    common |= content[shape, word] & trial[other, word]
                if common:
                    queue[queued] = other
                    reached_from[other] = shape
                    queued += 1
    return False


@compiled
def count_unmatched(seats: Seats, cache: Cache, matching: Matching, shapes: int, acceptable: float) -> Any:
    """Builds `matching.trial`, and counts the seats that stay vacant. It stops once they are over `acceptable`."""
    unmatched = 0

    # A seat is for one color, so each color has a matching of its own.
    for color in range(len(seats.color_start) - 1):
        start = seats.color_start[color]
        stop = seats.color_start[color + 1]
        seats.status.work += shapes * (2 * (stop - start) + WORK_PER_SHAPE + shapes)
        _find_content(cache, matching, shapes, color, start, stop)
        _keep_seated(cache, matching, shapes, color)
        for shape in range(shapes):
            vacancies = matching.vacancies[shape]
            while vacancies:
                if not _fill_a_seat(matching, shapes, color, shape):
                    break
                vacancies -= 1
            unmatched += vacancies
            if unmatched > acceptable:
                return unmatched
    return unmatched


@compiled
def write_rows(seats: Seats, cache: Cache, matching: Matching, shapes: int) -> None:
    """Turns the matching into a partition: each copy of a shape gets a row. Only `seats.row_of` is written."""
    row_of = seats.row_of
    for agent in range(len(row_of)):
        row_of[agent] = -1

    # The first pass seats the matched agents. The second knows who they are, and gives the vacant seats to the rest.
    for is_second_pass in range(2):
        for color in range(len(seats.color_start) - 1):
            start = seats.color_start[color]
            unseated = start
            first_row = 0
            for shape in range(shapes):
                slot = matching.slots[shape]
                heads = cache.heads[slot, color]
                seat = 0  # It counts through all copies of the shape.
                for word in range(len(matching.free)):
                    members = matching.seated[color, slot, word]
                    while members:
                        member = start + word * WORD + lowest_bit(members)
                        row_of[member] = first_row + seat // heads
                        members &= members - ONE
                        seat += 1
                while is_second_pass and seat < heads * cache.copies[slot]:
                    while row_of[unseated] >= 0:
                        unseated += 1
                    row_of[unseated] = first_row + seat // heads
                    seat += 1
                first_row += cache.copies[slot]
