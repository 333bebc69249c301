"""The facts that a user's logic program is given. Agents, colors and shapes are numbered from 1."""

import re
from collections.abc import Iterator

import clingo

import hdgmodel
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game

GIVEN = {
    "stability": 1,
    "agent": 2,
    "shape": 2,
    "heads": 3,
    "plus": 3,
    "single": 2,
    "rank": 3,
    "min_size": 1,
    "max_size": 1,
    "max_coalitions": 1,
    "max_nontrivial": 1,
}
"""The predicates, with their numbers of arguments."""
BYTES_PER_FACT = 100


def _stability_term(stability: str) -> str:
    """A constant for a name, and a string for a condition that has none."""
    if re.fullmatch(r"[a-z-]+", stability):
        return stability.replace("-", "_")
    return str(clingo.String(stability))


def _shape_facts(shapes: list[list[int]]) -> Iterator[str]:
    number_of = {tuple(heads): number for number, heads in enumerate(shapes, 1)}
    for shape, heads in enumerate(shapes, 1):
        size = sum(heads)
        yield f"shape({shape},{size})."
        for color, count in enumerate(heads, 1):
            yield f"heads({shape},{color},{count})."
            if count == size == 1:
                yield f"single({color},{shape})."
            grown = (*heads[: color - 1], count + 1, *heads[color:])
            if grown in number_of:
                yield f"plus({shape},{color},{number_of[grown]})."


def facts_of(game: Game, stability: str) -> tuple[str, dict[int, str]]:
    """Returns the facts, and the name of the agent behind each number."""
    table = hdgmodel.table(game)
    most_facts = len(table.shapes) * (game.size + 2 * len(table.colors) + 1)
    require_memory(most_facts * BYTES_PER_FACT, "the facts of this game")

    # A small game may have no fact of some predicate, which is no reason for clingo to complain.
    lines = [f"#defined {name}/{arity}." for name, arity in GIVEN.items()]
    lines.append(f"stability({_stability_term(stability)}).")
    lines += [f"{bound}({value})." for bound, value in game.limits._asdict().items()]
    lines += _shape_facts(table.shapes.tolist())

    names: dict[int, str] = {}
    for group, ranks in zip(table.classes, table.ranks):
        first = len(names) + 1
        names.update(enumerate(group.names, first))
        agents = f"{first}..{len(names)}"
        lines.append(f"agent({agents},{table.colors.index(group.color) + 1}).")
        lines += [f"rank({agents},{shape},{rank})." for shape, rank in enumerate(ranks.tolist(), 1) if rank >= 0]
    return "\n".join(lines), names
