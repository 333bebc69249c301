"""Estimates the ground shape program, so that one that would not fit is refused before clingo starts."""

from hdgmodel.machine.memory import require_memory

from .circuit import require_32_bits
from .model import BYTES_PER_RULE

RULES_PER_SEAT = 6
RULES_PER_OFFER = 5
LITERALS_PER_RULE = 20


class GroundSize:
    """Keeps a running estimate of the ground rules. Each method refuses the game once they exceed the memory."""

    def __init__(self) -> None:
        self.rules = 0

    def add(self, rules: int) -> None:
        """Counts this many more rules."""
        self.rules += rules
        require_memory(BYTES_PER_RULE * self.rules, "the ground program, which counts in unary,")

    def add_seats(self, seats: int, heads_in_all_copies: int) -> None:
        """Counts the rules for this many seat atoms, and refuses sums that could pass 32 bits.

        Args:
            seats: The agents of a class that a pool could hold, summed over all pools and classes.
            heads_in_all_copies: The size of a shape times its most copies, summed over all shapes.
        """
        require_32_bits(seats + heads_in_all_copies)
        self.add(RULES_PER_SEAT * seats)

    def add_order_of_pools(self, seats_times_classes: int) -> None:
        """Counts the rules that order the pools of a shape against symmetry.

        Each seat of a later pool names all earlier classes: half of them, on average.
        """
        self.add(seats_times_classes // (2 * LITERALS_PER_RULE))

    def add_offers(self, offers: int) -> None:
        """Counts the rules for this many offers, each from one pool to one class."""
        self.add(RULES_PER_OFFER * offers)
