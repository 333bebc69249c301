"""Finds the people whom a cell of a roster names, as in a column "sit with"."""

import re
from collections import defaultdict
from functools import cached_property

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.formats.sheets.headers import folded, tidy
from hdgmodel.formats.sheets.name_columns import Names
from hdgmodel.formats.sheets.tables import unguarded
from hdgmodel.text import listed

from .people import Person

SEPARATOR = re.compile("[;|\n\r\v\u2028]")
NOBODY = re.compile(r"[-\u2013\u2014]+|n/a|n\.a\.|none|nobody|no one")
SEVERAL_NUMBERS = re.compile(r"\d+ ?[,/][\d ,/]*")
MOST_NAMES_OFFERED = 5


def says_nobody(text: str) -> bool:
    """Tells whether this is what people type in place of a blank. R writes NA, but Na is a name."""
    return tidy(text) == "NA" or bool(NOBODY.fullmatch(folded(unguarded(text))))


def split_at_commas(text: str) -> list[str]:
    return [piece for piece in map(tidy, text.split(",")) if piece]


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", folded(text)))


def _either(names: list[str]) -> str:
    return listed(list(map(quoted, names[:MOST_NAMES_OFFERED])), len(names), " or ")


def _bare_name(person: Person) -> str:
    return person.name.removesuffix(f" (row {person.row.number})")


class Directory:
    """The people of a roster, to be looked up by the cells that name them."""

    def __init__(self, people: list[Person]) -> None:
        self.people = people
        # Namesakes are "Ana Berg" and "Ana Berg (row 7)". The bare name fits both, so each also goes by its row.
        namesakes = defaultdict(list)
        for person in people:
            namesakes[_bare_name(person).casefold()].append(person)
        self.called: dict[str, list[Person]] = {}
        self.own_names: dict[str, str] = {}  # Maps each person's name to a spelling that fits nobody else.
        for group in namesakes.values():
            for person in group:
                bare_name = _bare_name(person)
                own_name = f"{bare_name} (row {person.row.number})" if len(group) > 1 else person.name
                self.called[bare_name] = group
                self.called[own_name] = [person]
                self.own_names[person.name] = own_name
        self.names = Names(self.called, is_workbook=False)
        self.most_commas = max(name.count(",") for name in self.called)

    @cached_property
    def by_first_name(self) -> dict[str, list[Person]]:
        people = defaultdict(list)
        for person in self.people:
            people[folded(person.name).rpartition(",")[2].strip().partition(" ")[0]].append(person)
        return people

    def matches(self, text: str) -> list[Person]:
        """Returns everyone who may be meant by one name."""
        if SEVERAL_NUMBERS.fullmatch(text) and text not in self.called:
            return []  # Where people have numbers, 1,0 and 6/3 are not one of them.
        people = {person.name: person for name in self.names.matches([text], (0,)) for person in self.called[name]}
        return list(people.values())

    def _readings(self, pieces: list[str]) -> list[list[str]]:
        """Returns the ways to read the pieces between commas as names, which may have commas of their own."""
        # From the end, so that a dead end is met once. Two readings are enough to tell that there are several.
        readings_from: dict[int, list[list[str]]] = {len(pieces): [[]]}
        for start in reversed(range(len(pieces))):
            readings_from[start] = []
            for end in range(start + 1, min(len(pieces), start + 1 + self.most_commas) + 1):
                name = ", ".join(pieces[start:end])
                if self.matches(name):
                    readings_from[start] += [[name, *rest] for rest in readings_from[end]]
            del readings_from[start][2:]
        return readings_from[0]

    def _unknown(self, text: str) -> InputError:
        """A part of a name, or its words in another order, is never guessed at, but the full name is offered."""
        pieces = split_at_commas(text)
        strangers = [piece for piece in pieces if not self.matches(piece)]
        culprit = strangers[0] if 0 < len(strangers) < len(pieces) else text
        words = _words(culprit)
        if fuller := [name for name in self.called if words and words <= _words(name)]:
            return InputError(f"unknown name {quoted(culprit)}; did you mean {_either(fuller)}?")
        inside = [name for name in self.called if _words(name) and _words(name) <= words]
        if len(inside) > 1:
            example = quoted("; ".join(inside[:MOST_NAMES_OFFERED]))
            return InputError(f"unknown name {quoted(culprit)}; separate several names as in {example}")
        return InputError(unknown("agent", culprit, self.called).replace("agent", "name", 1))

    def _names_in(self, part: str) -> list[str]:
        """Splits at the commas that stand between names."""
        readings = self._readings(split_at_commas(part))
        if len(readings) > 1:
            choices = " or ".join(quoted("; ".join(reading)) for reading in readings)
            raise InputError(f"{quoted(part)} could be {choices}; put ';' after each name")
        if not readings:
            raise self._unknown(part)
        return readings[0]

    def _person(self, name: str) -> Person:
        person, *others = self.matches(name)
        if others:
            choices = [self.own_names[one.name] for one in (person, *others)]
            raise InputError(f"{quoted(name)} could be {_either(choices)}; write one of these")
        return person

    def people_in(self, cell: str) -> list[Person]:
        """Returns the people whom the cell names, or raises `InputError`."""
        parts = [part for part in map(tidy, SEPARATOR.split(unguarded(cell))) if part]
        is_one_line = len(cell.strip().splitlines()) == 1
        if len(parts) > 1 and is_one_line and self.matches(tidy(cell)):
            return [self._person(tidy(cell))]  # The name itself has a separator in it.
        names = []
        for part in parts:
            # In a cell with a separator, a whole name is not split at its commas. So users can settle a doubt.
            names += [part] if SEPARATOR.search(cell) and self.matches(part) else self._names_in(part)
        return [self._person(name) for name in names]
