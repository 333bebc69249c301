"""A partial guess of Lemma 1, and the rules that narrow it. Each rule keeps every stable outcome that fits the guess.

A *place* is where an agent can sit: place 0 is being alone, and the others are the coalitions opened so far.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from hdgmodel.model.game import Limits
from hdgmodel.model.points import Array

from .member_table import MemberTable

ALONE = 0
MOST_PLACES_FOR_ALL_SETS = 8
MOST_SETS_OF_CLASSES = 250


@cache
def _all_sets(places: int) -> Array:
    return (np.arange(2**places)[:, None] >> np.arange(places)) % 2 == 1


def _sets_to_count(may_sit: Array) -> Array:
    """By set and place: all sets of a few places. Of many: none, each, all but each, and those of each class."""
    places = len(may_sit)
    if places <= MOST_PLACES_FOR_ALL_SETS:
        return _all_sets(places)
    single = np.eye(places, dtype=bool)
    return np.vstack([np.zeros(places, bool), single, ~single, may_sit.T[:MOST_SETS_OF_CLASSES]])


@dataclass(eq=False)
class Guess:
    """The shapes of some coalitions, some of their members, and the shapes that later coalitions can still have."""

    table: MemberTable
    limits: Limits
    opened: Array  # [place - 1]: a shape
    candidates: Array
    allowed: Array  # [place, class]: whether a further agent may sit there
    seated: Array  # [place, class]: the members guessed; nobody is seated alone
    lone_offers: Array  # [host's color, guest's color]: whether a lone agent surely accepts such a guest

    def __post_init__(self) -> None:
        table, limits, opened, seated = self.table, self.limits, self.opened, self.seated
        self.free = table.agents - seated.sum(axis=0)  # [class]: the agents without a seat
        self.left = table.totals - table.heads[opened].sum(axis=0)  # [color]: the heads outside the opened coalitions
        self.ranks = np.vstack([table.alone, table.rank[opened]])  # [place, class]
        self.objections = table.objections(opened)  # [place - 1, color, class]
        self.room = limits.max_coalitions - len(opened)  # further coalitions of any size
        self.slots = min(limits.max_nontrivial - len(opened), int(self.left.sum()) // 2)  # those of two or more

        # By place and color, the seats that are not taken. For being alone, this is only an upper bound.
        self.seats = np.vstack([np.minimum(self.left, self.room), table.heads[opened]]) - table.by_color(seated)
        self.allowed = self.allowed & (self.seats > 0)[:, table.color] & (self.free > 0)

        # The rules keep these up to date.
        self.best_offer = table.alone  # [class]: for those who end up in a later coalition
        self.willing = np.zeros((0, len(self.free)), bool)  # [candidate, class]

    def narrow(self) -> bool:
        """Applies the rules until nothing changes. False means that no stable outcome fits the guess."""
        fits = (self.table.heads[self.candidates] <= self.left).all(axis=1)
        self.candidates = self.candidates[fits & (self.slots > 0)]
        before = None
        while before != (state := (len(self.candidates), self.allowed.sum(), self.lone_offers.sum())):
            before = state
            if not self._heed_offers():
                return False
            self._drop_candidates()
            if not self._count_seats():
                return False
            self._find_lone_offers()
        return True

    def _later_seats(self, slots: int) -> Array:
        """By color, the most seats that this many later coalitions have."""
        most: Array = self.table.heads[self.candidates].max(axis=0, initial=0)
        return np.minimum(self.left, slots * most)

    def _lone_seats(self) -> Array:
        """By color, the most further agents that can be alone."""
        return np.minimum(self.seats[ALONE], self.table.by_color(self.allowed[ALONE] * self.free))

    def _may_be_vetoed(self) -> Array:
        """By opened coalition and color: whether a member, or one who may become a member, objects."""
        members = self.allowed[1:] | (self.seated[1:] > 0)
        return np.asarray((self.objections & members[:, None]).any(axis=2))

    def _heed_offers(self) -> bool:
        """Nobody sits where a sure offer from another place is better."""
        table = self.table
        from_lone = np.where(self.lone_offers[:, table.color], table.lone_offer, table.never).min(axis=0)
        from_opened = np.where(self._may_be_vetoed()[:, table.color], table.never, table.offer[self.opened])
        everywhere = np.minimum(table.alone, from_lone)

        # A coalition makes no offer to its own members, so where it makes the best one, the second best counts.
        offers = np.vstack([np.full_like(everywhere, table.never), from_opened])  # [place, class]
        self.best_offer, second = np.sort(np.vstack([offers, everywhere]), axis=0)[:2]
        stays = self.ranks <= np.where(offers == self.best_offer, second, self.best_offer)
        self.allowed &= stays
        return not self.seated[~stays].any()

    def _drop_candidates(self) -> None:
        """Tests all candidates at once, each as if it were the next coalition."""
        table = self.table
        self.willing = table.rank[self.candidates] <= self.best_offer
        for rule in (self._leaves_few_enough, self._can_be_filled, self._takes_the_homeless, self._spares_the_others):
            if len(self.candidates):
                keep = rule()
                self.candidates = self.candidates[keep]
                self.willing = self.willing[keep]

    def _leaves_few_enough(self) -> Array:
        """The agents whom it leaves must fit into the coalitions after it, or be alone."""
        lone = self._lone_seats()
        sizes = self.table.sizes[self.candidates]
        after = (self.slots - 1) * sizes.max() + min(lone.sum(), self.room - self.slots)
        least = self.left - lone - self._later_seats(self.slots - 1)  # [color]
        has_enough = (self.table.heads[self.candidates] >= least).all(axis=1)
        return np.asarray(has_enough & (sizes + after >= self.left.sum()))

    def _can_be_filled(self) -> Array:
        """It needs enough willing agents of each color."""
        supply = self.table.by_color(self.willing * self.free)
        return np.asarray((supply >= self.table.heads[self.candidates]).all(axis=1))

    def _spares_the_others(self) -> Array:
        """Its offers must leave a place to every class, and enough agents to every opened coalition."""
        table = self.table
        offers = table.sure_offer[self.candidates]
        best_now = np.where(self.allowed, self.ranks, table.never).min(axis=0)
        if self.slots > 1:
            best_now = np.minimum(
                best_now, np.where(self.willing, table.rank[self.candidates], table.never).min(axis=0)
            )
        keep: Array = (self.willing | ((best_now <= offers) & (best_now < table.never))).all(axis=1)
        for place in range(1, len(self.ranks)):
            staying = (self.ranks[place] <= offers[keep]) * (self.allowed[place] * self.free)
            keep[keep] = (table.by_color(staying) >= self.seats[place]).all(axis=1)
        return keep

    def _takes_the_homeless(self) -> Array:
        """It must take those agents without a place whom the coalitions after it cannot take."""
        homeless = self.free * ~self.allowed.any(axis=0)
        takes = np.minimum(self.table.by_color(self.willing * homeless), self.table.heads[self.candidates]).sum(axis=1)
        return np.asarray(takes + (self.slots - 1) * takes.max() >= homeless.sum())

    def _count_seats(self) -> bool:
        """The agents who can sit only in some set of places must fit there. If they fill it, nobody else sits there."""
        table = self.table
        if not len(self.candidates) and self.left.sum() > self.room:
            return False
        if self.free[~self.allowed[ALONE]].sum() > self.seats[1:].sum() + self.slots * self.limits.max_size:
            return False

        # All later coalitions together count as one more place.
        may_sit, seats = self.allowed, self.seats
        if len(self.candidates):
            may_sit = np.vstack([may_sit, self.willing.any(axis=0)])
            seats = np.vstack([seats, self._later_seats(self.slots)])
        sets = _sets_to_count(may_sit)
        has_way_out = ~sets @ may_sit  # [set, class]
        spare = sets @ seats - table.by_color(~has_way_out * self.free)  # [set, color]
        if (spare < 0).any():
            return False
        crowded_out = sets.T @ (has_way_out & (spare == 0)[:, table.color])  # [place, class]
        self.allowed &= ~crowded_out[: len(self.allowed)]

        # The seats of an opened coalition must all be taken.
        return bool((table.by_color(self.allowed[1:] * self.free) >= self.seats[1:]).all())

    def _find_lone_offers(self) -> None:
        """An offer from a lone agent is sure if one who accepts must be alone, or more are alone than could refuse."""
        table = self.table
        has_other_place = self.allowed[1:].any(axis=0) | self.willing.any(axis=0)
        is_alone = (self.free > 0) & ~has_other_place
        may_be_alone = self.allowed[ALONE] * self.free
        fewest_alone = self.left - self._later_seats(self.slots)
        could_refuse = table.by_color(~table.lone_accepts * may_be_alone)  # [guest's color, host's color]
        is_sure = (table.by_color(table.lone_accepts & is_alone) > 0) | (fewest_alone > could_refuse)
        self.lone_offers = self.lone_offers | is_sure.T

    def lone_conflicts(self) -> Array:
        """By host's and guest's color: the lesser number of possible lone hosts and of lone guests who would join."""
        table = self.table
        may_be_alone = self.allowed[ALONE] * self.free
        hosts = table.by_color(table.lone_accepts * may_be_alone).T
        guests = table.by_color((table.lone_offer < table.alone) * may_be_alone)
        return np.minimum(hosts, guests)

    def undecided_seats(self) -> Array:
        """By place and class, the seats that bear on the most pressing offer which may or may not be vetoed."""
        table = self.table
        result = np.zeros_like(self.allowed)
        worst = np.where(self.allowed | (self.seated > 0), self.ranks, -table.never)  # [place, class]
        is_other = ~np.eye(len(worst), dtype=bool)[1:, :, None]  # [host, place, 1]
        tempts = np.asarray(((table.offer[self.opened][:, None] < worst) & is_other).any(axis=1))  # [host, class]
        tempted = table.by_color(tempts)  # [host, color]
        objectors = self.objections & self.allowed[1:, None]  # [host, color, class]
        is_vetoed = (self.objections & (self.seated[1:, None] > 0)).any(axis=2)
        pressure = tempted * (objectors.any(axis=2) & ~is_vetoed) / (1 + objectors.sum(axis=2))
        if pressure.any():
            host, color = np.unravel_index(pressure.argmax(), pressure.shape)
            result[1 + host] = objectors[host, color]
        return result
