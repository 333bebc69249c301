"""Estimates a ground program, so that one that would not fit is refused before clingo starts."""

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.question import Question
from hdgmodel.model.values import Values

from .circuit import require_32_bits
from .model import BYTES_PER_RULE

RULES_PER_SEAT = 6
RULES_PER_OFFER = 5
LITERALS_PER_RULE = 20
BYTES_PER_ADDEND = 200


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


def require_room_for_pairs(question: Question, rows: list[Values]) -> None:
    """Refuses a ground program by pairs that would not fit. `rows` has the values that its rules compare."""
    agents = question.game.size
    sizes = question.game.limits.max_size

    # Transitivity has three rules for a triple, a veto has one, and a cost may have several for a pair and a size.
    rules = agents**3 // 2 + len(question.concepts) * len(rows) * agents**2 // 2
    if question.reads_costs:
        rules += 10 * agents**2 * sizes

    # An agent has a count for each size. For each host, it has a double sum, or a sum for each size and each mark.
    sums = agents * sizes
    sums += agents * sum(2 * sizes + len({0, *row.worth.values()}) if row.is_fractional else 2 for row in rows)
    require_memory(BYTES_PER_RULE * rules + BYTES_PER_ADDEND * sums * agents, "the ground program")
