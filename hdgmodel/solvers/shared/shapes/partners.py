"""Rule 5 of docs/methods/probing.md: agents of one color may need more partners of another than could sit with them."""

import numpy as np

from hdgmodel.solvers.shared.arrays import Array

ONE_PARTNER = 2**20
"""Needs are counted in parts of a partner, and rounded down, so that the rule never claims too much."""
MOST_AGENTS = 2**20
"""Up to here, the sums of needs fit 64 bits."""


class Partners:
    """Holds how many agents of the `other` color each row has for each agent of the `own` color."""

    def __init__(self, heads: Array, agents: Array, own: int, other: int) -> None:
        """`heads` goes by color and row, and `agents` by color and class."""
        self.own = own
        self.other = other
        self.own_agents = agents[own].astype(np.int64)
        self.other_agents = agents[other].astype(np.int64)

        # Ratios are numbered from 1 in falling order, so a maximum over masked numbers finds the least.
        ratios = heads[other].astype(np.int64) * ONE_PARTNER // np.maximum(heads[own], 1)
        negated, level = np.unique(-ratios, return_inverse=True)
        self.ratio_at = np.append(0, -negated)  # [levels] Level 0 stands for no seat at all.
        self.level = (level + 1).astype(np.min_scalar_type(len(self.ratio_at)))  # [rows]

    def are_too_few(self, rows: Array, content: Array, host: Array, free_seats: Array) -> bool:
        """Tells whether the agents outside the host cannot all have their partners.

        Args:
            rows: The rows that can stand beside the host.
            content: [colors, classes, rows] Who would stay in each of them.
            host: [colors] The host's heads.
            free_seats: [colors] Its seats that are left for agents who have a seat elsewhere too.
        """
        # Each class needs at least the least ratio among its seats. The neediest have the highest urgency.
        level = (content[self.own] * self.level[rows]).max(axis=1, initial=0)
        urgency = (len(self.ratio_at) - level) * (level > 0)
        neediest = np.argsort(urgency)[::-1]

        # For each class of the other color: the urgency of the neediest class that it could sit with.
        urgency_in_row = (content[self.own] * urgency[:, None]).max(axis=0)
        serves = (content[self.other] * urgency_in_row).max(axis=1, initial=0)

        # [classes] The partners that are there for the neediest class, for the two neediest, and so on.
        supply = (serves >= urgency[neediest, None]) @ self.other_agents
        supply = np.minimum(supply, self.other_agents.sum() - int(host[self.other]))

        # What these classes need. At best, the very neediest take the host's free seats and need nobody outside.
        agents = self.own_agents[neediest]
        outside = np.minimum(agents, np.maximum(agents.cumsum() - int(free_seats[self.own]), 0))
        demand = (outside * self.ratio_at[level[neediest]]).cumsum()
        return bool((demand > supply * ONE_PARTNER).any())
