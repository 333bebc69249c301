"""Reads a preference that judges a palette trait by trait."""

from collections.abc import Collection, Mapping
from typing import Any

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.model.preference import ClosestOnTraits, Trait

from ..fields import at, child, read_list, read_mapping, read_name
from .palette_reader import read_ideal

KEYS = ("values", "closest_to")


def _by_name(value: object) -> dict[str, Any]:
    mapping = read_mapping(value)
    named = {read_name(name): item for name, item in mapping.items()}
    if len(named) < len(mapping):
        raise InputError("a name stands twice, once as a number and once as text")
    return named


def _value_of_each_color(values: Mapping[str, Any], colors: Collection[str]) -> dict[str, str]:
    value_of: dict[str, str] = {}
    for value, listed in values.items():
        with at(quoted(value)):
            for color in map(read_name, read_list(listed)):
                if color not in colors:
                    raise InputError(unknown("color", color, colors))
                if value_of.setdefault(color, value) != value:
                    raise InputError(f"the color {quoted(color)} already has the value {quoted(value_of[color])}")
    for color in colors:
        if color not in value_of:
            raise InputError(f"the color {quoted(color)} has no value; every color needs one")
    return value_of


def _trait(name: str, written: object, colors: Collection[str], path: str) -> Trait:
    with at(path):
        trait = read_mapping(written, KEYS, required=KEYS)
    with at(f"{path}.values"):
        values = _by_name(trait["values"])
        value_of = _value_of_each_color(values, colors)
    with at(f"{path}.closest_to"):
        wanted = _by_name(trait["closest_to"])
        for value in wanted:
            if value not in values:
                raise InputError(unknown("value", value, values))
        ideal = read_ideal(wanted)
    return Trait(name, tuple(sorted(value_of.items())), ideal)


def read_traits(written: object, colors: Collection[str], path: str) -> ClosestOnTraits:
    with at(path):
        traits = _by_name(written)
        if not traits:
            raise InputError("expected one trait or more")
    return ClosestOnTraits(tuple(_trait(name, trait, colors, child(path, name)) for name, trait in traits.items()))
