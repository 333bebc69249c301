"""From the seats of all copies of a shape, pooled, to the single coalitions."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise, product
from typing import NamedTuple

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, deal, seating_of

from .vetoes import Role

Coalitions = list[tuple[dict[int, int], int]]


class Pool(NamedTuple):
    heads: Mapping[int, int]
    copies: int
    seats: Mapping[int, int]
    owed: Sequence[frozenset[int]] = ()
    """For each veto that every copy must cast, the classes that cast it."""
    crews: Sequence[tuple[tuple[Role, ...], int]] = ()
    """How many copies get their vetoes from each crew. A single copy needs none."""


def _one_split(game: Game, pool: Pool) -> Coalitions:
    """Returns one way to split the pool into coalitions that cast their vetoes."""
    unseated = dict(pool.seats)

    # Start each copy with its crew of vetoers.
    started: Coalitions = [] if pool.crews else [({}, pool.copies)]
    for crew, copies in pool.crews:
        by_role = {role: deque((i, unseated[i]) for i in role.classes if unseated.get(i)) for role in crew}
        for vetoers, alike in deal(dict.fromkeys(crew, 1), copies, by_role):
            started.append((vetoers, alike))
            for index in vetoers:
                unseated[index] -= alike

    # Everyone else takes any free seat of its color.
    by_color: defaultdict[int, deque[tuple[int, int]]] = defaultdict(deque)
    for index, count in unseated.items():
        if count:
            by_color[game.class_colors[index]].append((index, count))
    coalitions = []
    for vetoers, copies in started:
        taken = Counter(game.class_colors[index] for index in vetoers)
        free = Counter({color: pool.heads[color] for color in by_color}) - taken
        fillings = deal(free, copies, by_color) if free else [({}, copies)]
        for others, alike in fillings:
            members = others | {index: 1 + others.get(index, 0) for index in vetoers}
            coalitions.append((members, alike))
    return coalitions


def choices(limits: Sequence[int], total: int) -> Iterator[tuple[int, ...]]:
    """All ways to take `total` from piles of these sizes, in falling lexicographic order."""
    if not total:
        yield (0,) * len(limits)
        return
    for first, limit in enumerate(limits):
        # This is the first pile that anything is taken from, so the later ones must hold the rest.
        later = limits[first + 1 :]
        fewest = max(1, total - sum(later))
        for taken in range(min(limit, total), fewest - 1, -1):
            for rest in choices(later, total - taken):
                yield (*(0,) * first, taken, *rest)


def _every_split(game: Game, pool: Pool) -> Iterator[Coalitions]:
    """Yields each way to split the pool once.

    A coalition is written as its agents of each class. A split lists its coalitions in falling lexicographic order.
    """
    classes = sorted(pool.seats, key=game.class_colors.__getitem__)
    colors = [game.class_colors[index] for index in classes]
    span_of = {color: slice(colors.index(color), colors.index(color) + colors.count(color)) for color in colors}

    def coalitions_from(left: list[int], below: tuple[int, ...] | None) -> Iterator[tuple[int, ...]]:
        """Yields the coalitions that the agents who are left can form, that cast the vetoes and come after `below`."""
        by_color = [choices(left[span], pool.heads[color]) for color, span in span_of.items()]
        for parts in product(*by_color):
            counts = sum(parts, ())
            members = {index for index, count in zip(classes, counts) if count}
            casts_vetoes = not any(vetoers.isdisjoint(members) for vetoers in pool.owed)
            if casts_vetoes and (below is None or counts < below):
                yield counts

    def split(left: list[int], to_fill: int, previous: tuple[int, ...] | None) -> Iterator[Coalitions]:
        if not to_fill:
            yield []
            return
        nobody = (0,) * len(left)
        for counts, following in pairwise(chain(coalitions_from(left, previous), [nobody])):
            # No later coalition is larger in the order, so copies of this one must make up for all who are left.
            if left > [to_fill * count for count in counts]:
                return
            members = {index: count for index, count in zip(classes, counts) if count}
            most_copies = min(agents // count for agents, count in zip(left, counts) if count)
            for copies in range(most_copies, 0, -1):
                rest = [agents - copies * count for agents, count in zip(left, counts)]
                if rest > [(to_fill - copies) * count for count in following]:
                    break
                for others in split(rest, to_fill - copies, counts):
                    yield [(members, copies), *others]

    return split([pool.seats[index] for index in classes], pool.copies, None)


def every_seating(
    game: Game, pools: Sequence[Pool], fixed: Sequence[tuple[dict[int, int], int]] = ()
) -> Iterator[Seating]:
    """Every way to split the pools into coalitions that cast their vetoes, beside the fixed ones."""
    single = [pool for pool in pools if pool.copies == 1]
    if any(vetoers.isdisjoint(pool.seats) for pool in single for vetoers in pool.owed):
        return
    fixed = [*fixed, *((dict(pool.seats), 1) for pool in single)]
    several = [pool for pool in pools if pool.copies > 1]
    if not several:
        yield seating_of(fixed)
        return
    for coalitions in _every_split(game, several[0]):
        yield from every_seating(game, several[1:], [*fixed, *coalitions])


def seatings(
    game: Game, pools: Sequence[Pool], settled: Sequence[tuple[dict[int, int], int]] = ()
) -> Iterator[Seating]:
    """As `every_seating`, for pools whose crews are known. The first comes at once, however large the game."""
    first = seating_of(chain(settled, *(_one_split(game, pool) for pool in pools)))
    yield first
    yield from (other for other in every_seating(game, pools, settled) if other != first)
