"""Marks the thresholds that only large games reach. `crosscheck` lowers them, so that small games pass them too."""

from typing import NamedTuple


class Lowered(NamedTuple):
    """The low value of a constant, as in `MOST_ROWS: Annotated[int, Lowered(0)] = 5000`.

    The constant must choose between two ways to the same answer. It must be read in its own module or as an attribute
    of that, and by no kernel, which would compile it in.
    """

    value: object
