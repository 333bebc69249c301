"""Says when numpy's integers are safe. Beyond that, arrays hold Python's, which are slow but never overflow."""

from typing import Annotated

from hdgmodel.lowering import Lowered

LARGEST_IN_64_BITS: Annotated[int, Lowered(0)] = 2**62


def fits_64_bits(largest: int) -> bool:
    """Tells whether numbers up to this size, and the sum of two such, can be held in 64 bits."""
    return largest < LARGEST_IN_64_BITS
