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
    left = dict(pool.seats)
    started: Coalitions = [] if pool.crews else [({}, pool.copies)]
    for crew, copies in pool.crews:
        by_role = {role: deque((index, left[index]) for index in role.classes if left.get(index)) for role in crew}
        for members, alike in deal(dict.fromkeys(crew, 1), copies, by_role):
            started.append((members, alike))
            left |= {index: left[index] - alike for index in members}
    by_color: defaultdict[int, deque[tuple[int, int]]] = defaultdict(deque)
    for index, count in left.items():
        if count:
            by_color[game.class_colors[index]].append((index, count))
    coalitions = []
    for members, copies in started:
        taken = Counter(game.class_colors[index] for index in members)
        free = Counter({color: pool.heads[color] for color in by_color}) - taken
        for others, alike in deal(free, copies, by_color) if free else [({}, copies)]:
            coalitions.append((others | {index: 1 + others.get(index, 0) for index in members}, alike))
    return coalitions


def choices(limits: Sequence[int], total: int) -> Iterator[tuple[int, ...]]:
    """All ways to take `total` from piles of these sizes, in falling lexicographic order."""
    if not total:
        yield (0,) * len(limits)
        return
    for first, limit in enumerate(limits):
        for taken in range(min(limit, total), max(0, total - sum(limits[first + 1 :]) - 1), -1):
            for rest in choices(limits[first + 1 :], total - taken):
                yield (*(0,) * first, taken, *rest)


def _every_split(game: Game, pool: Pool) -> Iterator[Coalitions]:
    classes = sorted(pool.seats, key=game.class_colors.__getitem__)
    colors = [game.class_colors[index] for index in classes]
    spans = [(slice(colors.index(c), colors.index(c) + colors.count(c)), c) for c in dict.fromkeys(colors)]

    def compositions(left: list[int], below: tuple[int, ...] | None) -> Iterator[tuple[int, ...]]:
        for parts in product(*(choices(left[span], pool.heads[color]) for span, color in spans)):
            counts = sum(parts, ())
            members = {index for index, count in zip(classes, counts) if count}
            if (below is None or counts < below) and not any(vetoers.isdisjoint(members) for vetoers in pool.owed):
                yield counts

    def split(left: list[int], to_fill: int, previous: tuple[int, ...] | None) -> Iterator[Coalitions]:
        """Coalitions come in falling order, so what is left may not exceed copies of the next in that order."""
        if not to_fill:
            yield []
            return
        for counts, following in pairwise(chain(compositions(left, previous), [(0,) * len(left)])):
            if left > [to_fill * count for count in counts]:
                return
            members = {index: count for index, count in zip(classes, counts) if count}
            for copies in range(min(n // count for n, count in zip(left, counts) if count), 0, -1):
                rest = [n - copies * count for n, count in zip(left, counts)]
                if rest > [(to_fill - copies) * count for count in following]:
                    break
                yield from ([(members, copies), *others] for others in split(rest, to_fill - copies, counts))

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
