"""Chooses the programs of encodings/shape that a question needs, gathers their facts, and reads their answers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from hdgmodel.model.concepts import Block, Envy, Family, Move, Swap, needs_more_than_vetoes
from hdgmodel.model.moves import Moves
from hdgmodel.model.outcome import Seating
from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.cases import Part
from hdgmodel.solvers.shared.shapes.columns import Column, deal_columns
from hdgmodel.solvers.shared.shapes.pools import Pool, seatings
from hdgmodel.solvers.shared.shapes.rows import Row, costs_in, named_heads

from ..builder import Charge, Purpose
from ..expressions import Charges, Place
from ..shape.seats import shape_legend
from .circuit import AspCircuit, Units
from .model import AspModel, Atoms, common_facts
from .row_facts import RowFacts
from .table_facts import facts_from_table
from .vote_facts import add_tests_on_votes


class RuleFile(NamedTuple):
    """Describes one file of encodings/shape, which is named without its ".lp"."""

    name: str
    steps: tuple[Callable[[RowFacts], None], ...] = ()
    """The functions that write the facts that the program reads. They run in this order."""
    keeps_copies_apart: bool = False
    """Whether the program states `apart`, which makes the ground program larger."""


OFFERS = RuleFile("offers")
LADDER = RuleFile("ladder")
TABLE = RuleFile("table")
MOVES = RuleFile("moves", (RowFacts.add_joins,))
JOINING = RuleFile("joining", (RowFacts.add_votes_on_joining,), keeps_copies_apart=True)
LEAVING = RuleFile("leaving", (RowFacts.add_votes_on_leaving,), keeps_copies_apart=True)
VOTES = RuleFile("votes", (add_tests_on_votes,))
BLOCKING = RuleFile("blocking", (RowFacts.add_blocks,))
TRADING = RuleFile("trading", (RowFacts.add_replacements, RowFacts.reserve_swaps), keeps_copies_apart=True)
ENVY = RuleFile("envy", (RowFacts.add_replacements,))

LIMITS_ON_MOVES: dict[Moves, tuple[RuleFile, ...]] = {
    Moves.ANY: (),
    Moves.PERMISSIBLE: (RuleFile("permissible"),),
    Moves.FEASIBLE: (RuleFile("permissible"), RuleFile("feasible")),
}
"""The programs that rule out the moves of one agent that would break a bound."""


def _of_move(concept: Move, is_tabled: bool) -> list[RuleFile]:
    programs = [LADDER, OFFERS, MOVES]
    if "joined" in concept.condition.voting_sides:
        programs.append(JOINING)
    if "left" in concept.condition.voting_sides:
        programs.append(LEAVING)
    if needs_more_than_vetoes(concept):
        programs.append(VOTES)
    return programs


def _of_block(concept: Block, is_tabled: bool) -> list[RuleFile]:
    return [LADDER, TABLE, BLOCKING] if is_tabled else [BLOCKING]


def _of_swap(concept: Swap, is_tabled: bool) -> list[RuleFile]:
    return [TRADING]


def _of_envy(concept: Envy, is_tabled: bool) -> list[RuleFile]:
    return [LADDER, OFFERS, TABLE if is_tabled else ENVY]


PROGRAMS: dict[Family, Callable[[Any, bool], list[RuleFile]]] = {
    Move: _of_move,
    Block: _of_block,
    Swap: _of_swap,
    Envy: _of_envy,
}
"""Each lists the programs that a concept needs besides `base`. Their steps run in that order."""


def _programs_for(question: Question, is_tabled: bool) -> list[RuleFile]:
    """Returns each program that the question needs once, with `base` first.

    Args:
        question: The question with its concepts.
        is_tabled: Whether the facts come from the dense table, which has worked out the concept's offers.
    """
    programs = [RuleFile("base")]
    for concept, programs_of in question.by_family(PROGRAMS):
        programs += programs_of(concept, is_tabled)
    if question.asks_for(Move):
        programs += LIMITS_ON_MOVES[question.moves]
    return list(dict.fromkeys(programs))


def _facts_from_rows(job: Job, programs: list[RuleFile], pools_copies: bool) -> tuple[list[Row], list[str]]:
    """Returns the sparse rows, and the facts about ranks that these programs read."""
    facts = RowFacts(job, pools_copies)
    for step in dict.fromkeys(step for program in programs for step in program.steps):
        step(facts)
    return facts.rows, list(facts.lines())


def shape_model(job: Job, purpose: Purpose, part: Part | None) -> AspModel:
    """Builds the logic program that counts copies of shapes, or refuses one that would not fit once grounded."""
    programs = _programs_for(job.question, is_tabled=part is not None)
    files = [f"shape/{program.name}.lp" for program in programs]
    pools_copies = not any(program.keeps_copies_apart for program in programs) and not job.question.paired_classes
    columns: list[Column] = []
    if part is None:
        rows, ranks = _facts_from_rows(job, programs, pools_copies)
    else:
        rows, columns, ranks = facts_from_table(job, purpose, part, pools_copies)
        if part.required or part.clashes:
            files.append("shape/case.lp")
    if columns:
        files.append("shape/columns.lp")

    facts = common_facts(job, purpose) + (["apart."] if job.question.paired_classes else [])
    for position, row in enumerate(rows):
        facts.append(f"shape({position},{row.size},{row.most}).")
        facts += [f"heads({position},{color},{count})." for color, count in row.heads]
    facts += ranks

    def decode(atoms: Atoms) -> Iterator[Seating]:
        copies = Counter((row, pool) for name, (row, pool, *_) in atoms if name == "copy")
        seats: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        for name, (row, pool, index, *_) in atoms:
            if name == "seat":
                seats[row, pool][index] += 1
        pools = {key: Pool(dict(rows[key[0]].heads), count, seats[key]) for key, count in copies.items()}
        if not columns:
            return seatings(job.game, list(pools.values()))

        # There are columns only where each shape is a single pool.
        by_row = {row: pool for (row, _), pool in pools.items()}
        in_columns = [(column, seats[number, 1]) for number, column in enumerate(columns, len(rows))]
        return seatings(job.game, deal_columns(job.game, by_row, in_columns))

    def places(circuit: AspCircuit) -> list[Place]:
        named = {job.game.class_of[name] for name in job.game.named_agents}
        listed = []
        for position, row in enumerate(rows):
            most = row.most if pools_copies else 1
            heads = named_heads(job.game, row.heads)
            for pool in range(1, row.most // most + 1):
                seats = {index: Units(f"seats({position},{pool},{index})", 1) for index in named & row.stay.keys()}
                listed.append(Place(Units(f"copies({position},{pool})", most), most, seats, heads))
        return listed

    def charges() -> Charges:
        listed = []
        for position, row in enumerate([*rows, *(column.row for column in columns)]):
            for index, cost in costs_in(job.game, row).items():
                most = job.game.classes[index].agents
                if position < len(rows):
                    most = min(most, row.most * dict(row.heads)[job.game.class_colors[index]])
                listed.append((Charge(index, cost, most), Units(f"pays({index},{position})", most)))
        return listed

    return AspModel(job, purpose, files, facts, decode, lambda: shape_legend(job.game, rows), places, charges)
