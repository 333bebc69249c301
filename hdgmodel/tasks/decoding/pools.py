"""Splits the seats of a pool into single coalitions, each with the vetoers that its shape promises."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hdgmodel.errors import InputError
from hdgmodel.formats.model_map import Shape
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import deal

NO_SOLUTION = "this is no solution of the model"


class Pool(NamedTuple):
    """Holds some copies of one shape, with the seats that each of the game's classes takes in all of them together."""

    shape: Shape
    copies: int
    seats: Counter[int]


class Role(NamedTuple):
    """Stands for the agents of one color who turn the same of a shape's closed colors away."""

    color: str
    vetoed: frozenset[str]


def vetoes(game: Game, index: int, heads: Mapping[str, int], colors: Iterable[str]) -> frozenset[str]:
    """Returns those of the colors by whose joining a member of this class would lose."""
    group = game.classes[index]

    def loses(color: str) -> bool:
        after = {**heads, color: heads.get(color, 0) + 1}
        return bool(group.preference.rank(after, group.color) > group.preference.rank(heads, group.color))

    return frozenset(filter(loses, colors))


def _roles_in_each_copy(pool: Pool, supply: Mapping[Role, int]) -> Counter[tuple[tuple[Role, int], ...]]:
    """Shares out the roles so that each copy casts every veto, and counts the copies that get the same share.

    That is a problem of covering, which no greedy rule solves, so it goes to CP-SAT.
    """
    # Loading CP-SAT takes longer than most decoding does.
    from ortools.sat.python import cp_model

    from hdgmodel.machine.cp_sat import new_solver

    model, heads = cp_model.CpModel(), pool.shape.heads
    copies = [{role: model.new_int_var(0, heads[role.color], "") for role in supply} for _ in range(pool.copies)]
    for seats in copies:
        for color, count in heads.items():
            model.add(sum(seats[role] for role in supply if role.color == color) == count)
        for color in sorted(pool.shape.closed):
            model.add(sum(seats[role] for role in supply if color in role.vetoed) >= 1)
    for role, agents in supply.items():
        model.add(sum(seats[role] for seats in copies) == agents)
    solver = new_solver(presolve=False)
    if solver.solve(model) != cp_model.OPTIMAL:
        raise InputError(f"{NO_SOLUTION}: it has too few vetoers for its coalitions")
    return Counter(tuple((role, solver.value(number)) for role, number in seats.items()) for seats in copies)


def split(game: Game, pool: Pool) -> list[tuple[dict[int, int], int]]:
    """Returns the coalitions of a pool, each as its agents by class with its number of copies."""
    heads = pool.shape.heads
    if game.heads_of(pool.seats.items()) != {color: count * pool.copies for color, count in heads.items()}:
        raise InputError(f"{NO_SOLUTION}: its seats do not fill its coalitions")
    if any(seats > game.classes[index].agents for index, seats in pool.seats.items()):
        raise InputError(f"{NO_SOLUTION}: it seats more agents than the game has")
    if pool.copies == 1 or pool.shape.members:
        return [({index: seats // pool.copies for index, seats in pool.seats.items()}, pool.copies)]

    # A model pools copies only where nothing but the vetoes depends on who sits with whom.
    queues: defaultdict[Role, deque[tuple[int, int]]] = defaultdict(deque)
    for index, seats in sorted(pool.seats.items()):
        role = Role(game.classes[index].color, vetoes(game, index, heads, pool.shape.closed))
        queues[role].append((index, seats))
    if len(queues) == len(heads):  # Each color has one role, so there is no choice.
        return deal({role: heads[role.color] for role in queues}, pool.copies, queues)
    supply = {role: sum(seats for _, seats in queue) for role, queue in queues.items()}
    coalitions = []
    for share, copies in _roles_in_each_copy(pool, supply).items():
        coalitions += deal({role: seats for role, seats in share if seats}, copies, queues)
    return coalitions
