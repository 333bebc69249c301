"""An estimate of the ground shape program, so that one that would not fit is refused before clingo starts."""

from hdgmodel.machine.memory import require_memory

from .model import BYTES_PER_RULE, require_32_bits

RULES_PER_SEAT = 6
RULES_PER_OFFER = 5
LITERALS_PER_RULE = 20


class GroundSize:
    def __init__(self) -> None:
        self.rules = 0

    def add(self, rules: int) -> None:
        self.rules += rules
        require_memory(BYTES_PER_RULE * self.rules, "the ground program, which counts in unary,")

    def add_seats(self, seats: int, heads_in_all_copies: int) -> None:
        require_32_bits(seats + heads_in_all_copies)
        self.add(RULES_PER_SEAT * seats)

    def add_order_of_pools(self, seats_times_classes: int) -> None:
        """To break symmetry, each seat of a later pool names all earlier classes: half of them, on average."""
        self.add(seats_times_classes // (2 * LITERALS_PER_RULE))

    def add_offers(self, offers: int) -> None:
        self.add(RULES_PER_OFFER * offers)
