"""Brings a tree over whole numbers from 0 on into a normal form: `And` and `Or` of comparisons "sum >= 0".

Weights are whole and in lowest terms, parts are sorted, and what is true or false by its signs alone is folded away.
Every step keeps the meaning. Two trees with one meaning may still have different normal forms.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import gcd, lcm
from types import MappingProxyType

from .tree import BRANCHES, OPPOSITE, And, Compare, Linear, Node, Not, Number, Or

TRUE = And(())
FALSE = Or(())
Known = Mapping[Node, int]


def at_most_zero(term: Node) -> Compare:
    return Compare(Linear(((term, -1),), 0), ">=")


def _joined(kind: type[And | Or], parts: Iterable[Node]) -> Node:
    """Flattens a conjunction or a disjunction. The other's empty form decides it."""
    flat = {inner for part in parts for inner in (part.parts if isinstance(part, kind) else (part,))}
    deciding = FALSE if kind is And else TRUE
    if deciding in flat:
        return deciding
    return flat.pop() if len(flat) == 1 else kind(tuple(sorted(flat, key=repr)))


def _at_least_zero(weights: dict[Node, int], constant: int) -> Node:
    """The normal form of one inequality. No term is ever negative."""
    if all(weight > 0 for weight in weights.values()) and constant >= 0:
        return TRUE
    if all(weight < 0 for weight in weights.values()):
        if constant < 0:
            return FALSE
        # A term that would outweigh the constant by itself has to be 0.
        if heavy := [term for term, weight in weights.items() if -weight > constant]:
            light = {term: weight for term, weight in weights.items() if term not in heavy}
            return _joined(And, [*map(at_most_zero, heavy), _at_least_zero(light, constant)])
    divisor = gcd(*weights.values())
    terms = sorted(((term, weight // divisor) for term, weight in weights.items()), key=repr)
    return Compare(Linear(tuple(terms), constant // divisor), ">=")


def _whole_sum(total: Linear, known: Known) -> tuple[dict[Node, int], int]:
    """Scales a sum by a positive number, so that its weights and its constant are whole."""
    weights: dict[Node, Number] = {}
    constant = total.constant
    values = {TRUE: 1, FALSE: 0, **known}
    for term, weight in total.terms:
        if isinstance(term, BRANCHES):
            term = normal_form(term, known)  # A truth value counts as 1 or 0.
        value = values.get(term)
        if value is None:
            weights[term] = weights.get(term, 0) + weight
        else:
            constant += weight * value
    scale = lcm(*(Fraction(number).denominator for number in (constant, *weights.values())))
    return {term: int(weight * scale) for term, weight in weights.items() if weight}, int(constant * scale)


def _comparison(difference: Linear, relation: str, known: Known) -> Node:
    weights, constant = _whole_sum(difference, known)
    negated = {term: -weight for term, weight in weights.items()}

    # Among whole numbers, "above 0" is "at least 1".
    margin = 1 if relation in ("<", ">", "!=") else 0
    above = _at_least_zero(weights, constant - margin)
    below = _at_least_zero(negated, -constant - margin)
    if relation in ("==", "!="):
        return _joined(And if relation == "==" else Or, (above, below))
    return above if relation in (">", ">=") else below


def normal_form(node: Node, known: Known = MappingProxyType({}), is_negated: bool = False) -> Node:
    """Returns a truth value with the same meaning, or the opposite one. `known` gives the values of some leaves."""
    match node:
        case Not(part):
            return normal_form(part, known, not is_negated)
        case And(parts) | Or(parts):
            kind = And if isinstance(node, And) != is_negated else Or
            return _joined(kind, (normal_form(part, known, is_negated) for part in parts))
    return _comparison(node.difference, OPPOSITE[node.relation] if is_negated else node.relation, known)
