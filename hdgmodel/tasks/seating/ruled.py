"""Makes a plan under rules: it seats each section, numbers the tables, and has the whole checked."""

from dataclasses import replace
from fractions import Fraction
from itertools import count
from time import monotonic
from typing import Any

from hdgmodel.errors import GaveUp, Interrupted, WrongAnswer
from hdgmodel.model.objectives import TOTAL_COST, total_cost
from hdgmodel.model.outcome import Coalition
from hdgmodel.model.preference import simplest
from hdgmodel.results.answers import asked
from hdgmodel.results.plan import SeatingPlan
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.race import FOREVER

from .checking import find_broken_rules
from .event import Event
from .games import seating_game
from .parties import NoPlan
from .searching import SectionSearch
from .sections import sections_of
from .summary import Seated, summarize

UNTIMED_SECONDS = 60
"""Annealing cannot tell when it is done, so it stops after this if there is no time limit."""


def empty_plan(call: Call, event: Event, stop: NoPlan | GaveUp | None = None) -> SeatingPlan:
    """Returns a plan without tables, which says why it has none."""
    fields: dict[str, Any] = asked(call.question)
    return SeatingPlan(
        **fields,
        status="none" if isinstance(stop, NoPlan) else "unknown",
        objective=TOTAL_COST.name,
        solver="mixing",
        seconds=call.seconds,
        reason=str(stop) if stop else None,
        stopped_by=stop.cause if isinstance(stop, GaveUp) else None,
        _roster=event.roster,
        _frame=event.frame,
    )


def _fit_all(call: Call, event: Event, deadline: float) -> list[SectionSearch]:
    searches, seconds_each = [], (deadline - monotonic()) / len(event.roster.people)
    for section in sections_of(event):
        searches.append(SectionSearch(event, section, call.job.seed))
        searches[-1].fit(seconds_each * len(section.people), deadline)
    return searches


def _improve_all(call: Call, searches: list[SectionSearch], deadline: float) -> Interrupted | None:
    """Gives each section its share of the time that is left."""
    waiting = sum(len(search.people) for search in searches)
    try:
        for number, search in enumerate(searches, 1):
            if call.watch:
                call.watch(f"mixing: the rules are met; improving section {number} of {len(searches)}")
            search.improve(monotonic() + (deadline - monotonic()) * len(search.people) / waiting)
            waiting -= len(search.people)
    except KeyboardInterrupt:
        return Interrupted()
    return None


def _numbered(searches: list[SectionSearch]) -> tuple[Seated, list[str | None]]:
    """Returns the tables in order, and the section of each. Those without a fixed number fill the gaps."""
    fixed = {number for search in searches for number in search.section.numbers}
    free, by_number = (number for number in count(1) if number not in fixed), {}
    for search in searches:
        numbers = iter(search.section.numbers)
        for table in search.tables():
            by_number[next(numbers, None) or next(free)] = (sorted(table), search.section.name)
    in_order = [by_number[number] for number in sorted(by_number)]
    return [table for table, _ in in_order], [name for _, name in in_order]


def plan_under_rules(call: Call, event: Event) -> SeatingPlan:
    deadline = call.deadline if call.deadline < FOREVER else monotonic() + UNTIMED_SECONDS
    try:
        searches = _fit_all(call, event, deadline)
    except (NoPlan, GaveUp) as stop:
        return empty_plan(call, event, stop)
    game = call.job.game
    if len(searches) > 1:
        game = seating_game(event.roster, [search.people for search in searches], event.tables, event.rules)
    stop_of_search = _improve_all(call, searches, deadline)
    tables, sections = _numbered(searches)
    outcome = tuple(Coalition({person.name: 1 for person in table}) for table in tables)
    if problems := find_broken_rules(event, game, outcome):
        raise WrongAnswer(f"mixing has made a plan that breaks its rules: {problems[0]}")
    proved = [search for search in searches if not search.section.is_narrowed]
    value, bound = total_cost(game, outcome), sum(search.bound for search in proved)
    if bound > value:
        raise WrongAnswer(f"mixing claims a lower bound of {bound}, but has reached {value}")
    best = {title: sum((search.best[title] for search in proved), Fraction(0)) for title in event.roster.trait_titles}
    return replace(
        empty_plan(call, event, stop_of_search or (GaveUp("annealing has ended") if bound < value else None)),
        game=game,
        status="optimal" if bound == value else "feasible",
        value=simplest(value),
        bound=simplest(bound),
        coalitions=outcome,
        deviations=[],
        tables=[[person.name for person in table] for table in tables],
        sections=[str(name) for name in sections] if len(searches) > 1 else None,
        traits=summarize(event, tables, [search.tables() for search in searches], best),
    )
