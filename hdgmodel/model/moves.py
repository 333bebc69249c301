"""Which deviations count where a game has bounds."""

from enum import Enum


class Moves(Enum):
    ANY = "any"
    """All of them: a full coalition is still a target, and so is being alone."""
