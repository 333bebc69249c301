"""States the conditions on moves as tests on votes, which `encodings/shape/votes.lp` reads.

A shape fixes the number of members, so a condition is simplified for each such number. What remains is a tree of
weighted sums over those who gain, those who lose, and smaller tests.
"""

from collections.abc import Iterator
from typing import NamedTuple, get_args

from hdgmodel.errors import NotApplicable
from hdgmodel.model.concepts import Move
from hdgmodel.model.inequalities import TRUE, normal_form
from hdgmodel.model.tree import And, Compare, Linear, Node, Or
from hdgmodel.model.votes import NOBODY, Side, Tally

from .circuit import LARGEST
from .families import beyond_the_veto, label_of
from .row_facts import RowFacts

ADDENDS_PER_RULE = 3


class _Test(NamedTuple):
    """It is passed if the weighted sum of its tallies and its smaller tests is at least `least`."""

    weights: dict[Node, int]
    least: int

    @classmethod
    def of(cls, node: Node) -> "_Test":
        """Reads a node in normal form."""
        if isinstance(node, Compare):
            return cls({term: int(weight) for term, weight in node.difference.terms}, -int(node.difference.constant))
        return cls(dict.fromkeys(node.parts, 1), len(node.parts) if isinstance(node, And) else 1)

    def span(self, agents: int) -> int:
        """Adds up the sizes of all addends. Each agent has at most one seat in a pool, and the mover is taken off."""
        return sum(
            abs(weight) * (agents + 1 if isinstance(term, Tally) else 1) for term, weight in self.weights.items()
        )


def _tests_within(node: Node) -> Iterator[tuple[Node, _Test]]:
    """Yields the node and all that it is made of, each after its parts."""
    test = _Test.of(node)
    for term in test.weights:
        if not isinstance(term, Tally):
            yield from _tests_within(term)
    yield node, test


def _fits_32_bits(node: Node, agents: int) -> bool:
    """A sum gets half of clingo's range. The other half is for its bound."""
    return all(test.span(agents) < LARGEST // 2 for _, test in _tests_within(node))


def _by_cases(node: Node, tally: Tally, most: int) -> Node:
    """Returns the same condition with a case for each value of a tally. The weight of a last tally then cancels."""
    cases = []
    for value in range(most + 1):
        has_value = Compare(Linear(((tally, 1),), -value), "==")
        cases.append(And((has_value, normal_form(node, {tally: value}))))
    return normal_form(Or(tuple(cases)))


def _for_members(concept: Move, side: Side, members: int, agents: int) -> Node:
    """Returns what the concept asks of a side with this many members, in weights that clingo can add."""
    node = normal_form(beyond_the_veto(concept, side), {Tally(side, "members"): members})
    if not _fits_32_bits(node, agents):
        node = _by_cases(node, Tally(side, "gain"), members)
    if not _fits_32_bits(node, agents):
        raise NotApplicable(
            f"a sum in {concept.name} could pass clingo's 32 bits, where it would wrap around; "
            "give the comparisons inside it smaller weights"
        )
    return node


class _TestFacts:
    """Numbers the tests, and writes each once."""

    def __init__(self, facts: RowFacts) -> None:
        self.facts = facts
        self.number_of: dict[Node, int] = {}

    def _write(self, node: Node, test: _Test) -> None:
        number = self.number_of[node] = len(self.number_of)
        lines = self.facts.unranked

        # Bounds beyond the reach of the sum are all alike, so the nearest stands for them.
        span = test.span(self.facts.game.size)
        lines.append(f"test({number},{max(-span, min(test.least, span + 1))}).")
        for term, weight in test.weights.items():
            if isinstance(term, Tally):
                lines.append(f"weight({number},{term.number},{weight}).")
            else:
                lines.append(f"part({number},{self.number_of[term]},{weight}).")

    def ask(self, concept: Move, side: Side, members: int) -> int:
        """Writes the test for a side with this many members, and returns the number of sums that it takes."""
        asked = _for_members(concept, side, members, self.facts.game.size)
        if asked == TRUE:
            return 0
        tests = dict(_tests_within(asked))
        for node, test in tests.items():
            if node not in self.number_of:
                self._write(node, test)
        self.facts.unranked.append(f"asks({label_of(concept)},{side},{members},{self.number_of[asked]}).")
        return len(tests)

    def ask_all(self, concept: Move, side: Side) -> None:
        """Writes the tests for this side of every row, and counts their ground rules."""
        sums: dict[int, int] = {}
        for row, pools in zip(self.facts.rows, self.facts.pools):
            members = row.size if side == "joined" else row.size - 1
            if members not in sums:
                sums[members] = self.ask(concept, side, members)
            if sums[members]:
                # A leaver of each color may itself gain, lose, or do neither.
                polls = len(self.facts.game.heads) if side == "joined" else min(len(row.stay), 3 * len(row.heads))
                addends = sum(self.facts.seats_in(row, index, pools) for index in row.stay)
                self.facts.size.add(polls * sums[members] * (2 * pools + addends // ADDENDS_PER_RULE))


def add_tests_on_votes(facts: RowFacts) -> None:
    """Adds `asks` with its tests, and `needs_company`, for each concept of one agent."""
    tests = _TestFacts(facts)
    for concept in facts.job.question.concepts:
        if isinstance(concept, Move):
            for side in get_args(Side):
                tests.ask_all(concept, side)
            if not concept.condition.allows_joining(NOBODY):
                facts.unranked.append(f"needs_company({label_of(concept)}).")
