"""Preprocessing for the cores, on agents who are alone in their color: the first phase of Irving's algorithm.

If a's best row is strictly the pair with b, then b sits at least as well as in that pair. Otherwise both gain by it.
"""

from collections import deque

from hdgmodel.model.game import Game

from .rows import Row


def without_blocked_rows(game: Game, rows: list[Row]) -> list[Row]:
    """The rows, less some that no outcome in the core has."""
    lists: dict[int, deque[int]] = {
        index: deque() for index, group in enumerate(game.classes) if game.heads[group.color] == 1
    }
    for position, row in enumerate(rows):
        for index in lists.keys() & row.stay.keys():
            lists[index].append(position)
    for index, positions in lists.items():
        lists[index] = deque(sorted(positions, key=lambda position: rows[position].stay[index]))
    dropped: set[int] = set()

    def best_of(index: int) -> Row | None:
        while lists[index] and lists[index][0] in dropped:
            lists[index].popleft()
        return rows[lists[index][0]] if lists[index] else None

    def strictly_best_of(index: int) -> Row | None:
        best = best_of(index)
        if best is None:
            return None
        position = lists[index].popleft()
        second = best_of(index)
        lists[index].appendleft(position)
        return best if second is None or best.stay[index] < second.stay[index] else None

    proposers = set(lists)
    while proposers:
        proposer = proposers.pop()
        pair = strictly_best_of(proposer)
        if pair is None or pair.size != 2 or not all(index in lists for index in pair.stay):
            continue
        (partner,) = pair.stay.keys() - {proposer}
        while rows[lists[partner][-1]].stay[partner] > pair.stay[partner]:
            worse = lists[partner].pop()
            dropped.add(worse)
            proposers.update(index for index in rows[worse].stay if index in lists)
    return [row for position, row in enumerate(rows) if position not in dropped]
