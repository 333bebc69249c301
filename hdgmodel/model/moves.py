"""Which deviations count where a game has bounds."""

from enum import Enum

from hdgmodel.errors import InputError, unknown


class Moves(Enum):
    ANY = "any"
    """All of them: a full coalition is still a target, and so is being alone."""
    PERMISSIBLE = "permissible"
    """Those after which the coalition that is joined or formed has a size within the bounds."""
    FEASIBLE = "feasible"
    """Those after which the whole partition keeps all bounds. For the cores, the same as permissible."""


MOVES = {moves.value: moves for moves in Moves}


def moves_named(name: object) -> Moves:
    if not isinstance(name, str) or name not in MOVES:
        raise InputError(unknown("kind of moves", name, MOVES))
    return MOVES[name]
