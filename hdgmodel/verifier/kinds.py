"""Every kind of coalition that a partition of the game could have, with the ranks that the classes give it."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdgmodel.errors import NotApplicable
from hdgmodel.model.concepts import INDIVIDUAL, NASH
from hdgmodel.model.game import AgentClass, Game
from hdgmodel.model.moves import Moves
from hdgmodel.model.palette import Heads
from hdgmodel.model.question import Question
from hdgmodel.model.sizes import largest_size

Array = NDArray[Any]
MOST_CELLS = 2 * 10**7
MOST_KINDS = 2**21
TOO_MANY = "the game has too many kinds of coalition for a certificate"

# A smaller rank is better. These three lie outside the real ones.
CANNOT_LEAVE, NO_OFFER, CANNOT_SIT = -1, 2**30, 2**30 + 1


class Kinds(NamedTuple):
    """A kind is head counts with the colors that a member would turn away. Its row is its number in these arrays."""

    game: Game
    heads: Array
    """By kind and color: the number of members."""
    closed: Array
    """By kind and color: whether the color is turned away."""
    stay: Array
    """By kind and class: the rank of sitting there."""
    offer: Array
    """By kind and class: the rank after joining, if the move counts and nobody vetoes it."""
    objects: Array
    """By kind, color and class: whether a member of that class would veto that color. No colors for Nash."""
    alone: Array
    """By class: the rank of being alone."""
    agents: Array
    """By class and color: the class's agents, in the column of its color. Floats hold such whole numbers exactly."""
    row_of: dict[tuple[tuple[int, ...], tuple[int, ...]], int]


def _head_counts(totals: list[int], largest: int) -> Iterator[list[int]]:
    """Yields all head counts of 1 to `largest` agents within the totals, in the order of an odometer."""
    counts, size = [0] * len(totals), 0
    while True:
        for color, total in enumerate(totals):
            if counts[color] < total and size < largest:
                counts[color], size = counts[color] + 1, size + 1
                yield counts.copy()
                break
            counts[color], size = 0, size - counts[color]
        else:
            return


def _count_shapes(game: Game, largest: int) -> int:
    """How many `_head_counts` would list. A number beyond 2^40 may come out too small, but not below that."""
    by_size = np.zeros(largest + 1, np.int64)
    by_size[0] = 1
    for total in game.heads.values():
        # With one more color, each size comes from the sizes that are 0 to `total` smaller: a sliding sum.
        by_size = by_size.cumsum()
        by_size[total + 1 :] -= by_size[: max(0, largest - total)].copy()
        by_size = np.minimum(by_size, 2**40)
    return int(by_size.sum()) - 1


def require_concept(question: Question) -> None:
    if question.concepts not in ((NASH,), (INDIVIDUAL,)):
        raise NotApplicable(f"certificates are for nash and individual stability, not for {question.stability}")


def _cells_of_a_kind(question: Question) -> int:
    return len(question.game.classes) * (len(question.game.heads) if question.concepts == (INDIVIDUAL,) else 1)


