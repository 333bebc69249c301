"""From a roster to tables that mirror it on every trait."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import fields, replace
from fractions import Fraction
from random import Random
from time import monotonic
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.fields import at
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.game_reader import read_game_quietly
from hdgmodel.formats.rosters.importing import mirror_on_each_trait, roster_document
from hdgmodel.formats.rosters.people import Person, Roster, open_roster, read_people
from hdgmodel.model.game import Game
from hdgmodel.model.preference import ClosestOnTraits
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.results.plan import SeatingPlan
from hdgmodel.runtime.calls import Call, require_whole
from hdgmodel.solvers.mixing import shared_ideal

SECONDS_FOR_A_TRAIT = 0.3
SECONDS_TO_FINISH = 0.8


def _titles(argument: str, columns: object) -> list[str]:
    titles = [columns] if isinstance(columns, str) else columns
    if not isinstance(titles, Sequence) or not all(isinstance(title, str) for title in titles):
        raise InputError(f"{argument}: expected the title of a column, or a list of titles, not {quoted(columns)}")
    return list(titles)


def read_guests(
    path: FilePath, color: object, name: object, sheet: str | None, encoding: str | None, keep_blank: bool
) -> Roster:
    traits = _titles("color", color)
    if not traits:
        raise InputError("color: name one column or more")
    with at(path):
        table = open_roster(path, traits, sheet, encoding)
        roster = read_people(table, traits, _titles("name", name), keep_blank=keep_blank, titled=True)
    for title, times in Counter(roster.trait_titles).items():
        if times > 1:
            raise InputError(f"the column {quoted(title)} is named twice as a trait")
    return roster


def seating_game(roster: Roster, min_size: int, max_size: int, max_tables: int | None, seed: int) -> Game:
    """People with the same answers are interchangeable, so their order decides who sits with whom. It is drawn."""
    bounds = {"min_size": require_whole("min_size", min_size, 1), "max_size": require_whole("max_size", max_size, 1)}
    if min_size > max_size:
        raise InputError(f"the least size of a table, {min_size}, is above the greatest, {max_size}")
    if max_tables is not None:
        bounds["max_coalitions"] = require_whole("max_tables", max_tables, 1)
    people = Random(require_whole("seed", seed, 0, 2**31)).sample(roster.people, len(roster.people))
    return read_game_quietly(roster_document(people, mirror_on_each_trait(roster)) | {"bounds": bounds})


def _best_distances(call: Call, ideals: dict[str, ClosestOnTraits]) -> dict[str, Fraction]:
    """For each trait by itself, a mean distance that no plan gets below."""
    from hdgmodel.solvers.mixing.problem import Mix
    from hdgmodel.solvers.mixing.relaxation import relax

    game, best = call.job.game, {}
    for title, ideal in ideals.items():
        mix = Mix.of(game, ideal)
        seconds = min(SECONDS_FOR_A_TRAIT, (call.deadline - monotonic()) / (5 * len(ideals)))
        best[title] = Fraction(relax(mix, seconds).bound, mix.scale * game.size)
    return best


def _exact(value: Fraction) -> int | str:
    return int(value) if value.denominator == 1 else str(value)


def _evenness(ideal: ClosestOnTraits, tables: list[list[Person]]) -> tuple[Fraction, dict[str, list[int]]]:
    """The mean distance from an ideal of one trait, and the heads of each value at each table."""
    total = sum(len(table) * ideal.rank(Counter(person.color for person in table), table[0].color) for table in tables)
    at_tables = [Counter(ideal.value_of[0][person.color] for person in table) for table in tables]
    values = {value: [heads[value] for heads in at_tables] for value in sorted(ideal.weights[0])}
    return Fraction(total, sum(map(len, tables))), values


def plan_tables(call: Call, roster: Roster) -> SeatingPlan:
    mirror = shared_ideal(call.job.game)
    assert mirror
    ideals = {trait.name: ClosestOnTraits((trait,)) for trait in mirror.traits}
    best = _best_distances(call, ideals) if fitting_sizes(call.job.game) else {}
    # The time limit is for the whole job, and some of that comes after the search.
    reserve = min(SECONDS_TO_FINISH, max(0, call.deadline - monotonic()) / 10)
    result = replace(call, deadline=call.deadline - reserve).optimize()
    plan = SeatingPlan(**{item.name: getattr(result, item.name) for item in fields(result)}, _roster=roster)
    if result.coalitions is None:
        return plan
    by_name = {person.name: person for person in roster.people}
    tables = [sorted(map(by_name.__getitem__, coalition.members)) for coalition in result.coalitions]
    traits: list[dict[str, Any]] = []
    for title in roster.trait_titles:
        distance, values = _evenness(ideals[title], tables)
        traits.append({"name": title, "distance": _exact(distance), "best": _exact(best[title]), "values": values})
    return replace(plan, tables=[[person.name for person in table] for table in tables], traits=traits)
