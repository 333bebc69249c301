"""From a leaf of the compiled search to an outcome."""

from collections import Counter
from dataclasses import replace

import numpy as np

from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.rows import rows_of_table
from hdgmodel.solvers.shared.shapes.table import ShapeTable

from .cases import Case
from .state import Problem, Stack, agent_columns


def _chosen_rows(stack: Stack) -> Array:
    """The rows of a leaf's coalitions. The kernel stops with `depth` at the level before the last one was added."""
    return stack.chosen[: int(stack.status.depth) + 1]


def copies_at(case: Case, stack: Stack) -> Array:
    """How many copies of each row of the table the leaf has."""
    return np.bincount(_chosen_rows(stack), minlength=len(case.table))


def _agents_in(sets: Array) -> list[list[int]]:
    """Turns bit sets [sets, words] into lists of agents."""
    marks = np.unpackbits(sets.view(np.uint8), axis=1, bitorder="little")
    return [np.flatnonzero(members).tolist() for members in marks]


def _matched(table: ShapeTable, problem: Problem, stack: Stack) -> Seating | None:
    """The matching, with the free agents in the empty seats. None if a coalition then lacks one of its vetoes."""
    rows = _chosen_rows(stack)
    class_of = agent_columns(table)
    depth = len(rows)
    first_row = depth * (depth - 1) // 2  # as in `matching.first_row_of`
    coalitions = _agents_in(stack.seated[first_row : first_row + depth])
    (free,) = _agents_in(stack.free[depth : depth + 1])

    # With a budget, the free agents are the deviators. Each takes the first empty seat of its color.
    for agent in free:
        color = problem.color_of[agent]
        for row, members in zip(rows, coalitions):
            taken = np.count_nonzero(problem.color_of[members] == color)
            if taken < table.heads[row, color]:
                members.append(agent)
                break

    # The kernels only know that some vetoer would stay in a coalition, not that the matching put one there.
    for row, members in zip(rows, coalitions):
        for color in np.flatnonzero(table.closed[row]).tolist():
            would_veto = table.vetoes(table.origin[[row]], color)[0]  # [classes]
            if not would_veto[class_of[members]].any():
                return None
    return seating_of((Counter(class_of[members].tolist()), 1) for members in coalitions)


def _with_fewest_deviators(job: Job, table: ShapeTable, budget: int) -> Seating | None:
    """Has CP-SAT seat the table's rows with at most `budget` deviators."""
    from hdgmodel.solvers.encodings.builder import Builder, Encoding, Purpose
    from hdgmodel.solvers.encodings.cpsat.model import CpSatModel
    from hdgmodel.solvers.encodings.shape.departures import Departures
    from hdgmodel.solvers.encodings.shape.moving import encode_tabled_moves
    from hdgmodel.solvers.encodings.shape.seats import Seats

    def encode(builder: Builder) -> Encoding:
        seats = Seats(builder, job.game, rows_of_table(table))
        departures = Departures(seats, frozenset(), are_counted=True)
        encode_tabled_moves(departures, table)
        return Encoding([], departures.count(), departures.model.decode, list)

    found: list[Seating] = []
    model = CpSatModel(Job(job.question, seed=job.seed), Purpose.DEVIATORS, encode)
    model.minimize(found.append, lambda bound: None, to_beat=budget + 1)
    return found[-1] if found else None


def seating_at(job: Job, case: Case, problem: Problem, stack: Stack) -> Seating | None:
    """The outcome at a leaf. None if the leaf belongs to another case, or no seating of it has all its vetoes."""
    table = case.table
    copies = copies_at(case, stack)
    if not case.holds(copies):
        return None
    if seating := _matched(table, problem, stack):
        return seating

    # The matching misses a veto, but another seating of the same shapes may not. CP-SAT looks for one.
    if stack.status.budget:
        chosen = replace(table, most=copies).rows(copies > 0)
        return _with_fewest_deviators(job, chosen, int(stack.status.budget))
    from .crowds import complete

    # It may change the number of copies of a repeated shape, unless that could lead out of the case.
    if not case.is_whole:
        table = replace(table, most=copies)
    return complete(job, table, np.minimum(2, copies))
