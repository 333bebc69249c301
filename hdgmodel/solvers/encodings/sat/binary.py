"""Adds weighted literals in binary. Unlike with the encoders of PySAT, all comparisons of a sum share its adders."""

from collections import defaultdict, deque
from collections.abc import Iterable

from ..builder import FALSE, TRUE, Circuit, Literal

Bits = list[Literal]
"""The digits of a number, the lowest first."""


def _add_three(circuit: Circuit, a: Literal, b: Literal, c: Literal) -> tuple[Literal, Literal]:
    """Returns the digit and the carry of a full adder."""
    digit = circuit.boolean()
    carry = circuit.boolean()
    add = circuit.add_clause
    # An adder stays true if all its wires are negated, so each clause has a mirror image.
    for x, y, z, odd, two in ((a, b, c, digit, carry), (-a, -b, -c, -digit, -carry)):
        add([-x, -y, two])
        add([-x, -z, two])
        add([-y, -z, two])
        add([-x, -y, -z, odd])
        add([-x, two, odd])
        add([-y, two, odd])
        add([-z, two, odd])
    return digit, carry


def binary_sum(circuit: Circuit, terms: Iterable[tuple[int, Literal]]) -> Bits:
    """Returns the digits of a sum of literals with positive weights."""
    # A literal goes into the column of each digit that its weight has.
    columns: defaultdict[int, deque[Literal]] = defaultdict(deque)
    for weight, literal in terms:
        for position in range(weight.bit_length()):
            if weight >> position & 1:
                columns[position].append(literal)

    # From the lowest up, adders shrink each column to one digit, and carry into the next.
    bits: Bits = []
    while columns:
        column = columns.pop(len(bits), deque())
        while len(column) > 1:
            first = column.popleft()
            second = column.popleft()
            third = column.popleft() if column else FALSE
            digit, carry = _add_three(circuit, first, second, third)
            column.append(digit)
            columns[len(bits) + 1].append(carry)
        bits.append(column[0] if column else FALSE)
    return bits


def bits_reach(circuit: Circuit, bits: Bits, value: int) -> Literal:
    """Returns a literal for "the number is at least the value". The value must fit into as many digits."""
    reached = TRUE  # Whether the digits so far reach those of the value.
    for position, bit in enumerate(bits):
        is_needed = value >> position & 1
        reached = circuit.all_of((bit, reached)) if is_needed else circuit.any_of((bit, reached))
    return reached
