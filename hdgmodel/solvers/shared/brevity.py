"""Whether a question is brief. With few agents, it can still have huge numbers, long conditions or the user's code."""

from dataclasses import fields, is_dataclass
from fractions import Fraction
from itertools import islice

from hdgmodel.model.preference import ClosestOnTraits, ClosestOwnShare, ClosestTo, Preference, Ranking, Utility
from hdgmodel.model.question import Question

MOST_PARTS = 400
"""In one preference, and in the concepts, the constraints and the objective together."""
MOST_LISTED = 2000
"""The palettes and shares of one ranking. They are only looked up."""
LARGEST_NUMBER = 2**64


def _are_few_and_small(parts: list[object]) -> bool:
    """Takes these parts apart, down to names and numbers."""
    for part in islice(parts, MOST_PARTS):  # The list grows on the way.
        if isinstance(part, str):
            continue
        if isinstance(part, tuple):
            parts += part
        elif isinstance(part, int | Fraction):
            if max(abs(part.numerator), part.denominator) > LARGEST_NUMBER:
                return False
        elif is_dataclass(part):
            parts += (getattr(part, field.name) for field in fields(part))
    return len(parts) <= MOST_PARTS


def _is_brief_preference(preference: Preference) -> bool:
    # A subclass would be the user's code.
    if type(preference) is Ranking:
        is_short_list = len(preference.palettes) + len(preference.shares) <= MOST_LISTED
        return is_short_list and _are_few_and_small([*preference.conditions])
    is_built_in = type(preference) in (ClosestTo, ClosestOwnShare, ClosestOnTraits, Utility)
    return is_built_in and _are_few_and_small([preference])


def is_brief(question: Question) -> bool:
    rules = [*question.concepts, *(expression.tree for expression in question.expressions)]
    return _are_few_and_small(rules) and all(_is_brief_preference(group.preference) for group in question.game.classes)
