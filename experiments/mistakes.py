"""Does the default `crosscheck` find the mistakes that a researcher's own model may have?

    python experiments/mistakes.py [SEED ...]

For each mistake, this prints in how many games of the default run from each seed the faulty model gives a wrong answer.
It fails if one shows in none. The file is also a plug-in, with the right model `mine` and one solver for each mistake:

    hdgmodel crosscheck --plugin experiments/mistakes.py --solver mine-two-copies,search
"""

import sys
from collections import Counter
from functools import cache, partial
from itertools import product

import hdgmodel
from hdgmodel.harness.crosscheck import mix

BOTH = ("nash", "individual")
INDIVIDUAL = ("individual",)
MISTAKES = {
    # These lose outcomes, and so give a false "none".
    "two-copies": BOTH,  # a shape is used at most twice
    "three-copies": BOTH,
    "small-coalitions": BOTH,  # no coalition has more than six agents
    "one-alone": BOTH,  # at most one agent of a color is alone
    "lowest-terms": BOTH,  # a shape is taken for its palette
    "class-in-one-shape": BOTH,
    "never-full": BOTH,  # < for <= at max_size
    "lone-is-nontrivial": BOTH,
    "own-is-target": BOTH,
    "ties-move": BOTH,
    "no-veto": INDIVIDUAL,
    "veto-needs-all": INDIVIDUAL,
    "copies-are-alike": BOTH,  # all copies of a shape have the same members
    "one-color-is-alone": BOTH,  # no coalition of one color has two agents
    "own-color-never-vetoes": INDIVIDUAL,
    # These overlook a flaw, and so give a false "stable".
    "copy-is-no-target": BOTH,
    "full-is-no-target": BOTH,
    "lone-is-no-target": BOTH,
    "never-leaves-alone": BOTH,
    "only-joins-own-color": BOTH,
    "lone-is-not-counted": BOTH,  # for max_coalitions
    "shapes-are-counted": BOTH,  # for max_nontrivial, in the place of coalitions
    "alone-ignores-min-size": BOTH,
    "ties-veto": INDIVIDUAL,
    "absent-class-vetoes": INDIVIDUAL,
    "veto-in-any-copy": INDIVIDUAL,
    "home-vetoes": INDIVIDUAL,
}


