"""Checks on the values of a document, with errors that name the path to the value."""

from collections.abc import Collection, Mapping, Sequence
from numbers import Integral
from types import TracebackType
from typing import Any

from hdgmodel.errors import InputError, quoted, unknown


class at:
    """Puts a place in front of the message of any InputError raised inside."""

    def __init__(self, place: object) -> None:
        self.place = place

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self.place}: {error}") from None


def child(path: str, key: object) -> str:
    plain = isinstance(key, str) and len(key) < 60 and key.replace("-", "_").isidentifier()
    return f"{path}.{key}" if plain else f"{path}[{quoted(key)}]"


def read_mapping(value: object, keys: Collection[str] | None = None, required: Sequence[str] = ()) -> Mapping[Any, Any]:
    if not isinstance(value, dict | Mapping):
        raise InputError(f"expected a mapping, not {quoted(value)}")
    if keys is not None:
        for key in value:
            if key not in keys:
                raise InputError(unknown("key", key, keys))
    for key in required:
        if key not in value:
            raise InputError(f"the key {key!r} is missing")
    return value


def read_list(value: object) -> Sequence[Any]:
    if hasattr(value, "__array__") and isinstance(value, Collection) and getattr(value, "ndim", 0) == 1:
        return list(value)
    if not isinstance(value, list | tuple):
        raise InputError(f"expected a list, not {quoted(value)}")
    return value


def read_name(value: object) -> str:
    """Text, or a whole number as text, so that JSON and YAML agree on a color named 1."""
    if (
        type(value) is not str
        and isinstance(value, Integral)
        and not isinstance(value, bool)
        and int(value).bit_length() < 200
    ):
        return str(int(value))
    if not isinstance(value, str) or not value:
        raise InputError(f"expected a name, not {quoted(value)}")
    if not value.isascii() and any("\ud800" <= character <= "\udfff" for character in value):
        raise InputError(f"{quoted(value)} holds half of a surrogate pair, which is not text")
    return value


def read_format(document: Mapping[str, Any], expected: str) -> None:
    given = document.get("format", expected)
    if not isinstance(given, str) or given != expected:
        raise InputError(f"format: {quoted(given)} is not supported here; expected {expected!r}")
