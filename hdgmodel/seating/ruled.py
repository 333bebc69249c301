"""Makes a plan under rules: it seats each section, numbers the tables, and has the whole checked."""

import warnings
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

from hdgmodel.errors import GaveUp, WrongAnswer
from hdgmodel.model.objectives import TOTAL_COST, total_cost
from hdgmodel.model.outcome import Coalition
from hdgmodel.model.preference import simplest
from hdgmodel.results.answers import asked
from hdgmodel.runtime.calls import Call

from .checking import find_broken_rules
from .event import Event
from .games import seating_game
from .plan import SeatingPlan
from .search.drafting import draft_sections
from .search.parties import NoPlan
from .search.sections import Section, sections_of
from .summary import Seated, summarize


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


def _numbered(sections: list[Section], seatings: list[Seated]) -> tuple[Seated, list[str | None]]:
    """Returns the tables in order, and the section of each. Those without a fixed number fill the gaps."""
    fixed = {number for section in sections for number in section.numbers}
    free = (number for number in count(1) if number not in fixed)
    by_number = {}
    for section, tables in zip(sections, seatings):
        numbers = iter(section.numbers)
        for table in tables:
            by_number[next(numbers, None) or next(free)] = (sorted(table), section.name)
    in_order = [by_number[number] for number in sorted(by_number)]
    return [table for table, _ in in_order], [name for _, name in in_order]


def plan_under_rules(call: Call, event: Event) -> SeatingPlan:
    try:
        sections = sections_of(event)
        drafts, stop = draft_sections(call, event, sections)
    except (NoPlan, GaveUp) as failure:
        return empty_plan(call, event, failure)
    if not all(draft.is_even for draft in drafts):
        warnings.warn("under these rules, the spare seats could not be spread evenly", stacklevel=2)

    # Put the sections together, and check the whole.
    game = call.job.game
    if len(sections) > 1:
        game = seating_game(event.roster, [section.people for section in sections], event.tables, event.rules)
    seatings = [section.tables(draft.table_of) for section, draft in zip(sections, drafts)]
    tables, section_names = _numbered(sections, seatings)
    outcome = tuple(Coalition({person.name: 1 for person in table}) for table in tables)
    if problems := find_broken_rules(event, game, outcome):
        raise WrongAnswer(f"mixing has made a plan that breaks its rules: {problems[0]}")

    # What is proved of a narrowed section does not hold for the event.
    proved = [draft for section, draft in zip(sections, drafts) if not section.is_narrowed]
    value = total_cost(game, outcome)
    bound = sum(draft.bound for draft in proved)
    if bound > value:
        raise WrongAnswer(f"mixing claims a lower bound of {bound}, but has reached {value}")
    best = {title: sum((draft.best[title] for draft in proved), Fraction(0)) for title in event.roster.trait_titles}
    spare_seats = sum(event.tables.sizes) - len(event.roster.people) if event.tables.sizes else 0
    return replace(
        empty_plan(call, event, (stop or GaveUp("annealing has ended")) if bound < value else None),
        game=game,
        status="optimal" if bound == value else "feasible",
        value=simplest(value),
        bound=simplest(bound),
        coalitions=outcome,
        deviations=[],
        tables=[[person.name for person in table] for table in tables],
        sections=[str(name) for name in section_names] if len(sections) > 1 else None,
        spare_seats=spare_seats or None,
        traits=summarize(event, tables, seatings, best),
    )
