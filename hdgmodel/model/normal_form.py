"""Brings a constraint into a normal form, so that equal spellings get the same solvers and the same speed.

Negations move down to the leaves, logic is flattened, and what is true or false by itself is folded away. A comparison
that only says which of its terms hold becomes logic: `coalitions(C) == 0` is `every(not C)`. Conditions on a coalition
get the same treatment. Every step keeps the meaning in every game, and none repeats a subtree.
"""

from collections.abc import Iterable
from math import gcd, inf, lcm

from .inequalities import FALSE, TRUE
from .quantities import Apart, Coalitions, CostOf, Every, HeadsOf, Sits, Size, Together, TotalCost, WorstCost
from .tree import OPPOSITE, And, Compare, Linear, Node, Not, Number, Or

Weights = dict[Node, int]
COSTS = (CostOf, TotalCost, WorstCost)
ALL = Coalitions()
NEVER = Every(Compare(Linear(((Size(), -1),)), ">="))
"""Stands for a constraint that cannot hold, in a form that every solver for constraints takes."""


def normal_conjuncts(tree: Node) -> tuple[Node, ...]:
    """Returns truth values that all hold exactly when the tree does."""
    normal = _normal(tree)
    return (NEVER,) if normal == FALSE else _parts(And, normal)


def _normal(node: Node, wanted: bool = True) -> Node:
    """Returns the normal form of a truth value, or of its negation if it is not `wanted`."""
    match node:
        case Together(agents) | Apart(agents):
            normal = type(node)(tuple(sorted(agents))) if len(agents) > 1 else TRUE
        case Not(part):
            return _normal(part, not wanted)
        case And(parts) | Or(parts):
            return _joined(And if isinstance(node, And) == wanted else Or, [_normal(part, wanted) for part in parts])
        case Compare(difference, relation):
            return _comparison(*_sum(difference), relation if wanted else OPPOSITE[relation])
        case Sits(agent, condition):
            inner = _normal(condition, wanted)
            return inner if inner in (TRUE, FALSE) else Sits(agent, inner)
        case _:
            normal = _every(_normal(node.condition))
    return normal if wanted else _negated(normal)


def _negated(normal: Node) -> Node:
    """Returns the opposite of a truth value that is in normal form."""
    match normal:
        case Not(part):
            return part
        case And(parts) | Or(parts):
            return (Or if isinstance(normal, And) else And)(tuple(map(_negated, parts)))
        case Together(agents) | Apart(agents) if len(agents) == 2:
            return Apart(agents) if isinstance(normal, Together) else Together(agents)
        case Sits(agent, condition):
            return Sits(agent, _negated(condition))
        case Compare(Linear(terms, constant), ">=") if not any(isinstance(term, COSTS) for term, _ in terms):
            return Compare(Linear(tuple((term, -weight) for term, weight in terms), -constant - 1), ">=")
        case Compare(difference, relation):
            return Compare(difference, OPPOSITE[relation])
    return Not(normal)


def _parts(kind: type[And | Or], normal: Node) -> tuple[Node, ...]:
    return normal.parts if isinstance(normal, kind) else (normal,)


def _joined(kind: type[And | Or], parts: Iterable[Node]) -> Node:
    """Flattens a conjunction or a disjunction, and drops repeats. A part beside its opposite decides it."""
    flat = dict.fromkeys(inner for part in parts for inner in _parts(kind, part))
    deciding = FALSE if kind is And else TRUE
    if deciding in flat or any(_negated(part) in flat for part in flat):
        return deciding
    return next(iter(flat)) if len(flat) == 1 else kind(tuple(flat))


def _every(condition: Node) -> Node:
    """Gives each conjunct of a normal condition an `Every` of its own. No outcome is without a coalition."""
    return FALSE if condition == FALSE else _joined(And, map(Every, _parts(And, condition)))


