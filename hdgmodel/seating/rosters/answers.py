"""Reads the answers in a column of a roster. A cell may hold several, and an answer may have several spellings."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.lookalikes import spelling_key
from hdgmodel.formats.sheets.headers import folded
from hdgmodel.formats.sheets.tables import unguarded

Answers = tuple[str, ...]

SEPARATOR = "[;|]"
# These stand inside answers as well. The comma in 10,000 never separates.
COMMA_OR_BREAK = r"(?<!\d),|,(?!\d{3})|[\n\r\v\u2028]"
QUOTED_LIST = re.compile(r"""\[ *(["'])(.*)\1 *\]""")
DECIMAL = re.compile(r"-?\d+,\d+")


def _pieces(text: str, separator: str) -> list[str]:
    """Splits outside parentheses."""
    return [piece for piece in re.findall(rf"(?s)(?:\([^()]*\)|(?!{separator}).)+", text) if folded(piece)]


def _parts(cell: str) -> list[str]:
    """Splits `a; b` and `["a","b"]`."""
    if cell.strip() == "[]":
        return []
    if listing := QUOTED_LIST.fullmatch(cell.strip()):
        return re.split(f"{listing[1]}, *{listing[1]}", listing[2])
    return _pieces(unguarded(cell), SEPARATOR)


def _keys(pieces: Iterable[str]) -> Answers:
    return tuple(dict.fromkeys(spelling_key(folded(piece)) for piece in pieces))


def _shared(lists: Iterable[Answers]) -> set[str]:
    """Returns the pieces that stand in different lists, or in one list in different orders."""
    lists_with = Counter(piece for pieces in set(lists) for piece in pieces)
    return {piece for piece, count in lists_with.items() if count > 1}


def _commas_separate(texts: Iterable[str], are_groups: bool) -> tuple[bool, str | None]:
    """Tells `code, write` from `Salem, OR` by the other answers. It also returns a text that leaves a doubt, if any."""
    lists = {text: _keys(_pieces(text, COMMA_OR_BREAK)) for text in texts}
    several = {text: pieces for text, pieces in lists.items() if len(pieces) > 1}

    # A piece is an answer in its own right if it stands alone somewhere, or first in one list and later in another.
    alone = {pieces[0] for pieces in lists.values() if len(pieces) == 1}
    if all(DECIMAL.fullmatch(text.strip()) for text in several):
        return False, next((text for text, pieces in several.items() if alone.issuperset(pieces)), None)
    first = {pieces[0] for pieces in several.values()}
    later = {piece for pieces in several.values() for piece in pieces[1:]}
    answers = ((alone | (first & later)) & (first | later)) - {"yes", "no"}

    # Two such answers show a list, if they stand beside each other or beside the same piece.
    answers_near: dict[str, set[str]] = defaultdict(set)
    for pieces in several.values():
        found = [piece for piece in pieces if piece in answers][:2]
        for piece in pieces:
            answers_near[piece].update(found)
    is_list = any(len(near) > 1 for near in answers_near.values())

    # For groups, only the pieces that different cells share make a difference.
    shared = _shared(lists.values())
    # Lists of different lengths with several pieces in common may be ticked boxes, even if none stands alone.
    lengths = {len(pieces) for pieces in several.values() if len(shared.intersection(pieces)) > 1}
    doubtful = shared if are_groups or len(lengths) > 1 else answers
    if is_list or (are_groups and doubtful and doubtful <= answers):
        return True, None
    return False, next((text for text, pieces in several.items() if doubtful.intersection(pieces)), None)


def _split(first_rows: Mapping[str, int], are_groups: bool) -> dict[str, list[str]]:
    parts = {cell: _parts(cell) for cell in first_rows}
    has_separators = any(re.search(SEPARATOR, cell) or QUOTED_LIST.fullmatch(cell.strip()) for cell in first_rows)
    commas_separate, doubt = _commas_separate((part for cell in parts for part in parts[cell]), are_groups)
    if doubt and not has_separators:
        row = next(number for cell, number in first_rows.items() if doubt in parts[cell])
        raise InputError(
            f"row {row}: {quoted(doubt)} could be one answer or several; "
            "put ';' between several, or at the end of a single one"
        )
    if commas_separate:
        return {cell: [piece for part in parts[cell] for piece in _pieces(part, COMMA_OR_BREAK)] for cell in parts}
    if _shared(map(_keys, parts.values())):
        return parts
    # Pieces that never come apart are one answer.
    return {cell: [cell] if len(pieces) > 1 else pieces for cell, pieces in parts.items()}


def _usual_spellings(title: str, first_rows: Mapping[str, int], uses: Counter[str]) -> dict[str, str]:
    """Maps each spelling to the commonest one of its answer, and says so."""
    groups = defaultdict(list)
    for spelling in first_rows:
        groups[spelling_key(spelling)].append(spelling)
    usual = {}
    for spellings in groups.values():
        commonest = max(spellings, key=uses.__getitem__)
        usual.update(dict.fromkeys(spellings, commonest))
        if len(spellings) > 1:
            named = ", ".join(f"{quoted(spelling)} (row {first_rows[spelling]})" for spelling in spellings)
            warnings.warn(f"in the column {quoted(title)}, {named} are all read as {quoted(commonest)}", stacklevel=2)
    return usual


def read_answers(
    title: str, cells: Mapping[int, str], are_groups: bool = False, is_single: bool = False
) -> dict[int, Answers]:
    """Returns the sorted answers for each row's number. With `is_single`, no cell is split."""
    first_rows: dict[str, int] = {}
    for number, cell in cells.items():
        first_rows.setdefault(cell, number)
    pieces = {cell: [cell] for cell in first_rows} if is_single else _split(first_rows, are_groups)
    spellings = {cell: list(filter(None, map(folded, pieces[cell]))) for cell in pieces}

    first_uses: dict[str, int] = {}
    for cell, number in first_rows.items():
        for spelling in spellings[cell]:
            first_uses.setdefault(spelling, number)
    uses = Counter(spelling for cell in cells.values() for spelling in spellings[cell])
    usual = _usual_spellings(title, first_uses, uses)
    answers = {cell: tuple(sorted({usual[spelling] for spelling in spellings[cell]})) for cell in spellings}
    return {number: answers[cell] for number, cell in cells.items()}
