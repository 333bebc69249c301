"""From fractions of coalitions to a partition: form the surest ones, and solve the program again for the others."""

from collections import Counter
from itertools import islice

from hdgmodel.model.outcome import Seating, seating_of

from .prices import Appraiser
from .program import Program

ROUNDS_PER_STEP = 6
ROUNDED_UP_FROM = 0.6


def dive(program: Program) -> Seating | None:
    """None at a dead end, where the bounds allow none of the program's coalitions."""
    table, units, rest = program.appraiser.table, program.appraiser.units, program.appraiser.rest
    formed: list[tuple[Counter[int], int]] = []
    while True:
        for _ in islice(program.rounds(), ROUNDS_PER_STEP):
            pass
        before = len(formed)
        for (_, members), share in program.solution():
            whole = int(share + 1 - ROUNDED_UP_FROM)
            if (whole or len(formed) == before) and (after := rest.after(members, whole or 1)) is not None:
                formed.append((Counter(members), whole or 1))
                rest = after
        if not rest.agents.any():
            return seating_of(formed)
        if len(formed) == before:
            return None
        columns = [column for column in program.columns if rest.has_agents_for(column[1])]
        program = Program(Appraiser(table, units, rest), columns, program.best.prices)
