"""Divides the parties into sections, and gives each section its tables. Without `--within` there is one section."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from hdgmodel.errors import GaveUp, InputError, quoted
from hdgmodel.text import plural

from ..event import Event, Tables
from ..rosters.people import Person
from ..rosters.rules import WITHIN, rows_text
from ..words import people, span
from .parties import NoPlan, Party, form_parties
from .room import Room
from .sharing import share_tables


@dataclass
class Section:
    """Holds people who are seated by themselves.

    Attributes:
        numbers: The numbers of its first tables, as far as pins or `--sizes` fix them.
        required, allowed: The fewest and the most tables that it may use.
        is_narrowed: Whether its people or tables are one choice among several. Then nothing that is proved about
            the section holds for the event.
    """

    name: str | None
    parties: list[Party] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    required: int = 0
    allowed: int = 0
    is_narrowed: bool = False

    @property
    def people(self) -> list[Person]:
        return [person for party in self.parties for person in party.people]

    @property
    def rivals(self) -> dict[int, list[int]]:
        """Returns, by the position of a rule, the parties that it keeps apart."""
        groups = defaultdict(list)
        for position, party in enumerate(self.parties):
            for rule in party.rivalries:
                groups[rule].append(position)
        return {rule: group for rule, group in groups.items() if len(group) > 1}

    def failure(self, reason: str) -> Exception:
        """Returns what to raise if the section cannot be seated."""
        reason = reason if self.name is None else f"in the section {quoted(self.name)}, {reason}"
        if self.is_narrowed:
            return GaveUp(f"{reason}; another way to share out people or tables among the sections may help")
        return NoPlan(reason)

    def room(self, seats: list[tuple[int, int]]) -> Room:
        agents = iter(range(len(self.people)))
        parties = [[next(agents) for _ in party.people] for party in self.parties]
        pins = {position: self.numbers.index(party.table) for position, party in enumerate(self.parties) if party.table}
        return Room(parties, list(self.rivals.values()), pins, seats, self.required)

    def tables(self, table_of: list[int]) -> list[list[Person]]:
        """Returns the people at each table, given the table of each party."""
        tables: list[list[Person]] = [[] for _ in range(max(table_of) + 1)]
        for party, table in zip(self.parties, table_of):
            tables[table] += party.people
        return tables

    def seats(self, tables: Tables) -> Iterator[list[tuple[int, int]]]:
        """Yields the fewest and most people at each table: with spare seats spread evenly, then less and less so."""
        if not tables.sizes:
            yield [(tables.min_size, min(tables.max_size, len(self.people)))] * self.allowed
            return
        sizes = [tables.sizes[number - 1] for number in self.numbers]
        heads = len(self.people)
        # No table can use more seats than there are people.
        first = max(0, min(sizes) - heads)
        # Find the fewest seats to leave free at every table such that the people fill all the others.
        spare = next(spare for spare in range(first, max(sizes)) if sum(max(1, n - spare) for n in sizes) <= heads)
        for slack in sorted({min(slack, max(sizes)) for slack in (0, 1, 2, 4, max(sizes))}):
            ranges = []
            for size in sizes:
                fewest = max(1, size - spare - slack)
                most = min(size, max(1, size - spare + 1) + slack)
                ranges.append((fewest, most))
            yield ranges


def _missing_people(heads: int, tables: Tables) -> int:
    """Returns how many more people it takes to fill the fewest tables that hold them."""
    return max(0, tables.fewest_for(heads) * tables.min_size - heads)


def _divide(event: Event) -> list[Section]:
    """People without a section go where they are needed to fill a table, or else to the smallest."""
    parties = form_parties(event.roster.people, event.rules)
    sections = {rule.value: Section(rule.value) for rule in event.rules_of(WITHIN)}
    strays = [person for party in parties if party.section is None for person in party.people]
    if len(sections) == 1 and strays:
        raise InputError(
            f"--within: {quoted(next(iter(sections)))} is the only section, and some people have none "
            f"({rows_text(strays)}); to seat them by themselves, give them a section, and to mix all, drop --within"
        )
    if len(sections) < 2:
        return [Section(next(iter(sections), None), parties)]
    heads = Counter[str]()
    for party in sorted(parties, key=lambda party: party.section is None):
        name = party.section or min(sections, key=lambda n: (not _missing_people(heads[n], event.tables), heads[n]))
        sections[name].parties.append(party)
        heads[name] += len(party.people)
    if strays:
        warnings.warn(f"people without a section join one that has room: {rows_text(strays)}", stacklevel=2)
        for section in sections.values():
            section.is_narrowed = True
    return list(sections.values())


def _count_tables(section: Section, event: Event) -> None:
    """Sets the fewest and the most tables that the section could use if it had the event to itself."""
    tables = event.tables
    heads = len(section.people)
    section.numbers = sorted(party.table for party in section.parties if party.table)
    section.required = tables.fewest_for(heads)
    section.allowed = tables.most_for(heads)
    room = plural(section.allowed, "table")
    if section.required > section.allowed:
        most = f"at most {plural(tables.max_tables, 'table')}" if tables.max_tables else "tables"
        raise section.failure(f"{people(heads)} cannot sit at {most} of {span(tables.min_size, tables.max_size)}")
    if len(section.numbers) > section.allowed:
        pinned = [person for party in section.parties if party.table for person in party.people]
        raise section.failure(f"{rows_text(pinned)} need {len(section.numbers)} tables, but there can be only {room}")
    rivals = section.rivals
    for rule, group in rivals.items():
        if len(group) > section.allowed:
            raise section.failure(
                f"{len(group)} people must sit apart, but there can be only {room}: {event.rules[rule]}"
            )
    section.required = max(section.required, len(section.numbers), *map(len, rivals.values()))


def _require_seats(event: Event, parties: list[Party]) -> None:
    tables = event.tables
    heads = len(event.roster.people)
    if tables.sizes and not len(tables.sizes) <= heads <= sum(tables.sizes):
        given = f"{plural(len(tables.sizes), 'table')} with {plural(sum(tables.sizes), 'seat')}"
        raise NoPlan(f"{people(heads)} cannot {'sit at' if heads > sum(tables.sizes) else 'fill'} {given}")
    most_tables = tables.most_for(heads)
    for party in parties:
        if party.table and party.table > most_tables:
            raise NoPlan(f"there can be only {plural(most_tables, 'table')}: {party}")
        seats = tables.sizes[party.table - 1] if tables.sizes and party.table else tables.max_size
        if len(party.people) > seats:
            raise NoPlan(f"a party of {len(party.people)} does not fit at a table of {seats}: {party}")


def _share_table_counts(sections: list[Section], event: Event) -> None:
    """Makes the sections together reach the highest pinned table, and stay within the most tables."""
    highest = max((number for section in sections for number in section.numbers), default=0)
    required = sum(section.required for section in sections)
    allowed = sum(section.allowed for section in sections)
    most = min(allowed, event.tables.max_tables or allowed)
    if max(required, highest) > most:
        whole = Section(None, is_narrowed=sections[0].is_narrowed)
        needed = f"need {required} tables" if required > most else f"have people pinned to table {highest}"
        raise whole.failure(f"the sections {needed}, but there can be only {plural(most, 'table')}")

    # Table by table, narrow the section that has the widest choice.
    for _ in range(highest - required):
        max(sections, key=lambda section: section.allowed - section.required).required += 1
    for _ in range(allowed - most):
        max(sections, key=lambda section: section.allowed - section.required).allowed -= 1
    for section in sections:
        section.is_narrowed |= len(sections) > 1 and (highest > required or allowed > most)


def sections_of(event: Event) -> list[Section]:
    """Returns the sections in the order of their names. It raises `NoPlan` if the rules plainly cannot be met."""
    sections = _divide(event)
    _require_seats(event, [party for section in sections for party in section.parties])
    for section in sections:
        _count_tables(section, event)
    if not event.tables.sizes:
        _share_table_counts(sections, event)
        return sections
    needs = [(len(section.people), section.required, section.numbers) for section in sections]
    shares = share_tables(event.tables.sizes, needs)
    if shares is None:
        whole = Section(None, is_narrowed=sections[0].is_narrowed)
        raise whole.failure("the tables cannot be shared out so that each section has enough tables and seats")
    for section, numbers in zip(sections, shares):
        section.numbers = numbers
        section.required = len(numbers)
        section.allowed = len(numbers)
        section.is_narrowed |= len(sections) > 1
    return sections
