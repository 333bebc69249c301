"""Runs a user's logic program, and turns its answer sets into outcomes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import clingo

from hdgmodel import NO_OUTCOME, register_solver
from hdgmodel.errors import GaveUp, WrongAnswer, quoted
from hdgmodel.formats.fields import at
from hdgmodel.formats.files import read_text
from hdgmodel.model.game import Game

from .facts import facts_of
from .reading import Messages, Program, control_for, read_program

Partition = list[list[str]]

EVERY_PARTITION = ("--models=0", "--project=show")
"""Answer sets that differ only in atoms other than in/2 are listed once."""

KEEP_EQUIVALENT_ATOMS = "--eq=0"
"""The search for equivalent atoms has lost answer sets on nested sums, and a user's program may have those."""


def _partition(atoms: Iterable[clingo.Symbol], names: dict[int, str], path: Path) -> Partition:
    fault = f"{path}: an answer set is no partition"
    seats = defaultdict(list)
    for atom in atoms:
        agent, coalition = atom.arguments
        if agent.type is not clingo.SymbolType.Number or agent.number not in names:
            raise WrongAnswer(f"{fault}: it has {quoted(str(atom))}, but the agents are 1 to {len(names)}")
        seats[agent.number].append(coalition)

    coalitions = defaultdict(list)
    for number, name in names.items():
        if len(seats[number]) != 1:
            places = " and in ".join(quoted(str(seat)) for seat in seats[number][:2]) or "no coalition"
            raise WrongAnswer(f"{fault}: agent {number} ({quoted(name)}) is in {places}; derive one in({number},P)")
        coalitions[seats[number][0]].append(name)
    return list(coalitions.values())


def _partitions(program: Program, path: Path, game: Game, stability: str) -> Iterator[Partition]:
    """Yields the partition of each answer set. It ends without an error only if there is no other."""
    facts, names = facts_of(game, stability)
    messages = Messages()
    with at(path), messages.explaining_errors():
        control = control_for(program.statements, messages, (*EVERY_PARTITION, KEEP_EQUIVALENT_ATOMS))
        control.add("base", [], f"#defined in/2. #show in/2.\n{facts}")
        control.ground([("base", [])])

    with control.solve(yield_=True) as handle:
        for model in handle:
            yield _partition(model.symbols(shown=True), names, path)
        if not handle.get().exhausted:
            raise GaveUp("clingo stopped before it had searched everything")

    # The checker vouches for each outcome. That there is no other rests on the program alone.
    if slip := messages.first(clingo.MessageCode.OperationUndefined):
        raise WrongAnswer(f"{path}: {slip}; clingo drops the rule there, so outcomes may be lost")
    if slip := messages.first(clingo.MessageCode.AtomUndefined):
        raise WrongAnswer(f"{path}: {slip}; outcomes may be lost, so correct it or declare it by #defined")


def register_program(path: Path) -> None:
    """Registers the program as the solver that has the file's name."""
    with at(path):
        program = read_program(read_text(path))

        def outcomes(game: Game, stability: str) -> Iterator[Partition]:
            return _partitions(program, path, game, stability)

        def solve(game: Game, stability: str) -> object:
            """a user's logic program"""
            return next(outcomes(game, stability), NO_OUTCOME)

        register_solver(path.stem, solve, stabilities=program.stabilities, enumerate=outcomes)
