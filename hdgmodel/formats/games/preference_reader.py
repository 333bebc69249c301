"""Reads the preferences of an hdg/1 document."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from numbers import Number
from typing import Any

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.model.condition import Condition
from hdgmodel.model.oracle import Oracle
from hdgmodel.model.palette import OWN, GivenColors, Palette, Share
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo, Preference, Ranking

from ..doubts import PLAIN_DENOMINATOR, Doubts
from ..fields import at, read_list, read_mapping, read_name
from ..language.condition_doubts import doubt_condition
from ..language.condition_parser import parse_condition, parse_utility
from ..language.notation import Tier, spelled_out, tuple_parts
from ..language.numbers import IN_A_RANKING, NUMBER, TOO_LARGE, read_number, read_share
from .palette_reader import read_ideal, read_palette
from .trait_reader import read_traits

KINDS = ("ranking", "closest_to", "traits", "utility")


class PreferenceReader:
    """Reads each distinct text once, and gives equal preferences one object."""

    def __init__(self, colors: GivenColors, colors_are_listed: bool, doubts: Doubts) -> None:
        self.colors = colors
        self.colors_are_listed = colors_are_listed
        self.doubts = doubts
        self.shares: dict[str, Share] = {}
        self.ideal_shares: dict[str, Share] = {}
        self.conditions: dict[str, Condition] = {}
        self.palettes: dict[tuple[str, bool], Palette] = {}
        self.distinct: dict[Preference, Preference] = {}
        self.holders: defaultdict[Preference, dict[str, str]] = defaultdict(dict)
        """For each Python preference, one agent of each color who has it. They are entered as the agents are read."""
        self.agent_of_color: dict[str, str] = {}
        """Python preferences share this, and it is filled once the game is known."""
        self.tier_numbers: list[int] = []

    def read(self, value: Any, path: str) -> Preference:
        if isinstance(value, Preference):
            preference = value
        elif callable(value):
            preference = Oracle.from_key(value)
        else:
            with at(path):
                read_mapping(value, ("by", *KINDS))
                kinds = [kind for kind in KINDS if kind in value]
                if len(kinds) != 1:
                    raise InputError("a preference has either 'ranking' or 'closest_to' or 'traits' or 'utility'")
                if "by" in value and kinds != ["ranking"]:
                    raise InputError(f"'by' goes with 'ranking', not with {kinds[0]!r}")
            if "ranking" in value:
                preference = self.ranking(value, path)
            elif "utility" in value:
                with at(f"{path}.utility"):
                    preference = self.utility(value["utility"])
            elif "traits" in value:
                preference = read_traits(value["traits"], self.colors, f"{path}.traits")
            else:
                with at(f"{path}.closest_to"):
                    preference = self.closest_to(value["closest_to"])
        if isinstance(preference, Oracle) and preference not in self.distinct:
            preference = preference.among(self.colors, self.holders[preference], self.agent_of_color)
        return self.distinct.setdefault(preference, preference)

    def utility(self, value: object) -> Preference:
        if isinstance(value, str):
            return parse_utility(value, self.colors)
        if isinstance(value, Mapping | list | tuple):
            raise InputError(f'expected an expression such as "3 * has(a) - has(b)", not {quoted(value)}')
        return parse_utility(str(read_number(value)), self.colors)

    def color(self, value: object) -> str:
        color = read_name(value)
        if color not in self.colors:
            raise InputError(unknown("color", color, self.colors))
        return color

    def by_color(self, parts: Sequence[Any]) -> dict[str, Any]:
        """A tuple as the mapping that it stands for."""
        if not self.colors_are_listed:
            raise InputError("a tuple follows the order of 'colors'; add that key, as in colors: [red, blue]")
        if len(parts) != len(self.colors):
            raise InputError(f"a tuple needs one number for each of the {len(self.colors)} colors, not {len(parts)}")
        return dict(zip(self.colors, parts))

    def closest_to(self, value: object) -> Preference:
        parts = value if isinstance(value, list) else tuple_parts(value)
        ideal = read_mapping(value) if parts is None else self.by_color(parts)
        if OWN not in ideal:
            return ClosestTo(self.palette(ideal, None))
        if len(ideal) > 1:
            raise InputError("'own' stands by itself: give either the own share or a whole palette")
        share = ideal[OWN]
        if not isinstance(share, str):
            return ClosestOwnShare(read_share(share).as_integer_ratio())
        if share not in self.ideal_shares:
            self.ideal_shares[share] = read_share(share).as_integer_ratio()
        return ClosestOwnShare(self.ideal_shares[share])

    def share(self, value: object, by: str, place: str) -> Share:
        if isinstance(value, str) and value in self.shares:
            return self.shares[value]
        fraction = read_share(value, IN_A_RANKING)
        share = fraction.as_integer_ratio()
        if not isinstance(value, str) or "/" not in value:
            self.doubts.add_share(place, value, fraction, by)
        if isinstance(value, str):
            self.shares[value] = share
        return share

    def palette(self, mapping: Mapping[Any, Any], place: str | None) -> Palette:
        """`place` is where doubts point. An ideal has none, since no coalition has to meet it exactly."""
        if not all(type(value) is str or (type(value) is int and value < TOO_LARGE) for value in mapping.values()):
            return self.new_palette(mapping, place)
        key = repr(mapping), place is None
        if key not in self.palettes:
            self.palettes[key] = self.new_palette(mapping, place)
        return self.palettes[key]

    def new_palette(self, mapping: Mapping[Any, Any], place: str | None) -> Palette:
        written = {self.color(color): value for color, value in mapping.items()}
        if len(written) < len(mapping):
            raise InputError("a color is named twice")
        if place is None:
            return read_ideal(written)
        palette = read_palette(written)
        size = sum(count for _, count in palette)
        if size > PLAIN_DENOMINATOR:
            for color, count in palette:
                if type(written[color]) is not int and read_number(written[color]) < 1:
                    self.doubts.add_share(place, written[color], Fraction(count, size), color)
        return palette

    def condition(self, text: str, place: str) -> Condition:
        if text not in self.conditions:
            parsed = parse_condition(text, self.colors)
            doubt_condition(self.doubts, place, text, parsed)
            self.conditions[text] = parsed.condition
        return self.conditions[text]

    def ranking(self, value: Mapping[str, Any], path: str) -> Ranking:
        with at(f"{path}.by"):
            by = None
            if "by" in value:
                by = OWN if value["by"] == OWN else self.color(value["by"])
        path = f"{path}.ranking"
        written = value["ranking"]
        with at(path):
            items = [written] if isinstance(written, str) and written.strip() else read_list(written)
        strict = self.strict_order_of_shares(items) if by else None
        if by and strict:
            return Ranking({}, by, strict, (), len(items))
        try:
            return self.ranking_of(spelled_out(items, path, self.shares), by, path)
        except InputError:
            # Saved games list their colors, and may hold the condition 0 >= 1, which fails as an order.
            if self.colors_are_listed and not isinstance(written, str):
                with suppress(InputError):
                    return self.ranking_of([Tier(*item) for item in enumerate(items)], by, path)
            raise

    def ranking_of(self, tiers: Sequence[Tier], by: str | None, path: str) -> Ranking:
        palettes: dict[Palette, int] = {}
        shares: dict[Share, int] = {}
        conditions: list[tuple[int, Condition]] = []
        rest: dict[str, int] = {}

        def put(listed: dict[Any, int], key: object, what: str) -> None:
            """Gives the item at hand the number of the tier at hand."""
            if listed.setdefault(key, number) != number:
                first = tiers[listed[key]].position
                raise InputError(f"{what} is listed in two tiers; it also stands at ranking[{first}]")

        for number, (position, tier) in enumerate(tiers):
            is_tie = isinstance(tier, list) or (isinstance(tier, tuple) and not self.is_palette(tier, by))
            for within, item in enumerate(tier if is_tie else (tier,)):
                place = f"{path}[{position}][{within}]" if is_tie else f"{path}[{position}]"
                try:
                    if by and type(item) is str and item in self.shares:
                        put(shares, self.shares[item], "this share")
                    elif isinstance(item, dict | Mapping):
                        put(palettes, self.palette(item, place), "this palette")
                    elif (parts := tuple_parts(item)) is not None:
                        put(palettes, self.palette(self.by_color(parts), place), "this palette")
                    elif isinstance(item, str) and item.strip() == "rest":
                        put(rest, "rest", "'rest'")
                    elif isinstance(item, str) and not NUMBER.fullmatch(item):
                        conditions.append((number, self.condition(item, place)))
                    elif isinstance(item, list | bool) or item is None:
                        raise InputError(f"expected a palette, a number, a condition or 'rest', not {quoted(item)}")
                    elif by is None:
                        raise InputError(f"the bare number {quoted(item)} needs 'by': a color, or 'own'")
                    else:
                        put(shares, self.share(item, by, place), "this share")
                except InputError as error:
                    raise InputError(f"{place}: {error}") from None
        return Ranking(palettes, by if shares else None, shares, tuple(conditions), rest.get("rest", len(tiers)))

    @staticmethod
    def is_palette(tier: tuple[Any, ...], by: str | None) -> bool:
        """A Python tuple is a tie like a list, unless it holds numbers that no 'by' makes shares of."""
        numbers = (isinstance(item, Number) or (isinstance(item, str) and NUMBER.fullmatch(item)) for item in tier)
        return by is None and bool(tier) and all(numbers)

    def strict_order_of_shares(self, tiers: Sequence[Any]) -> dict[Share, int] | None:
        """The fast way for the longest rankings there are: no ties, and only shares that were read before."""
        self.tier_numbers += range(len(self.tier_numbers), len(tiers))
        try:
            shares = dict(zip(map(self.shares.__getitem__, tiers), self.tier_numbers))
        except (KeyError, TypeError):
            return None
        return shares if len(shares) == len(tiers) else None