def _shapes_within_limits(question: Question) -> int:
    """Counts the shapes, and refuses a game that has too many."""
    game, most = question.game, min(MOST_KINDS, MOST_CELLS // _cells_of_a_kind(question))
    # There is a shape for each size and for each color, so the first test keeps the count itself small.
    largest = min(largest_size(game), game.size)
    if max(largest, len(game.heads)) > most or (shapes := _count_shapes(game, largest)) > most:
        raise NotApplicable(TOO_MANY)
    return shapes


def table_bytes(question: Question) -> int:
    """Roughly the most memory that `list_kinds` takes. Some partition must meet the bounds of the game."""
    game, shapes = question.game, _shapes_within_limits(question)
    ranked = _count_shapes(game, largest_size(game) + 1) if question.moves is Moves.ANY else shapes
    for_each_color = 8 * ranked + 48 * shapes
    return 900 * ranked + for_each_color * len(game.heads) + 20 * shapes * _cells_of_a_kind(question)


def _ranks(group: AgentClass, coalitions: list[Heads]) -> Array:
    """The class's order of these coalitions as whole numbers. It cannot sit in one without its color."""
    asked = [n for n, heads in enumerate(coalitions) if group.color in heads]
    opinions = [group.preference.rank(coalitions[n], group.color) for n in asked]
    # Comparing fractions is slow, so equal numbers share a label and are sorted once.
    labels = [rank.as_integer_ratio() if type(rank) in (int, Fraction) else n for n, rank in enumerate(opinions)]
    opinion_of = dict(zip(labels, opinions))
    in_order = list(opinion_of)
    if type(opinions[0]) is Fraction:
        # A rough order by whole numbers leaves the exact sort few comparisons to make.
        in_order.sort(key=lambda label: (label[0] << 40) // label[1] if isinstance(label, tuple) else 0)
    in_order.sort(key=opinion_of.__getitem__)

    # Number the opinions from the best, with one number for those that tie.
    place_of = {in_order[0]: 0}
    for better, worse in pairwise(in_order):
        place_of[worse] = place_of[better] + bool(opinion_of[better] < opinion_of[worse])
    ranks = np.full(len(coalitions), CANNOT_SIT, np.int32)
    ranks[asked] = [place_of[label] for label in labels]
    return ranks


def _unsplit_kinds(question: Question) -> Kinds:
    """One row for each shape within the sizes, with no color turned away yet."""
    game, limits, asks_consent = question.game, question.game.limits, question.concepts == (INDIVIDUAL,)
    colors = list(game.heads)
    listed = _head_counts(list(game.heads.values()), largest_size(game))
    heads = np.array([counts for counts in listed if sum(counts) >= limits.min_size])
    number_of: dict[tuple[int, ...], int] = {}

    def numbers(head_counts: Array) -> Array:
        """Each coalition gets one number, so that it is ranked once."""
        return np.array([number_of.setdefault(tuple(counts), len(number_of)) for counts in head_counts.tolist()])

    # `entered` numbers each shape after a color has joined. Where it cannot, the empty coalition stands for the result.
    has_room = (heads.sum(axis=1) < limits.max_size) | (question.moves is Moves.ANY)
    may_join, one_of = has_room[:, None] & (heads < list(game.heads.values())), np.eye(len(colors), dtype=int)
    entered = [numbers((heads + one) * may_join[:, [color]]) for color, one in enumerate(one_of)]
    shapes, lone = numbers(heads), numbers(one_of)
    coalitions: list[Heads] = [{color: n for color, n in zip(colors, counts) if n} for counts in number_of]

    # Ask each class. It objects to a color that can join and would make its rank worse.
    stay, offer, objects, alone = [], [], [], []
    for group, color in zip(game.classes, game.class_colors):
        ranks = _ranks(group, coalitions)
        alone.append(ranks[lone[color]])
        stay.append(ranks[shapes])
        offer.append(np.minimum(ranks[entered[color]], NO_OFFER))
        objects.append([(stay[-1] < ranks[after]) & (ranks[after] < CANNOT_SIT) for after in entered if asks_consent])

    # The lists are by class, and the table is by kind.
    agents = np.zeros((len(game.classes), len(colors)), np.float32 if game.size < 2**24 else np.float64)
    agents[range(len(agents)), game.class_colors] = [group.agents for group in game.classes]
    by_kind = np.array(objects, bool).reshape(len(agents), -1, len(shapes)).T
    closed = np.zeros(heads.shape, bool)
    return Kinds(game, heads, closed, np.stack(stay, 1), np.stack(offer, 1), by_kind, np.array(alone), agents, {})


def _rows(kinds: Kinds, rows: Any) -> Kinds:
    return kinds._replace(
        **{name: getattr(kinds, name)[rows] for name in ("heads", "closed", "stay", "offer", "objects")}
    )


def _split(kinds: Kinds, color: int) -> Kinds:
    """Where a member could veto the color, either one does and there is no offer, or no such member is there."""
    (split,) = np.nonzero((kinds.objects[:, color] & (kinds.stay < CANNOT_SIT)).any(axis=1))
    before = len(kinds.heads)
    if (before + len(split)) * kinds.objects[0].size > MOST_CELLS:
        raise NotApplicable(TOO_MANY)
    kinds = _rows(kinds, np.concatenate([np.arange(before), split]))

    # The old row lets the color in, so no objector sits there. Its copy turns the color away and makes it no offer.
    kinds.stay[:before][kinds.objects[:before, color]] = CANNOT_SIT
    kinds.closed[before:, color] = True
    kinds.offer[before:, np.array(kinds.game.class_colors) == color] = NO_OFFER

    # Keep the rows that can still be filled, with a vetoer for each color that they turn away.
    may_sit = kinds.stay < CANNOT_SIT
    has_vetoers = (kinds.objects & may_sit[:, None]).any(axis=2) | ~kinds.closed
    return _rows(kinds, (may_sit @ kinds.agents >= kinds.heads).all(axis=1) & has_vetoers.all(axis=1))


def list_kinds(question: Question) -> Kinds:
    """Builds the table of kinds. Some partition must meet the bounds of the game."""
    require_concept(question)
    _shapes_within_limits(question)
    kinds, min_size = _unsplit_kinds(question), question.game.limits.min_size
    for color in range(kinds.objects.shape[1]):
        kinds = _split(kinds, color)
    if question.moves is Moves.FEASIBLE and min_size > 1:
        # No feasible move leaves a coalition of the least size, so its members count as content.
        kinds.stay[(kinds.heads.sum(axis=1) == min_size)[:, None] & (kinds.stay < CANNOT_SIT)] = CANNOT_LEAVE
    for row, (heads, closed) in enumerate(zip(kinds.heads.tolist(), kinds.closed.tolist())):
        kinds.row_of[tuple(heads), tuple(color for color, is_closed in enumerate(closed) if is_closed)] = row
    return kinds


class Case(NamedTuple):
    """The partitions whose numbers of coalitions, and of those of two or more, lie in these ranges."""

    coalitions: tuple[int, int]
    nontrivial: tuple[int, int]
    may_be_alone: bool
    only_pairs_join_the_lone: bool


def cases_of(question: Question) -> list[Case]:
    """Which moves are feasible depends on whether a partition has reached a bound on its number of coalitions."""
    limits, size = question.game.limits, question.game.size
    may_be_alone = question.moves is Moves.ANY or limits.min_size == 1

    def below_and_at(bound: int, is_binding: bool) -> list[tuple[tuple[int, int], bool]]:
        """Ranges of the number, each with whether the bound then forbids moves."""
        if question.moves is Moves.FEASIBLE and limits.min_size == 1 and is_binding:
            return [((0, bound - 1), False), ((bound, bound), True)]
        return [((0, bound), False)]

    return [
        Case(coalitions, nontrivial, may_be_alone and not is_full, has_all_nontrivial)
        for coalitions, is_full in below_and_at(limits.max_coalitions, limits.max_coalitions < size)
        for nontrivial, has_all_nontrivial in below_and_at(limits.max_nontrivial, limits.max_nontrivial < size // 2)
    ]
