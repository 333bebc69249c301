"""Forbids the deviations of each concept, or counts the agents who have one."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from itertools import permutations

from hdgmodel.model import concepts
from hdgmodel.model.moves import Moves
from hdgmodel.solvers.job import Job

from ..builder import FALSE, TRUE, Literal
from ..lookup import entries_for
from .utilities import Utilities


class Stability:
    """Writes the conditions of stability into a model.

    Attributes:
        may_deviate: For each agent, the literal that must hold if it has a deviation.
    """

    def __init__(self, utilities: Utilities, job: Job) -> None:
        self.utilities = utilities
        self.partition = utilities.partition
        self.builder = utilities.builder
        self.question = job.question
        self.moves = job.question.moves
        self.limits = job.game.limits

        self.may_deviate: list[Literal] = []
        for agent in self.partition.agents:
            if agent in job.excused:
                literal = TRUE
            elif job.question.counts_deviators:
                literal = self.builder.boolean(("deviates", agent))
            else:
                literal = FALSE
            self.may_deviate.append(literal)

    def require(self, blockers: Iterable[Sequence[int]]) -> None:
        """Adds all concepts of the question. Of the coalitions that could block, only those given are ruled out."""
        for encode in entries_for(self.question, ENCODERS):
            encode(self)
        for coalition in blockers:
            self._forbid_block(coalition)

    def _forbid_gain(self, agent: int, host: int, replaces: bool, conditions: list[Literal]) -> None:
        """Forbids that the agent gains by joining or replacing the host, wherever all the conditions hold."""
        conditions = [-self.may_deviate[agent], *conditions]
        if FALSE in conditions:
            return
        for _, bounds, terms, to_gain in self.utilities.prospects(agent, host, replaces):
            self.builder.require_at_most(terms, to_gain - 1, [bounds, *conditions])

    def _nobody_minds(self, mover: int, host: int) -> Literal:
        """Returns whether the host's coalition lets the mover in, or lets it go if the mover is the host."""
        with_host = self.partition.together[host]
        consents = []
        for other in self.partition.agents:
            if other != mover:
                minds = self.utilities.minds(other, mover, is_joining=host != mover)
                vetoes = self.builder.all_of((with_host[other], minds))
                consents.append(-vetoes)
        return self.builder.all_of(consents)

    def _may_leave(self, agent: int) -> Literal:
        """Returns whether the bounds let the agent go. Only a feasible move must leave `min_size` agents behind."""
        if self.moves is not Moves.FEASIBLE or self.limits.min_size == 1:
            return TRUE
        return self.partition.has_at_least(agent, self.limits.min_size + 1)

    def _may_be_alone(self) -> Literal:
        """Returns whether the bounds let an agent start a coalition of its own."""
        if self.moves is not Moves.ANY and self.limits.min_size > 1:
            return FALSE
        if self.moves is Moves.FEASIBLE:
            return -self.partition.coalitions_reach(self.limits.max_coalitions)
        return TRUE

    def _may_join(self, agent: int, host: int) -> list[Literal]:
        """Returns the conditions under which the bounds let the agent join the host."""
        if self.moves is Moves.ANY:
            return []
        has_room = -self.partition.has_at_least(host, self.limits.max_size)
        if self.moves is Moves.PERMISSIBLE or self.limits.min_size > 1:
            return [has_room]

        # Joining a lone host adds a nontrivial coalition, unless the agent leaves a pair.
        host_is_alone = -self.partition.has_at_least(host, 2)
        leaves_a_pair = self.partition.has_size(agent, 2)
        is_one_too_many = self.builder.all_of((host_is_alone, -leaves_a_pair, self._has_no_spare_nontrivial))
        return [has_room, -is_one_too_many]

    @cached_property
    def _has_no_spare_nontrivial(self) -> Literal:
        return self.partition.nontrivial_reach(self.limits.max_nontrivial)

    def forbid_moves(self, asks_joined: bool, asks_left: bool) -> None:
        """Forbids each move by which its agent gains, if the bounds and those who are asked allow it."""
        agents = self.partition.agents
        may_be_alone = self._may_be_alone()
        for agent in agents:
            may_leave = self._may_leave(agent)
            is_let_go = self._nobody_minds(agent, agent) if asks_left else TRUE

            # Leaving to be alone.
            value_alone = self.utilities.value_of(agent, [agent])
            stays = self.utilities.has(agent, value_alone)
            self.builder.clause(self.may_deviate[agent], stays, -may_be_alone, -may_leave, -is_let_go)

            # Joining the coalition of a host.
            for host in agents:
                if host == agent:
                    continue
                conditions = [may_leave, is_let_go, *self._may_join(agent, host)]
                if asks_joined:
                    conditions.append(self._nobody_minds(agent, host))
                # Joining one's own coalition changes no sum, so only a mean needs the host to sit elsewhere.
                if self.utilities.rows[agent].is_fractional:
                    conditions.append(-self.partition.together[agent][host])
                self._forbid_gain(agent, host, replaces=False, conditions=conditions)

    def _agrees(self, agent: int, host: int, must_gain: bool) -> Literal:
        """Returns whether the agent gains in the host's place, or only does not lose there."""
        cases = []
        for applies, _, terms, to_gain in self.utilities.prospects(agent, host, replaces=True):
            gets_enough = self.builder.reaches(terms, to_gain if must_gain else 0)
            cases.append(self.builder.all_of((applies, gets_enough)))
        return self.builder.any_of(cases)

    def forbid_trades(self, concept: concepts.Concept) -> None:
        """Forbids that an agent gains in the place of a host. A swap needs the host's consent, and envy does not."""
        for agent, host in permutations(self.partition.agents, 2):
            if concept is concepts.ENVY_FREE:
                agrees = TRUE
            else:
                agrees = self._agrees(host, agent, must_gain=concept is concepts.SWAP)
            sit_apart = -self.partition.together[agent][host]
            self._forbid_gain(agent, host, replaces=True, conditions=[sit_apart, agrees])

    def _forbid_block(self, coalition: Sequence[int]) -> None:
        """Makes a deviator of each member who gains, unless another member refuses. This holds in every outcome."""
        has = self.utilities.has
        is_strict = concepts.STRICT_CORE in self.question.concepts
        offers = {member: self.utilities.value_of(member, coalition) for member in coalition}

        # In the core, a member refuses if it has as much already. In the strict core, it must have more.
        refusals = [has(member, offer, strictly=is_strict) for member, offer in offers.items()]

        # If nobody refuses, each member must be a deviator or be indifferent. The set drops equal clauses.
        escapes = set()
        for member, offer in offers.items():
            does_not_gain = has(member, offer) if is_strict else FALSE
            escapes.add((self.may_deviate[member], does_not_gain))
        for escape in escapes:
            self.builder.clause(*escape, *refusals)


ENCODERS: dict[concepts.Concept, Callable[[Stability], None]] = {
    concepts.NASH: partial(Stability.forbid_moves, asks_joined=False, asks_left=False),
    concepts.INDIVIDUAL: partial(Stability.forbid_moves, asks_joined=True, asks_left=False),
    concepts.CONTRACTUAL_NASH: partial(Stability.forbid_moves, asks_joined=False, asks_left=True),
    concepts.CONTRACTUAL_INDIVIDUAL: partial(Stability.forbid_moves, asks_joined=True, asks_left=True),
    # Both cores get their blocking coalitions from `Blockers`. A welcome move forms one that need not be learned.
    concepts.CORE: lambda stability: None,
    concepts.STRICT_CORE: partial(Stability.forbid_moves, asks_joined=True, asks_left=False),
    concepts.SWAP: partial(Stability.forbid_trades, concept=concepts.SWAP),
    concepts.STRICT_SWAP: partial(Stability.forbid_trades, concept=concepts.STRICT_SWAP),
    concepts.ENVY_FREE: partial(Stability.forbid_trades, concept=concepts.ENVY_FREE),
    concepts.NONE: lambda stability: None,
}
