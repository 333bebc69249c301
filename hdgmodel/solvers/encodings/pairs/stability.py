"""(P4) to (P6) of docs/methods/formulations.md: forbids deviations, or counts the agents who have one."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import permutations
from typing import Any

from hdgmodel.model.concepts import INDIVIDUAL, Block, Envy, Family, Move, Swap
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.move_rules import MoveRules

from ..builder import FALSE, TRUE, Literal
from .blockers import strictest_block
from .utilities import Utilities


class Stability:
    """Writes the conditions of stability into a model.

    Attributes:
        may_deviate: For each agent, the literal that must hold if it has a deviation.
        blockers: Of the coalitions that could block, only these are ruled out.
    """

    def __init__(self, utilities: Utilities, job: Job, blockers: Sequence[Sequence[int]]) -> None:
        self.utilities = utilities
        self.partition = utilities.partition
        self.builder = utilities.builder
        self.question = job.question
        self.rules = MoveRules.of(job.question)
        self.blockers = blockers

        self.may_deviate: list[Literal] = []
        for agent in self.partition.agents:
            if agent in job.excused:
                literal = TRUE
            elif job.question.counts_deviators:
                literal = self.builder.boolean(("deviates", agent))
            else:
                literal = FALSE
            self.may_deviate.append(literal)

    def forbid_deviations(self) -> None:
        """Adds all concepts of the question."""
        for concept, forbid in self.question.by_family(ENCODERS):
            forbid(self, concept)

    def forbid_moves(self, concept: Move) -> None:
        """(P4) No agent gains by a move, if the bounds and those who are asked allow it."""
        agents = self.partition.agents
        may_be_alone = self._may_be_alone()
        for agent in agents:
            may_leave = self._may_leave(agent)
            is_let_go = self._nobody_minds(agent, agent) if concept.consent.left else TRUE

            # Leaving to be alone.
            value_alone = self.utilities.value_of(agent, [agent])
            stays = self.utilities.has(agent, value_alone)
            self.builder.implies([may_be_alone, may_leave, is_let_go], stays, self.may_deviate[agent])

            # Joining the coalition of a host.
            for host in agents:
                if host == agent:
                    continue
                conditions = [may_leave, is_let_go, *self._may_join(agent, host)]
                if concept.consent.joined:
                    conditions.append(self._nobody_minds(agent, host))
                # Joining one's own coalition changes no sum, so only a mean needs the host to sit elsewhere.
                if self.utilities.rows[agent].is_fractional:
                    conditions.append(-self.partition.together[agent][host])
                self._forbid_gain(agent, host, replaces=False, conditions=conditions)

    def forbid_trades(self, concept: Swap | Envy) -> None:
        """(P5) No agent gains in the place of a host. A swap needs the host's consent, and envy does not."""
        for agent, host in permutations(self.partition.agents, 2):
            agrees = self._agrees(host, agent, must_gain=concept.both_gain) if isinstance(concept, Swap) else TRUE
            sit_apart = -self.partition.together[agent][host]
            self._forbid_gain(agent, host, replaces=True, conditions=[sit_apart, agrees])

    def forbid_blocks(self, concept: Block) -> None:
        """(P6) None of the known coalitions blocks."""
        if concept is not strictest_block(self.question):
            return
        if not concept.all_gain:  # A welcome move forms a blocking coalition, which then need not be learned.
            self.forbid_moves(INDIVIDUAL)
        for coalition in self.blockers:
            self._forbid_block(coalition, is_strict=not concept.all_gain)

    def _forbid_block(self, coalition: Sequence[int], is_strict: bool) -> None:
        """Makes a deviator of each member who gains, unless another member refuses. This holds in every outcome."""
        has = self.utilities.has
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

    def _forbid_gain(self, agent: int, host: int, replaces: bool, conditions: list[Literal]) -> None:
        """Forbids that the agent gains by joining or replacing the host, wherever all the conditions hold."""
        conditions = [-self.may_deviate[agent], *conditions]
        if FALSE in conditions:
            return
        for _, bounds, change, to_gain in self.utilities.prospects(agent, host, replaces):
            self.builder.require_weighted(change < to_gain, only_if=[bounds, *conditions])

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
        if self.rules.least_left == 1:
            return TRUE
        return self.partition.has_at_least(agent, self.rules.least_left + 1)

    def _may_be_alone(self) -> Literal:
        """Returns whether the bounds let an agent start a coalition of its own."""
        if not self.rules.may_form(1):
            return FALSE
        if self.rules.minds_coalitions:
            return -self.builder.holds(self.partition.coalitions() >= self.rules.most_coalitions)
        return TRUE

    def _may_join(self, agent: int, host: int) -> list[Literal]:
        """Returns the conditions under which the bounds let the agent join the host."""
        fits_all = self.rules.may_form(self.rules.agents)
        has_room = TRUE if fits_all else -self.partition.has_at_least(host, self.rules.most_size)
        if not self.rules.minds_nontrivial:
            return [has_room]

        # Joining a lone host adds a nontrivial coalition, unless the agent leaves a pair.
        host_is_alone = -self.partition.has_at_least(host, 2)
        leaves_a_pair = self.partition.has_size(agent, 2)
        is_one_too_many = self.builder.all_of((host_is_alone, -leaves_a_pair, self._has_no_spare_nontrivial))
        return [has_room, -is_one_too_many]

    @cached_property
    def _has_no_spare_nontrivial(self) -> Literal:
        return self.builder.holds(self.partition.nontrivial() >= self.rules.most_nontrivial)

    def _agrees(self, agent: int, host: int, must_gain: bool) -> Literal:
        """Returns whether the agent gains in the host's place, or only does not lose there."""
        cases = []
        for applies, _, change, to_gain in self.utilities.prospects(agent, host, replaces=True):
            gets_enough = self.builder.holds(change >= (to_gain if must_gain else 0))
            cases.append(self.builder.all_of((applies, gets_enough)))
        return self.builder.any_of(cases)


ENCODERS: dict[Family, Callable[[Stability, Any], None]] = {
    Move: Stability.forbid_moves,
    Swap: Stability.forbid_trades,
    Envy: Stability.forbid_trades,
    Block: Stability.forbid_blocks,
}
