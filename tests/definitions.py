"""The concepts written out agent by agent, with nothing clever, for the checker to be held against."""

from itertools import combinations

CONDITIONS = {
    "nash": "True",
    "individual": "joined_lose == 0",
    "contractual-nash": "left_lose == 0",
    "contractual-individual": "joined_lose == 0 and left_lose == 0",
    "majority-in": "joined_gain >= joined_lose",
    "majority-out": "left_gain >= left_lose",
    "separate-majorities": "joined_gain >= joined_lose and left_gain >= left_lose",
    "joint-majority": "joined_gain + left_gain >= joined_lose + left_lose",
}


def agents_of(game):
    return [entry for entry in game.entries for _ in range(entry.agents)]


def keeps_bounds(game, partition):
    bounds, sizes = game.bounds.to_dict(), [len(coalition) for coalition in partition if coalition]
    return (
        bounds.get("min_size", 1) <= min(sizes) <= max(sizes) <= bounds.get("max_size", game.size)
        and len(sizes) <= bounds.get("max_coalitions", game.size)
        and sum(size > 1 for size in sizes) <= bounds.get("max_nontrivial", game.size)
    )


class _Partition:
    """Agents are numbers here, so that two of one entry are told apart."""

    def __init__(self, game, partition, moves):
        self.game, self.moves = game, moves
        self.agents = [agent for coalition in partition for agent in coalition]
        numbers = iter(range(len(self.agents)))
        self.coalitions = [{next(numbers) for _ in coalition} for coalition in partition]
        self.home = {agent: coalition for coalition in self.coalitions for agent in coalition}

    def rank(self, agent, coalition):
        colors = [self.agents[member].color for member in coalition]
        return self.agents[agent].preference.rank({c: colors.count(c) for c in colors}, self.agents[agent].color)

    def gains(self, agent, coalition):
        return self.rank(agent, coalition) < self.rank(agent, self.home[agent])

    def loses(self, agent, coalition):
        return self.rank(agent, coalition) > self.rank(agent, self.home[agent])

    def may_form(self, coalition):
        bounds = self.game.bounds.to_dict()
        return self.moves == "any" or bounds.get("min_size", 1) <= len(coalition) <= bounds.get("max_size", 99)

    def tallies(self, side, others, after):
        gain, lose = (sum(test(other, after) for other in others) for test in (self.gains, self.loses))
        return {side: len(others), f"{side}_gain": gain, f"{side}_lose": lose}

    def targets(self, agent, condition):
        """Where the agent would move. The condition is Python, which evaluates it without any normal form."""
        targets = []
        left = self.home[agent] - {agent}
        for target in [set(), *(other for other in self.coalitions if agent not in other)]:
            joined = target | {agent}
            after = [left, joined, *(other for other in self.coalitions if agent not in other and other != target)]
            if (
                self.gains(agent, joined)
                and self.may_form(joined)
                and (self.moves != "feasible" or keeps_bounds(self.game, after))
                and eval(condition, self.tallies("joined", target, joined) | self.tallies("left", left, left))
            ):
                targets.append(target)
        return targets

    def would_block(self, agent, all_gain):
        others = [other for other in self.home if other != agent]
        groups = ({agent, *group} for size in range(len(self.home)) for group in combinations(others, size))
        return any(
            self.may_form(group)
            and self.gains(agent, group)
            and all(self.gains(member, group) if all_gain else not self.loses(member, group) for member in group)
            for group in groups
        )

    def in_place_of(self, agent, other):
        return self.home[other] - {other} | {agent}

    def envied(self, agent):
        strangers = (other for other in self.home if other not in self.home[agent])
        return [other for other in strangers if self.gains(agent, self.in_place_of(agent, other))]

    def deviates(self, agent, concept):
        match concept:
            case "core" | "strict-core":
                return self.would_block(agent, all_gain=concept == "core")
            case "swap":
                return any(self.gains(other, self.in_place_of(other, agent)) for other in self.envied(agent))
            case "strict-swap":
                return any(not self.loses(other, self.in_place_of(other, agent)) for other in self.envied(agent))
            case "envy-free":
                return bool(self.envied(agent))
        if concept in CONDITIONS or concept.startswith("move("):
            return bool(self.targets(agent, CONDITIONS.get(concept, concept[4:])))
        assert concept == "none"
        return False


def deviators(game, partition, stability):
    """The entries of all agents who would deviate, once for each agent. `stability` may end in "/MOVES"."""
    concepts, _, moves = stability.partition("/")
    numbered = _Partition(game, partition, moves or "any")
    return [
        entry
        for agent, entry in enumerate(numbered.agents)
        if any(numbered.deviates(agent, concept) for concept in concepts.split(","))
    ]
