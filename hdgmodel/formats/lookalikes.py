"""Names that a person would take for one and the same."""

import re
import unicodedata

ASCII_DECORATION = re.compile(r"[^a-z0-9$+<=>^`|~]")


def skeleton(name: str) -> str:
    """The name without letter case, accents, spaces and punctuation. Look-alikes have equal skeletons."""
    if name.isascii():  # The same result, fast enough for 100,000 colors.
        return ASCII_DECORATION.sub("", name.lower())
    decomposed = unicodedata.normalize("NFKD", name).casefold()
    return "".join(character for character in decomposed if not _is_decoration(character))


def _is_decoration(character: str) -> bool:
    is_accent = "\u0300" <= character <= "\u036f"
    # P is punctuation, Z a space, and C a control or an invisible character.
    return is_accent or unicodedata.category(character)[0] in "PZC"
