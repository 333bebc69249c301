"""What annealing moves: parties, the agents who stay together. Without rules, each agent is a party."""

from typing import NamedTuple

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.solvers.shared.arrays import Array

from .problem import Mix

MOST_SURPLUSES = 5 * 10**7  # pairs of a value and a party


class Parties(NamedTuple):
    """Holds what annealing needs to know of each party.

    A *column* is a surplus, such as that of a value, whose size a table is charged for. The arrays end with one more
    party, `nobody`, which has no members and fills up short rows.
    """

    heads: Array  # [party]
    surplus: Array  # [party, column], in heads
    offset: Array  # [column]: the surplus of an empty table

    @classmethod
    def of(cls, mix: Mix, party_of: Array) -> "Parties":
        """`party_of` has the party of each agent. Each value of the mix becomes a column."""
        heads = np.append(np.bincount(party_of), 0)
        values = len(mix.shares)
        if len(heads) * values > MOST_SURPLUSES:
            raise NotApplicable(f"{values:,} different values are too many for so many people")

        # Start each value at minus its fair heads, and count the members in.
        surplus = np.outer(-heads, mix.shares / mix.scale)
        np.add.at(surplus, (party_of, mix.values), 1)
        return cls(heads, surplus, np.zeros(values))

    @property
    def nobody(self) -> int:
        return len(self.heads) - 1
