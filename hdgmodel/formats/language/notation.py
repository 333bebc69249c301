"""The notation of the papers: orders such as `1/3 > 2/3 ~ 1`, and palettes as tuples."""

import re
from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, quoted

from ..fields import at
from .condition_parser import QUOTED
from .numbers import DECIMAL

BETTER = ("≻", ">")
WORSE = ("≺", "<")
TIED = ("∼", "~", "≈")
_TUPLE = r"\([^(),]*+,[^()]*+\)"
_ITEM = rf"\s*+(?>{_TUPLE}|alone|rest|{DECIMAL}\s*+(?:%|/\s*+{DECIMAL})?)\s*+"
_COMPARING_SIGN = r"[<>]=?|[≤≥⩽⩾]"
TUPLE = re.compile(rf"\s*+{_TUPLE}\s*+")
ORDER_SIGN = re.compile(r"[≻≺∼~≈⪰⪯≽≼≿≾]")
QUOTED_OR_ORDER_SIGN = re.compile(rf"{QUOTED}|({ORDER_SIGN.pattern})", re.DOTALL)
# Signs that conditions use as well make an order only between items that no condition would compare.
PLAIN_ORDER = re.compile(rf"{_ITEM}(?:(?:{_COMPARING_SIGN}){_ITEM})++")


class Tier(NamedTuple):
    """A tier, and the position in the written list that it comes from."""

    position: int
    content: Any


def tuple_parts(value: object) -> Sequence[Any] | None:
    """The numbers of a tuple, which is text such as `(1/2, 1/2)` or a Python tuple."""
    if isinstance(value, str) and TUPLE.fullmatch(value):
        return [part.strip() for part in value.strip()[1:-1].split(",")]
    return value if isinstance(value, tuple) else None


def open_parentheses(text: str) -> int:
    if '"' in text or "'" in text:
        text = re.sub(QUOTED, "", text)
    return text.count("(") - text.count(")")


def _rejoined(items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
    """The items with their positions. YAML cuts `[(1/2, 1/2)]` at the comma; such pieces are one item again."""
    pieces: list[str] = []
    depth = start = 0
    for position, item in enumerate(items):
        may_be_cut = isinstance(item, str) and "(" in item and position < len(items) - 1
        if not pieces and not may_be_cut:
            yield position, item
            continue
        if not isinstance(item, str | int | float):
            break
        if not pieces:
            start = position
        pieces.append(str(item))
        depth += open_parentheses(pieces[-1])
        if depth <= 0:
            yield start, ", ".join(pieces)
            pieces = []
            depth = 0
    if pieces:
        raise InputError(f"a parenthesis in {quoted(', '.join(pieces))} is never closed")


def _split(text: str) -> list[str]:
    """Items and the signs between them, in turns."""
    parts = []
    start = 0
    for match in QUOTED_OR_ORDER_SIGN.finditer(text) if ORDER_SIGN.search(text) else ():
        if match[1]:
            parts += [text[start : match.start()], match[1]]
            start = match.end()
    parts.append(text[start:])
    pieces = []
    for part in parts:
        pieces += re.split(f"({_COMPARING_SIGN})", part) if PLAIN_ORDER.fullmatch(part) else [part]
    return pieces


def _order(text: str) -> list[list[str]] | None:
    """The tiers of an order, best first. None if the text is a single item."""
    pieces = _split(text)
    if len(pieces) == 1:
        return None
    items = [item.strip() for item in pieces[::2]]
    signs = pieces[1::2]
    for sign in signs:
        if sign not in (*BETTER, *WORSE, *TIED):
            raise InputError(f"{sign} in the order {quoted(text)} leaves open whether it is a tie; write > or ~")
    if not all(items):
        raise InputError(f"a sign in the order {quoted(text)} needs an item on each side")
    ascends = any(sign in WORSE for sign in signs)
    if ascends and any(sign in BETTER for sign in signs):
        raise InputError(f"the order {quoted(text)} runs both ways; write it best first, with > and ~")
    tiers = [[items[0]]]
    for sign, item in zip(signs, items[1:]):
        if sign in TIED:
            tiers[-1].append(item)
        else:
            tiers.append([item])
    return tiers[::-1] if ascends else tiers


def _tie(written: Sequence[Any], known: Container[str]) -> list[Any]:
    items: list[Any] = []
    for _, item in _rejoined(written):
        order = _order(item) if isinstance(item, str) and item not in known else None
        if order and len(order) > 1:
            raise InputError(f"a list within a ranking is a tie, which cannot hold the order {quoted(item)}")
        items += order[0] if order else [item]
    return items


def spelled_out(written: Sequence[Any], path: str, known: Container[str]) -> list[Tier]:
    """The tiers of a ranking, each order replaced by its tiers. Texts in `known` are known to be single items."""
    with at(path):
        items = list(_rejoined(written))
    tiers = []
    for position, item in items:
        try:
            if isinstance(item, list):
                tiers.append(Tier(position, _tie(item, known)))
                continue
            order = _order(item) if isinstance(item, str) and item not in known else None
        except InputError as error:
            raise InputError(f"{path}[{position}]: {error}") from None
        if order:
            tiers += [Tier(position, tie if len(tie) > 1 else tie[0]) for tie in order]
        else:
            tiers.append(Tier(position, item))
    return tiers
