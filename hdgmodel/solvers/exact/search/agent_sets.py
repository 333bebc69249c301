"""Sets of agents in the kernels. A set is a row of 64-bit words, in which each agent has one bit.

A loop over a word's agents takes the first with `first_agent`, and then clears it with `bits &= bits - ONE`.
"""

import numpy as np

from hdgmodel.machine.kernels import compiled, inlined
from hdgmodel.machine.words import count_bits, lowest_bit

from .state import WORD, Problem, Stack

# The rows of `Stack.sets`.
AVAILABLE = 0  # free, or freed by a chain of changes (rule 4)
UNPLACED = 1  # content in no chosen coalition: in `kernel.py` the free ones, in `budget.py` those no candidate suits
SUPPORTED = 2  # suited by some candidate
GROUP = 3  # the group under test (rule 7)
BRANCH = 4  # the best group so far, on which the level will branch
PUT_OFF = 5  # content in a repeated shape (rule 10)
STRANDED = 6  # content nowhere if the candidate under test is chosen (rule 6 with a budget)

NOBODY = np.uint64(0)
ONE = np.uint64(1)
unsigned = np.uint64
"""For innermost loops: an unsigned index spares the test for counting from the end."""


@inlined
def word_of(agent: int) -> int:
    return agent >> 6


@compiled
def bit(agent: int) -> np.uint64:
    """The agent's bit within its word."""
    return ONE << np.uint64(agent & 63)


@inlined
def first_agent(word: int, bits: np.uint64) -> int:
    """The first agent in one word of a set. The word must not be empty."""
    return word * WORD + lowest_bit(bits)


@inlined
def set_to_agent(stack: Stack, row: int, agent: int) -> None:
    """Makes a row of `stack.sets` hold only this agent, or nobody if it is -1."""
    for word in range(stack.free.shape[1]):
        stack.sets[row, word] = bit(agent) if word == word_of(agent) else NOBODY


@inlined
def count_of_color(problem: Problem, sets: np.ndarray, row: int, color: int) -> int:
    """Counts the agents of the color in `sets[row]`."""
    words = problem.color_words[color]
    count = 0
    for word in range(words.start, words.stop):
        count += count_bits(sets[row, word] & problem.color_agents[color, word])
    return count


@inlined
def lacks_vetoer(problem: Problem, shape: int, sets: np.ndarray, row: int) -> bool:
    """Whether the shape owes a veto that nobody in `sets[row]` would cast."""
    for duty in range(problem.duty_start[shape], problem.duty_start[shape + 1]):
        vetoers = NOBODY
        for word in range(sets.shape[1]):
            vetoers |= sets[row, word] & problem.duty_agents[duty, word]
        if not vetoers:
            return True
    return False
