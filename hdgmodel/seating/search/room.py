"""Tables, and the rules on who may sit where, with agents numbered from 0."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Room:
    """Holds what a seating must keep to.

    Attributes:
        parties: The agents who share a table. Each agent is in one party, if only by itself.
        rivals: Lists of parties, of which no two share a table.
        pins: The table of each party that has no choice. It is among the required ones.
        seats: The fewest and the most agents at each table that may be used.
        required: How many tables must be used. They are the first ones.
    """

    parties: list[list[int]]
    rivals: list[list[int]]
    pins: dict[int, int]
    seats: list[tuple[int, int]]
    required: int

    @property
    def tied(self) -> set[int]:
        """Returns the parties that have a pin or a rival."""
        return {*self.pins, *(party for group in self.rivals for party in group)}
