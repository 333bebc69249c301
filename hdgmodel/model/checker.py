"""Checks outcomes. It follows the definitions and asks the preferences, so it shares no fault with a solver."""

from collections.abc import Callable
from typing import Any, NamedTuple

from hdgmodel.errors import GaveUp, quoted, unknown

from .collector import collector_paused
from .concepts import Block, Envy, Family, Move, Swap
from .definitions.arrangement import Arrangement
from .definitions.blocking import find_blocks
from .definitions.moving import find_moves
from .definitions.trading import find_envy, find_swaps
from .deviation import Action, Actions, Deviation, Seat
from .evaluation import broken_constraints
from .game import Game
from .moves import Moves
from .outcome import Outcome
from .question import Question

MOST_PROBLEMS = 20
DEFINITIONS: dict[Family, Callable[[Arrangement, Moves, Any], Actions]] = {
    Move: lambda outcome, moves, concept: find_moves(outcome, moves, concept.condition),
    Block: lambda outcome, moves, concept: find_blocks(outcome, moves, concept.all_gain),
    Swap: lambda outcome, moves, concept: find_swaps(outcome, moves, concept.both_gain),
    Envy: lambda outcome, moves, concept: find_envy(outcome, moves),
}


def find_problems(game: Game, outcome: Outcome) -> list[str]:
    """Lists the reasons why these coalitions are no partition of the agents within the bounds, if any."""
    # Everyone has exactly one seat.
    seated: dict[str, int] = {}
    for coalition in outcome:
        for name, count in coalition.members.items():
            seated[name] = seated.get(name, 0) + count * coalition.copies
    strangers = [name for name in seated if name not in game.class_of]
    problems = [unknown("agent", name, game.class_of) for name in strangers[:MOST_PROBLEMS]]
    for entry in game.entries:
        if (seats := seated.get(entry.name, 0)) != entry.agents:
            problems.append(f"{quoted(entry.name)} has {seats:,} seats, not {entry.agents:,}")
    is_partition = not problems and all(coalition.members for coalition in outcome)

    # The sizes and the numbers of coalitions keep the bounds.
    bounds = game.bounds
    for number, coalition in enumerate(outcome, 1):
        if coalition.size < (bounds.min_size or 1):
            problems.append(f"coalition {number} has size {coalition.size:,}; min_size is {bounds.min_size or 1:,}")
        if bounds.max_size is not None and coalition.size > bounds.max_size:
            problems.append(f"coalition {number} has size {coalition.size:,}; max_size is {bounds.max_size:,}")
    total = sum(coalition.copies for coalition in outcome)
    if bounds.max_coalitions is not None and total > bounds.max_coalitions:
        problems.append(f"there are {total:,} coalitions; max_coalitions is {bounds.max_coalitions:,}")
    nontrivial = sum(coalition.copies for coalition in outcome if coalition.size > 1)
    if bounds.max_nontrivial is not None and nontrivial > bounds.max_nontrivial:
        problems.append(f"{nontrivial:,} coalitions have two or more; max_nontrivial is {bounds.max_nontrivial:,}")

    if len(problems) > MOST_PROBLEMS:
        problems[MOST_PROBLEMS:] = [f"and {len(problems) - MOST_PROBLEMS:,} more"]

    # Constraints have a value only in a partition.
    return problems + (broken_constraints(game, outcome) if is_partition else [])


class Judgement(NamedTuple):
    """Holds the checker's verdict. The outcome is stable if there is neither a deviation nor a doubt."""

    deviations: list[Deviation]
    doubt: str | None  # Says why there may be more deviations, if the checker could not try everything.


@collector_paused()
def judge(question: Question, outcome: Outcome) -> Judgement:
    """Finds everyone who would deviate, each under the first concept that lets it.

    The outcome must have passed `find_problems`.
    """
    game = question.game
    arrangement = Arrangement(question.game, outcome)
    actions: dict[Seat, Action] = {}
    doubt = None
    for concept, find_actions in question.by_family(DEFINITIONS):
        found = find_actions(arrangement, question.moves, concept)
        actions = found.by_seat | actions
        doubt = doubt or found.doubt

    # Concepts speak of classes, and users of the names of entries.
    deviations = []
    for position, coalition in enumerate(outcome if actions else ()):
        for name, count in coalition.members.items():
            if action := actions.get(Seat(position, game.class_of[name])):
                deviations.append(Deviation(name, count * coalition.copies, position, action))

    # If every seat deviates, nothing can have been missed.
    return Judgement(deviations, doubt if doubt and len(actions) < len(arrangement.stay) else None)


def find_deviations(question: Question, outcome: Outcome) -> list[Deviation]:
    """Returns all deviations that `judge` finds, or raises `GaveUp` if there may be more."""
    deviations, doubt = judge(question, outcome)
    if doubt:
        raise GaveUp(doubt)
    return deviations
