"""Defines what a formulation asks of an engine: clauses, bounded whole numbers and linear constraints."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from typing import Any, NamedTuple

from hdgmodel.model.outcome import Seating
from hdgmodel.model.preference import Cost
from hdgmodel.model.question import Question
from hdgmodel.solvers.shared.move_rules import MoveRules

from .linear import Comparison, Number, Sum, Terms

Literal = int
"""A literal is a Boolean variable's number, negative for its negation. `TRUE` and `FALSE` are the constant ones."""
Name = tuple[Any, ...]
"""A name labels a variable in exported models: a word and its indices, such as `("sits", agent, slot)`."""
TRUE, FALSE = 1, -1
ONCE, BY_ANYONE = -1, -2


class Purpose(Enum):
    """The purpose says what a model is built for.

    Attributes:
        DECIDE: To find a stable outcome, or the cheapest one.
        ENUMERATE: To list all stable outcomes.
        DEVIATORS: To count the deviators, where the other purposes forbid them.
        PUBLISH: To decide, in a model that leaves the program: no probing takes reasoning out of its reader's sight.
    """

    DECIDE = "decide"
    ENUMERATE = "enumerate"
    DEVIATORS = "deviators"
    PUBLISH = "publish"

    @property
    def allows_probing(self) -> bool:
        """Tells whether shapes that occur in no stable outcome may be dropped before the model is built."""
        return self in (Purpose.DECIDE, Purpose.ENUMERATE)

    def allows_columns(self, question: Question) -> bool:
        """Tells whether a model may leave open in which of several equally good rows an agent sits.

        A list of outcomes has to tell those apart, and the readers of a published model are promised seats by shape.
        Rows that nobody may leave all have the best rank, although their costs differ.
        """
        ranks_hide_costs = question.reads_costs and MoveRules.of(question).least_left > 1
        return self is Purpose.DECIDE and not ranks_hide_costs


class Charge(NamedTuple):
    """A charge is a cost that some agents of a class may come to pay. In an outcome, every agent pays exactly one.

    Attributes:
        index_of_class: The class's position in `game.classes`. A user's objective has charges that no class pays:
            `ONCE` for its constant, and `BY_ANYONE` for a cost from 0 up that is paid any number of times.
        cost: What each of these agents pays.
        most: An upper bound on the agents who pay it.
    """

    index_of_class: int
    cost: Cost
    most: int


class Encoding(NamedTuple):
    """An encoding tells an engine how to read the constraints that a formulation has put into its builder.

    Attributes:
        decisions: The numbers that determine the outcome. Of two different assignments to them, each has a number
            that is larger than in the other.
        deviators: The sum that counts the deviators. It is empty unless the purpose is `DEVIATORS`.
        decode: Takes a function that gives each number's value in a solution, and yields that solution's seatings.
        legend: Returns comment lines that explain the indices in the names of variables.
        charges: Returns each charge with the number of agents who pay it, and may add constraints to do so. A
            solution may overstate that number, but need not.
        compiler: The `Compiler` that can add further expressions to the model.
        try_first: Literals that decide much when they hold, so that a search does well to try that value first.
    """

    decisions: list[Number]
    deviators: Terms
    decode: Callable[[Callable[[Number], int]], Iterator[Seating]]
    legend: Callable[[], list[str]]
    charges: Callable[[], list[tuple[Charge, Number]]] = list
    compiler: Any = None
    try_first: Sequence[Literal] = ()


class Digit(NamedTuple):
    """A digit is a weight times a number, which is at most `most`. Digits add up to a number of a wide range."""

    weight: int
    number: Number
    most: int


def spelled_by(digits: Iterable[Digit]) -> Sum:
    """Returns the sum that the digits add up to."""
    return Sum([(weight, number) for weight, number, _ in digits])


def name_text(name: Name) -> str:
    """Returns a variable's name as text, such as "sits(3,0)"."""
    return f"{name[0]}({','.join(map(str, name[1:]))})"


