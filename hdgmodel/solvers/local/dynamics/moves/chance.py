"""Random numbers from the state's own generator (SplitMix64), so that a step can be drawn again."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled


@compiled
def uniform(status: Any) -> float:
    status.random += np.uint64(0x9E3779B97F4A7C15)
    bits = status.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(bits >> np.uint64(11)) / 2.0**53


@compiled
def below(status: Any, stop: int) -> int:
    return int(uniform(status) * stop)


@compiled
def most_acceptable(status: Any) -> int:
    """The most deviators with which the next step is kept. Drawn first, it lets a hopeless count stop early."""
    # This is the usual rule of annealing: a rise of r is accepted with the probability exp(-r / temperature).
    allowed_rise = -status.temperature * np.log(1 - uniform(status))
    return int(status.deviators + allowed_rise)
