"""Draws constraints and an objective for a game, from the whole language of expressions."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random

from hdgmodel.formats.language.expression_parser import ExpressionReader
from hdgmodel.model.concepts import NONE
from hdgmodel.model.condition import RELATIONS
from hdgmodel.model.evaluation import Evaluation
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import outcome_of
from hdgmodel.model.question import Question
from hdgmodel.solvers.support import Task
from hdgmodel.text import name_in_expression

from .cases import SIGNS, Case
from .trials import Trial, answers

MOST_NAMED = 4
MOST_AGENTS_TO_LIST = 8
MOST_SAMPLES = 40
TRIES = 20
PLAIN_GAMES = 0.4
"""This share of the games gets only together, apart and every, which more solvers take."""
BLIND_DRAWS = 0.1
"""This share of the expressions is taken unseen, so that some always hold and some never do."""
WEIGHTS = ("", "", "", "-", "2 * ", "-3 * ", "1/2 * ", "-2/3 * ", "1.5 * ")


class _RandomExpressions:
    """Has a method for each part of the grammar, which draws its text. A choice that is listed twice is likelier."""

    def __init__(self, random: Random, game: Game, agents: list[str]) -> None:
        self.random = random
        self.most = min(game.size, 5)
        self.agents = list(map(name_in_expression, agents))
        self.colors = list(map(name_in_expression, [*game.colors, *game.present_colors * 3]))

    def one_of(self, *makers: Callable[[], str]) -> str:
        return self.random.choice(makers)()

    def whole(self) -> str:
        return str(self.random.randint(0, self.most))

    def fraction(self) -> str:
        size = self.random.randint(1, self.most + 1)
        return str(Fraction(self.random.randint(0, size), size))

    def total(self, term: Callable[[], str]) -> str:
        text = self.random.choice(WEIGHTS) + term()
        for _ in range(self.random.choice([0, 0, 1, 1, 2])):
            text += self.random.choice([" + ", " - "]) + self.random.choice(WEIGHTS) + term()
        if self.random.random() < 0.1:
            return f"({text}) / {self.random.randint(2, 3)} + {self.fraction()}"
        return text

    def comparison(self, term: Callable[[], str], constant: Callable[[], str]) -> str:
        relation = self.random.choice(list(RELATIONS))
        return self.one_of(
            lambda: f"{term()} {relation} {constant()}",
            lambda: f"{self.total(term)} {relation} {self.one_of(term, constant)}",
            lambda: f"{constant()} {self.random.choice(['<', '<='])} {term()} {relation} {self.one_of(term, constant)}",
        )

    def logic(self, atom: Callable[[], str], depth: int = 0) -> str:
        if depth == 2 or self.random.random() < 0.65:
            return atom()
        if self.random.random() < 0.25:
            return f"not ({self.logic(atom, depth + 1)})"
        operator = self.random.choice(["and", "or", "or", "and not", "or not"])
        return f"({self.logic(atom, depth + 1)}) {operator} ({self.logic(atom, depth + 1)})"

    def of_a_color(self, word: str) -> str:
        return f"{word}({self.random.choice(self.colors)})"

    def head_count(self) -> str:
        if self.random.random() < 0.05:
            return f"({self.condition()})"
        word = self.random.choice(["size", "size", "heads", "heads", "has"])
        return word if word == "size" else self.of_a_color(word)

    def condition(self) -> str:
        """A truth value about one coalition."""
        return self.logic(
            lambda: self.one_of(
                lambda: self.of_a_color("has"),
                lambda: self.comparison(lambda: self.of_a_color("share"), self.fraction),
                lambda: self.comparison(self.head_count, self.whole),
                lambda: self.comparison(self.head_count, self.whole),
            )
        )

    def plain_constraint(self) -> str:
        word = self.random.choice(["together", "apart", "every"])
        if word == "every":
            return f"every({self.condition()})"
        size = min(len(self.agents), self.random.choice([2, 2, 2, 3, 4]))
        return f"{word}({', '.join(self.random.sample(self.agents, size))})"

    def sits(self) -> str:
        return f"sits({self.random.choice(self.agents)}, {self.condition()})"

    def number(self) -> str:
        """A number about the whole outcome. A truth value counts as 0 or 1."""
        if self.random.random() < 0.08:
            return f"({self.truth()})"
        return self.one_of(
            self.plain_constraint,
            self.sits,
            lambda: f"coalitions({self.condition()})",
            lambda: self.random.choice(["coalitions()", f"coalitions({self.condition()})"]),
            lambda: f"cost({self.random.choice(self.agents)})",
            lambda: self.random.choice(["total_cost", "worst_cost"]),
        )

    def truth(self) -> str:
        """A truth value about the whole outcome."""

        def comparison() -> str:
            return self.comparison(self.number, lambda: self.one_of(self.whole, self.whole, self.fraction))

        return self.logic(lambda: self.one_of(self.plain_constraint, self.sits, comparison, comparison))

    def objective(self) -> str:
        return self.truth() if self.random.random() < 0.1 else self.total(self.number)


def _with_agents_to_name(game: Game, random: Random) -> tuple[Game, list[str]]:
    """Gives a few agents entries of their own. Those who have equals are likelier, as they break symmetries."""
    entries = {entry.name: entry for entry in game.entries}
    weights = {entry.name: 4 if group.agents > 1 else 1 for group in game.classes for entry in group.entries}
    agents = []
    for _ in range(min(game.size, random.randint(2, MOST_NAMED))):
        (name,) = random.choices(list(weights), list(weights.values()))
        entry = entries[name]
        if entry.agents == 1:
            del weights[name]
        else:
            # Split one agent off the entry, under a new name.
            entries[name] = entry._replace(agents=entry.agents - 1)
            while name in entries:
                name += "+"
            entries[name] = entry._replace(name=name, agents=1)
        agents.append(name)
    return replace(game, entries=tuple(entries.values())), agents


def _samples(question: Question, random: Random, time_limit: float) -> list[Evaluation]:
    """Returns some stable outcomes, or some partitions if fewer than two are stable. A large game has no samples."""
    game = question.game
    if game.size > MOST_AGENTS_TO_LIST:
        return []
    for concepts in (question.concepts, (NONE,)):
        listing = Trial("brute-force", Task.ENUMERATE, replace(question, concepts=concepts))
        (answer,) = answers([listing], time_limit)
        if len(answer.seatings) > 1:
            seatings = random.sample(answer.seatings, min(MOST_SAMPLES, len(answer.seatings)))
            return [Evaluation(game, outcome_of(game, seating)) for seating in seatings]
    return []


def drawn(case: Case, question: Question, random: Random, time_limit: float) -> Case:
    """Adds one to three constraints and an objective. They mostly tell the question's stable outcomes apart."""
    game, agents = _with_agents_to_name(case.game, random)
    samples = _samples(replace(question, game=game.singling_out(frozenset(agents))), random, time_limit)
    expressions = _RandomExpressions(random, game, agents)

    def most_telling(make: Callable[[], str]) -> str:
        """Prefers an expression whose value varies, and then one that is not false throughout."""
        best = ""
        best_merit = -1
        is_blind = not samples or random.random() < BLIND_DRAWS
        for _ in range(1 if is_blind else TRIES):
            expression = ExpressionReader(game).read(make())
            values = {sample.value(expression.tree) for sample in samples}
            if len(values) > 1:
                return expression
            if any(values) > best_merit:
                best = expression
                best_merit = any(values)
        return best

    is_plain = random.random() < PLAIN_GAMES
    for _ in range(random.choice([1, 1, 1, 2, 2, 3])):
        is_this_plain = is_plain or random.random() < 0.25
        constraint = most_telling(expressions.plain_constraint if is_this_plain else expressions.truth)
        game = game.with_constraints(constraint)
        # The next expression should tell apart the outcomes that are left.
        samples = [sample for sample in samples if sample.value(game.constraints[-1].tree)]

    direction = random.choice(list(SIGNS))
    objective = most_telling(expressions.objective)
    return Case(game, case.goals).with_goals([(direction, objective)])
