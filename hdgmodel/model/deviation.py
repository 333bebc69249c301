"""What makes an outcome unstable."""

from typing import NamedTuple


class Deviation(NamedTuple):
    """The best move of `agents` agents of one entry, between two positions in the outcome. No target means alone."""

    name: str
    agents: int
    source: int
    target: int | None
    needs_consent: bool
