"""Theorem 12: from simple group activity selection to two colors.

The printed construction fails in both directions. This one replaces it; docs/methods/departures.md has the proof.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.concepts import NASH
from hdgmodel.model.outcome import Coalition, Outcome

from ..assembly import assemble_game
from .reduction import Reduction

Approvals = Mapping[str, set[tuple[str, int]]]
"""For each participant, the pairs of an activity and a group size that it approves."""

NOTE = "The Nash stable partitions of this game and the solutions of the source correspond one to one."


def _approving(shares: Iterable[Fraction]) -> dict[str, Any]:
    return {"by": "red", "ranking": [[str(share) for share in sorted(shares)]]}


class _Construction:
    """An activity is a red marker with its blue fillers. Participants are blue, and one more red agent is a loner."""

    def __init__(self, approvals: Approvals) -> None:
        self.approvals = approvals
        activities = sorted({activity for pairs in approvals.values() for activity, _ in pairs})
        self.numbers = {activity: number for number, activity in enumerate(activities)}
        self.sizes = range(len(approvals) + 1)

    def fillers(self, activity: str) -> int:
        """Their numbers lie so far apart that a coalition's blue heads tell both the activity and its group's size."""
        return 2 + self.numbers[activity] * len(self.sizes)

    def share(self, activity: str, size: int) -> Fraction:
        """The share of red when `size` participants sit with the activity's marker and fillers."""
        return Fraction(1, 1 + self.fillers(activity) + size)

    def document(self) -> dict[str, Any]:
        all_red = Fraction(1)
        bait = [Fraction(red, red + 1) for red in range(1, len(self.numbers) + 2)]
        preferences = {"loner": _approving([all_red])}
        agents = [("loner", "red", "loner", 1)]
        for activity, number in self.numbers.items():
            marker = f"marker{number}"
            filler = f"filler{number}"
            shares = [self.share(activity, size) for size in self.sizes]
            preferences |= {marker: _approving([all_red, *shares]), filler: _approving(bait + shares)}
            agents += [(marker, "red", marker, 1), (filler, "blue", filler, self.fillers(activity))]
        for number, pairs in enumerate(self.approvals.values()):
            # No group exceeds the number of participants, and such a size would give a share of a later activity.
            shares = [self.share(activity, size) for activity, size in pairs if size in self.sizes]
            preferences[f"p{number}"] = _approving(bait + shares)
            agents.append((f"p{number}", "blue", f"p{number}", 1))
        return assemble_game(agents, preferences)

    def witness(self, assignment: Mapping[str, str]) -> Outcome:
        """The stable outcome that stands for a solution of the source."""
        sizes = Counter(assignment.values())
        if strangers := assignment.keys() - self.approvals.keys():
            raise InputError(f"{quoted(min(strangers))} is no participant")
        groups = {
            activity: {f"marker{number}": 1, f"filler{number}": self.fillers(activity)}
            for activity, number in self.numbers.items()
        }
        for number, (name, approved) in enumerate(self.approvals.items()):
            if name not in assignment or (assignment[name], sizes[assignment[name]]) not in approved:
                raise InputError(f"not a solution: {quoted(name)} has no activity, or does not approve it at its size")
            groups[assignment[name]][f"p{number}"] = 1
        return (*map(Coalition, groups.values()), Coalition({"loner": 1}))

    def decode(self, outcome: Outcome) -> dict[str, Any]:
        position_of = {name: position for position, coalition in enumerate(outcome) for name in coalition.members}
        activity_at = {position_of[f"marker{number}"]: activity for activity, number in self.numbers.items()}
        return {name: activity_at[position_of[f"p{number}"]] for number, name in enumerate(self.approvals)}


def group_activity(approvals: Approvals) -> Reduction:
    built = _Construction(approvals)
    return Reduction(built.document(), built.decode, NASH, [NOTE], built.witness)
