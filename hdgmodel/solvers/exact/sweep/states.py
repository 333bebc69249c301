"""Makes the state in which a sweep begins."""

from .kernel import COLUMNS, LANE, LANES, NODES, Problem, State


def new_state(problem: Problem, lane: int = 0, lanes: int = 1) -> State:
    """Returns the state, in lists, of a search that takes one in every `lanes` first blocks."""
    status = [0] * (NODES + 1)
    status[LANE] = lane
    status[LANES] = lanes

    # No depth, cell of a part or sum of parts is above the number of agents.
    length = problem.reds + problem.blues + 1
    blocks = [[0] * COLUMNS for _ in range(length)]
    return State(blocks, banned=[0] * length, sums=[0] * length, status=status)
