"""The rules of a room as an integer program. It proves that they cannot be met, or finds a small room's best plan."""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from hdgmodel.machine.cp_sat import new_solver
from hdgmodel.solvers.local.mixing.problem import Mix

from .room import Room

# The most pairs of a table and a kind of party: to find any seating, and to find the best.
MOST_CELLS_TO_FIT = 50_000
MOST_CELLS_TO_MIX = 400


class Solved(NamedTuple):
    """Holds what CP-SAT has found out. The `bound` is times the scale of the mix."""

    table_of: list[int] | None = None
    bound: int = 0
    is_impossible: bool = False


def _kinds(room: Room, mix: Mix | None) -> list[list[int]]:
    """Groups the parties that can take each other's places."""
    tied = room.tied
    kinds = defaultdict(list)
    for party, agents in enumerate(room.parties):
        values = tuple(sorted(mix.values[:, agents].ravel().tolist())) if mix else ()
        identity = party if party in tied else None  # A pin or a rival makes a party a kind of its own.
        kinds[identity, len(agents), values].append(party)
    return list(kinds.values())


class _RoomModel:
    def __init__(self, room: Room, kinds: list[list[int]]) -> None:
        self.room = room
        self.kinds = kinds
        self.model = cp_model.CpModel()

        # counts[party][table]: how many parties of a kind sit there. A kind goes by its first party.
        self.counts = {kind[0]: [self.model.new_int_var(0, len(kind), "") for _ in room.seats] for kind in kinds}
        for kind in kinds:
            self.model.add(sum(self.counts[kind[0]]) == len(kind))
        for party, table in room.pins.items():
            self.model.add(self.counts[party][table] == 1)
        self.loads: list[Any] = []
        for table in range(len(room.seats)):
            self._add_table(table)

    def _add_table(self, table: int) -> None:
        room = self.room
        model = self.model
        fewest, most = room.seats[table]
        sizes = [[fewest, most]] if table < room.required else [[0, 0], [fewest, most]]
        load = model.new_int_var_from_domain(cp_model.Domain.from_intervals(sizes), "")
        model.add(load == sum(len(room.parties[party]) * counts[table] for party, counts in self.counts.items()))
        if table > room.required:  # The optional tables are alike, so the empty ones can come last.
            model.add(load <= self.loads[-1])
        self.loads.append(load)
        for group in room.rivals:
            model.add(sum(self.counts[party][table] for party in group) <= 1)

    def minimize(self, mix: Mix) -> None:
        """Makes the sum of the absolute surpluses least, over all tables and values."""
        heads = {party: Counter(mix.values[:, self.room.parties[party]].ravel().tolist()) for party in self.counts}
        costs = []
        for table, load in enumerate(self.loads):
            for value, share in enumerate(mix.shares.tolist()):
                present = sum(heads[party][value] * counts[table] for party, counts in self.counts.items())
                costs.append(self.model.new_int_var(0, mix.scale * mix.game.size, ""))
                self.model.add_abs_equality(costs[-1], mix.scale * present - share * load)
        self.model.minimize(sum(costs))

    def tables_in(self, solver: Any) -> list[int]:
        table_of = [0] * len(self.room.parties)
        for kind in self.kinds:
            tables = (table for table, count in enumerate(self.counts[kind[0]]) for _ in range(solver.value(count)))
            for party, table in zip(kind, tables, strict=True):
                table_of[party] = table
        return table_of


def solve_room(room: Room, seconds: float, mix: Mix | None = None) -> Solved:
    """Looks for any seating, or with a mix for the one of least cost. A room that is too large is not tried."""
    kinds = _kinds(room, mix)
    if seconds <= 0 or len(kinds) * len(room.seats) > (MOST_CELLS_TO_MIX if mix else MOST_CELLS_TO_FIT):
        return Solved()
    program = _RoomModel(room, kinds)
    solver = new_solver()
    if mix:
        program.minimize(mix)
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(program.model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solved(is_impossible=status == cp_model.INFEASIBLE)
    return Solved(program.tables_in(solver), max(0, int(solver.best_objective_bound)))
