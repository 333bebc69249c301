"""Makes the plan for an event. Without rules, or with a concept of stability, it is a question for `auto`."""

from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import fields, replace
from fractions import Fraction
from functools import partial
from random import Random
from time import monotonic

from hdgmodel.errors import GaveUp, InputError
from hdgmodel.machine.child import Child
from hdgmodel.model.concepts import NONE
from hdgmodel.model.game import Game
from hdgmodel.model.preference import ClosestOnTraits
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.runtime.calls import Call, require_whole
from hdgmodel.solvers.local.mixing import shared_ideal
from hdgmodel.solvers.local.mixing.problem import Mix
from hdgmodel.solvers.local.mixing.relaxation import relax

from .event import Event
from .games import seating_game
from .plan import SeatingPlan
from .rosters.rules import PINNED, WITHIN
from .ruled import empty_plan, plan_under_rules
from .search.drafting import draft_sections
from .search.parties import NoPlan
from .search.sections import sections_of
from .summary import summarize

SECONDS_FOR_A_TRAIT = 0.3
SECONDS_TO_FINISH = 0.8


def game_of(event: Event, seed: int) -> Game:
    """Returns the game with the people shuffled, since among equal answers their order decides who sits with whom."""
    everyone = event.roster.people
    people = Random(require_whole("seed", seed, 0, 2**31)).sample(everyone, len(everyone))
    return seating_game(event.roster, [people], event.tables, event.rules)


def _send_least_costs(game: Game, seconds_each: float, send: Callable[[tuple[str, Fraction]], None]) -> None:
    mirror = shared_ideal(game)
    assert mirror
    for trait in mirror.traits:
        mix = Mix.of(game, ClosestOnTraits((trait,)))
        # A preference has its traits in an order of its own, so each cost goes with its title.
        send((trait.name, Fraction(relax(mix, seconds_each).bound, mix.scale)))


def _least_costs(call: Call, titles: list[str]) -> dict[str, Fraction]:
    """For each trait by itself, a total cost that no plan gets below. It is 0 for a trait that time ran out on."""
    seconds_left = call.deadline - monotonic()
    seconds_each = min(SECONDS_FOR_A_TRAIT, seconds_left / (5 * len(titles)))
    least_costs = dict.fromkeys(titles, Fraction(0))
    child: Child[tuple[str, Fraction]] = Child(partial(_send_least_costs, call.job.game, seconds_each))
    with closing(child), suppress(GaveUp):
        deadline = monotonic() + seconds_left / 2
        for _ in titles:
            title, cost = child.wait_for_message(deadline, lambda: None)
            least_costs[title] = cost
    return least_costs


def _plan_by_auto(call: Call, event: Event) -> SeatingPlan:
    titles = event.roster.trait_titles
    least_costs = _least_costs(call, titles) if titles and fitting_sizes(call.job.game) else {}
    result = call.optimize()
    found = {item.name: getattr(result, item.name) for item in fields(result)}
    plan = SeatingPlan(**found, _roster=event.roster, _frame=event.frame)
    if result.coalitions is None:
        return plan
    by_name = {person.name: person for person in event.roster.people}
    tables = [sorted(map(by_name.__getitem__, coalition.members)) for coalition in result.coalitions]
    traits = summarize(event, tables, [tables], least_costs)
    return replace(plan, tables=[[person.name for person in table] for table in tables], traits=traits)


def _plan(call: Call, event: Event) -> SeatingPlan:
    if event.is_plain or not (event.tables.sizes or fitting_sizes(call.job.game)):
        return _plan_by_auto(call, event)
    if call.question.concepts == (NONE,):
        return plan_under_rules(call, event)
    if event.tables.sizes or event.rules_of(PINNED, WITHIN):
        raise InputError(
            "--stability does not go with --pinned, --within or --sizes: no concept knows which table is which"
        )
    try:
        sections = sections_of(event)
        plan = _plan_by_auto(call, event)
        if plan.status == "none" and event.rules:
            # If the rules alone are to blame, a search with nothing to mix names their rows.
            rules_alone = replace(event, roster=event.roster._replace(trait_columns=[], boxes=()), scores={})
            with suppress(GaveUp):
                draft_sections(call, rules_alone, sections)
    except (NoPlan, GaveUp) as stop:
        return empty_plan(call, event, stop)
    return plan


def plan_tables(call: Call, event: Event) -> SeatingPlan:
    # The time limit is for the whole job, and some of that comes after the search.
    reserve = min(SECONDS_TO_FINISH, max(0, call.deadline - monotonic()) / 10)
    plan = _plan(replace(call, deadline=call.deadline - reserve), event)
    rules = dict(Counter(rule.kind for rule in event.rules))
    binds = [{"rule": one.kind, "column": one.title, "people": one.people_bound} for one in event.rule_columns]
    return replace(plan, rules=rules or None, binds=binds or None)
