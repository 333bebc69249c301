"""Depth-first search without Python's recursion limit."""

from collections.abc import Callable, Iterator
from typing import TypeVar

Node = TypeVar("Node")


def walk(root: Node, children: Callable[[Node], Iterator[Node]]) -> Iterator[Node]:
    """Every node of a tree, each before its children."""
    stack = [iter([root])]
    while stack:
        for node in stack[-1]:
            yield node
            stack.append(children(node))
            break
        else:
            stack.pop()
