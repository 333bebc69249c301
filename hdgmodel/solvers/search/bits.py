"""Vector instructions for the kernel. LLVM maps them to whatever the processor has."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .state import WORD


def _row_word(context: Any, builder: Any, array_type: Any, array: Any, row: Any, word: Any) -> Any:
    """A pointer to 64 ranks of one row of a C-ordered matrix."""
    matrix = context.make_array(array_type)(context, builder, array)
    offset = builder.add(builder.mul(row, builder.extract_value(matrix.shape, 1)), builder.mul(word, word.type(WORD)))
    vector = ir.VectorType(context.get_data_type(array_type.dtype), WORD)
    return builder.bitcast(builder.gep(matrix.data, [offset]), vector.as_pointer())


def _operands(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any, Any]:
    first = _row_word(context, builder, signature.args[0], arguments[0], arguments[1], arguments[4])
    second = _row_word(context, builder, signature.args[2], arguments[2], arguments[3], arguments[4])
    return first, builder.load(first, align=2), builder.load(second, align=2)


def _minimum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.icmp_signed("<", left, right), left, right)


@intrinsic
def no_worse(_: Any, first: Any, row: Any, second: Any, other_row: Any, word: Any) -> Any:
    """One bit for each of 64 agents: first[row, agent] <= second[other_row, agent]."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _, left, right = _operands(context, builder, signature, arguments)
        return builder.bitcast(builder.icmp_signed("<=", left, right), ir.IntType(WORD))

    return types.uint64(first, types.intp, second, types.intp, types.intp), emit


@intrinsic
def keep_better(_: Any, first: Any, row: Any, second: Any, other_row: Any, word: Any) -> Any:
    """For 64 agents: first[row] = min(first[row], second[other_row])."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target, left, right = _operands(context, builder, signature, arguments)
        builder.store(_minimum(builder, left, right), target, align=2)
        return context.get_dummy_value()

    return types.void(first, types.intp, second, types.intp, types.intp), emit


@intrinsic
def best_of(_: Any, best: Any, ranks: Any, rows: Any, first: Any, last: Any, word: Any) -> Any:
    """For 64 agents: best[0] = the minimum of ranks[rows[first:last]], kept in registers. Needs first < last."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        best, ranks, rows, first, last, word = arguments
        best_type, ranks_type, rows_type = signature.args[:3]
        listed = context.make_array(rows_type)(context, builder, rows).data

        def ranks_at(position: Any) -> Any:
            row = context.cast(builder, builder.load(builder.gep(listed, [position])), rows_type.dtype, types.intp)
            return builder.load(_row_word(context, builder, ranks_type, ranks, row, word), align=2)

        so_far = cgutils.alloca_once_value(builder, ranks_at(first))
        with cgutils.for_range(builder, last, start=first) as loop:
            builder.store(_minimum(builder, builder.load(so_far), ranks_at(loop.index)), so_far)
        builder.store(builder.load(so_far), _row_word(context, builder, best_type, best, word.type(0), word), align=2)
        return context.get_dummy_value()

    return types.void(best, ranks, rows, types.intp, types.intp, types.intp), emit


@intrinsic
def tally(_: Any, counts: Any, row: Any, word: Any, bits: Any) -> Any:
    """Adds one to counts[row, agent] for each bit that is set."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = _row_word(context, builder, signature.args[0], *arguments[:3])
        before = builder.load(target, align=1)
        ones = builder.zext(builder.bitcast(arguments[3], ir.VectorType(ir.IntType(1), WORD)), before.type)
        builder.store(builder.add(before, ones), target, align=1)
        return context.get_dummy_value()

    return types.void(counts, types.intp, types.intp, types.uint64), emit
