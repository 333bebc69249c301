"""Seats one section under its rules."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from statistics import fmean, pstdev
from time import monotonic
from typing import NamedTuple

import numpy as np

from hdgmodel.errors import GaveUp, TimeIsUp
from hdgmodel.model.preference import ClosestOnTraits
from hdgmodel.solvers.local.mixing import shared_ideal
from hdgmodel.solvers.local.mixing.problem import Mix
from hdgmodel.solvers.local.mixing.relaxation import Relaxed, relax

from ..event import Event
from ..games import seating_game
from ..rosters.people import Person
from ..rosters.rules import WITHIN, Rule
from ..rosters.scores import Scores
from .parties import form_parties, rules_text
from .room_annealing import RoomAnnealer
from .room_program import solve_room
from .room_search import fit, improve
from .sections import Section

SECONDS_FOR_A_BOUND = 0.5
SECONDS_TO_EXPLAIN = 3
TOO_SHORT_FOR_A_BOUND = 0.005


def _standardized(scores: Scores, people: list[Person]) -> list[float]:
    """Returns the scores with mean 0 and standard deviation 1. Someone without a number counts as average."""
    numbers = [scores[person.name] for person in people if person.name in scores] or [0]
    mean = fmean(numbers)
    deviation = pstdev(numbers) or 1
    return [(scores.get(person.name, mean) - mean) / deviation for person in people]


class Draft(NamedTuple):
    """A seating of one section that keeps its rules, with what has been proved about the section.

    Attributes:
        table_of: The table of each party. The first tables are those in the section's `numbers`.
        bound: No seating of the section has a smaller total cost.
        best: The same for each trait by itself, by its title.
        is_even: Whether the spare seats are spread as evenly as the sizes of the tables allow.
    """

    table_of: list[int]
    bound: Fraction
    best: dict[str, Fraction]
    is_even: bool


class SectionSearch:
    """Looks for a section's best seating. Its attributes are those of a `Draft`."""

    def __init__(self, event: Event, section: Section, seed: int) -> None:
        self.event = event
        self.section = section
        self.people = section.people
        self.seed = seed
        self.game = seating_game(event.roster._replace(people=self.people), [self.people], event.tables)
        self.bound = Fraction(0)
        self.best = dict.fromkeys(event.roster.trait_titles, Fraction(0))
        mix = Mix.of(self.game, shared_ideal(self.game))
        # A mix lists the agents by class, and a room by party.
        agent_of_class = {group: agent for agent, group in enumerate(self.game.agent_classes())}
        agents = [agent_of_class[self.game.class_of[person.name]] for person in self.people]
        self.mix = replace(mix, values=mix.values[:, np.array(agents)])

    def _relax(self, mix: Mix, seats: list[tuple[int, int]], seconds: float) -> Relaxed:
        if seconds < TOO_SHORT_FOR_A_BOUND:
            return Relaxed(0, {})
        return relax(mix, min(seconds, SECONDS_FOR_A_BOUND), Counter(seats[: self.section.required]))

    def fit(self, seconds: float, deadline: float) -> None:
        """Finds a first seating by the deadline, or raises. The `seconds` are the section's share of all the time."""
        scores = [_standardized(scores, self.people) for scores in self.event.scores.values()]

        # Try ever looser sizes of the tables. Each attempt but the last gets half of the time that is left.
        attempts = list(self.section.seats(self.event.tables))
        for seats in attempts:
            bound, sizes = self._relax(self.mix, seats, seconds / 10)
            self.annealer = RoomAnnealer(self.section.room(seats), self.mix, scores, self.seed)
            until = deadline if seats is attempts[-1] else (monotonic() + deadline) / 2
            # With nothing to mix, the fewest tables are best.
            preferred = sum(sizes.values()) if self.event.roster.trait_columns else self.section.required
            solved = fit(self.annealer, preferred, until)
            if solved.table_of is not None:
                self.bound = Fraction(bound, self.mix.scale)
                self.is_even = seats is attempts[0]
                return
        if solved.is_impossible:
            raise self.section.failure(self._conflict(seats, min(deadline, monotonic() + SECONDS_TO_EXPLAIN)))
        if monotonic() >= deadline:
            raise TimeIsUp
        raise GaveUp("the search for a seating that keeps the rules has failed, but there may be one")

    def _section_under(self, rules: list[Rule]) -> Section:
        """Returns the section with only these rules, and without the tables that the others made it need."""
        section = replace(self.section, parties=form_parties(self.people, rules))
        if self.event.tables.sizes:
            return section
        numbers = sorted(party.table for party in section.parties if party.table)
        is_everyone = len(self.people) == len(self.event.roster.people)
        return replace(section, numbers=numbers, required=max(1, len(numbers), *(numbers if is_everyone else [0])))

    def _conflict(self, seats: list[tuple[int, int]], deadline: float) -> str:
        """Names rules that cannot all be met, after dropping each that the proof can do without."""
        names = {person.name for person in self.people}
        inside = (rule._replace(people=[p for p in rule.people if p.name in names]) for rule in self.event.rules)
        needed = [rule for rule in inside if rule.kind != WITHIN and rule.is_binding]
        # Few among hundreds of rules may be to blame, so it drops halves first, then quarters, and at last single ones.
        step = len(needed)
        while step > 1:
            step = (step + 1) // 2
            start = 0
            while start < len(needed) and monotonic() < deadline:
                others = needed[:start] + needed[start + step :]
                if solve_room(self._section_under(others).room(seats), (deadline - monotonic()) / 4).is_impossible:
                    needed = others
                else:
                    start += step
        tables = "with people at each of the tables" if self.event.tables.sizes else "at tables of these sizes"
        return f"these rules cannot all be met {tables}: {rules_text(needed)}"

    def improve(self, deadline: float) -> Iterator[Draft]:
        """Works out the bounds for single traits, and spends the rest of the time on yielding better drafts."""
        mirror = shared_ideal(self.game)
        assert mirror
        seconds = (deadline - monotonic()) / (5 * len(mirror.traits))
        for trait in mirror.traits if self.event.roster.trait_columns else ():
            mix = Mix.of(self.game, ClosestOnTraits((trait,)))
            self.best[trait.name] = Fraction(self._relax(mix, self.annealer.room.seats, seconds).bound, mix.scale)
        bound = int(max(self.bound, sum(self.best.values())) * self.mix.scale)
        for raised_bound in improve(self.annealer, self.mix, bound, deadline):
            self.bound = Fraction(raised_bound, self.mix.scale)
            yield self.draft()

    def draft(self) -> Draft:
        """Returns the best seating so far. `fit` must have found one."""
        assert self.annealer.best is not None
        return Draft(self.annealer.best, self.bound, self.best, self.is_even)
