"""The format hdg-certificate/1: a header, then one step a line."""

import io
import json
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, quoted

FORMAT = "hdg-certificate/1"
LONGEST_LINE = 2**20
LARGEST_NUMBER = 2**31


class Rejected(Exception):
    """The steps are well formed, but prove nothing about this game."""


class Take(NamedTuple):
    heads: tuple[int, ...]
    closed: tuple[int, ...]


class Prune(NamedTuple):
    pass


class Veto(NamedTuple):
    coalition: int
    color: int


class Close(NamedTuple):
    weights: dict[int, int]
    """By class; the others weigh 0."""


class Divide(NamedTuple):
    modulus: int
    weights: dict[int, int]


Step = Take | Prune | Veto | Close | Divide


def _numbers(value: object, least: int = 0) -> tuple[int, ...]:
    if isinstance(value, list):
        for number in value:
            if type(number) is not int or not least <= number < LARGEST_NUMBER:
                break
        else:
            return tuple(value)
    raise InputError(f"expected whole numbers from {least:,} and below {LARGEST_NUMBER:,}")


def _weights(groups: list[Any]) -> dict[int, int]:
    if not all(isinstance(group, list) and len(group) == 2 for group in groups):
        raise InputError("expected pairs of a weight and a list of classes")
    weights = _numbers([weight for weight, _ in groups], least=-LARGEST_NUMBER)
    return {index: weight for weight, (_, classes) in zip(weights, groups) for index in _numbers(classes)}


def _step(written: object) -> Step:
    match written:
        case ["take", heads, closed]:
            return Take(_numbers(heads), _numbers(closed))
        case ["prune"]:
            return Prune()
        case ["veto", coalition, color]:
            return Veto(*_numbers([coalition, color]))
        case ["close", *groups]:
            return Close(_weights(groups))
        case ["divide", modulus, *groups]:
            return Divide(_numbers([modulus], least=2)[0], _weights(groups))
    raise InputError("expected a step: take, prune, veto, close or divide, with its arguments")


def _values(data: bytes) -> Iterator[tuple[int, Any]]:
    # Blank lines before the header go at one stroke, since the header is read outside any time limit.
    file = io.BytesIO(data)
    start = file.seek(data.rfind(b"\n", 0, len(data) - len(data.lstrip())) + 1)
    lines = iter(partial(file.readline, LONGEST_LINE + 1), b"")
    for number, line in enumerate(lines, data.count(b"\n", 0, start) + 1):
        if len(line) > LONGEST_LINE:
            raise InputError(f"line {number}: longer than {LONGEST_LINE:,} bytes")
        try:
            if line.strip():
                yield number, json.loads(line.decode("utf-8-sig" if number == 1 else "utf-8"))
        except (ValueError, RecursionError):
            raise InputError(f"line {number}: not JSON in UTF-8; the file is damaged, or is no certificate") from None


def _steps(values: Iterator[tuple[int, Any]]) -> Iterator[tuple[int, Step]]:
    for number, written in values:
        try:
            yield number, _step(written)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None


def read_certificate(data: bytes) -> tuple[dict[str, Any], Iterator[tuple[int, Step]]]:
    """The header says what the file sets out to prove. Nothing in it is believed."""
    values = _values(data)
    _, header = next(values, (1, None))
    if not isinstance(header, dict) or "format" not in header:
        raise InputError(f"line 1: expected the header of a certificate, with the format {FORMAT!r}")
    if header["format"] != FORMAT:
        raise InputError(f"line 1: the format {quoted(header['format'])} is not supported here; expected {FORMAT!r}")
    if type(header.get("deviators")) is not int or not 1 <= header["deviators"] < LARGEST_NUMBER:
        raise InputError("line 1: deviators: expected a whole number of at least 1")
    return header, _steps(values)
