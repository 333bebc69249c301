"""Indexes an outcome for the concepts in which an agent takes another's place."""

from collections import Counter

import numpy as np

from ..deviation import Seat
from ..palette import Heads, left_by
from .arrangement import Alike, Arrangement
from .offers import Numbers, Offers


class Places:
    """Holds the seats that an agent could take, and how every class likes the company that each comes with.

    A seat's company is the head counts of its coalition without one agent of the seat. Equal companies share a number.

    Attributes:
        company_at: `company_at[seat]` is the number of that seat's company.
        seats: The seats to take, in the order that breaks ties. Of those with the same class and company only two are
            listed, since one of the two is outside any given coalition.
        positions: The position of each of `seats`.
        classes: The class of each of `seats`.
        companies: The company of each of `seats`.
        levels: `levels[index, company]` is lower for a company that the class would rather join. Companies that are
            worse than all that the class has may share a level.
    """

    def __init__(self, arrangement: Arrangement) -> None:
        # Seats of one color in coalitions with the same head counts have the same company.
        alike: dict[tuple[Alike, str], list[Seat]] = {}
        for seat in sorted(arrangement.stay):
            group = arrangement.group_at[seat.position]
            color = arrangement.color(seat.index_of_class)
            alike.setdefault((group, color), []).append(seat)

        # Number the companies, and list two seats at most for each class and company.
        numbers: dict[frozenset[tuple[str, int]], int] = {}
        companies: dict[int, Heads] = {}
        listed: Counter[tuple[int, int]] = Counter()
        self.company_at: dict[Seat, int] = {}
        self.seats: list[Seat] = []
        for (group, color), seats in alike.items():
            heads = left_by(group.heads, color)
            company = numbers.setdefault(frozenset(heads.items()), len(numbers))
            companies.setdefault(company, heads)
            for seat in seats:
                self.company_at[seat] = company
                listed[seat.index_of_class, company] += 1
                if listed[seat.index_of_class, company] <= 2:
                    self.seats.append(seat)

        self.positions = np.array([seat.position for seat in self.seats])
        self.classes = np.array([seat.index_of_class for seat in self.seats])
        self.companies = np.array([self.company_at[seat] for seat in self.seats])
        offers = Offers(list(companies.values()))
        self.levels = _levels_by_class(arrangement, offers)


def _levels_by_class(arrangement: Arrangement, offers: Offers) -> Numbers:
    """Returns a row of levels for each class. Classes with the same preference share the work."""
    classes = arrangement.game.classes
    holders: dict[int, list[int]] = {}  # The classes of each preference, by its id.
    for index, group in enumerate(classes):
        holders.setdefault(id(group.preference), []).append(index)

    levels = np.empty((len(classes), len(offers.companies)), np.int64)
    for indices in holders.values():
        preference = classes[indices[0]].preference
        judges = [(classes[index].color, arrangement.worst_stay(index)) for index in indices]
        for index, row in zip(indices, offers.levels(preference, judges)):
            levels[index] = row
    return levels
