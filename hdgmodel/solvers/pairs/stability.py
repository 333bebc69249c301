"""Forbids the deviations of each concept, or counts the agents who have one."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from itertools import permutations

from hdgmodel.model import concepts
from hdgmodel.model.moves import Moves

from ..encoding.builder import FALSE, TRUE, Literal
from ..encoding.lookup import entries_for
from ..job import Job
from .utilities import Utilities


class Stability:
    """Writes the conditions of stability into a model.

    Attributes:
        may_deviate: For each agent, the literal that must hold if it has a deviation.
    """

    def __init__(self, utilities: Utilities, job: Job) -> None:
        self.utilities, self.partition, self.builder = utilities, utilities.partition, utilities.builder
        self.question, self.moves, self.limits = job.question, job.question.moves, job.game.limits
        counts = job.question.counts_deviators
        self.may_deviate = [
            TRUE if agent in job.excused else self.builder.boolean(("deviates", agent)) if counts else FALSE
            for agent in self.partition.agents
        ]

    def require(self, blockers: Iterable[Sequence[int]]) -> None:
        """Adds all concepts of the question. Of the coalitions that could block, only those given are ruled out."""
        for encode in entries_for(self.question, ENCODERS):
            encode(self)
        for coalition in blockers:
            self._forbid_block(coalition)

    def _forbid_gain(self, agent: int, host: int, replaces: bool, conditions: list[Literal]) -> None:
        conditions = [-self.may_deviate[agent], *conditions]
        if FALSE not in conditions:
            for applies, terms, to_gain in self.utilities.comparisons(agent, host, replaces):
                self.builder.require_at_most(terms, to_gain - 1, [applies, *conditions])

    def _nobody_minds(self, mover: int, host: int) -> Literal:
        """Returns whether the host's coalition lets the mover in, or lets it go if the mover is the host."""
        together, all_of = self.partition.together[host], self.builder.all_of
        others = (other for other in self.partition.agents if other != mover)
        return all_of([-all_of((together[k], self.utilities.minds(k, mover, host != mover))) for k in others])

    def _may_leave(self, agent: int) -> Literal:
        if self.moves is not Moves.FEASIBLE or self.limits.min_size == 1:
            return TRUE
        return self.partition.has_at_least(agent, self.limits.min_size + 1)

    def _may_be_alone(self) -> Literal:
        if self.moves is not Moves.ANY and self.limits.min_size > 1:
            return FALSE
        return -self.partition.coalitions_reach(self.limits.max_coalitions) if self.moves is Moves.FEASIBLE else TRUE

    def _may_join(self, agent: int, host: int) -> list[Literal]:
        partition, limits = self.partition, self.limits
        if self.moves is Moves.ANY:
            return []
        has_room = -partition.has_at_least(host, limits.max_size)
        if self.moves is Moves.PERMISSIBLE or limits.min_size > 1:
            return [has_room]
        adds_nontrivial = (-partition.has_at_least(host, 2), -partition.has_size(agent, 2))
        return [has_room, -self.builder.all_of((*adds_nontrivial, self._has_no_spare_nontrivial))]

    @cached_property
    def _has_no_spare_nontrivial(self) -> Literal:
        return self.partition.nontrivial_reach(self.limits.max_nontrivial)

    def forbid_moves(self, asks_joined: bool, asks_left: bool) -> None:
        agents, may_be_alone = self.partition.agents, self._may_be_alone()
        for agent in agents:
            is_free = [self._may_leave(agent), self._nobody_minds(agent, agent) if asks_left else TRUE]
            stays = self.utilities.has(agent, self.utilities.value_of(agent, [agent]))
            self.builder.clause(self.may_deviate[agent], stays, -may_be_alone, *(-literal for literal in is_free))
            for host in agents:
                if host != agent:
                    conditions = [*is_free, *self._may_join(agent, host)]
                    if asks_joined:
                        conditions.append(self._nobody_minds(agent, host))
                    # Joining one's own coalition changes no sum, so only a mean needs the host to sit elsewhere.
                    if self.utilities.rows[agent].is_fractional:
                        conditions.append(-self.partition.together[agent][host])
                    self._forbid_gain(agent, host, False, conditions)

    def _agrees(self, agent: int, host: int, must_gain: bool) -> Literal:
        """Returns whether the agent gains in the host's place, or only does not lose there."""
        builder = self.builder
        return builder.any_of(
            [
                builder.all_of((applies, builder.reaches(terms, to_gain if must_gain else 0)))
                for applies, terms, to_gain in self.utilities.comparisons(agent, host, True)
            ]
        )

    def forbid_trades(self, concept: concepts.Concept) -> None:
        for agent, host in permutations(self.partition.agents, 2):
            agrees = TRUE if concept is concepts.ENVY_FREE else self._agrees(host, agent, concept is concepts.SWAP)
            self._forbid_gain(agent, host, True, [-self.partition.together[agent][host], agrees])

    def _forbid_block(self, coalition: Sequence[int]) -> None:
        """Makes a deviator of each member who gains, unless another member refuses. This holds in every outcome."""
        has, is_strict = self.utilities.has, concepts.STRICT_CORE in self.question.concepts
        offers = {member: self.utilities.value_of(member, coalition) for member in coalition}
        refusals = [has(member, offer, strictly=is_strict) for member, offer in offers.items()]
        escapes = {
            (self.may_deviate[member], has(member, offer) if is_strict else FALSE) for member, offer in offers.items()
        }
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
