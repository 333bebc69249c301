"""Running literals over a class's offers, best first, that say where its agents would deviate. They serve to count."""

from bisect import bisect_left
from operator import attrgetter
from typing import NamedTuple

from ..builder import FALSE, TRUE, Literal
from .seats import Seats


class Offer(NamedTuple):
    """An offer is the rank that each copy of a row holds out to a class's agents outside that copy.

    Attributes:
        rank: The rank that an agent would get.
        position: The row that makes the offer.
        is_open: A literal that holds if the offer stands, which a veto may prevent.
    """

    rank: int
    position: int
    is_open: Literal = TRUE


def _to_one(model: Seats, index: int, offers: list[Offer], stay: dict[int, int]) -> dict[int, Literal]:
    """Returns the temptations of a class of one agent, from offers sorted by rank.

    An offer counts unless the agent sits in the only copy, so one ladder is enough.
    """
    tempted = {}
    better = FALSE
    reached = 0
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
    """Returns the temptations of a class of several agents, from offers sorted by rank.

    Two ladders say that at least one, and at least two, of the coalitions make one of the best offers.
    """
    builder = model.builder
    ranks = [offer.rank for offer in offers]
    beaten_by = {position: bisect_left(ranks, rank) for position, rank in stay.items()}
    one = [FALSE]
    two = [FALSE]
    for _, source, is_open in offers[: max(beaten_by.values(), default=0)]:
        once = (is_open, model.used(source))
        twice = (is_open, model.used(source, 2))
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
    """Finds the rows in which an agent of a class would have a better offer from another coalition.

    Args:
        model: The rows and their variables.
        index: The class.
        offers: The offers to the class, in any order, and at most one from each row.

    Returns:
        By position, for each row that the class may sit in, a literal that holds if there is a better offer. It comes
        from `Builder.whenever`, so it may also hold otherwise.
    """
    stay = {position: model.rows[position].stay[index] for position in model.seats_of[index]}
    offers = sorted(offers, key=attrgetter("rank"))
    if model.game.classes[index].agents == 1:
        return _to_one(model, index, offers, stay)
    return _to_many(model, offers, stay)
