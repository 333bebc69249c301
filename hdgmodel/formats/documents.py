"""JSON and YAML files as plain data. Decimals stay text, so that they are read exactly."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hdgmodel.errors import InputError, quoted

from . import limits
from .files import FilePath, read_text
from .outputs import Kind, write_text

YAML_SUFFIXES = (".yaml", ".yml")
JSON_TOKEN = r'("(?:[^"\\]|\\.)*+")(\s*:)?|[][{}]|([0-9]+)'


def read_document(path: FilePath) -> Any:
    text = read_text(path)
    if not text or text.isspace():
        raise InputError("the file is empty")
    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        return parse_json(text)
    if re.match(r'\s*(\[|\{\s*")', text):
        with suppress(InputError):  # It may still be YAML in flow style.
            return parse_json(text)
    from .yaml_reader import parse_yaml

    return parse_yaml(text)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise ValueError("duplicate key")
    return mapping


def parse_json(text: str) -> Any:
    if text.count("[") + text.count("{") > limits.CONTAINERS:
        raise InputError(f"more than {limits.CONTAINERS:,} lists and mappings")
    try:
        return json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        position, cause = _locate_fault(text)
        line = text.count("\n", 0, position) + 1
        column = position - text.rfind("\n", 0, position)
        raise InputError(f"line {line}, column {column}: {cause}") from None


def _locate_fault(text: str) -> tuple[int, str]:
    """Finds the faults that the JSON library reports without a place."""
    open_keys: list[set[str]] = []
    for token in re.finditer(JSON_TOKEN, text):
        if token[2]:
            key = json.loads(token[1])
            if key in open_keys[-1]:
                return token.start(), f"duplicate key {quoted(key)}"
            open_keys[-1].add(key)
        elif token[3] and len(token[3]) > limits.DIGITS:
            return token.start(), f"a number has more than {limits.DIGITS} digits"
        elif token[0] in "[{":
            open_keys.append(set())
            if len(open_keys) > limits.NESTING:
                return token.start(), f"nested more than {limits.NESTING} deep"
        elif token[0] in "]}":
            open_keys.pop()
    return 0, "not valid JSON"


def json_text(document: Mapping[str, Any]) -> str:
    """JSON with a line for each agent, preference or coalition."""

    def lines(value: Any) -> str:
        if isinstance(value, dict) and any(isinstance(item, dict) for item in value.values()):
            return "{\n  " + ",\n  ".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in value.items()) + "\n }"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    return "{\n " + ",\n ".join(f"{json.dumps(key)}: {lines(value)}" for key, value in document.items()) + "\n}\n"


def write_document(path: FilePath, document: Mapping[str, Any], kind: Kind) -> None:
    if Path(path).suffix.lower() in YAML_SUFFIXES:
        import yaml

        plain = json.loads(json.dumps(document))  # Shared parts would come out as aliases.
        text = yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)
    else:
        text = json_text(document)
    write_text(path, text, kind)
