"""The checker. It follows the definitions and asks the preferences themselves, so it shares no fault with a solver."""

from collections import Counter

from hdgmodel.errors import quoted, unknown

from .deviation import Deviation
from .game import Game
from .outcome import Outcome
from .question import Question

MOST_PROBLEMS = 20


def find_problems(game: Game, outcome: Outcome) -> list[str]:
    """Why these coalitions are not a partition of the agents within the bounds; empty if they are."""
    seated: Counter[str] = Counter()
    for coalition in outcome:
        for name, count in coalition.members.items():
            seated[name] += count * coalition.copies
    strangers = [name for name in seated if name not in game.class_of]
    problems = [unknown("agent", name, game.class_of) for name in strangers[:MOST_PROBLEMS]]
    for entry in game.entries:
        if seated[entry.name] != entry.agents:
            problems.append(f"{quoted(entry.name)} has {seated[entry.name]:,} seats, not {entry.agents:,}")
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
    return problems


def find_deviations(question: Question, outcome: Outcome) -> list[Deviation]:
    """Everyone who would deviate. The outcome must be free of problems."""
    (concept,) = question.concepts
    return concept.find_deviations(question.game, outcome)
