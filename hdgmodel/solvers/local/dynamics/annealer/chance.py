"""Random numbers from a run's own generator (SplitMix64), so that a step can be drawn again."""

from typing import Any

import numpy as np

from hdgmodel.machine.kernels import compiled


@compiled
def uniform(status: Any) -> float:
    """Draws a number from 0 up to 1, which is left out."""
    status.random += np.uint64(0x9E3779B97F4A7C15)
    bits = status.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53


@compiled
def below(status: Any, stop: int) -> int:
    """Draws a whole number from 0 up to `stop`, which is left out."""
    return int(uniform(status) * stop)
