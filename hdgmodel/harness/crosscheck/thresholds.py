"""Lowers the thresholds that only large games reach, so that small games take the paths behind them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module
from inspect import get_annotations
from pathlib import Path
from random import Random
from unittest.mock import patch

import hdgmodel

MARKED = re.compile(r"^(\w+): Annotated\[.*Lowered\(", re.MULTILINE)
"""Only the modules that have such a line are imported."""
SHARES_LOWERED = (1, 2 / 3, 1 / 3)
"""One threshold can hide the path behind another, so some games lower only a part of them."""
ONE_GAME_IN = 3
MOST_AGENTS_TO_LOWER = 12
"""On larger games, the paths behind low thresholds can take very long."""


@cache
def all_thresholds() -> dict[str, object]:
    """Returns the low value of each marked constant, by its dotted name. It imports their modules."""
    package = Path(hdgmodel.__file__).parent
    thresholds = {}
    for path in sorted(package.rglob("*.py")):
        if names := MARKED.findall(path.read_text(encoding="utf-8")):
            module = ".".join(path.relative_to(package.parent).with_suffix("").parts)
            hints = get_annotations(import_module(module), eval_str=True)
            for name in names:
                (mark,) = hints[name].__metadata__
                thresholds[f"{module}.{name}"] = mark.value
    return thresholds


def thresholds_of(lowering: int | None) -> list[str]:
    """Returns the thresholds that a seed lowers. Each is drawn by its name, so a new one changes no other's draw."""
    if lowering is None:
        return []
    share = SHARES_LOWERED[lowering % len(SHARES_LOWERED)]
    return [name for name in all_thresholds() if Random(f"{lowering} {name}").random() < share]


@contextmanager
def lowered(names: Iterable[str]) -> Iterator[None]:
    """Lowers these thresholds in this process and in those that it forks."""
    with ExitStack() as stack:
        for name in names:
            stack.enter_context(patch(name, all_thresholds()[name]))
        yield


def lowering_of_seed(seed: int) -> int | None:
    """Returns the lowering of the game that is generated from this seed. Most games have none."""
    return None if seed % ONE_GAME_IN else seed // ONE_GAME_IN


def file_ending(lowering: int | None) -> str:
    """A saved game has its lowering in its file name, so that the fault shows again."""
    return ".json" if lowering is None else f".lowered-{lowering}.json"


def lowering_of_file(path: str) -> int | None:
    """Reads what `file_ending` has written."""
    ending = re.search(r"\.lowered-(-?[0-9]+)\.json$", path)
    return int(ending[1]) if ending else None
