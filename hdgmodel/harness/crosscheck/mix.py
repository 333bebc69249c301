"""The games of a cross-check for which no family is named."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.model.game import Game
from hdgmodel.model.question import Question
from hdgmodel.runtime.registry import BUILT_IN, SOLVERS
from hdgmodel.solvers.support import Task

from ..families.catalog import generate_document
from ..families.pointed import pointed
from .trials import Setup

GAMES = 300
MIXED = "mixed"
MIXED_SIZE = 6
ONE_MIXED_IN = 4
ONE_THOROUGH_IN = 10
"""Neither is a multiple of 3, so that games of each kind get lowered thresholds."""
JUDGES = ("search", "sat-shape")
"""Both take every game of the mix, so each verdict is confirmed whatever the other solvers refuse."""
STAND_IN = "brute-force"
"""It joins them if one of them does not take a concept."""


def name_in_mix(seed: int) -> str:
    return f"{MIXED} {MIXED_SIZE}, seed {seed}" if seed % ONE_MIXED_IN == 1 else f"the default mix, seed {seed}"


def game_in_mix(seed: int, bounds: dict[str, int]) -> Game:
    if seed % ONE_MIXED_IN == 1:
        return read_game_quietly(generate_document(MIXED, MIXED_SIZE, seed, **bounds))
    document = pointed(Random(seed))
    return read_game_quietly(document | {"bounds": document.get("bounds", {}) | bounds})


def judges_of(stabilities: Sequence[str]) -> tuple[str, ...]:
    game = game_in_mix(1, {})
    questions = [Question.of(game, stability) for stability in stabilities]
    are_taken = all(SOLVERS[name].can(Task.SOLVE, question) for name in JUDGES for question in questions)
    return JUDGES if are_taken else (*JUDGES, STAND_IN)


def setup_in_mix(seed: int, setup: Setup, judges: Sequence[str], are_solvers_named: bool) -> Setup:
    """A mistake shows in few games, so most games are only solved, and by few of the built-in solvers."""
    if seed % ONE_THOROUGH_IN == 1:
        return setup
    solvers = setup.solvers
    if not are_solvers_named:
        guest = Random(f"guest {seed}").choice([name for name in solvers if name in BUILT_IN and name not in judges])
        solvers = tuple(name for name in solvers if name not in BUILT_IN or name in (*judges, guest))

    # An encoding that loses outcomes rarely loses the last one, so a plug-in that can enumerate always does.
    can_enumerate = any(Task.ENUMERATE in SOLVERS[name].tasks for name in solvers if name not in BUILT_IN)
    tasks = (Task.SOLVE, Task.ENUMERATE) if can_enumerate and Task.ENUMERATE in setup.tasks else (Task.SOLVE,)
    return replace(setup, solvers=solvers, tasks=tasks)
