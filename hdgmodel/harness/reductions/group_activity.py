"""Lemma 11 and Theorem 12: from simple group activity selection to two colors.

The theorem's yes-direction has a gap: a spoiler who joins an activity's coalition can reach a small-split ratio
that stems from another activity. The construction is built as printed, and such collisions are reported.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from fractions import Fraction
from math import gcd
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.concepts import NASH
from hdgmodel.model.outcome import Coalition, Outcome

from ..assembly import assemble_game
from .reduction import Reduction

Approvals = Mapping[str, set[tuple[str, int]]]
"""For each participant, the pairs of an activity and a group size that it approves."""


class _Construction:
    def __init__(self, approvals: Approvals) -> None:
        self.approvals = approvals
        self.activities = sorted({activity for pairs in approvals.values() for activity, _ in pairs})
        # The theorem assumes three activities; one that nobody approves changes nothing.
        self.count = max(3, len(self.activities))
        scale = len(approvals) + 1
        self.filler = 2 * scale * self.count + 1
        self.sizes = range(self.filler, self.filler + 2 * scale - 1)
        self.spoilers = 400 * self.count**2 * 200 * self.count**2 + 1
        self.small_splits = {
            Fraction(red + 1, red + red * blue // self.markers(i) + 1)
            for i in range(self.count)
            for blue in self.sizes[::2]
            for step in [self.markers(i) // gcd(self.markers(i), blue)]
            for red in range(step, 75 * (i + 1) + 2, step)
        }

    def markers(self, activity: int) -> int:
        return 100 * (activity + 1) + 1

    def ratio(self, activity: int, blue: int) -> Fraction:
        return Fraction(self.markers(activity), self.markers(activity) + blue)

    def document(self) -> dict[str, Any]:
        def ranking(*tiers: Any) -> dict[str, Any]:
            return {"by": "red", "ranking": [[str(ratio) for ratio in sorted(set(tier))] for tier in tiers]}

        preferences, agents = {}, []
        for i in range(self.count):
            preferences[f"filler{i}"] = ranking([self.ratio(i, blue) for blue in self.sizes[::2]], [0])
            preferences[f"marker{i}"] = ranking([self.ratio(i, blue) for blue in self.sizes], [1])
            agents += [
                (f"marker{i}", "red", f"marker{i}", self.markers(i)),
                (f"filler{i}", "blue", f"filler{i}", self.filler),
            ]
        for number, pairs in enumerate(self.approvals.values()):
            approved = [(self.activities.index(a), size) for a, size in pairs if size <= len(self.approvals)]
            preferences[f"p{number}"] = ranking([self.ratio(i, self.filler + 2 * size) for i, size in approved], [0])
            agents.append((f"p{number}", "blue", f"p{number}", 2))
        one_red = {Fraction(1, 1 + blue) for blue in range(1, self.count * self.filler + 2 * len(self.approvals) + 1)}
        preferences["spoiler"] = ranking(one_red, self.small_splits - one_red, [1])
        return assemble_game([*agents, ("spoiler", "red", "spoiler", self.spoilers)], preferences)

    def notes(self) -> list[str]:
        notes = ["A Nash stable outcome gives a solution. The converse is not proved: check a solution with --witness."]
        for i in range(self.count):
            name = quoted(self.activities[i]) if i < len(self.activities) else "an added empty activity"
            for blue in self.sizes[::2] if i < len(self.activities) else self.sizes[:1]:
                ratio = Fraction(self.markers(i) + 1, self.markers(i) + 1 + blue)
                if ratio in self.small_splits:
                    size = (blue - self.filler) // 2
                    notes.append(
                        f"Collision: a spoiler would join {name} with {size} participants, making it {ratio} red."
                    )
        return notes

    def witness(self, assignment: Mapping[str, str]) -> Outcome:
        sizes = Counter(assignment.values())
        if strangers := assignment.keys() - self.approvals.keys():
            raise InputError(f"{quoted(min(strangers))} is no participant")
        coalitions = [{f"marker{i}": self.markers(i), f"filler{i}": self.filler} for i in range(self.count)]
        for number, (name, approved) in enumerate(self.approvals.items()):
            if name not in assignment or (assignment[name], sizes[assignment[name]]) not in approved:
                raise InputError(f"not a solution: {quoted(name)} has no activity, or does not approve it at its size")
            coalitions[self.activities.index(assignment[name])][f"p{number}"] = 2
        return (*map(Coalition, coalitions), Coalition({"spoiler": self.spoilers}))

    def decode(self, outcome: Outcome) -> dict[str, Any]:
        activity_of = {self.ratio(i, blue): i for i in range(self.count) for blue in self.sizes[::2]}
        halves: dict[int, list[int]] = defaultdict(list)
        for coalition in outcome:
            red = sum(count for name, count in coalition.members.items() if name[0] in "ms")
            for name, count in coalition.members.items():
                if name[0] == "p":
                    halves[int(name[1:])] += [activity_of[Fraction(red, coalition.size)]] * count * coalition.copies
        # A participant whose two halves are apart is an edge between activities. All degrees are even, so
        # walking closed trails gives each activity exactly half of its edges.
        chosen: dict[int, int] = {}
        while halves:
            here = next(iter(halves.values()))[0]
            while True:
                number = next((n for n, ends in halves.items() if here in ends), None)
                if number is None:
                    break
                chosen[number], here = here, sum(halves.pop(number)) - here
        assignment = {name: self.activities[chosen[number]] for number, name in enumerate(self.approvals)}
        self.witness(assignment)
        return dict(assignment)


def group_activity(approvals: Approvals) -> Reduction:
    built = _Construction(approvals)
    return Reduction(built.document(), built.decode, NASH, built.notes(), built.witness)
