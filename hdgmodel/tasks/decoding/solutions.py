"""Reads who sits where from a solution: from the true variables of a formula, or from the atoms of an answer set."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import TypeVar

from hdgmodel.errors import InputError
from hdgmodel.formats.exports.model_map import ModelMap
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.question import Question

from .pools import NO_SOLUTION, Pool, split
from .unnamed_seats import UnnamedSeats

Values = defaultdict[tuple[str, int], dict[tuple[int, ...], int]]
"""The values above 0, by name and number of arguments: `values["seats", 2][g, k]` is seats(g,k)."""
Entry = TypeVar("Entry")


def _values(lower_bounds: Iterable[tuple[str, tuple[int, ...], int]]) -> Values:
    """Models count in unary, so a number's value is the largest of its true statements "at least …"."""
    values: Values = defaultdict(dict)
    for name, arguments, least in lower_bounds:
        of_name = values[name, len(arguments)]
        if least > of_name.get(arguments, 0):
            of_name[arguments] = least
    return values


def _look_up(kind: str, number: int, listed: Mapping[int, Entry]) -> Entry:
    if number not in listed:
        raise InputError(f"{NO_SOLUTION}: the model's comments have no {kind} {number}")
    return listed[number]


def _seating_of_pools(game: Game, pools: Iterable[Pool]) -> Seating:
    return seating_of(chain.from_iterable(split(game, pool) for pool in pools))


def _seating_of_slots(model_map: ModelMap, sits: Iterable[tuple[int, ...]]) -> Seating:
    """Reads the assignment formulation from pairs of an agent and its slot. All other agents are alone."""
    slots: defaultdict[int, Counter[int]] = defaultdict(Counter)
    seated = set()
    for agent, slot in sits:
        index = model_map.classes[_look_up("agent", agent, model_map.agents)]
        slots[slot][index] += 1
        seated.add(agent)
    alone = [{model_map.classes[number]: 1} for agent, number in model_map.agents.items() if agent not in seated]
    return seating_of((members, 1) for members in [*slots.values(), *alone])


def _seating_of_pairs(model_map: ModelMap, pairs: Iterable[tuple[int, ...]]) -> Seating:
    """Reads the formulation by pairs from the pairs of classes that share a coalition. Each class is one agent."""
    members = {index: {index} for index in model_map.classes.values()}
    for pair in pairs:
        first, second = (_look_up("class", number, model_map.classes) for number in pair)
        members[first].add(second)
        members[second].add(first)
    coalitions = {frozenset(coalition) for coalition in members.values()}
    if sum(map(len, coalitions)) != len(members):
        raise InputError(f"{NO_SOLUTION}: two agents are together with a third, but not with each other")
    return seating_of((dict.fromkeys(coalition, 1), 1) for coalition in coalitions)


def _pools_of_formula(question: Question, model_map: ModelMap, values: Values) -> list[Pool]:
    """Makes a pool of each shape in use, from copies(k) and seats(g,k)."""
    pools = {}
    for (position,), copies in values["copies", 1].items():
        pools[position] = Pool(_look_up("shape", position, model_map.shapes), copies, Counter())
    for (number, position), seats in values["seats", 2].items():
        if position not in pools:
            raise InputError(f"{NO_SOLUTION}: shape {position} has seats, but no copies")
        pools[position].seats[_look_up("class", number, model_map.classes)] += seats

    # Some seats have no variable, because the number of copies settles them.
    unnamed = UnnamedSeats(question, model_map)
    for position, pool in pools.items():
        pool.seats.update({index: count * pool.copies for index, count in unnamed.in_one_copy(position).items()})
    return list(pools.values())


def _pools_of_program(model_map: ModelMap, values: Values) -> list[Pool]:
    """Makes the pools in use, from copy(K,P,I) and seat(K,P,G,J)."""
    pools = {}
    for (position, part), copies in values["copy", 2].items():
        pools[position, part] = Pool(_look_up("shape", position, model_map.shapes), copies, Counter())
    for (position, part, number), seats in values["seat", 3].items():
        if (position, part) not in pools:
            raise InputError(f"{NO_SOLUTION}: shape {position} has seats, but no copies")
        pools[position, part].seats[_look_up("class", number, model_map.classes)] += seats
    return list(pools.values())


def _values_in_formula(model_map: ModelMap, literals: Iterable[int]) -> Values:
    true = set(literals)
    return _values((name, arguments, least) for number, name, arguments, least in model_map.variables if number in true)


def seating_of_assignment(question: Question, model_map: ModelMap, literals: Iterable[int]) -> Seating:
    """Returns the unchecked seating in the true literals of a CNF or WCNF file."""
    values = _values_in_formula(model_map, literals)
    if model_map.agents:
        return _seating_of_slots(model_map, values["sits", 2])
    return _seating_of_pools(question.game, _pools_of_formula(question, model_map, values))


def seating_of_assignment_by_pairs(model_map: ModelMap, literals: Iterable[int]) -> Seating:
    """Returns the unchecked seating in the true variables together(a,b). Without any, everyone is alone."""
    return _seating_of_pairs(model_map, _values_in_formula(model_map, literals)["together", 2])


def seating_of_answer(game: Game, model_map: ModelMap, atoms: Iterable[tuple[str, list[int]]]) -> Seating:
    """Returns the unchecked seating in the shown atoms of a logic program."""
    if model_map.agents:
        sits = {tuple(numbers) for name, numbers in atoms if name == "sits" and len(numbers) == 2}
        return _seating_of_slots(model_map, sits)
    # The last argument of copy and of seat is the one that counts.
    values = _values((name, tuple(numbers[:-1]), numbers[-1]) for name, numbers in atoms)
    return _seating_of_pools(game, _pools_of_program(model_map, values))


def seating_of_answer_by_pairs(model_map: ModelMap, atoms: Iterable[tuple[str, list[int]]]) -> Seating:
    """Returns the unchecked seating in the atoms together(A,B). Without any, everyone is alone."""
    pairs = [tuple(numbers) for name, numbers in atoms if name == "together" and len(numbers) == 2]
    return _seating_of_pairs(model_map, pairs)
