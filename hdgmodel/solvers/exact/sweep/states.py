"""Makes the state in which a sweep begins."""

from .kernel import COLUMNS, NODES, STRIPE, STRIPES, BlockPath, Problem


def new_state(problem: Problem, stripe: int = 0, stripes: int = 1) -> BlockPath:
    """Returns the state, in lists, of a search that takes one in every `stripes` first blocks."""
    status = [0] * (NODES + 1)
    status[STRIPE] = stripe
    status[STRIPES] = stripes

    # No depth, cell of a part or sum of parts is above the number of agents.
    length = problem.reds + problem.blues + 1
    blocks = [[0] * COLUMNS for _ in range(length)]
    return BlockPath(blocks, banned=[0] * length, sums=[0] * length, status=status)
