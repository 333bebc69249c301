"""From a leaf of the compiled search to an outcome."""

from collections import Counter
from dataclasses import replace

import numpy as np

from hdgmodel.model.outcome import Seating, seating_of

from ..job import Job
from ..shapes.ranks import Array
from ..shapes.rows import rows_of_table
from ..shapes.table import ShapeTable
from .cases import Case
from .state import Problem, State, agent_columns


def chosen_rows(state: State) -> Array:
    return state.chosen[: int(state.status.depth) + 1]


def copies_at(case: Case, state: State) -> Array:
    return np.bincount(chosen_rows(state), minlength=len(case.table))


def _agents_in(sets: Array) -> list[list[int]]:
    marks = np.unpackbits(sets.view(np.uint8), axis=1, bitorder="little")
    return [np.flatnonzero(members).tolist() for members in marks]


def _matched(table: ShapeTable, problem: Problem, state: State) -> Seating | None:
    """The matching, with the unmatched agents in the empty seats. None if a coalition then lacks one of its vetoes."""
    rows, columns = chosen_rows(state), agent_columns(table)
    depth = len(rows)
    coalitions = _agents_in(state.seated[depth * (depth - 1) // 2 :][:depth])
    (unmatched,) = _agents_in(state.free[depth : depth + 1])
    for agent in unmatched:
        color = problem.color_of[agent]
        for row, members in zip(rows, coalitions):
            if np.count_nonzero(problem.color_of[members] == color) < table.heads[row, color]:
                members.append(agent)
                break
    for row, members in zip(rows, coalitions):
        for color in np.flatnonzero(table.closed[row]).tolist():
            if not table.vetoes(table.origin[[row]], color)[0, columns[members]].any():
                return None
    return seating_of((Counter(columns[members].tolist()), 1) for members in coalitions)


def _with_fewest_deviators(job: Job, table: ShapeTable, budget: int) -> Seating | None:
    from ..cpsat.model import CpSatModel
    from ..encoding.builder import Builder, Encoding, Purpose
    from ..encoding.shape.departures import Departures
    from ..encoding.shape.moving import encode_tabled_moves
    from ..encoding.shape.seats import Seats

    def encode(builder: Builder) -> Encoding:
        departures = Departures(Seats(builder, job.game, rows_of_table(table)), frozenset(), are_counted=True)
        encode_tabled_moves(departures, table)
        return Encoding([], departures.count(), departures.model.decode, list)

    found: list[Seating] = []
    model = CpSatModel(Job(job.question, seed=job.seed), Purpose.DEVIATORS, encode)
    model.minimize(found.append, lambda bound: None, to_beat=budget + 1)
    return found[-1] if found else None


def seating_at(job: Job, case: Case, problem: Problem, state: State) -> Seating | None:
    """If the matching misses a veto, another seating of the same shapes may not; CP-SAT looks for one."""
    copies, table = copies_at(case, state), case.table
    if not case.holds(copies):
        return None
    if seating := _matched(table, problem, state):
        return seating
    if state.status.budget:
        return _with_fewest_deviators(job, replace(table, most=copies).rows(copies > 0), int(state.status.budget))
    from .crowds import complete

    return complete(job, table if case.is_whole else replace(table, most=copies), np.minimum(2, copies))
