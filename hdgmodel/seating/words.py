"""A seating plan in words: people and tables, not agents and coalitions."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil, inf
from typing import Any

from hdgmodel.errors import quoted
from hdgmodel.model.concepts import NONE
from hdgmodel.model.game import Game
from hdgmodel.model.sizes import fitting_sizes, sizes_within
from hdgmodel.render.phrases import adjective
from hdgmodel.text import listed, loaded_number, natural_order, plain, plural

MOST_VALUES = 8
LEADING_NUMBER = re.compile(r"[-+]?\d*[.,]?\d+")
SAME_NUMBERS = "with these numbers of people at the tables"


def people(count: int) -> str:
    return "1 person" if count == 1 else f"{count:,} people"


def span(least: int, most: int) -> str:
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"


def percent_off(distance: int | str) -> str:
    """A seat that is off counts twice in a distance: one value has a head too many, and another a head too few."""
    return f"{float(Fraction(distance) / 2):.1%}"


def meaning_of_off(result: Mapping[str, Any]) -> str:
    limit = SAME_NUMBERS if "spare_seats" in result else "with the allowed table sizes"
    return (
        "Off: the share of a table's seats that would have to go to others for it to mirror the roster, on average.\n"
        f"At best: no plan {limit} gets below this, even if only that trait counted."
    )


def binding_text(column: Mapping[str, Any]) -> str:
    bound = people(column["people"]) if column["people"] else "nobody"
    return f"--{column['rule']} {quoted(column['column'])} binds {bound}."


def mean_text(mean: float | None) -> str:
    """Three significant digits, or a whole number from 1,000 on."""
    if mean is None:
        return ""
    if abs(mean) >= 1000:
        return f"{mean:,.0f}"
    return f"{mean:#.3g}".rstrip(".")


def means_text(trait: Mapping[str, Any]) -> str:
    """Says how evenly a column of numbers is spread."""
    means = [mean for mean in trait["means"] if mean is not None]
    return (
        f"the tables' means run from {mean_text(min(means))} to {mean_text(max(means))}. Their standard deviation is "
        f"{mean_text(trait['deviation'])}; by chance it would be {mean_text(trait['by_chance'])}."
    )


def _rising(value: str) -> tuple[float, str]:
    """A key for sorting that puts -3 before 1.25 before 1.5, and numbers before words."""
    number = LEADING_NUMBER.match(value)
    return float(number[0].replace(",", ".")) if number else inf, natural_order(value)


def values_in_order(trait: Mapping[str, Any], most: int) -> list[str]:
    """The `most` commonest values and then the rarer ones. Each part is sorted by name, so that ages rise."""
    values = sorted(trait["values"], key=lambda value: -sum(trait["values"][value]))
    return sorted(values[:most], key=_rising) + sorted(values[most:], key=_rising)


def heads_per_table(trait: Mapping[str, Any]) -> str:
    heads = trait["values"]
    shown = values_in_order(trait, MOST_VALUES)[:MOST_VALUES]
    parts = [f"{plain(value)}: {span(min(heads[value]), max(heads[value]))}" for value in shown]
    return listed(parts, len(heads), ", ")


def _changes_that_fit(game: Game) -> list[str]:
    """The nearest value of each bound with which everyone gets a seat."""
    bounds = game.bounds
    size = game.size
    tried = {
        ("min_size", "--min-size"): range(min(size, bounds.min_size or 1), 0, -1),
        ("max_size", "--max-size"): range(bounds.max_size or size, size + 1),
        ("max_coalitions", "--max-tables"): range(bounds.max_coalitions or size, size + 1),
    }
    changes = []
    for (name, flag), values in tried.items():
        fitting = (value for value in values if sizes_within(replace(bounds, **{name: value}).limits_for(size), size))
        if value := next(fitting, None):
            changes.append(f"{flag} {value}")
    return changes


def _why_no_plan(result: Mapping[str, Any], game: Game) -> str:
    if "reason" in result:
        return f"No plan keeps the rules: {plain(result['reason'])}."
    if fitting_sizes(game) and game.constraints:
        return f"No plan that keeps the rules is {adjective(result['stability'], result['moves'])}."
    if fitting_sizes(game):
        return f"No plan is {adjective(result['stability'], result['moves'])}. Without --stability there is one."
    bounds = game.bounds
    changes = _changes_that_fit(game)
    tables = "tables" if bounds.max_coalitions is None else f"at most {plural(bounds.max_coalitions, 'table')}"
    sentence = f"{people(game.size)} cannot sit at {tables} of {span(bounds.min_size or 1, bounds.max_size or 1)}."
    return f"{sentence} They can with {' or '.join(changes)}." if changes else sentence


def _claim(result: Mapping[str, Any], plan: str) -> str:
    """Says how the mix compares with that of other plans, and with which. `plan` is the word for one of them."""
    value = loaded_number(result["value"])
    bound = loaded_number(result["bound"])
    if value and not bound:
        return f"It is the most evenly mixed {plan} that was found"
    caveat = ""
    if value and "spare_seats" in result and len(result["tables"]) > 1:
        plan = f"{plan} {SAME_NUMBERS}"
        caveat = "; one with the spare seats elsewhere may be better"
    if result["status"] == "optimal":
        return f"No {plan} is more evenly mixed{caveat}"
    gap_in_percent = ceil(1000 * (1 - bound / value)) / 10  # Rounding up keeps "at most" true.
    return f"The best {plan} is at most {gap_in_percent:g}% less uneven{caveat}"


def plan_headline(result: Mapping[str, Any], game: Game) -> str:
    if result["status"] == "unknown":
        instead = "try without --stability" if game.constraints else "without --stability there is one"
        hint = "" if result["stability"] == NONE.name else f" There may be none; {instead}."
        return f"No plan was found: {plain(result['reason'])}.{hint}"
    if result["status"] == "none":
        return _why_no_plan(result, game)
    sizes = [len(names) for names in result["tables"]]
    seated = f"{people(game.size)} at {plural(len(sizes), 'table')} of {span(min(sizes), max(sizes))}"
    if "sections" in result:
        seated += f", in {len(set(result['sections'])):,} sections"
        seated += " that mirror themselves" if result["traits"] else ""
    such = ""
    if result.get("rules"):
        seated += ", with all rules kept"
        such = "such "
    if result["stability"] != NONE.name:
        seated += f", {adjective(result['stability'], result['moves'])}"
        such = "such "
    return f"{seated}. {_claim(result, f'{such}plan')}." if result["traits"] else f"{seated}."
