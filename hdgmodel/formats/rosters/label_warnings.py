"""Warns when a column under `--together` or `--apart` does not seem to hold the labels of groups."""

import warnings
from collections import Counter

from hdgmodel.errors import quoted

from .headers import folded
from .mentions import SEPARATOR, Directory, says_nobody, split_at_commas
from .rules import APART, AVOID, JOIN, TOGETHER, Rule, RuleColumn, rows_text

FLAG_FOR_NAMES = {TOGETHER: JOIN, APART: AVOID}


def _pieces(cell: str) -> list[str]:
    return [folded(piece) for part in SEPARATOR.split(cell) for piece in split_at_commas(part)]


def _naming_rules(cells: list[tuple[Rule, str]], directory: Directory) -> list[Rule]:
    """Returns the rules whose value names a guest."""
    # Groups and guests may both be numbered. A group's number is then shared, and a guest's seldom is.
    are_mostly_shared = 2 * sum(len(rule.people) > 1 for rule, _ in cells) > len(cells)

    def is_name(text: str) -> bool:
        if text.isdigit() and are_mostly_shared:
            return False
        return bool(directory.matches(text)) or text in directory.first_names

    return [rule for rule, cell in cells if any(map(is_name, [rule.value, *SEPARATOR.split(cell), *_pieces(cell)]))]


def _listing_rules(cells: list[tuple[Rule, str]]) -> list[Rule]:
    """Returns the rules whose value lists several. A comma counts if a piece beside it is in another value too."""
    values_with = Counter(piece for _, cell in cells for piece in set(_pieces(cell)))

    def is_list(cell: str) -> bool:
        pieces = _pieces(cell)
        return len(pieces) > 1 and (bool(SEPARATOR.search(cell)) or any(values_with[piece] > 1 for piece in pieces))

    return [rule for rule, cell in cells if is_list(cell)]


def _example(rule: Rule) -> str:
    return f"{quoted(rule.value)} ({rows_text(rule.people)})"


def _doubts(column: RuleColumn, position: int, directory: Directory) -> list[str]:
    other_flag = f"--{FLAG_FOR_NAMES[column.kind]}"
    placeholders = [rule for rule in column.rules if says_nobody(rule.people[0].row.cells[position])]
    cells = [(rule, rule.people[0].row.cells[position]) for rule in column.rules if rule not in placeholders]
    naming = _naming_rules(cells, directory)
    if naming and 2 * len(naming) >= len(cells):
        return [
            f"seems to hold names, such as {_example(naming[0])}, but only people with the same value are kept "
            f"{column.kind}; for the people whom a cell names, use {other_flag}"
        ]
    doubts = [
        f"has {_example(rule)}, which counts as a group; for no rule, leave the cell blank"
        for rule in placeholders
        if len(rule.people) > 1
    ]
    if listing := _listing_rules(cells):
        doubts.append(
            f"has several values in a cell, such as {_example(listing[0])}, which counts as one group of its own; "
            f"give each value a column and repeat --{column.kind}, or name people under {other_flag}"
        )
    if not column.people_bound:
        doubts.append(f"binds nobody, since no two people have the same value; if it names people, use {other_flag}")
    return doubts


def warn_of_labels(column: RuleColumn, position: int, directory: Directory) -> None:
    """`position` is that of the column in the roster."""
    for doubt in _doubts(column, position, directory):
        warnings.warn(f"--{column.kind}: the column {quoted(column.title)} {doubt}", stacklevel=2)
