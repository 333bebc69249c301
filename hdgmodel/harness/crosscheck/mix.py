"""The games of a cross-check for which no family is named."""

from dataclasses import replace
from random import Random

from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.model.game import Game
from hdgmodel.runtime.registry import BUILT_IN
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


def name_in_mix(seed: int) -> str:
    return f"{MIXED} {MIXED_SIZE}, seed {seed}" if seed % ONE_MIXED_IN == 1 else f"the default mix, seed {seed}"


def game_in_mix(seed: int, bounds: dict[str, int]) -> Game:
    if seed % ONE_MIXED_IN == 1:
        return read_game_quietly(generate_document(MIXED, MIXED_SIZE, seed, **bounds))
    document = pointed(Random(seed))
    return read_game_quietly(document | {"bounds": document.get("bounds", {}) | bounds})


def setup_in_mix(seed: int, setup: Setup, are_solvers_named: bool) -> Setup:
    """A mistake shows in few games, so most games are only solved, and by few of the built-in solvers."""
    if seed % ONE_THOROUGH_IN == 1:
        return setup
    solvers = setup.solvers
    if not are_solvers_named:
        guest = Random(f"guest {seed}").choice([name for name in solvers if name in BUILT_IN and name not in JUDGES])
        solvers = tuple(name for name in solvers if name not in BUILT_IN or name in (*JUDGES, guest))
    return replace(setup, solvers=solvers, tasks=(Task.SOLVE,))
