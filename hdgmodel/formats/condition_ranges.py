"""Spots conditions that no palette meets. It may miss one, but never accuses one that can hold."""

from collections.abc import Sequence
from fractions import Fraction

from hdgmodel.model.condition import RELATIONS, And, Comparison, Condition, Not
from hdgmodel.model.palette import OWN

OPPOSITE = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">=": "<", ">": "<="}
MOST_PARTS_COMPARED = 8


def threshold(comparison: Comparison) -> Fraction | None:
    """The number that one share, or a plain sum of shares, is compared with."""
    weights = {weight for _, weight in comparison.terms}
    if comparison.measure != "share" or len(weights) != 1:
        return None
    return Fraction(comparison.constant, weights.pop())


def can_be(truth: bool, condition: Condition) -> bool:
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
    weights = [weight for name, weight in comparison.terms if name != OWN]
    if comparison.measure == "has":
        low, high = sum(min(weight, 0) for weight in weights), sum(max(weight, 0) for weight in weights)
    else:
        own = sum(weight for name, weight in comparison.terms if name == OWN)
        low, high = min([0, *weights]) + min(own, 0), max([0, *weights]) + max(own, 0)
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
    weighted = [(bound.terms[0][1], bound) for bound in bounds]
    ends = sorted({Fraction(0), Fraction(1), *(Fraction(bound.constant, weight) for weight, bound in weighted)})
    middles = [(ends[index] + ends[index + 1]) / 2 for index in range(len(ends) - 1)]
    return any(
        all(RELATIONS[bound.relation](weight * share, bound.constant) for weight, bound in weighted)
        for share in middles + ends
        if 0 <= share <= 1
    )
