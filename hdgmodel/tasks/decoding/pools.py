"""Splits the seats of a pool into single coalitions, each with the vetoers that its shape promises."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from hdgmodel.errors import InputError
from hdgmodel.formats.exports.model_map import Shape
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import deal

NO_SOLUTION = "this is no solution of the model"


class Pool(NamedTuple):
    """Some copies of one shape, with the seats that each of the game's classes takes in all of them together."""

    shape: Shape
    copies: int
    seats: Counter[int]


class Role(NamedTuple):
    """The agents of one color who turn the same of a shape's closed colors away."""

    color: str
    vetoed: frozenset[str]


Crew = tuple[Role, ...]
"""One agent of each of some roles, who together cast all the vetoes of one copy."""
Coalitions = list[tuple[dict[int, int], int]]


def vetoes(game: Game, index: int, heads: Mapping[str, int], colors: Iterable[str]) -> frozenset[str]:
    """Returns those of the colors by whose joining a member of this class would lose."""
    group = game.classes[index]

    def loses(color: str) -> bool:
        after = {**heads, color: heads.get(color, 0) + 1}
        return bool(group.preference.rank(after, group.color) > group.preference.rank(heads, group.color))

    return frozenset(filter(loses, colors))


def _owed_vetoes(game: Game, pool: Pool) -> frozenset[str]:
    """Returns the closed colors for which a copy could be filled without any vetoer."""
    heads = pool.shape.heads

    def is_avoidable(color: str) -> bool:
        welcoming = [(index, seats) for index, seats in pool.seats.items() if not vetoes(game, index, heads, [color])]
        supply = game.heads_of(welcoming)
        return all(supply.get(name, 0) >= count for name, count in heads.items())

    return frozenset(filter(is_avoidable, pool.shape.closed))


def _crews(heads: Mapping[str, int], roles: Sequence[Role], owed: frozenset[str], crew: Crew = ()) -> Iterator[Crew]:
    """Yields the ways to complete a crew that fit into one copy, cast the owed vetoes, and have no role to spare."""
    times_cast = Counter(color for role in crew for color in role.vetoed)
    if any(all(times_cast[color] > 1 for color in role.vetoed) for role in crew):
        return  # Others cast all the vetoes of some role.
    missing = owed - times_cast.keys()
    if not missing:
        yield tuple(sorted(crew, key=roles.index))
        return

    # Add each role that casts the first missing veto and still has a seat.
    taken = Counter(role.color for role in crew)
    for role in roles:
        if min(missing) in role.vetoed and taken[role.color] < heads[role.color]:
            yield from _crews(heads, roles, owed, (*crew, role))


def _copies_by_crew(pool: Pool, supply: Mapping[Role, int], owed: frozenset[str]) -> dict[Crew, int]:
    """Decides how many copies rely on each crew. No greedy rule solves this problem of packing, so CP-SAT does."""
    # Loading CP-SAT takes longer than most decoding does.
    from ortools.sat.python import cp_model

    from hdgmodel.machine.cp_sat import new_solver

    model = cp_model.CpModel()
    crews = dict.fromkeys(_crews(pool.shape.heads, list(supply), owed))
    uses = {crew: model.new_int_var(0, pool.copies, "") for crew in crews}
    model.add(sum(uses.values()) == pool.copies)
    for role, agents in supply.items():
        model.add(sum(copies for crew, copies in uses.items() if role in crew) <= agents)
    solver = new_solver(presolve=False)
    if solver.solve(model) != cp_model.OPTIMAL:
        raise InputError(f"{NO_SOLUTION}: it has too few vetoers for its coalitions")
    return {crew: solver.value(copies) for crew, copies in uses.items() if solver.value(copies)}


def _seat_vetoers(game: Game, pool: Pool) -> Coalitions:
    """Starts each copy with a crew, and leaves its other seats empty."""
    owed = _owed_vetoes(game, pool)
    if not owed:
        return [({}, pool.copies)]
    queues: defaultdict[Role, deque[tuple[int, int]]] = defaultdict(deque)
    for index, seats in sorted(pool.seats.items()):
        role = Role(game.classes[index].color, vetoes(game, index, pool.shape.heads, owed))
        queues[role].append((index, seats))
    supply = {role: sum(seats for _, seats in queue) for role, queue in queues.items()}
    started = []
    for crew, copies in _copies_by_crew(pool, supply, owed).items():
        started += deal(dict.fromkeys(crew, 1), copies, queues)
    return started


def split(game: Game, pool: Pool) -> Coalitions:
    """Returns the coalitions of a pool, each as its agents by class with its number of copies."""
    heads = pool.shape.heads
    if game.heads_of(pool.seats.items()) != {color: count * pool.copies for color, count in heads.items()}:
        raise InputError(f"{NO_SOLUTION}: its seats do not fill its coalitions")
    if any(seats > game.classes[index].agents for index, seats in pool.seats.items()):
        raise InputError(f"{NO_SOLUTION}: it seats more agents than the game has")
    if pool.copies == 1 or pool.shape.members:
        return [({index: seats // pool.copies for index, seats in pool.seats.items()}, pool.copies)]

    # A model pools copies only where nothing but the vetoes depends on who sits with whom.
    started = _seat_vetoers(game, pool)
    left = pool.seats.copy()
    for members, copies in started:
        left -= Counter(dict.fromkeys(members, copies))

    # So everyone else may take any free seat of its color.
    queues: defaultdict[str, deque[tuple[int, int]]] = defaultdict(deque)
    for index, seats in sorted(left.items()):
        queues[game.classes[index].color].append((index, seats))
    coalitions: Coalitions = []
    for members, copies in started:
        free = Counter(heads) - Counter(game.heads_of(members.items()))
        filled = deal(free, copies, queues) if free else [({}, copies)]
        coalitions += [(Counter(members) + Counter(others), alike) for others, alike in filled]
    return coalitions
