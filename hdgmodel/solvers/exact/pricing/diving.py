"""Step 5, from fractions of coalitions to a partition: form the surest ones, and solve again for the rest."""

from collections import Counter

from hdgmodel.model.outcome import Seating, seating_of

from .prices import Pricer
from .program import MasterProgram

ROUNDS_PER_STEP = 6
ROUNDED_UP_FROM = 0.6  # the least fraction of a coalition that counts as a whole copy


def dive(program: MasterProgram) -> Seating | None:
    """Returns a partition, or None at a dead end, where the bounds allow none of the program's coalitions."""
    table = program.pricer.table
    units = program.pricer.units
    rest = program.pricer.rest
    formed: list[tuple[Counter[int], int]] = []  # members by class, and copies
    while True:
        program.improve(ROUNDS_PER_STEP)

        # Form the coalitions that round to a copy or more. The first that fits is formed however small its fraction.
        has_formed_one = False
        for column, fraction in program.solution():
            copies = int(fraction + 1 - ROUNDED_UP_FROM)
            if not copies and has_formed_one:
                continue
            copies = max(copies, 1)
            smaller_rest = rest.after(column.members, copies)
            if smaller_rest is not None:
                formed.append((Counter(column.members), copies))
                rest = smaller_rest
                has_formed_one = True

        if not rest.agents.any():
            return seating_of(formed)
        if not has_formed_one:
            return None

        # The program for the rest starts from the best prices, and from the columns that can still be filled.
        columns = [column for column in program.columns if rest.has_agents_for(column.members)]
        pricer = Pricer(table, units, rest)
        program = MasterProgram(pricer, columns, program.best.prices)
