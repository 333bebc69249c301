"""Defines the kinds of moves, which say what deviations count where a game has bounds."""

from enum import Enum

from hdgmodel.errors import InputError, unknown


class Moves(Enum):
    """Says which deviations count where a game has bounds."""

    ANY = "any"
    """All deviations count: a full coalition is still a target, and so is being alone."""
    PERMISSIBLE = "permissible"
    """A deviation counts if the coalition that is joined or formed then has a size within the bounds."""
    FEASIBLE = "feasible"
    """A deviation counts if the whole partition then keeps all bounds. For the cores, this equals permissible."""


MOVES = {moves.value: moves for moves in Moves}
SIZE_BOUNDS = ("min_size", "max_size")
NUMBER_BOUNDS = ("max_coalitions", "max_nontrivial")
IGNORED_UNDER = {SIZE_BOUNDS: (Moves.ANY,), NUMBER_BOUNDS: (Moves.ANY, Moves.PERMISSIBLE)}
"""The kinds of moves under which these bounds only filter outcomes, and restrict no deviation."""


def moves_named(name: object) -> Moves:
    """Returns the kind of moves with this name, or raises `InputError`."""
    if not isinstance(name, str) or name not in MOVES:
        raise InputError(unknown("kind of moves", name, MOVES))
    return MOVES[name]
