"""What is left to seat, after some coalitions have been formed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hdgmodel.model.game import Limits
from hdgmodel.model.sizes import sizes_within
from hdgmodel.solvers.shared.arrays import Array


class Rest(NamedTuple):
    agents: Array  # [class]
    limits: Limits  # with the numbers of coalitions that may still be formed

    def _by_class(self, members: tuple[int, ...]) -> Array:
        return np.bincount(members, minlength=len(self.agents))

    def has_agents_for(self, members: tuple[int, ...]) -> bool:
        needed = self._by_class(members)
        return bool((needed <= self.agents).all())

    def after(self, members: tuple[int, ...], copies: int) -> Rest | None:
        """Returns what is left after forming these copies of a coalition, or None if that is a dead end."""
        agents = self.agents - copies * self._by_class(members)
        nontrivial = copies if len(members) > 1 else 0
        limits = self.limits._replace(
            max_coalitions=self.limits.max_coalitions - copies,
            max_nontrivial=self.limits.max_nontrivial - nontrivial,
        )

        # The copies must not take more agents or coalitions than there are.
        if agents.min() < 0 or min(limits) < 0:
            return None
        # The others must still fit within the bounds.
        if sizes_within(limits, int(agents.sum())) is None:
            return None
        return Rest(agents, limits)
