"""(A5) Forbid deviations, for envy and swaps, in which an agent takes the place of another.

No size changes, so every kind of moves allows them.
"""

from functools import cache
from itertools import product

from hdgmodel.model.concepts import Envy, Swap
from hdgmodel.model.question import Question

from ..builder import FALSE, Literal
from ..criteria import Criteria
from .slots import Place
from .views import Views, is_better


def encode_envy(views: Views, question: Question, excuses: dict[int, Literal], concept: Envy) -> None:
    """Requires `excuses[agent]` to hold if the agent would rather have the seat of someone in another coalition."""
    builder = views.builder
    slots = views.slots
    someone_is_alone = builder.any_of(slots.alone)

    @cache
    def has_seat(slot: int, index: int, rank: int) -> Literal:
        """Returns a literal that holds if a seat of the slot would give the class this rank or a better one."""
        return builder.whenever(
            (builder.at_least(slots.heads[slot][color], 1), views.replacing(index, slot, color)[rank])
            for color in slots.colors
        )

    for agent, excuse in excuses.items():
        index = slots.class_of[agent]
        tiers = views.criteria.tiers[index]
        stays = [(slots.is_at(agent, place), views.staying(index, place)) for place in (*slots.slots, None)]
        for rank in range(len(tiers.tests) - 1):
            offers = [[has_seat(slot, index, rank), -slots.sits[agent][slot]] for slot in slots.slots]
            if rank == tiers.alone:
                offers.append([someone_is_alone])
            offered = builder.whenever(offers)
            for is_there, ladder in stays:
                builder.implies([offered, is_there], ladder[rank], excuse)


def encode_swaps(views: Views, question: Question, excuses: dict[int, Literal], concept: Swap) -> None:
    """Requires `excuses[agent]` to hold if the agent gains by trading seats with a willing partner.

    All lone agents count as one place, since two of them gain nothing by trading.
    """
    builder = views.builder
    slots = views.slots
    places: list[Place] = [*slots.slots, None]
    has_one = cache(slots.has_one)

    def gains(index: int, source: Place, target: Place, leaver: int) -> Literal:
        """Returns a literal that says that the class prefers a seat of the color `leaver` in `target` to `source`."""
        return is_better(builder, views.replacing(index, target, leaver), views.staying(index, source))

    def agrees(index: int, source: Place, target: Place, leaver: int) -> Literal:
        """Works like `gains`, but for the partner, who need only not lose unless `both_gain` is set."""
        if concept.both_gain:
            return gains(index, source, target, leaver)
        return -is_better(builder, views.staying(index, source), views.replacing(index, target, leaver))

    @cache
    def has_partner(place: Place, color: int, given_up: Place, leaver: int) -> Literal:
        """Returns a literal that holds if an agent of this color in `place` would take the leaver's seat."""
        return builder.whenever(
            (has_one(place, index), agrees(index, place, given_up, leaver))
            for index in slots.classes_of[color]
            if has_one(place, index) != FALSE
        )

    @cache
    def would_swap(index: int, source: Place) -> Literal:
        """Returns a literal that holds if an agent of the class in `source` has a swap by which it gains."""
        cases = []
        for target, color in product(places, slots.colors):
            if target != source:
                partner = has_partner(target, color, source, slots.game.class_colors[index])
                if partner != FALSE:
                    cases.append((partner, gains(index, source, target, color)))
        return builder.whenever(cases)

    for (agent, excuse), place in product(excuses.items(), places):
        is_there = slots.is_at(agent, place)
        if is_there != FALSE:
            builder.implies([is_there, would_swap(slots.class_of[agent], place)], excuse)


def size_of_envy(criteria: Criteria, concept: Envy | Swap) -> int:
    """Estimates how many constraints envy adds. A class looks only at the views in which its own color joins."""
    colors = len(criteria.game.heads)
    slots = criteria.game.limits.max_nontrivial
    return colors * (criteria.size_of_views(colors, ranked=1) + slots * criteria.ranks())


def size_of_swaps(criteria: Criteria, concept: Swap) -> int:
    """Estimates how many constraints swaps add. They grow with the square of the slots."""
    colors = len(criteria.game.heads)
    places = criteria.game.limits.max_nontrivial + 1
    return size_of_envy(criteria, concept) + 6 * places**2 * colors * criteria.ranks()