class Circuit(ABC):
    """A circuit defines literals in terms of others, and requires clauses. That is all that expressions need.

    An engine implements the abstract methods. It must make variable 1 first and force it to hold, as that is `TRUE`.
    A method that returns a literal may return a constant, or one that it has returned before.
    """

    def __init__(self) -> None:
        self._gates: dict[frozenset[Literal], Literal] = {}

    @abstractmethod
    def boolean(self, name: Name | None = None) -> Literal:
        """Returns a new Boolean variable. If it has a name, exported models show that."""

    @abstractmethod
    def add_clause(self, literals: list[Literal]) -> None:
        """Requires one of the literals to hold. Unlike `clause`, it passes constants on to the engine."""

    @abstractmethod
    def as_number(self, literal: Literal) -> Number:
        """Returns a number that is 1 if the literal holds, and 0 otherwise."""

    @abstractmethod
    def at_least(self, number: Number, value: int) -> Literal:
        """Returns a literal that holds exactly when the number is at least the value, which may be out of its range."""

    @abstractmethod
    def reaches(self, terms: Terms, value: int) -> Literal:
        """Returns a literal that holds exactly when the sum is at least the value. The weights may have any sign."""

    def clause(self, *literals: Literal) -> None:
        """Requires one of the literals to hold, and simplifies constants away. An empty clause leaves no solution."""
        if TRUE not in literals:
            self.add_clause([literal for literal in literals if literal != FALSE] or [FALSE])

    def implies(self, conditions: Sequence[Literal], *options: Literal) -> None:
        """Requires one of the options to hold if all the conditions do."""
        if FALSE not in conditions and TRUE not in options:
            literals = [-condition for condition in conditions if condition != TRUE]
            literals += [option for option in options if option != FALSE]
            self.add_clause(literals or [FALSE])

    def forbid(self, *literals: Literal) -> None:
        """Requires that the literals do not all hold together."""
        if FALSE not in literals:
            self.add_clause([-literal for literal in literals if literal != TRUE] or [FALSE])

    def count(self, literals: Iterable[Literal]) -> Sum:
        """Returns the sum that says how many of the literals hold."""
        return Sum([(1, self.as_number(literal)) for literal in literals if literal != FALSE])

    def holds(self, comparison: Comparison) -> Literal:
        """Returns a literal that holds exactly when the comparison does."""
        left, right, slack = comparison
        gap = right - left
        is_in_order = self.reaches(gap.terms, -gap.constant)
        if slack is None:
            return is_in_order
        return self.all_of((is_in_order, -self.reaches(gap.terms, slack + 1 - gap.constant)))

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        """Returns a literal that holds exactly when all the literals do, which is `TRUE` if there are none."""
        parts = frozenset(literals) - {TRUE}
        if FALSE in parts:
            return FALSE
        if len(parts) < 2:
            return next(iter(parts), TRUE)
        if parts not in self._gates:
            gate = self._gates[parts] = self.boolean()
            for part in parts:
                self.add_clause([-gate, part])
            self.add_clause([gate, *(-part for part in parts)])
        return self._gates[parts]

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        """Returns a literal that holds exactly when one of the literals does, which is `FALSE` if there are none."""
        return -self.all_of(-literal for literal in literals)

    def shortfall(self, number: Number, most: int) -> list[tuple[Number, int]]:
        """Returns numbers that add up to `most` minus the number, each with its own upper bound."""
        return [(self.as_number(-self.at_least(number, value)), 1) for value in range(1, most + 1)]


