"""Makes the state in which a sweep begins."""

from .kernel import COLUMNS, LANE, LANES, NODES, Problem, State


def new_state(problem: Problem, lane: int = 0, lanes: int = 1) -> State:
    """Returns the state, in lists, of a search that takes one in so many first blocks."""
    agents, status = problem.reds + problem.blues, [0] * (NODES + 1)
    status[LANE], status[LANES] = lane, lanes
    return State([[0] * COLUMNS for _ in range(agents + 1)], [0] * (agents + 1), [0] * (agents + 1), status)
