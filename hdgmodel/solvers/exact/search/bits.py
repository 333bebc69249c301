"""Vector instructions for the kernels. Each handles the 64 agents of one word, with whatever the processor has.

Numba calls an `@intrinsic` while it compiles, with the types of the arguments. It gets back a signature and a function
`emit`, which writes LLVM instructions in the place of the call. So nothing here runs during a search.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .state import WORD

RANK_ALIGNMENT = 2
"""In bytes. A vector of ranks is only known to be aligned like the narrowest single rank."""


def _word_pointer(context: Any, builder: Any, array_type: Any, array: Any, row: Any, word: Any) -> Any:
    """A pointer to `array[row, 64 * word : 64 * (word + 1)]` as one vector. The array must be in C order."""
    matrix = context.make_array(array_type)(context, builder, array)
    width = builder.extract_value(matrix.shape, 1)
    row_start = builder.mul(row, width)
    column = builder.mul(word, word.type(WORD))
    first_entry = builder.gep(matrix.data, [builder.add(row_start, column)])

    vector = ir.VectorType(context.get_data_type(array_type.dtype), WORD)
    return builder.bitcast(first_entry, vector.as_pointer())


def _two_pointers(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """Pointers to the word in `first[row]` and in `second[other_row]`, for `no_worse` and `keep_better`."""
    first, row, second, other_row, word = arguments
    first_type, _, second_type, _, _ = signature.args
    return (
        _word_pointer(context, builder, first_type, first, row, word),
        _word_pointer(context, builder, second_type, second, other_row, word),
    )


def _minimum(builder: Any, left: Any, right: Any) -> Any:
    is_less = builder.icmp_signed("<", left, right)
    return builder.select(is_less, left, right)


@intrinsic
def no_worse(_: Any, first: Any, row: Any, second: Any, other_row: Any, word: Any) -> Any:
    """The agents of the word with `first[row, agent] <= second[other_row, agent]`, as bits."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first_pointer, second_pointer = _two_pointers(context, builder, signature, arguments)
        left = builder.load(first_pointer, align=RANK_ALIGNMENT)
        right = builder.load(second_pointer, align=RANK_ALIGNMENT)

        # The comparison gives 64 truth values of one bit each, which are read as one number.
        is_no_worse = builder.icmp_signed("<=", left, right)
        return builder.bitcast(is_no_worse, ir.IntType(WORD))

    return types.uint64(first, types.intp, second, types.intp, types.intp), emit


@intrinsic
def keep_better(_: Any, first: Any, row: Any, second: Any, other_row: Any, word: Any) -> Any:
    """For the agents of the word: `first[row] = min(first[row], second[other_row])`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first_pointer, second_pointer = _two_pointers(context, builder, signature, arguments)
        left = builder.load(first_pointer, align=RANK_ALIGNMENT)
        right = builder.load(second_pointer, align=RANK_ALIGNMENT)
        better = _minimum(builder, left, right)
        builder.store(better, first_pointer, align=RANK_ALIGNMENT)
        return context.get_dummy_value()

    return types.void(first, types.intp, second, types.intp, types.intp), emit


@intrinsic
def best_of(_: Any, best: Any, ranks: Any, rows: Any, first: Any, last: Any, word: Any) -> Any:
    """For the agents of the word: `best[0]` = the minimum of `ranks[rows[first:last]]`. Needs `first < last`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        best, ranks, rows, first, last, word = arguments
        best_type, ranks_type, rows_type = signature.args[:3]
        row_numbers = context.make_array(rows_type)(context, builder, rows).data

        def ranks_at(position: Any) -> Any:
            """Loads the word of `ranks[rows[position]]`."""
            stored_row = builder.load(builder.gep(row_numbers, [position]))
            row = context.cast(builder, stored_row, rows_type.dtype, types.intp)
            pointer = _word_pointer(context, builder, ranks_type, ranks, row, word)
            return builder.load(pointer, align=RANK_ALIGNMENT)

        # The running minimum is a local variable, which LLVM keeps in registers.
        so_far = cgutils.alloca_once_value(builder, ranks_at(first))
        with cgutils.for_range(builder, last, start=first) as loop:
            better = _minimum(builder, builder.load(so_far), ranks_at(loop.index))
            builder.store(better, so_far)

        # Only the result is written to memory.
        minimum = builder.load(so_far)
        target = _word_pointer(context, builder, best_type, best, word.type(0), word)
        builder.store(minimum, target, align=RANK_ALIGNMENT)
        return context.get_dummy_value()

    return types.void(best, ranks, rows, types.intp, types.intp, types.intp), emit


@intrinsic
def tally(_: Any, counts: Any, row: Any, word: Any, bits: Any) -> Any:
    """Adds one to `counts[row, agent]` for each agent of the word whose bit is set."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        counts, row, word, bits = arguments
        target = _word_pointer(context, builder, signature.args[0], counts, row, word)
        before = builder.load(target, align=1)

        # Read the number as 64 single bits, and widen each to a count of 0 or 1.
        single_bits = builder.bitcast(bits, ir.VectorType(ir.IntType(1), WORD))
        increments = builder.zext(single_bits, before.type)
        builder.store(builder.add(before, increments), target, align=1)
        return context.get_dummy_value()

    return types.void(counts, types.intp, types.intp, types.uint64), emit