class Builder(Circuit):
    """A builder collects the variables and constraints of a whole formulation in an engine's own form.

    Attributes:
        defines_helpers: Whether every helper literal must follow from the decisions, for an engine that enumerates
            without projection.
        reasons_on_sums: Whether the engine takes a linear constraint as it is, so that a long one costs little.
    """

    defines_helpers = False
    reasons_on_sums = False

    @abstractmethod
    def reserve(self, constraints: int, sums: Iterable[tuple[int, int]], remedy: str = "") -> None:
        """Refuses a part of a model that would not fit in memory, before it is built. It adds nothing to the model.

        Args:
            constraints: Roughly how many small constraints the part has.
            sums: For each sum in it, the total of its parts' upper bounds, and the cap on the sum itself.
            remedy: What the refusal advises the user to do.
        """

    @abstractmethod
    def number(self, most: int, name: Name | None = None) -> Number:
        """Returns a new number that ranges from 0 to `most`. If it has a name, exported models show that."""

    @abstractmethod
    def number_for(self, count: Sum, most: int) -> Number:
        """Returns a number that equals a count, and requires the count to keep a bound.

        Args:
            count: A sum with positive weights and no constant.
            most: The bound. It is a constraint, not a hint: solutions with a larger count are lost.
        """

    @abstractmethod
    def require_weighted(self, comparison: Comparison, only_if: Sequence[Literal] = ()) -> None:
        """Requires a comparison whenever all of `only_if` hold. The weights may have any sign and size."""

    def require(self, comparison: Comparison, cap: int | None = None) -> None:
        """Requires a comparison of counts. Their weights are positive, and an engine may spell out their values.

        Args:
            comparison: The constraint.
            cap: A value that neither side exceeds in any solution, if that is less than the right side can reach.
                An engine that counts in unary stops there.
        """
        self.require_weighted(comparison)

    def digits(self, most: int) -> list[Digit]:
        """Returns digits that add up to a new number from 0 to `most`, which may be very large."""
        return [Digit(1, self.number(most), most)]

    def _unknown(self, least: int, most: int) -> Sum:
        """Returns a new whole number in this range."""
        return spelled_by(self.digits(most - least)) + least

    def gathered(self, least: int, amount: Sum, most: int, may_overstate: bool = False) -> Sum:
        """Returns the same sum in few terms, for many constraints to share.

        Args:
            least: A value that the sum never falls below.
            amount: The sum, with weights of any sign.
            most: A value that the sum never exceeds.
            may_overstate: Whether the result may also be larger than the sum, which saves clauses. Allow that only
                if it is bounded from above and used in no other way.
        """
        unknown = self._unknown(least, most)
        self.require_weighted(amount == unknown)
        return unknown

    def _unknown_quotient(self, least: int, dividend: Sum, divisors: Iterable[int], most: int) -> Sum:
        """Returns a new whole number that can take the value of each quotient in this range."""
        return self._unknown(least, most)

    def quotient(self, least: int, dividend: Sum, divisor: Number, divisors: range, most: int) -> Sum:
        """Returns a quotient, rounded down. It must always lie in this range.

        Args:
            least: A lower bound on the quotient.
            dividend: The sum that is divided, best as a multiple of what `gathered` has returned.
            divisor: The number that it is divided by.
            divisors: The values that the divisor can take, all positive.
            most: An upper bound on the quotient.
        """
        quotient = self._unknown_quotient(least, dividend, divisors, most)
        if self.reasons_on_sums:
            for value in divisors:
                remainder = dividend - value * quotient
                self.require_weighted(remainder.between(0, value - 1), only_if=[self.equals(divisor, value)])
            return quotient

        # The quotient has the sign of the dividend.
        is_negative = -self.holds(dividend >= 0)
        self.require_weighted(quotient < 0, only_if=[is_negative])
        self.require_weighted(quotient >= 0, only_if=[-is_negative])

        # value * quotient <= dividend < value * (quotient + 1). Each side holds for more than the divisor's own value.
        for value in divisors:
            remainder = dividend - value * quotient
            self.require_weighted(remainder >= 0, only_if=[self.product_is_at_most(divisor, value, -is_negative)])
            self.require_weighted(remainder < value, only_if=[self.product_is_at_most(divisor, value, is_negative)])
        return quotient

    def product_is_at_most(self, number: Number, value: int, is_negative: Literal) -> Literal:
        """Returns whether number * x <= value * x for every x of a sign, which `is_negative` gives.

        As a condition it is known long before "the number equals the value", so that clauses propagate sooner.
        """
        if_negative = self.any_of((-is_negative, self.at_least(number, value)))
        otherwise = self.any_of((is_negative, -self.at_least(number, value + 1)))
        return self.all_of((if_negative, otherwise))

    def maximum(self, sums: Iterable[Sum], most: int) -> list[Digit]:
        """Returns the digits of the largest of the sums, and requires it to lie between 0 and `most`."""
        digits = self.digits(most)
        largest = spelled_by(digits)
        attained = []
        for candidate in sums:
            self.require_weighted(candidate <= largest)
            attained.append(self.holds(candidate >= largest))
        self.clause(*attained)
        return digits

    def whenever(self, cases: Iterable[Sequence[Literal]]) -> Literal:
        """Returns a literal that holds if all literals of some case do.

        It takes fewer clauses than `any_of` over `all_of`, but unless `defines_helpers` is set, it may also hold when
        no case does. So use it only where its being true does harm, as in the condition of a deviation.

        Args:
            cases: The alternatives, each a sequence of literals that must hold together.
        """
        possible = [[literal for literal in case if literal != TRUE] for case in cases if FALSE not in case]
        if self.defines_helpers or not possible or (len(possible) == 1 and len(possible[0]) <= 1):
            return self.any_of(map(self.all_of, possible))
        implied = self.boolean()
        for case in possible:
            self.add_clause([implied, *(-literal for literal in case)])
        return implied

    def exclude(self, literal: Literal, others: Sequence[Literal]) -> None:
        """Requires that none of the others holds together with the literal."""
        for other in others:
            self.add_clause([-literal, -other])

    def equals(self, number: Number, value: int) -> Literal:
        """Returns a literal that holds exactly when the number has the value."""
        return self.all_of((self.at_least(number, value), -self.at_least(number, value + 1)))
