"""Slips in games that are valid as they stand. What has two readings is refused; the rest draws a warning."""

import warnings
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.game import Game

from .language.shares import unrounded
from .lookalikes import lookalikes

MOST_WARNINGS = 5
PLAIN_DENOMINATOR = 20
"""Shares such as 0.3, 35% and 0.125 are meant as they stand."""


class GameWarning(UserWarning):
    """A game was read as it stands, but its author may want to look at a part of it."""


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

    def warn(self, source: object = None) -> None:
        messages = [f"{place}: {cause}" for cause, place in islice(self.causes.items(), MOST_WARNINGS)]
        if len(self.causes) > MOST_WARNINGS:
            messages[-1] += " (further warnings are left out)"
        for message in messages:
            warnings.warn(message if source is None else f"{source}: {message}", GameWarning, stacklevel=4)

    def refuse_rounded_shares(self, game: Game) -> None:
        """Refuses a decimal that no coalition meets, if it looks like a plain fraction that was rounded."""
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
                raise InputError(
                    f"{place}: no coalition of this game has a share of exactly {text}; "
                    f"write {likely} if it is rounded, or {share} if it is meant as it stands"
                )


def refuse_lookalike_colors(colors: Iterable[str]) -> None:
    for first, color in lookalikes(colors):
        raise InputError(
            f"agents: the colors {quoted(first)} and {quoted(color)} look alike; "
            "spell them the same if they are one color, or list both under 'colors' if they are two"
        )
