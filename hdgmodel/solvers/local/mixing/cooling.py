"""Rounds of annealing, planned by the clock: step 4 of docs/methods/mixing.md."""

from collections.abc import Iterator
from math import inf
from time import monotonic

from .annealing import PartyAnnealer

# The lengths of rounds, in sweeps.
FIRST_SWEEPS = 50
GROWTH = 4
LONGEST_ROUND = 200_000
LONGEST_UNTIMED_ROUND = 20_000
SPARE_SECONDS = 0.1  # left over after the last round


def rounds(annealer: PartyAnnealer, bound: int, deadline: float) -> Iterator[None]:
    """Cools in ever longer rounds, and pauses after each so that the caller can report."""
    sweeps = FIRST_SWEEPS
    seconds_per_sweep = 0.0
    seconds_to_report = 0.0
    while annealer.least > bound and monotonic() < deadline:
        if deadline == inf and sweeps >= LONGEST_UNTIMED_ROUND:
            return

        # If this round and the next do not both fit, this one takes all the time that is left.
        began = monotonic()
        seconds_left = deadline - began - 2 * seconds_to_report - SPARE_SECONDS
        seconds_for_two = (1 + GROWTH) * sweeps * seconds_per_sweep
        is_last = 0 < seconds_left < seconds_for_two

        # The last round cools by the clock, and the others by their count of sweeps.
        done = 0
        progress = 0.0
        while progress < 1 and annealer.least > bound:
            annealer.cool(progress)
            done += 1
            progress = (monotonic() - began) / seconds_left if is_last else done / sweeps
            if monotonic() > deadline:
                break
        ended = monotonic()
        yield

        # Plan the next round by what this one and its report took.
        seconds_per_sweep = (ended - began) / done
        seconds_to_report = max(seconds_to_report, monotonic() - ended)
        sweeps = min(GROWTH * sweeps, LONGEST_ROUND)
