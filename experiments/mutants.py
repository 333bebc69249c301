"""Lists the mutants of a source file: those of cosmic-ray's operators, and kinds of edit that it lacks."""

import ast
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import parso
from cosmic_ray.ast import ast_nodes
from cosmic_ray.operators.provider import OperatorProvider

Position = tuple[int, int]
Edit = tuple[Position, Position, str]
"""Where a piece of the source starts and ends, and what takes its place."""

OPPOSITES = [("any", "all"), ("min", "max"), ("minimum", "maximum")]
OPPOSITE = dict(OPPOSITES) | {second: first for first, second in OPPOSITES}
NARROWER = {"int64": "int32", "int32": "int16", "float64": "float32", "float32": "float16"}


class Mutant(NamedTuple):
    name: str
    """It quotes the code and has no line number, so that it outlives edits elsewhere."""
    module: str
    function: str
    """The outermost function that holds the edit, or "" if there is none."""
    line: int
    source: str


def _cosmic_ray_edits(source: str) -> Iterator[Edit]:
    provider = OperatorProvider()
    # The operators with arguments need a list of variables to swap.
    operators = [provider[name]() for name in provider if not provider[name].arguments()]
    for node in ast_nodes(parso.parse(source)):
        for operator in operators:
            for index, _ in enumerate(operator.mutation_positions(node)):
                mutated = operator.mutate(deepcopy(node, {id(node.parent): node.parent}), index)
                yield node.get_start_pos_of_prefix(), node.end_pos, mutated.get_code() if mutated else ""


def _replacements(node: ast.AST) -> Iterator[str]:
    """Deleted statements, operands and calls; opposite functions; and narrower types of number."""
    text = ast.unparse
    match node:
        case ast.Expr(value=ast.Constant()) | ast.Import() | ast.ImportFrom() | ast.FunctionDef() | ast.ClassDef():
            pass
        case ast.AnnAssign(value=None):
            pass
        case ast.AugAssign():
            yield "pass"
            yield f"{text(node.target)} = {text(node.value)}"
            for operator in (ast.Add, ast.Sub, ast.BitOr, ast.BitAnd):
                if not isinstance(node.op, operator):
                    yield text(ast.AugAssign(node.target, operator(), node.value))
        case ast.stmt():
            yield "pass"
        case ast.BoolOp():
            yield from (f"({text(operand)})" for operand in node.values)
        case ast.BinOp():
            yield from (f"({text(operand)})" for operand in (node.left, node.right))
        case ast.IfExp():
            yield from (f"({text(operand)})" for operand in (node.body, node.orelse))
        case ast.Compare(ops=[_, _]):
            yield text(ast.Compare(node.left, node.ops[:1], node.comparators[:1]))
            yield text(ast.Compare(node.comparators[0], node.ops[1:], node.comparators[1:]))
        case ast.Name(id=name) if name in OPPOSITE:
            yield OPPOSITE[name]
        case ast.Attribute(attr=name) if name in OPPOSITE | NARROWER:
            yield text(ast.Attribute(node.value, (OPPOSITE | NARROWER)[name]))
        case ast.Call(func=ast.Name(id="sum"), args=[terms]):
            for width in (32, 64):
                yield f"int(__import__('numpy').array(list({text(terms)}), 'int{width}').sum(dtype='int{width}'))"
        case ast.Call(func=ast.Name(id="int" | "reversed" | "sorted"), args=[argument]):
            yield f"({text(argument)})"
        case ast.Call(func=ast.Attribute(attr="tolist" | "copy", value=value)):
            yield f"({text(value)})"
        case ast.Call(func=ast.Attribute(attr="array" | "arange", value=ast.Name(id="np"))):
            yield f"{text(node)}.astype(np.int32)"
            yield f"{text(node)}.astype(np.int8)"


def _further_edits(tree: ast.AST) -> Iterator[Edit]:
    for node in ast.walk(tree):
        for replacement in _replacements(node):
            yield *_span(node), replacement


def _span(node: ast.AST) -> tuple[Position, Position]:
    return (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)


def mutants_of(path: Path) -> list[Mutant]:
    source = path.read_text()
    lines, tree = source.splitlines(keepends=True), ast.parse(source)
    line_starts = [0, *accumulate(map(len, lines))]
    nodes = list(ast.walk(tree))
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    hints = [getattr(node, field, None) for node in nodes for field in ("annotation", "returns")]
    hint_spans = [_span(hint) for hint in hints if hint]
    mutants, sources, names = [], {source}, Counter[str]()
    for start, end, replacement in [*_cosmic_ray_edits(source), *_further_edits(tree)]:
        first, last = (line_starts[line - 1] + column for line, column in (start, end))
        mutated = source[:first] + replacement + source[last:]
        if mutated in sources or any(opening <= start and end <= closing for opening, closing in hint_spans):
            continue
        sources.add(mutated)
        # The name quotes the first line that differs.
        changed = zip(lines, [*mutated.splitlines(keepends=True), ""])
        line, old, new = next((n, old, new) for n, (old, new) in enumerate(changed, 1) if old != new)
        function = next((node.name for node in functions if node.lineno <= line <= node.end_lineno), "")
        quote = f"without {old.strip()}" if replacement in ("pass", "") else " ".join(new.split())
        name = f"{path.stem}.{function}".rstrip(".") + f": {quote}"
        names[name] += 1
        if names[name] > 1:
            name += f" ({names[name]})"
        mutants.append(Mutant(name, path.stem, function, line, mutated))
    return sorted(mutants, key=lambda mutant: mutant.line)
