"""Works out the exact value of an expression in an outcome, and says what breaks a constraint."""

from itertools import islice

from hdgmodel.errors import quoted
from hdgmodel.text import heads_text, listed, members_text, plain, plural, rounded

from .expression import (
    Apart,
    Coalitions,
    CostOf,
    Every,
    Expression,
    HeadsOf,
    Sits,
    Size,
    Together,
    TotalCost,
    WorstCost,
)
from .game import Game
from .objectives import Objective, total_cost, worst_cost
from .outcome import Outcome, coalition_heads
from .palette import Heads
from .preference import Cost
from .tree import And, Node, Not, evaluate, leaves

MOST_WITNESSES = 4


def value_in(heads: Heads, node: Node) -> Cost:
    """Returns the value of a condition, or of a number within one, in a coalition with these head counts."""

    def count(term: Size | HeadsOf) -> int:
        return sum(heads.values()) if isinstance(term, Size) else heads.get(term.color, 0)

    return evaluate(node, count)


def meets(heads: Heads, condition: Node) -> bool:
    """Tells whether a coalition with these head counts meets a condition."""
    return bool(value_in(heads, condition))


class Evaluation:
    """Evaluates expressions in one outcome, which must seat every agent once."""

    def __init__(self, game: Game, outcome: Outcome) -> None:
        self.game = game
        self.outcome = outcome
        self.heads = [coalition_heads(game, coalition) for coalition in outcome]
        self.position_of = {name: position for position, coalition in enumerate(outcome) for name in coalition.members}

    def value(self, node: Node) -> Cost:
        """Returns a `bool` for a truth value, and otherwise an exact number."""
        return evaluate(node, self._term)

    def _meeting(self, condition: Node) -> list[int]:
        return [position for position, heads in enumerate(self.heads) if meets(heads, condition)]

    def _term(self, term: Node) -> Cost:
        match term:
            case Together(agents):
                return len({self.position_of[agent] for agent in agents}) == 1
            case Apart(agents):
                return len({self.position_of[agent] for agent in agents}) == len(agents)
            case Sits(agent, condition):
                return meets(self.heads[self.position_of[agent]], condition)
            case Every(condition):
                return all(meets(heads, condition) for heads in self.heads)
            case Coalitions(condition):
                return sum(self.outcome[position].copies for position in self._meeting(condition))
            case CostOf(agent):
                group = self.game.classes[self.game.class_of[agent]]
                return group.preference.cost(self.heads[self.position_of[agent]], group.color)
            case TotalCost():
                return total_cost(self.game, self.outcome)
            case WorstCost():
                return worst_cost(self.game, self.outcome)
        raise AssertionError(f"{term} is no term of an outcome")

    def _coalitions_text(self, positions: list[int]) -> str:
        texts = []
        for position in positions[:MOST_WITNESSES]:
            colors = "" if self.game.has_a_color_for_each_agent else f"{heads_text(self.heads[position])}: "
            texts.append(f"coalition {position + 1} ({colors}{members_text(self.outcome[position].members, 8)})")
        return listed(texts, len(positions), ", ")

    def _where_they_sit(self, agents: tuple[str, ...], only_clashes: bool) -> str:
        """Says who is in which coalition. With `only_clashes`, if some share a coalition, only those are named."""
        names_at: dict[int, list[str]] = {}
        for agent in agents:
            names_at.setdefault(self.position_of[agent], []).append(plain(agent))
        if only_clashes and len(names_at) < len(agents):
            names_at = {position: names for position, names in names_at.items() if len(names) > 1}

        texts = []
        for position, names in islice(names_at.items(), MOST_WITNESSES):
            who = listed(names[:8], len(names), ", ")
            verb = "is" if len(names) == 1 else "are"
            texts.append(f"{who} {verb} in coalition {position + 1}")
        return listed(texts, len(names_at), " and ")

    def _fact(self, term: Node) -> str:
        """Says what decides the value of one term."""
        match term:
            case Together(agents) | Apart(agents):
                return self._where_they_sit(agents, only_clashes=isinstance(term, Apart))
            case Sits(agent):
                return f"{plain(agent)} is in {self._coalitions_text([self.position_of[agent]])}"
            case Every(condition):
                failing = self._meeting(Not(condition))
                return f"it fails in {self._coalitions_text(failing)}" if failing else "every coalition meets it"
            case Coalitions(condition):
                counted = plural(int(self._term(term)), "coalition")
                meeting = self._meeting(condition)
                return f"it counts {counted}" + (f": {self._coalitions_text(meeting)}" if meeting else "")
            case CostOf(agent):
                return f"{plain(agent)} pays {rounded(self._term(term))} in coalition {self.position_of[agent] + 1}"
        return f"the {'total' if isinstance(term, TotalCost) else 'worst'} cost is {rounded(self._term(term))}"

    def why_false(self, node: Node) -> str:
        """Names the coalitions and the values that make a truth value false."""
        while isinstance(node, And):
            node = next(part for part in node.parts if not self.value(part))
        terms = list(dict.fromkeys(leaves(node)))
        return listed(list(map(self._fact, terms[:MOST_WITNESSES])), len(terms), "; ") or "it can never hold"


def meets_constraints(game: Game, outcome: Outcome) -> bool:
    """Tells whether a partition meets all constraints of the game."""
    evaluation = Evaluation(game, outcome)
    return all(evaluation.value(constraint.tree) for constraint in game.constraints)


def broken_constraints(game: Game, outcome: Outcome) -> list[str]:
    """Returns a sentence for each constraint that a partition breaks."""
    if not game.constraints:
        return []
    evaluation = Evaluation(game, outcome)
    return [
        f"the constraint {quoted(str(constraint), 200)} is broken: {evaluation.why_false(constraint.tree)}"
        for constraint in game.constraints
        if not evaluation.value(constraint.tree)
    ]


def objective_of(expression: Expression, sign: int) -> Objective:
    """Returns the objective that makes an expression least, or with the sign -1 largest."""

    def value_of(game: Game, outcome: Outcome, deviations: object) -> Cost:
        return sign * Evaluation(game, outcome).value(expression.tree)

    return Objective(str(expression), f"value of {expression}", value_of, expression, sign)