def _sum(total: Linear) -> tuple[dict[Node, Number], Number]:
    """Returns the weight of each term in its normal form, and the constant."""
    weights: dict[Node, Number] = {}
    constant = total.constant
    for term, weight in total.terms:
        if isinstance(term, Coalitions):
            term = Coalitions(_normal(term.condition))
        elif not isinstance(term, (HeadsOf, Size, *COSTS)):
            term = _normal(term)
        if term == TRUE:
            constant += weight
        elif term not in (FALSE, Coalitions(FALSE)):
            weights[term] = weights.get(term, 0) + weight

    # All coalitions, less those that meet a condition, are those that fail it.
    for term, weight in weights.items():
        if isinstance(term, Coalitions) and weight and weights.get(ALL) == -weight:
            failing = Coalitions(_negated(term.condition))
            del weights[term], weights[ALL]
            weights[failing] = weights.get(failing, 0) - weight
            break
    return {term: weight for term, weight in weights.items() if weight}, constant


def _comparison(exact: dict[Node, Number], exact_constant: Number, relation: str) -> Node:
    """Returns the normal form of "the sum stands in this relation to 0"."""
    if any(isinstance(term, COSTS) for term in exact):  # A cost may be any fraction.
        return Compare(Linear(tuple(exact.items()), exact_constant), relation)
    scale = lcm(exact_constant.denominator, *(weight.denominator for weight in exact.values()))
    weights = {term: int(weight * scale) for term, weight in exact.items()}
    constant = int(exact_constant * scale)

    # Among whole numbers, "above 0" is "at least 1".
    margin = 1 if relation in ("<", ">", "!=") else 0
    if relation in (">", ">="):
        return _at_least_zero(weights, constant - margin)
    below = _at_least_zero(_opposite(weights), -constant - margin)
    if relation in ("<", "<="):
        return below

    # An equation is two inequalities. It is split only if one of them is settled, so that no term is there twice.
    above = _at_least_zero(weights, constant - margin)
    if above in (TRUE, FALSE) or below in (TRUE, FALSE):
        return _joined(And if relation == "==" else Or, (above, below))
    divisor = gcd(constant, *weights.values())
    terms = tuple((term, weight // divisor) for term, weight in weights.items())
    return Compare(Linear(terms, constant // divisor), relation)


def _opposite(weights: Weights) -> Weights:
    return {term: -weight for term, weight in weights.items()}


def _is_count(term: Node) -> bool:
    return isinstance(term, Coalitions | HeadsOf | Size)


def _greatest(weights: Weights, constant: int) -> int | float:
    """Returns a bound on a sum. A count has no ceiling, and a truth value is at most 1."""
    if any(weight > 0 and _is_count(term) for term, weight in weights.items()):
        return inf
    return constant + sum(weight for term, weight in weights.items() if weight > 0 or term in (ALL, Size()))


def _forced(weights: Weights, slack: int | float) -> dict[Node, Node]:
    """Finds the terms that must be at their best if a sum may lose only this much, each with the logic that says so."""
    forced = {}
    for term, weight in weights.items():
        if abs(weight) <= slack:
            continue
        if not _is_count(term):
            forced[term] = term if weight > 0 else _negated(term)
        elif isinstance(term, Coalitions) and term != ALL:
            forced[term] = _every(_negated(term.condition))
    return forced


def _at_least_zero(weights: Weights, constant: int) -> Node:
    """Returns the normal form of one inequality in whole numbers."""
    slack = _greatest(weights, constant)
    slack_of_opposite = _greatest(_opposite(weights), -constant - 1)
    if slack < 0:
        return FALSE
    if slack_of_opposite < 0:
        return TRUE

    if forced := _forced(weights, slack):
        rest = {term: weight for term, weight in weights.items() if term not in forced}
        gained = sum(weights[term] for term in forced if weights[term] > 0)
        return _joined(And, [*forced.values(), _at_least_zero(rest, constant + gained)])

    # If its opposite forces every term, any one term is enough.
    if len(forced := _forced(_opposite(weights), slack_of_opposite)) == len(weights):
        return _negated(_joined(And, forced.values()))
    divisor = gcd(*weights.values())
    terms = tuple((term, weight // divisor) for term, weight in weights.items())
    return Compare(Linear(terms, constant // divisor), ">=")
