"""Running literals over a class's offers, best first, that say where its agents would not stay."""

from bisect import bisect_left
from operator import attrgetter
from typing import NamedTuple

from ..builder import FALSE, TRUE, Literal
from .seats import Seats


class Offer(NamedTuple):
    """Each copy of a row offers this rank to the agents outside it. A row makes one offer at most to a class."""

    rank: int
    position: int
    is_open: Literal = TRUE


def _to_one(model: Seats, index: int, offers: list[Offer], stay: dict[int, int]) -> dict[int, Literal]:
    """For a class of one agent an offer counts unless the agent sits in the only copy, so one ladder is enough."""
    tempted, better, reached = {}, FALSE, 0
    for position in sorted(stay, key=stay.__getitem__):
        cases: list[tuple[Literal, ...]] = [(better,)]
        while reached < len(offers) and offers[reached].rank < stay[position]:
            rank, source, is_open = offers[reached]
            reached += 1
            if source in stay and rank < stay[source]:
                cases.append((is_open, model.used(source), -model.seated(source, index)))
                cases.append((is_open, model.used(source, 2)))
            else:
                cases.append((is_open, model.used(source)))
        tempted[position] = better = model.builder.whenever(cases)
    return tempted


def _to_many(model: Seats, offers: list[Offer], stay: dict[int, int]) -> dict[int, Literal]:
    """Two ladders: at least one, and at least two, of the coalitions make one of the best offers."""
    builder, ranks = model.builder, [offer.rank for offer in offers]
    beaten_by = {position: bisect_left(ranks, rank) for position, rank in stay.items()}
    one, two = [FALSE], [FALSE]
    for _, source, is_open in offers[: max(beaten_by.values(), default=0)]:
        once, twice = (is_open, model.used(source)), (is_open, model.used(source, 2))
        two.append(builder.whenever([(two[-1],), (one[-1], *once), twice]))
        one.append(builder.whenever([(one[-1],), once]))
    tempted = {position: one[count] for position, count in beaten_by.items()}
    for rank, source, is_open in offers:
        if source in stay and rank < stay[source]:
            # The agents' own coalition is among the better offers, unless it is closed.
            count = beaten_by[source]
            tempted[source] = builder.whenever([(two[count],), (one[count], -is_open)])
    return tempted


def temptations(model: Seats, index: int, offers: list[Offer]) -> dict[int, Literal]:
    """For each row that the class may sit in, a literal that holds if another coalition offers it more."""
    if not offers:
        return {}
    stay = {position: model.rows[position].stay[index] for position in model.seats_of[index]}
    offers = sorted(offers, key=attrgetter("rank"))
    if model.game.classes[index].agents == 1:
        return _to_one(model, index, offers, stay)
    return _to_many(model, offers, stay)