class Model:
    """Builds partitions coalition by coalition. A coalition is its number of agents of each entry."""

    def __init__(self, game, stability, mistake):
        self.game = game
        self.entries = game.entries
        self.needs_consent = stability == "individual"
        self.mistake = mistake
        self.shape = cache(self.shape)
        self.rank = cache(self.rank)

    def shape(self, coalition):
        heads = Counter()
        for entry, agents in zip(self.entries, coalition):
            heads[entry.color] += agents
        return +heads

    def rank(self, judge, coalition, newcomer=None):
        entry = self.entries[judge]
        added = Counter([] if newcomer is None else [self.entries[newcomer].color])
        return entry.preference.rank(dict(self.shape(coalition) + added), entry.color)

    def is_allowed(self, coalition, others):
        bounds = self.game.bounds
        size = sum(coalition)
        shape = self.shape(coalition)
        copies = 1 + sum(self.shape(other) == shape for other in others)
        nontrivial = sum(sum(other) > 1 for other in (coalition, *others))
        coalitions = len(others) + 1
        match self.mistake:
            case "two-copies" if size > 1 and copies > 2:
                return False
            case "three-copies" if size > 1 and copies > 3:
                return False
            case "small-coalitions" if size > 6:
                return False
            case "one-alone" if size == 1 and copies > 1:
                return False
            case "lowest-terms" if len(shape) > 1 and any(all(n % d == 0 for n in shape.values()) for d in (2, 3, 5)):
                return False
            case "class-in-one-shape" if any(
                self.shape(other) != shape and any(map(min, other, coalition)) for other in others
            ):
                return False
            case "never-full" if size == bounds.max_size:
                return False
            case "copies-are-alike" if any(self.shape(other) == shape and other != coalition for other in others):
                return False
            case "one-color-is-alone" if size > 1 and len(shape) == 1:
                return False
            case "shapes-are-counted":
                nontrivial = len({frozenset(self.shape(one).items()) for one in (coalition, *others) if sum(one) > 1})
            case "alone-ignores-min-size" if size == 1:
                size = bounds.min_size or 1
            case "lone-is-nontrivial":
                nontrivial = coalitions
            case "lone-is-not-counted":
                coalitions = nontrivial
        return (
            (bounds.min_size or 1) <= size <= (bounds.max_size or size)
            and (bounds.max_coalitions is None or coalitions <= bounds.max_coalitions)
            and (bounds.max_nontrivial is None or nontrivial <= bounds.max_nontrivial)
        )

    def is_target(self, mover, home, target):
        match self.mistake:
            case "copy-is-no-target":
                return self.shape(home) != self.shape(target)
            case "full-is-no-target":
                return sum(target) != self.game.bounds.max_size
            case "lone-is-no-target":
                return sum(target) != 1
            case "never-leaves-alone":
                return any(target)
            case "only-joins-own-color":
                return not any(target) or self.entries[mover].color in self.shape(target)
        return True

    def is_refused(self, mover, home, target, outcome):
        hosts = members(target)
        if self.mistake == "absent-class-vetoes":
            hosts = [index for index, entry in enumerate(self.entries) if entry.color in self.shape(target)]
        if self.mistake == "veto-in-any-copy":
            hosts = [host for other in outcome if self.shape(other) == self.shape(target) for host in members(other)]
        if self.mistake == "own-color-never-vetoes":
            hosts = [host for host in hosts if self.entries[host].color != self.entries[mover].color]
        ranks = [(self.rank(host, target, mover), self.rank(host, target)) for host in hosts]
        match self.mistake:
            case "no-veto":
                return False
            case "veto-needs-all":
                return bool(ranks) and all(new > old for new, old in ranks)
            case "ties-veto":
                return any(new >= old for new, old in ranks)
            case "home-vetoes":
                rest = tuple(agents - (index == mover) for index, agents in enumerate(home))
                ranks += [(self.rank(stayer, rest), self.rank(stayer, home)) for stayer in members(rest)]
        return any(new > old for new, old in ranks)

    def deviates(self, home, target, outcome):
        for mover in members(home):
            new = self.rank(mover, target, mover)
            old = self.rank(mover, home)
            is_tempted = new < old or (self.mistake == "ties-move" and new == old and len(self.shape(home)) > 1)
            if not (is_tempted and self.is_target(mover, home, target)):
                continue
            if not (self.needs_consent and self.is_refused(mover, home, target, outcome)):
                return True
        return False

    def is_stable(self, outcome):
        nobody = (0,) * len(self.entries)
        for position, home in enumerate(outcome):
            others = outcome if self.mistake == "own-is-target" else outcome[:position] + outcome[position + 1 :]
            if any(self.deviates(home, target, outcome) for target in (nobody, *others)):
                return False
        return True

    def partitions(self, begun, left):
        if not any(left):
            yield begun
            return
        first = members(left)[0]
        for coalition in product(*(range(index == first, agents + 1) for index, agents in enumerate(left))):
            if (not begun or coalition <= begun[-1]) and self.is_allowed(coalition, begun):
                rest = tuple(agents - taken for agents, taken in zip(left, coalition))
                yield from self.partitions((*begun, coalition), rest)


def members(coalition):
    return [index for index, agents in enumerate(coalition) if agents]


def solve(mistake, game, stability):
    """the first stable partition of a plain enumeration"""
    model = Model(game, stability, mistake)
    for outcome in model.partitions((), tuple(entry.agents for entry in game.entries)):
        if model.is_stable(outcome):
            return [{"members": {game.entries[at].name: part[at] for at in members(part)}} for part in outcome]
    return hdgmodel.NO_OUTCOME


def wrong_answers(seeds, mistakes):
    """Counts the games in which the cross-check would see each mistake, for each stability."""
    wrong = Counter()
    for seed in seeds:
        game = mix.game_in_mix(seed, {})
        for stability in BOTH:
            right = solve(None, game, stability)
            for mistake in mistakes:
                if stability not in MISTAKES[mistake] or (answer := solve(mistake, game, stability)) == right:
                    continue
                if answer is hdgmodel.NO_OUTCOME or hdgmodel.check(game, answer, stability).status != "stable":
                    wrong[mistake, stability] += 1
    return wrong


def main(first_seeds):
    runs = [wrong_answers(range(seed, seed + mix.GAMES), MISTAKES) for seed in first_seeds]
    rows = [(mistake, stability) for mistake, stabilities in MISTAKES.items() for stability in stabilities]
    for row in rows:
        print(f"{row[0]:24}{row[1]:12}", *(f"{run[row]:4}" for run in runs))
    return int(not all(run[row] for run in runs for row in rows))


if __name__ == "__main__":
    sys.exit(main([int(seed) for seed in sys.argv[1:]] or [1]))
else:
    hdgmodel.register_solver("mine", partial(solve, None))
    for name, stabilities in MISTAKES.items():
        hdgmodel.register_solver(f"mine-{name}", partial(solve, name), stabilities=stabilities)
