"""Warnings about games that are valid, but most likely not what was meant."""

import re
import warnings
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from hdgmodel.errors import quoted
from hdgmodel.model.game import Game

from .language.shares import unrounded
from .lookalikes import skeleton

MOST_WARNINGS = 5
PLAIN_DENOMINATOR = 20
"""Shares such as 0.3, 35% and 0.125 are meant as they stand."""


class GameWarning(UserWarning):
    """A game was read, but it may say something else than its author meant."""


class _Decimal(NamedTuple):
    place: str
    share: Fraction
    color: str | None


class Doubts:
    """Gathers doubts while a game is read. Some can be judged only when its agents are known."""

    def __init__(self) -> None:
        self.causes: dict[str, str] = {}
        self.decimals: dict[str, _Decimal] = {}

    def add(self, place: str, cause: str) -> None:
        self.causes.setdefault(cause, place)

    def add_share(self, place: str, written: object, share: Fraction, color: str | None) -> None:
        """Notes a share that has to be met exactly, in case it is a rounded one."""
        if share.denominator > PLAIN_DENOMINATOR and 0 < share.numerator < share.denominator:
            text = str(written).strip()
            if "/" not in text:
                self.decimals.setdefault(text, _Decimal(place, share, color))

    def warn(self, game: Game, source: object = None) -> None:
        noted = (f"{place}: {cause}" for cause, place in self.causes.items())
        kinds = (noted, self._rounded_shares(game), _lookalike_colors(game.colors))
        found = [list(islice(kind, MOST_WARNINGS + 1)) for kind in kinds]
        # The kinds take turns, so that many of one do not hide another.
        messages = [kind[turn] for turn in range(MOST_WARNINGS + 1) for kind in found if turn < len(kind)]
        if len(messages) > MOST_WARNINGS:
            messages[MOST_WARNINGS - 1] += " (further warnings are left out)"
        for message in messages[:MOST_WARNINGS]:
            warnings.warn(message if source is None else f"{source}: {message}", GameWarning, stacklevel=4)

    def _rounded_shares(self, game: Game) -> Iterator[str]:
        if not self.decimals:
            return
        largest = min(game.size, game.limits.max_size + 1)  # An agent may think of joining a full coalition.
        all_totals = set(game.heads.values())
        for text, (place, share, color) in self.decimals.items():
            totals = [game.heads[color]] if color in game.heads else all_totals
            inside = share.numerator
            outside = share.denominator - share.numerator
            if share.denominator <= largest and any(inside <= total <= game.size - outside for total in totals):
                continue
            likely = unrounded(text)
            if likely and likely != share and likely.denominator <= max(largest, 9):
                yield f"{place}: no coalition of this game has a share of exactly {text}; did you mean {likely}?"


def _lookalike_colors(colors: Iterable[str]) -> Iterator[str]:
    for first, color in lookalikes(colors):
        yield f"colors: {quoted(first)} and {quoted(color)} look alike, but are read as two colors"


def lookalikes(colors: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yields the pairs of names that a reader would take for one."""
    first_with: dict[str, str] = {}
    for color in colors:
        letters = skeleton(color)
        first = first_with.setdefault(letters, color)
        if first != color and letters and _numbers_in(first) == _numbers_in(color):
            yield first, color


def _numbers_in(name: str) -> list[str]:
    """Punctuation matters in numbers: 1.5 is not 15, and -1 is not 1."""
    return re.findall(r"(?:^[-.])?\d+", name)
