"""Writes the tree of an expression as text again, with other names or in simpler forms."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from hdgmodel.model import expression as nodes
from hdgmodel.model.tree import And, Node, Not, Or
from hdgmodel.text import name_in_expression

NUMBERS = (nodes.Linear, nodes.HeadsOf, nodes.Size, nodes.Coalitions, nodes.CostOf, nodes.TotalCost, nodes.WorstCost)
BARE_WORDS = {nodes.Size(): "size", nodes.TotalCost(): "total_cost", nodes.WorstCost(): "worst_cost"}


def written(tree: Node, agents: Mapping[str, str] = {}, colors: Mapping[str, str] = {}) -> str:
    """Returns a text that means the same, with these agents and colors renamed. Shares come out as head counts."""

    def agent(name: str) -> str:
        return name_in_expression(agents.get(name, name))

    def operand(node: Node) -> str:
        return f"({text(node)})" if isinstance(node, nodes.Compare | Not | And | Or) else text(node)

    def text(node: Node) -> str:
        match node:
            case nodes.Linear(terms, constant):
                parts = [("" if weight == 1 else f"{weight} * ") + operand(term) for term, weight in terms]
                return " + ".join([*parts, str(constant)] if constant or not parts else parts)
            case nodes.Compare(nodes.Linear(terms, constant), relation):
                return f"{text(nodes.Linear(terms))} {relation} {-constant}"
            case Not(part):
                return f"not {operand(part)}"
            case And(parts) | Or(parts):
                return (" and " if isinstance(node, And) else " or ").join(map(operand, parts))
            case nodes.HeadsOf(color):
                return f"heads({name_in_expression(colors.get(color, color))})"
            case nodes.Together(group) | nodes.Apart(group):
                word = "together" if isinstance(node, nodes.Together) else "apart"
                return f"{word}({', '.join(map(agent, group))})"
            case nodes.Sits(name, condition):
                return f"sits({agent(name)}, {text(condition)})"
            case nodes.Every(condition):
                return f"every({text(condition)})"
            case nodes.Coalitions(condition):
                return f"coalitions({text(condition)})"
            case nodes.CostOf(name):
                return f"cost({agent(name)})"
        return BARE_WORDS[node]

    return text(tree)


def simpler(node: Node) -> Iterator[Node]:
    """Yields the trees that are one step simpler. A truth value stays a truth value."""
    match node:
        case nodes.Linear(terms, constant):
            # Drop a term, simplify it, or take its weight down to 1 or -1.
            for at, (term, weight) in enumerate(terms):
                substitutes = [(), *(((part, weight),) for part in simpler(term))]
                if abs(weight) != 1:
                    substitutes.append(((term, 1 if weight > 0 else -1),))
                yield from (nodes.Linear((*terms[:at], *new, *terms[at + 1 :]), constant) for new in substitutes)

            # Move the constant towards 0.
            half = int(constant) // 2 if constant > 0 else 0
            for nearer in sorted({0, int(constant), half} - {constant}):
                yield nodes.Linear(terms, nearer)
        case nodes.Compare(difference, relation):
            # A truth value that is counted may stand for the whole comparison.
            yield from (term for term, _ in difference.terms if not isinstance(term, NUMBERS))
            yield from (nodes.Compare(part, relation) for part in simpler(difference))
        case Not(part):
            yield part
            yield from map(Not, simpler(part))
        case And(parts) | Or(parts):
            # Keep one part, drop one, or simplify one.
            yield from parts
            for at, part in enumerate(parts):
                if len(parts) > 2:
                    yield type(node)((*parts[:at], *parts[at + 1 :]))
                yield from (type(node)((*parts[:at], new, *parts[at + 1 :])) for new in simpler(part))
        case nodes.Together(group) | nodes.Apart(group) if len(group) > 2:
            yield from (type(node)((*group[:at], *group[at + 1 :])) for at in range(len(group)))
        case nodes.Sits() | nodes.Every() | nodes.Coalitions():
            if isinstance(node, nodes.Coalitions) and node.condition != nodes.ALWAYS:
                yield nodes.Coalitions()
            yield from (replace(node, condition=part) for part in simpler(node.condition))
