"""Writes the facts for the programs in encodings/pairs, and reads their answers."""

from collections.abc import Iterator
from dataclasses import replace
from math import gcd

from hdgmodel.errors import NotApplicable, quoted
from hdgmodel.model.concepts import Move
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.model.values import Values, values_of
from hdgmodel.solvers.job import Job

from ..builder import Purpose
from ..pairs.blockers import Coalition
from ..pairs.formulation import LEGEND
from .circuit import LARGEST
from .families import programs_of_moves
from .grounding import require_room_for_pairs
from .model import AspModel, Atoms, common_facts
from .pair_expressions import CostsBySums, pair_places


def _in_lowest_terms(row: Values) -> Values:
    """Divides a row by its greatest common divisor, which changes no comparison."""
    divisor = gcd(*row.worth.values()) or 1
    worth = {other: value // divisor for other, value in row.worth.items()}
    return replace(row, worth=worth, unit=row.unit * divisor)


def _largest_number(row: Values, max_size: int) -> int:
    """Returns a bound on all that the programs work out from a row, such as the total of an aggregate's weights."""
    if not row.is_fractional:
        return 2 * sum(map(abs, row.dense))  # sums.lp has each value twice: here and there.

    # The rest follows means.lp. The digits of a level add up to less than twice the highest scaled value.
    lowest = min(row.dense)
    span = max(row.dense) - lowest
    scale = max_size * (max_size + 1)
    scaled_values = scale * sum(value - lowest for value in row.dense)
    levels = (max_size + 1) * (2 * scale * span + 2)
    surpluses = len(row.dense) * span
    return max(scaled_values + levels, surpluses, *map(abs, row.dense))


def _value_facts(game: Game, rows: list[Values]) -> Iterator[str]:
    """Yields a line of facts for each agent, or refuses values on which clingo's numbers could wrap around."""
    for agent, row in enumerate(map(_in_lowest_terms, rows)):
        if _largest_number(row, game.limits.max_size) > LARGEST:
            name = game.classes[agent].entries[0].name
            raise NotApplicable(
                f"as whole numbers, the values of {quoted(name)} give sums that could pass clingo's 32 bits, where "
                "they would wrap around; values with fewer digits may fit"
            )
        kind = "fractional" if row.is_fractional else "additive"
        values = " ".join(f"worth({agent},{other},{value})." for other, value in enumerate(row.dense))
        yield f"{kind}({agent}). {values}"


def pair_model(job: Job, blockers: list[Coalition], purpose: Purpose) -> AspModel:
    """Builds the logic program that guesses who sits with whom, or refuses one that would not fit once grounded.

    Args:
        job: The question about a game that is given by values, with the settings of the run.
        blockers: An empty list, since these programs do not take the cores.
        purpose: What the model is for.
    """
    assert not blockers
    game = job.game
    question = job.question
    names = programs_of_moves(question, ("sums.lp", "means.lp", "moves.lp"))
    files = [f"pairs/{name}" for name in ("base.lp", *names)]

    # Only the programs about moves read the values. A cost comes with its own weights.
    require_room_for_pairs(question, [])
    rows = values_of(game) if question.asks_for(Move) else []
    require_room_for_pairs(question, rows)
    facts = [*common_facts(job, purpose), f"moves({question.moves.value}).", *_value_facts(game, rows)]

    def decode(atoms: Atoms) -> Iterator[Seating]:
        members = [{agent} for agent in range(game.size)]
        for _, (first, second) in atoms:
            members[first].add(second)
            members[second].add(first)
        coalitions = {tuple((agent, 1) for agent in sorted(coalition)) for coalition in members}
        yield tuple((coalition, 1) for coalition in sorted(coalitions))

    return AspModel(
        job,
        purpose,
        files,
        facts,
        decode,
        LEGEND.copy,
        list_places=lambda circuit: pair_places(question),
        list_charges=list,
        compiler_class=CostsBySums,
        decisions=[("together", 2)],
        may_show_nothing=True,
    )
