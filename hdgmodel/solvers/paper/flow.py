"""Puts agents into seats with a maximum flow."""

from collections.abc import Iterable, Sequence

from ortools.graph.python import max_flow

from hdgmodel.errors import InternalError


def fill_seats(
    agents: Sequence[int], seats: Sequence[int], allowed: Iterable[tuple[int, int]]
) -> list[dict[int, int]] | None:
    """Fills every group of seats along the allowed (class, group) pairs. Returns each group's agents by class."""
    # The nodes are the classes, then the groups, then the source and the sink.
    network = max_flow.SimpleMaxFlow()
    source = len(agents) + len(seats)
    sink = source + 1
    arcs = [
        (index, group, network.add_arc_with_capacity(index, len(agents) + group, agents[index]))
        for index, group in allowed
    ]
    for index, count in enumerate(agents):
        network.add_arc_with_capacity(source, index, count)
    for group, count in enumerate(seats):
        network.add_arc_with_capacity(len(agents) + group, sink, count)
    status = network.solve(source, sink)
    if status != network.OPTIMAL:
        raise InternalError(f"the flow solver ended with {status}")
    if network.optimal_flow() < sum(seats):
        return None
    filled: list[dict[int, int]] = [{} for _ in seats]
    for index, group, arc in arcs:
        if count := network.flow(arc):
            filled[group][index] = count
    return filled
