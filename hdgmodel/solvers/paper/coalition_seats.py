"""The subproblem of Theorem 5: a flow seats the agents in the guessed coalitions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.points import Array

from .coalition_guesses import Guesses
from .flow import fill_seats


class Coalition(NamedTuple):
    row: int  # its head counts in the table of guesses
    closed: tuple[int, ...]  # the colors that some member is guessed to block


class _Seats(NamedTuple):
    """Stands for seats of one color in one coalition."""

    coalition: int
    number: int
    allowed: Array  # by class
    is_for_blocker: bool = False


def _with_blocker(groups: list[_Seats], coalition: int, objects: Array) -> Iterator[list[_Seats]]:
    """Guesses who blocks a color: an agent who already blocks another, or one more member. The flow names the agent."""
    for at, group in enumerate(groups):
        objectors = group.allowed & objects
        if group.coalition == coalition and group.number and objectors.any():
            rest = [] if group.is_for_blocker else [group._replace(number=group.number - 1)]
            yield [*groups[:at], _Seats(coalition, 1, objectors, True), *rest, *groups[at + 1 :]]


def seat_agents(table: Guesses, chosen: tuple[Coalition, ...], valid: Array, lone: Array) -> Seating | None:
    """Seats each agent where its class is valid. `lone` has the number of lone agents of each color."""

    def attempt(groups: list[_Seats]) -> Seating | None:
        arcs = [(column, at) for at, group in enumerate(groups) for column in np.flatnonzero(group.allowed).tolist()]
        filled = fill_seats(table.agents.tolist(), [group.number for group in groups], arcs)
        if filled is None:
            return None
        members = np.zeros(valid.shape, np.int64)  # [coalition, column]
        for group, placed in zip(groups, filled):
            members[group.coalition, list(placed)] += np.array(list(placed.values()), np.int64)

        # Corollary 6: a blocking agent is guessed where the flow has left a closed color unblocked.
        for at, (row, closed) in enumerate(chosen):
            for color in closed:
                objects = table.objects(row)[color]
                if not members[at, objects].any():
                    return next(filter(None, map(attempt, _with_blocker(groups, at, objects))), None)

        coalitions = []
        for (row, _), counts in zip(chosen, members):
            seated = {table.classes[column]: counts[column] for column in np.flatnonzero(counts)}
            if row < table.first_lone:
                coalitions.append((seated, 1))
            else:
                coalitions += [({index: 1}, count) for index, count in seated.items()]
        return seating_of(coalitions)

    groups = []
    for at, (row, _) in enumerate(chosen):
        seats = table.heads[row] if row < table.first_lone else lone
        for color in np.flatnonzero(table.heads[row]):
            groups.append(_Seats(at, int(seats[color]), valid[at] & (table.color == color)))
    return attempt(groups)
