"""Singly linked lists of numbered items, for kernels, which cannot allocate.

Many lists share two arrays. `first[owner]` is the first item of that owner's list, and `after[item]` is the item that
follows. Both hold -1 where a list ends. An item is in at most one list.
"""

from typing import Any

from numpy.typing import NDArray

from .compiler import inlined


@inlined
def link(first: NDArray[Any], after: NDArray[Any], owner: int, item: int) -> None:
    """Puts the item at the front of the owner's list."""
    after[item] = first[owner]
    first[owner] = item


@inlined
def unlink(first: NDArray[Any], after: NDArray[Any], owner: int, item: int) -> None:
    """Takes the item out of the owner's list, which must hold it."""
    before = first[owner]
    if before == item:
        first[owner] = after[item]
    else:
        while after[before] != item:
            before = after[before]
        after[before] = after[item]
