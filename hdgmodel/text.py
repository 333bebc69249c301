"""Text that is safe to show, and the small phrases that every layer needs."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import islice

# Invisible, but part of the spelling of words (Persian, Indic scripts, Mongolian) and of emoji.
JOINERS = re.compile("[\u200c\u200d\u2060\u180e\U000e0020-\U000e007f]")
ESCAPE = re.compile(r"\\([tnr]|x[0-9a-f]{2}|u[0-9a-f]{4}|U00(0[0-9a-f]|10)[0-9a-f]{4})")
LARGEST_WRITTEN_OUT = 10**27
MOST_PRINTED_BITS = 14_000


def _is_harmless(character: str) -> bool:
    if character.isprintable() or JOINERS.match(character):
        return True
    # Spaces, private letters and letters newer than Python's tables. XML cannot hold the last two code points.
    return unicodedata.category(character) in ("Zs", "Co", "Cn") and character not in "\ufffe\uffff"


def plain(text: str) -> str:
    """A user's text with control characters escaped, so that it cannot steer a terminal or break a line."""
    return text if text.isprintable() else "".join(c if _is_harmless(c) else ascii(c)[1:-1] for c in text)


def unescaped(text: str) -> str:
    """Undoes `plain`."""

    def character(escape: re.Match[str]) -> str:
        decoded = escape[0].encode().decode("unicode_escape")
        return escape[0] if decoded.isprintable() else decoded

    return ESCAPE.sub(character, text)


def name_in_expression(name: str) -> str:
    """An agent or a color as a condition or an expression spells it."""
    if name.isascii() and name.isidentifier():
        return name
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rounded(value: int | Fraction) -> str:
    """A number for people, of any length."""
    near = Decimal(value.numerator) / value.denominator
    if abs(near) >= LARGEST_WRITTEN_OUT:
        return f"{near:.4g}"
    if value.denominator == 1:
        return f"{int(value):,}"
    return f"{near:,.4g}" if abs(near) < 1000 else f"{near:,.1f}"


def is_long(value: int | Fraction) -> bool:
    """Whether Python, which stops at 4,300 digits, might refuse to print or to read it."""
    return max(abs(value.numerator), value.denominator).bit_length() > MOST_PRINTED_BITS


def saved_number(value: int | Fraction) -> int | str:
    """An exact number for a JSON document. Decimal writes digits without Python's limit."""
    if value.denominator == 1:
        return f"{Decimal(value.numerator):f}" if is_long(value) else int(value)
    return f"{Decimal(value.numerator):f}/{Decimal(value.denominator):f}"


def loaded_number(saved: int | float | str) -> Fraction:
    """Undoes `saved_number`."""
    numerator, _, denominator = str(saved).partition("/")
    return Fraction(Decimal(numerator)) / int(Decimal(denominator or 1))


def natural_order(text: str) -> str:
    """A key for sorting that puts table 2 before table 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), text)


def listed(parts: list[str], total: int, separator: str) -> str:
    return separator.join(parts + ([f"{total - len(parts):,} more"] if total > len(parts) else []))


def heads_text(heads: Mapping[str, int], most: int = 8) -> str:
    return listed([f"{count:,} {plain(color)}" for color, count in islice(heads.items(), most)], len(heads), " + ")


def agents_text(colors: Collection[str], names: Mapping[str, str], most: int = 8) -> str:
    """Names the agents of a coalition in a game that has one agent of each color."""
    return listed([plain(names[color]) for color in islice(colors, most)], len(colors), ", ")


def members_text(members: Mapping[str, int], most: int = 60) -> str:
    parts = [plain(name) + (f" ×{count:,}" if count > 1 else "") for name, count in islice(members.items(), most)]
    return listed(parts, len(members), ", ")
