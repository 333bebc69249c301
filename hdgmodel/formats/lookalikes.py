"""Names that a person would take for one and the same."""

import unicodedata


def skeleton(name: str) -> str:
    """The name without letter case, accents, spaces and punctuation. Look-alikes have equal skeletons."""
    decomposed = unicodedata.normalize("NFKD", name).casefold()
    return "".join(character for character in decomposed if not _is_decoration(character))


def _is_decoration(character: str) -> bool:
    is_accent = "\u0300" <= character <= "\u036f"
    # P is punctuation, Z a space, and C a control or an invisible character.
    return is_accent or unicodedata.category(character)[0] in "PZC"
