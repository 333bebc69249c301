"""What is left to seat, after some coalitions have been formed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hdgmodel.model.game import Limits
from hdgmodel.model.sizes import sizes_within

from ..shapes.ranks import Array


class Rest(NamedTuple):
    agents: Array
    """By class."""
    limits: Limits

    def has_agents_for(self, members: tuple[int, ...]) -> bool:
        return bool((np.bincount(members, minlength=len(self.agents)) <= self.agents).all())

    def after(self, members: tuple[int, ...], copies: int) -> Rest | None:
        """None if the others could then not be seated within the bounds."""
        agents = self.agents - copies * np.bincount(members, minlength=len(self.agents))
        limits = self.limits._replace(
            max_coalitions=self.limits.max_coalitions - copies,
            max_nontrivial=self.limits.max_nontrivial - (copies if len(members) > 1 else 0),
        )
        if agents.min() < 0 or min(limits) < 0 or sizes_within(limits, int(agents.sum())) is None:
            return None
        return Rest(agents, limits)
