"""YAML with every scalar kept as text, no duplicate keys, and bounded nesting and aliases."""

from dataclasses import dataclass, field
from typing import Any, NoReturn

import yaml

from hdgmodel.errors import InputError, quoted

from . import limits
from .language.notation import open_parentheses

LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
KEYS_WITH_TUPLES = ("ranking", "closest_to")


@dataclass(slots=True)
class _OpenContainer:
    """A list or mapping that is being read."""

    value: Any
    anchor: str | None = None
    values: int = 1  # How many values it holds in all. An alias of it adds that many.
    key: str | None = None  # The key whose value comes next.
    merged: list[dict[str, Any]] = field(default_factory=list)  # The mappings under the key <<.
    pieces: list[str] = field(default_factory=list)
    """A value that YAML cut at the commas of a tuple, as in {closest_to: (1/2, 1/2)}."""
    depth: int = 0  # The parentheses that are still open in `pieces`.
    awaits_blank: bool = False


def _fail(mark: Any, cause: str) -> NoReturn:
    raise InputError(f"line {mark.line + 1}, column {mark.column + 1}: {cause}") from None


def _add_piece(parent: _OpenContainer, value: Any, mark: Any) -> None:
    """Each piece after the first comes as a key, followed by a blank value."""
    if not isinstance(value, str) or (parent.awaits_blank and value):
        _fail(mark, f"a parenthesis in {quoted(parent.pieces[0])} is never closed")
    if not parent.awaits_blank:
        parent.pieces.append(value)
        parent.depth += open_parentheses(value)
    elif parent.depth <= 0:
        parent.value[parent.key] = ", ".join(parent.pieces)
        parent.key = None
        parent.pieces = []
    parent.awaits_blank = not parent.awaits_blank


def _add(parent: _OpenContainer, value: Any, mark: Any) -> None:
    if isinstance(parent.value, list):
        parent.value.append(value)
    elif parent.pieces:
        _add_piece(parent, value, mark)
    elif parent.key in KEYS_WITH_TUPLES and isinstance(value, str) and open_parentheses(value) > 0:
        parent.pieces = [value]
        parent.depth = open_parentheses(value)
    elif parent.key is None:
        if not isinstance(value, str):
            _fail(mark, f"a key must be text, not {quoted(value)}")
        if value in parent.value:
            _fail(mark, f"duplicate key {quoted(value)}")
        parent.key = value
    else:
        sources = value if isinstance(value, list) else [value]
        if parent.key == "<<" and all(isinstance(source, dict) for source in sources):
            parent.merged += sources
        else:
            parent.value[parent.key] = value
        parent.key = None


def _build(text: str) -> Any:
    stack = [_OpenContainer([])]
    anchors: dict[str, tuple[Any, int]] = {}
    containers = aliased = 0
    for event in yaml.parse(text, Loader=LOADER):
        anchor: str | None = getattr(event, "anchor", None)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value
            values = 1 + len(event.value) // limits.CHARACTERS_PER_VALUE
        elif isinstance(event, yaml.CollectionStartEvent):
            stack.append(_OpenContainer({} if isinstance(event, yaml.MappingStartEvent) else [], anchor))
            containers += 1
            if len(stack) > limits.NESTING:
                _fail(event.start_mark, f"nested more than {limits.NESTING} deep")
            if containers > limits.CONTAINERS:
                _fail(event.start_mark, f"more than {limits.CONTAINERS:,} lists and mappings")
            continue
        elif isinstance(event, yaml.CollectionEndEvent):
            closed = stack.pop()
            if closed.pieces:
                _add_piece(closed, None, event.start_mark)
            for source in closed.merged:
                closed.value = source | closed.value
            value = closed.value
            values = closed.values
            anchor = closed.anchor
        elif isinstance(event, yaml.AliasEvent):
            if anchor not in anchors:
                _fail(event.start_mark, f"the alias {quoted(anchor)} has no finished anchor before it")
            value, values = anchors[anchor]
            anchor = None
            aliased += values
            if aliased > limits.ALIASED_VALUES:
                _fail(event.start_mark, f"aliases add more than {limits.ALIASED_VALUES:,} values")
        else:
            continue

        # A value is finished: hand it to the list or mapping around it.
        if anchor:
            anchors[anchor] = value, values
        if len(stack) == 1 and stack[0].value:
            if value == "":
                continue  # A closing --- starts an empty document.
            _fail(event.start_mark, "a second document; a file holds one")
        stack[-1].values += values
        _add(stack[-1], value, event.start_mark)
    if not stack[0].value:
        raise InputError("the file holds only comments")
    return stack[0].value[0]


def parse_yaml(text: str) -> Any:
    try:
        return _build(text)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        on_tab = mark is not None and "\t" in "".join(text.split("\n")[mark.line : mark.line + 1])
        _fail(mark, f"not valid YAML: {error.problem}" + ("; indent with spaces, not tabs" if on_tab else ""))
    except yaml.reader.ReaderError as error:
        before = text.encode()[: error.position] if LOADER is not yaml.BaseLoader else text[: error.position].encode()
        line = before.count(b"\n") + 1
        raise InputError(f"line {line}: not valid YAML: {error.reason}") from None
