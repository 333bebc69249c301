"""Spots conditions that no palette meets."""

from collections.abc import Sequence
from fractions import Fraction

from hdgmodel.errors import quoted
from hdgmodel.model.condition import RELATIONS, And, Comparison, Condition, Not
from hdgmodel.model.palette import OWN
from hdgmodel.model.tree import OPPOSITE

from ..doubts import Doubts
from .condition_parser import Parsed

MOST_PARTS_COMPARED = 8


def doubt_condition(doubts: Doubts, place: str, text: str, parsed: Parsed) -> None:
    for exact_share in parsed.exact_shares:
        doubts.add_share(place, *exact_share)
    if not can_be(True, parsed.condition):
        doubts.add(place, f"the condition {quoted(text)} can never hold")


def can_be(truth: bool, condition: Condition) -> bool:
    """False only if no palette gives the condition this truth value. True may also mean that it is hard to tell."""
    if isinstance(condition, Comparison):
        return _can_meet(condition, condition.relation if truth else OPPOSITE[condition.relation])
    if isinstance(condition, Not):
        return can_be(not truth, condition.part)
    if isinstance(condition, And) != truth:
        return any(can_be(truth, part) for part in condition.parts)
    if not all(can_be(truth, part) for part in condition.parts):
        return False
    return not truth or len(condition.parts) > MOST_PARTS_COMPARED or _agree(condition.parts)


def _can_meet(comparison: Comparison, relation: str) -> bool:
    """Tells whether the range of the left side has a value that stands in this relation to the constant."""
    weights = [weight for name, weight in comparison.terms if name != OWN]
    if comparison.measure == "has":
        low = sum(min(weight, 0) for weight in weights)
        high = sum(max(weight, 0) for weight in weights)
    else:
        own = sum(weight for name, weight in comparison.terms if name == OWN)
        low = min([0, *weights]) + min(own, 0)
        high = max([0, *weights]) + max(own, 0)
    if relation == "==":
        return low <= comparison.constant <= high
    return any(RELATIONS[relation](end, comparison.constant) for end in (low, high))


def _agree(parts: Sequence[Condition]) -> bool:
    """Whether the bounds on each single share leave it a value, as those of 1/2 < own < 1/4 do not."""
    bounds: dict[str, list[Comparison]] = {}
    for part in parts:
        if isinstance(part, Comparison) and part.measure == "share" and len(part.terms) == 1:
            bounds.setdefault(part.terms[0][0], []).append(part)
    return all(len(on_one_share) == 1 or _leave_a_value(on_one_share) for on_one_share in bounds.values())


def _leave_a_value(bounds: Sequence[Comparison]) -> bool:
    """Tries each threshold, and a share between each two. Nowhere else can a bound change its truth value."""
    weighted = [(bound.terms[0][1], bound) for bound in bounds]
    ends = sorted({Fraction(0), Fraction(1), *(Fraction(bound.constant, weight) for weight, bound in weighted)})
    middles = [(ends[index] + ends[index + 1]) / 2 for index in range(len(ends) - 1)]
    return any(
        all(RELATIONS[bound.relation](weight * share, bound.constant) for weight, bound in weighted)
        for share in middles + ends
        if 0 <= share <= 1
    )
