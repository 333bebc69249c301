"""Joins the people who must share a table, and finds the rules that contradict each other at any tables."""

from collections import defaultdict
from dataclasses import dataclass, field

from hdgmodel.errors import HdgError
from hdgmodel.text import listed

from ..rosters.people import Person
from ..rosters.rules import APART, AVOID, JOIN, PINNED, TOGETHER, WITHIN, Rule, rows_text

MOST_RULES_NAMED = 8


class NoPlan(HdgError):
    """The rules cannot be met. The message says why."""


def rules_text(rules: list[Rule]) -> str:
    return listed(list(map(str, rules[:MOST_RULES_NAMED])), len(rules), "; ")


@dataclass(eq=False)
class Party:
    """Holds people who must share a table, or one person.

    Attributes:
        ties: The rules that join them.
        rivalries: The positions, among all rules, of those that keep a member apart from others.
        table: The number of the table that they are pinned to.
        section: The value that they have in the column of `--within`.
    """

    people: list[Person]
    ties: list[Rule] = field(default_factory=list)
    rivalries: list[int] = field(default_factory=list)
    table: int | None = None
    section: str | None = None

    def __str__(self) -> str:
        return rules_text(self.ties)


def _joined(people: list[Person], ties: list[Rule]) -> dict[str, Party]:
    """Returns the party of each name. Each rule merges the parties of its people into the largest of them."""
    party_of = {person.name: Party([person]) for person in people}
    for rule in ties:
        parties = dict.fromkeys(party_of[person.name] for person in rule.people)
        largest, *others = sorted(parties, key=lambda party: -len(party.people))
        for other in others:
            largest.people += other.people
            largest.ties += other.ties
            party_of.update((person.name, largest) for person in other.people)
        largest.ties.append(rule)
    return party_of


def form_parties(people: list[Person], rules: list[Rule]) -> list[Party]:
    """Puts everyone in a party, or raises `NoPlan`."""
    party_of = _joined(people, [rule for rule in rules if rule.kind in (TOGETHER, JOIN, PINNED)])
    for position, rule in enumerate(rules):
        members = defaultdict(list)
        for person in rule.people:
            members[party_of[person.name]].append(person)
        for party, inside in members.items():
            if rule.kind == APART:
                if len(inside) > 1:
                    raise NoPlan(f"{rows_text(inside)} must be apart ({rule.value!r}), but share a table: {party}")
                party.rivalries.append(position)
            elif rule.kind == AVOID:
                if len(inside) > 1:
                    raise NoPlan(f"{rule}, but they share a table: {party}")
                party.rivalries.append(position)
            elif rule.kind == PINNED:
                if party.table is not None:
                    raise NoPlan(f"one party is pinned to the tables {party.table} and {rule.value}: {party}")
                party.table = int(rule.value)
            elif rule.kind == WITHIN:
                if party.section is not None:
                    raise NoPlan(f"one party is in the sections {party.section!r} and {rule.value!r}: {party}")
                party.section = rule.value
    return list(dict.fromkeys(party_of.values()))
