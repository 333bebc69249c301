"""Reads the preferences of an hdg/1 document."""

from collections.abc import Collection, Mapping, Sequence
from math import lcm
from typing import Any

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.model.condition import Condition
from hdgmodel.model.palette import OWN, Palette, Share, palette_of
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo, Oracle, Preference, Ranking

from . import limits
from .condition_parser import parse_condition
from .fields import at, read_list, read_mapping, read_name
from .numbers import NUMBER, TOO_LARGE, read_number, read_share


class PreferenceReader:
    """Reads each distinct text once, and gives equal preferences one object."""

    def __init__(self, colors: Collection[str]) -> None:
        self.colors = colors
        self.shares: dict[str, Share] = {}
        self.conditions: dict[str, Condition] = {}
        self.palettes: dict[str, Palette] = {}
        self.distinct: dict[Preference, Preference] = {}
        self.tier_numbers: list[int] = []

    def read(self, value: Any, path: str) -> Preference:
        if isinstance(value, Preference):
            preference = value
        elif callable(value):
            preference = Oracle.from_key(value)
        else:
            with at(path):
                read_mapping(value, ("ranking", "by", "closest_to"))
                if ("ranking" in value) == ("closest_to" in value):
                    raise InputError("a preference has either 'ranking' or 'closest_to'")
                if "by" in value and "closest_to" in value:
                    raise InputError("'by' goes with 'ranking', not with 'closest_to'")
            if "ranking" in value:
                preference = self.ranking(value, path)
            else:
                with at(f"{path}.closest_to"):
                    preference = self.closest_to(read_mapping(value["closest_to"]))
        return self.distinct.setdefault(preference, preference)

    def color(self, value: object) -> str:
        color = read_name(value)
        if color not in self.colors:
            raise InputError(unknown("color", color, self.colors))
        return color

    def closest_to(self, ideal: Mapping[Any, Any]) -> Preference:
        if OWN not in ideal:
            return ClosestTo(self.palette(ideal))
        if len(ideal) > 1:
            raise InputError("'own' stands by itself: give either the own share or a whole palette")
        return ClosestOwnShare(self.share(ideal[OWN]))

    def share(self, value: object) -> Share:
        if not isinstance(value, str):
            return read_share(value).as_integer_ratio()
        if value not in self.shares:
            self.shares[value] = read_share(value).as_integer_ratio()
        return self.shares[value]

    def palette(self, mapping: Mapping[Any, Any]) -> Palette:
        if not all(type(value) is str or (type(value) is int and value < TOO_LARGE) for value in mapping.values()):
            return self.new_palette(mapping)
        text = repr(mapping)
        if text not in self.palettes:
            self.palettes[text] = self.new_palette(mapping)
        return self.palettes[text]

    def new_palette(self, mapping: Mapping[Any, Any]) -> Palette:
        amounts = {self.color(color): read_number(value) for color, value in mapping.items()}
        if len(amounts) < len(mapping):
            raise InputError("a color is named twice")
        if any(amount < 0 for amount in amounts.values()):
            raise InputError("a palette has no negative numbers")
        if not any(amounts.values()):
            raise InputError("a palette needs a color with a number above 0")
        scale = 1
        for amount in amounts.values():
            scale = lcm(scale, amount.denominator)
            if scale >= TOO_LARGE:
                raise InputError(f"the common denominator has more than {limits.DIGITS} digits")
        are_shares = scale > 1 or any(isinstance(value, str) and "%" in value for value in mapping.values())
        if are_shares and (total := sum(amounts.values())) != 1:
            raise InputError(f"the shares add up to {total}, not to 1; whole numbers would be read as proportions")
        return palette_of({color: int(amount * scale) for color, amount in amounts.items()})

    def ranking(self, value: Mapping[str, Any], path: str) -> Ranking:
        with at(f"{path}.by"):
            by = None if "by" not in value else OWN if value["by"] == OWN else self.color(value["by"])
        with at(f"{path}.ranking"):
            tiers = read_list(value["ranking"])
        if by and (strict := self.strict_order_of_shares(tiers)):
            return Ranking({}, by, strict, (), len(tiers))
        palettes: dict[Palette, int] = {}
        shares: dict[Share, int] = {}
        conditions: list[tuple[int, Condition]] = []
        rest: dict[str, int] = {}
        for number, tier in enumerate(tiers):
            is_tie = isinstance(tier, list | tuple)
            for position, item in enumerate(tier if is_tie else (tier,)):
                try:
                    if isinstance(item, dict | Mapping):
                        _place(palettes, self.palette(item), number, "this palette")
                    elif isinstance(item, str) and item.strip() == "rest":
                        _place(rest, "rest", number, "'rest'")
                    elif isinstance(item, str) and item not in self.shares and not NUMBER.fullmatch(item):
                        if item not in self.conditions:
                            self.conditions[item] = parse_condition(item, self.colors)
                        conditions.append((number, self.conditions[item]))
                    elif isinstance(item, list | tuple | bool) or item is None:
                        raise InputError(f"expected a palette, a number, a condition or 'rest', not {quoted(item)}")
                    elif by is None:
                        raise InputError(f"the bare number {quoted(item)} needs 'by': a color, or 'own'")
                    else:
                        _place(shares, self.share(item), number, "this share")
                except InputError as error:
                    within = f"[{position}]" if is_tie else ""
                    raise InputError(f"{path}.ranking[{number}]{within}: {error}") from None
        return Ranking(palettes, by if shares else None, shares, tuple(conditions), rest.get("rest", len(tiers)))

    def strict_order_of_shares(self, tiers: Sequence[Any]) -> dict[Share, int] | None:
        """The fast way for the longest rankings there are: no ties, and only shares that were read before."""
        self.tier_numbers += range(len(self.tier_numbers), len(tiers))
        try:
            shares = dict(zip(map(self.shares.__getitem__, tiers), self.tier_numbers))
        except (KeyError, TypeError):
            return None
        return shares if len(shares) == len(tiers) else None


def _place(listed: dict[Any, int], item: object, tier: int, what: str) -> None:
    if listed.setdefault(item, tier) != tier:
        raise InputError(f"{what} is listed in two tiers; it also stands at ranking[{listed[item]}]")
