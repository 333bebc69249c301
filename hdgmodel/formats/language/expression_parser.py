"""Parses constraints and objectives. Nothing in them is ever executed."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from numbers import Real
from typing import NoReturn

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.floats import number_text
from hdgmodel.model import expression as nodes
from hdgmodel.model.expression import Expression, Node
from hdgmodel.model.game import Game
from hdgmodel.model.preference import simplest
from hdgmodel.terms import Term
from hdgmodel.text import name_in_expression

from ..doubts import Doubts
from ..fields import at
from .condition_parser import EQUALITIES, PLAIN_NUMBER, Number, Parser, Sum

OF_AN_OUTCOME = ("together", "apart", "sits", "every", "coalitions", "cost", "total_cost", "worst_cost")
OF_A_COALITION = ("share", "has", "heads", "size")
MISPLACED = {
    "own": "a coalition has no own color; write share(COLOR)",
    "alone": "write size == 1 for an agent who is alone, as in sits(a, size == 1)",
    "count": "write coalitions(CONDITION) to count coalitions, and heads(COLOR) or size to count agents",
    "&": "write and",
    "|": "write or",
    "~": "write not",
    "!": "write not",
}
ARGUMENT = re.compile(r"[^,()]{0,300}")


def _number(node: Node, weight: Number = 1) -> Sum:
    """Every term but a share has the measure of `has`, so that they all mix, and none mixes with a share."""
    return Sum("has", {node: weight})


def _linear(total: Sum) -> nodes.Linear:
    terms = ((node, simplest(weight)) for node, weight in total.terms.items() if weight)
    return nodes.Linear(tuple(terms), simplest(total.constant))


class ExpressionParser(Parser):
    noun = "expression"
    mixed_measures = "one comparison has either shares, or has, heads and size; 2 * heads(c) > size says share(c) > 1/2"
    counting_agents = "for a number of agents, write heads(COLOR)"

    def __init__(self, text: str, colors: Collection[str], agents: Mapping[str, int], is_recorded: bool) -> None:
        super().__init__(text, colors)
        self.is_recorded = is_recorded
        self.agents = agents
        self.is_in_condition = False

    def expect(self, token: str) -> None:
        if self.token in MISPLACED and not self.token.isalpha():
            self.fail(MISPLACED[self.token])
        if token == ")" and not self.token:
            self.fail("a ')' is missing. In YAML, a list in [brackets] is split at every comma; use a line for each")
        super().expect(token)

    def as_condition(self, value: Node | Sum) -> Node:
        return super().as_condition(value) if isinstance(value, Sum) else value

    def as_linear(self, value: Node | Sum) -> Sum:
        return value if isinstance(value, Sum) else _number(value)

    def refuse_bare_percentage(self, difference: Sum) -> None:
        if not self.is_recorded:
            super().refuse_bare_percentage(difference)

    def comparison(self, left: Sum, relation: str, right: Sum) -> Node:
        difference = self.difference(left, relation, right)
        if difference.measure == "share":
            # Both sides are multiplied by the size.
            heads = {nodes.HeadsOf(color): weight for color, weight in difference.terms.items()}
            difference = Sum("has", {**heads, nodes.Size(): difference.constant})
        elif relation in EQUALITIES and nodes.Size() in difference.terms:
            # heads(c) == 0.333 * size speaks of a share too.
            colors = [term.color for term in difference.terms if isinstance(term, nodes.HeadsOf)]
            self.note_exact_share(difference.terms[nodes.Size()], colors)
        return nodes.Compare(_linear(difference), relation)

    def operand(self) -> Node | Sum:
        word = self.token
        if word in ("(", "-", "+") or PLAIN_NUMBER.fullmatch(word):
            return super().operand()
        if word not in (OF_A_COALITION if self.is_in_condition else OF_AN_OUTCOME):
            self.reject(word)
        self.advance()
        if bare := {"size": nodes.Size, "total_cost": nodes.TotalCost, "worst_cost": nodes.WorstCost}.get(word):
            if self.token == "(":
                self.fail(f"write {word} without parentheses")
            return _number(bare())
        self.count_comparison()
        self.expect("(")
        term = self.about_a_color(word) if self.is_in_condition else self.about_the_outcome(word)
        self.expect(")")
        return term

    def about_a_color(self, word: str) -> Node | Sum:
        heads = nodes.HeadsOf(self.known_name("color", self.colors))
        self.advance()
        if word == "has":
            return nodes.Compare(nodes.Linear(((heads, 1),), -1), ">=")
        return Sum("share", {heads.color: 1}) if word == "share" else _number(heads)

    def about_the_outcome(self, word: str) -> Node | Sum:
        if word == "every":
            return nodes.Every(self.condition())
        if word == "coalitions":
            return _number(nodes.Coalitions() if self.token == ")" else nodes.Coalitions(self.condition()))
        first = self.agent()
        if word == "cost":
            return _number(nodes.CostOf(first))
        if word == "sits":
            self.expect(",")
            return nodes.Sits(first, self.condition())
        agents = {first: None}
        while self.token == ",":
            self.advance()
            agents[self.agent(taken=agents)] = None
        return (nodes.Together if word == "together" else nodes.Apart)(tuple(agents))

    def condition(self) -> Node:
        self.is_in_condition = True
        condition = self.as_condition(self.disjunction())
        self.is_in_condition = False
        return condition

    def known_name(self, kind: str, known: Collection[str]) -> str:
        argument = ARGUMENT.match(self.text, self.column)
        typed = argument[0].strip() if argument else ""
        if typed != self.token and typed in known:
            self.fail(f"this name needs quotes: write {name_in_expression(typed)}")
        name = self.name(f"the name of {'an' if kind == 'agent' else 'a'} {kind}")
        if name not in known:
            is_color = kind == "agent" and name in self.colors
            self.fail(f"{quoted(name)} is a color, not an agent" if is_color else unknown(kind, name, known))
        return name

    def agent(self, taken: Collection[str] = ()) -> str:
        name = self.known_name("agent", self.agents)
        if (count := self.agents[name]) > 1:
            self.fail(
                f"{quoted(name)} is an entry of {count:,} agents. To name one of them, split it: give that agent an "
                f"entry of its own with the same color and preference, and lower the count to {count - 1:,}"
            )
        if name in taken:
            self.fail(f"{quoted(name)} is named twice")
        self.advance()
        return name

    def reject(self, token: str) -> NoReturn:
        words = OF_A_COALITION if self.is_in_condition else OF_AN_OUTCOME
        if token in OF_A_COALITION:
            self.fail(f"{token} speaks of one coalition, so it belongs inside every(…), coalitions(…) or sits(a, …)")
        if token in OF_AN_OUTCOME:
            self.fail(f"{token} speaks of the whole outcome, but a condition has only {', '.join(words)}")
        if token in self.colors and self.is_in_condition:
            self.fail(f"{quoted(token)} is a color; write heads({token}), share({token}) or has({token})")
        if token in MISPLACED:
            self.fail(MISPLACED[token])
        if token.isidentifier() and token not in ("and", "or", "not"):
            self.fail(unknown("word", token, (*words, "not")))
        self.fail(f"expected a number or one of {', '.join(words)}, found {self.found()}")


class ExpressionReader:
    """Reads expressions about one game. One that a saved file has recorded means what it says, and is not doubted."""

    def __init__(self, game: Game, is_recorded: bool = False) -> None:
        self.game = game
        self.is_recorded = is_recorded
        self.colors = dict.fromkeys(game.colors)
        self.agents = {entry.name: entry.agents for entry in game.entries}
        self.name_of = {label: name for name, label in game._labels.items()}
        self.comparisons = 0

    def read(self, value: object, must_be_truth: bool = False) -> Expression:
        """Reads a text or a `Term`. Unless it must be a truth value, it may be a number too."""
        is_constant = isinstance(value, Real | Decimal) and not isinstance(value, bool) and not must_be_truth
        if not isinstance(value, str | Term) and not is_constant:
            hint = ""
            if isinstance(value, bool):
                hint = "; Python has worked this out already, so build it from hdgmodel.terms"
            elif isinstance(value, list | tuple | Iterator):
                hint = "; each is given by itself, so in Python put * before a list"
            raise InputError(f"expected an expression as text, not {quoted(value)}{hint}")
        if isinstance(value, Term):
            value = value._text_with(self.name_of)
        text = number_text(value) if is_constant else str(value).strip()

        parser = ExpressionParser(text, self.colors, self.agents, self.is_recorded)
        parser.comparisons = self.comparisons
        tree = parser.disjunction()
        if isinstance(tree, Sum):
            tree = parser.as_condition(tree) if must_be_truth else _linear(tree)
        parser.expect("")
        self.comparisons = parser.comparisons
        if not self.is_recorded:
            doubts = Doubts()
            for exact_share in parser.exact_shares:
                doubts.add_share(quoted(text), *exact_share)
            doubts.refuse_rounded_shares(self.game)
        return Expression.of(text, tree)


def read_constraints(
    game: Game, values: Iterable[object], flag: str = "", is_recorded: bool = False
) -> tuple[Expression, ...]:
    """Reads constraints to add to those of a game. An error names the flag, or else the position."""
    reader = ExpressionReader(game, is_recorded)
    constraints = []
    for position, value in enumerate(values):
        with at(flag or f"constraints[{position}]"):
            constraints.append(reader.read(value, must_be_truth=True))
    return tuple(constraints)
