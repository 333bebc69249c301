"""Names that a person would take for one and the same."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

ASCII_DECORATION = re.compile(r"[^a-z0-9$+<=>^`|~]")
DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
# The marks in -1, .5, 1.5, 1-2, A-, A', C#, A*, 5% and "yes?" change the meaning.
TELLING_MARK = re.compile(r"((?<!\w)[-.,](?=\d)|(?<=\d)[\W_]+(?=\d)|(?<=\w)(?:-(?! ?\w)|'$|#)|[*%?])")


def skeleton(name: str) -> str:
    """The name without letter case, accents, spaces and punctuation. Look-alikes have equal skeletons."""
    if name.isascii():  # The same result, fast enough for 100,000 colors.
        return ASCII_DECORATION.sub("", name.lower())
    decomposed = unicodedata.normalize("NFKD", name).casefold()
    return "".join(character for character in decomposed if not _is_decoration(character))


def spelling_key(name: str) -> str:
    """Like `skeleton`, but with the marks that mean something. Names with equal keys are spellings of one."""
    if whole := re.fullmatch(r"(-?\d+)[.,]00?", name):
        return whole[1]
    parts = TELLING_MARK.split(name.translate(DASHES))
    parts[::2] = map(skeleton, parts[::2])
    parts[1::2] = (mark.replace(" ", "") or " " for mark in parts[1::2])
    return "".join(parts) or name


def lookalikes(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yields the pairs of names that a reader would take for one, each with the earlier name first."""
    first_with: dict[str, str] = {}
    for name in names:
        first = first_with.setdefault(spelling_key(name), name)
        if first != name:
            yield first, name


def _is_decoration(character: str) -> bool:
    is_accent = "\u0300" <= character <= "\u036f"
    # P is punctuation, Z a space, and C a control or an invisible character.
    return is_accent or unicodedata.category(character)[0] in "PZC"
