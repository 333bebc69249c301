"""(A5) Forbid deviations, for the concepts in which one agent joins another coalition, or leaves to be alone."""

from collections.abc import Sequence

from hdgmodel.model.concepts import Consent, Move
from hdgmodel.model.question import Question
from hdgmodel.solvers.shared.move_rules import MoveRules

from ..builder import FALSE, TRUE, Literal
from ..criteria import Criteria
from .slots import Slots
from .views import Views


class _AllowedMoves:
    """Says which moves the bounds allow, under the question's kind of moves.

    Attributes:
        to_be_alone: A literal that says that an agent may leave to be alone.
        for_another_pair: A literal that says that one more coalition of two may form.
        counts_pairs: Whether that depends on how many slots are in use.
    """

    def __init__(self, slots: Slots, question: Question) -> None:
        self.slots = slots
        self.builder = slots.builder
        self.rules = rules = MoveRules.of(question)
        self.to_be_alone = TRUE if rules.may_form(1) else FALSE
        if rules.minds_coalitions:
            self.to_be_alone = -self.builder.holds(slots.coalitions() >= rules.most_coalitions)
        self.for_another_pair = TRUE if rules.may_form(2) else FALSE
        self.counts_pairs = rules.minds_nontrivial and rules.may_form(2)
        if self.counts_pairs:
            self.for_another_pair = -self.builder.all_of(slots.used)

    def to_enter(self, slot: int) -> Literal:
        """Returns a literal that says that the bounds let an agent join the slot."""
        if self.rules.may_always_be_alone and self.rules.may_form(self.slots.game.size):
            return TRUE  # An empty slot stands for being alone, which is allowed too.
        is_full = self.builder.at_least(self.slots.size[slot], self.rules.most_size)
        return self.builder.all_of((self.slots.used[slot], -is_full))

    def to_leave(self, slot: int) -> Literal:
        """Returns a literal that says that the bounds let an agent leave the slot."""
        if self.rules.least_left == 1:
            return TRUE
        return self.builder.at_least(self.slots.size[slot], self.rules.least_left + 1)

    def to_pair_up(self, agent: int) -> Literal:
        """Returns a literal that says that the bounds let the agent join a lone agent.

        That makes one more coalition of two or more, unless it breaks up a pair.
        """
        if not self.counts_pairs:
            return self.for_another_pair
        builder = self.builder
        seats = zip(self.slots.sits[agent], self.slots.size)
        in_pair = [builder.all_of((sits, -builder.at_least(size, 3))) for sits, size in seats]
        return builder.any_of([self.for_another_pair, *in_pair])


class _Moves:
    """Works out the moves of single agents, with the consent and the bounds that they need.

    Attributes:
        tiers: `tiers[index]` is the order of a class.
        accepts: `accepts[slot][color]` holds if neither a bound nor a veto keeps the color out of the slot.
        lets_go: `lets_go[slot][index]` holds if neither a bound nor a veto keeps an agent of the class in the slot.
    """

    def __init__(self, views: Views, question: Question, consent: Consent) -> None:
        slots = views.slots
        self.views = views
        self.slots = slots
        self.builder = views.builder
        self.tiers = views.criteria.tiers
        self.consent = consent
        self.allowed = _AllowedMoves(slots, question)
        self.accepts = [[self._accepts(slot, color) for color in slots.colors] for slot in slots.slots]
        self.lets_go = [self._lets_go(slot) for slot in slots.slots]
        self._lone_hosts: dict[tuple[int, int], Literal] = {}

    def _accepts(self, slot: int, color: int) -> Literal:
        builder = self.builder
        vetoes = []
        if self.consent.joined:
            for index in range(len(self.tiers)):
                present = self.slots.has_one(slot, index)
                if present != FALSE:
                    vetoes.append(builder.all_of((present, self.views.loses(index, slot, joiner=color))))
        return builder.all_of((self.allowed.to_enter(slot), -builder.any_of(vetoes)))

    def _lets_go(self, slot: int) -> list[Literal]:
        """Returns a literal for each class that says that one of its agents may leave the slot."""
        builder = self.builder
        slots = self.slots
        allowed = [self.allowed.to_leave(slot)] * len(self.tiers)
        if not self.consent.left:
            return allowed
        present = {index: slots.has_one(slot, index) for index in range(len(self.tiers))}
        members = [index for index in present if present[index] != FALSE]
        for color, leavers in enumerate(slots.classes_of):
            loses = {index: self.views.loses(index, slot, leaver=color) for index in members}
            vetoes = {index: builder.all_of((present[index], loses[index])) for index in members}
            for leaver in leavers:
                if leaver in vetoes:
                    # The leaver is not left behind, so its class has a veto only through a second agent.
                    own = builder.all_of((slots.has_two(slot, leaver), loses[leaver]))
                    vetoed = builder.any_of((vetoes | {leaver: own}).values())
                    allowed[leaver] = builder.all_of((allowed[leaver], -vetoed))
        return allowed

    def _welcomes(self, host: int, guest_color: int) -> bool:
        """Tells whether a lone agent of the class `host` would let an agent of the guest's color join it."""
        tiers = self.tiers[host]
        return not self.consent.joined or tiers.pairs.get(guest_color, tiers.alone) <= tiers.alone

    def _lone_host(self, host_color: int, guest_color: int) -> Literal:
        """Returns a literal that says that some lone agent of the host's color would let in the guest's color."""
        if (host_color, guest_color) not in self._lone_hosts:
            hosts = [index for index in self.slots.classes_of[host_color] if self._welcomes(index, guest_color)]
            alone = [self.slots.alone[agent] for index in hosts for agent in self.slots.agents_of[index]]
            self._lone_hosts[host_color, guest_color] = self.builder.any_of(alone)
        return self._lone_hosts[host_color, guest_color]

    def _offers_outside_slots(self, agent: int) -> dict[int, list[Sequence[Literal]]]:
        """Returns, by rank, the cases in which the agent gets that rank by being alone or joining someone who is."""
        tiers = self.tiers[self.slots.class_of[agent]]
        color = self.slots.color_of[agent]
        offers: dict[int, list[Sequence[Literal]]] = {tiers.alone: [(self.allowed.to_be_alone,)]}
        may_pair_up = self.allowed.to_pair_up(agent)
        # Company of one's own color is as good as being alone, and may be allowed where that is not.
        for other, rank in (tiers.pairs | {color: tiers.alone}).items():
            if rank < tiers.alone or self.allowed.to_be_alone != TRUE:
                offers.setdefault(rank, []).append((self._lone_host(other, color), may_pair_up))
        return offers

    def forbid(self, agent: int, excuse: Literal) -> None:
        """Requires `excuse` to hold if the agent can get a better rank elsewhere and may leave."""
        builder = self.builder
        slots = self.slots
        views = self.views
        index = slots.class_of[agent]
        color = slots.color_of[agent]
        sits = slots.sits[agent]
        tiers = self.tiers[index]
        outside = self._offers_outside_slots(agent)
        for rank in range(len(tiers.tests)):
            # `offered` holds if the agent can get this rank or a better one somewhere else.
            if rank == tiers.alone and self.allowed.to_be_alone == TRUE:
                offered = TRUE
            else:
                offers = [
                    (views.ladder(index, slot, joiner=color)[rank], -sits[slot], self.accepts[slot][color])
                    for slot in slots.slots
                ]
                offered = builder.whenever([*offers, *outside.get(rank, ())])

            # Then it must have such a rank where it is, or be kept from leaving, or be excused.
            if rank < tiers.alone:
                builder.implies([offered, slots.alone[agent]], excuse)
            for slot in slots.slots:
                is_as_good = views.ladder(index, slot)[rank]
                builder.implies([offered, sits[slot], self.lets_go[slot][index]], is_as_good, excuse)
            if offered == TRUE:
                return  # No worse offer matters.


def encode_moves(views: Views, question: Question, excuses: dict[int, Literal], concept: Move) -> None:
    """Forbids the moves of single agents that have the concept's consent, unless their excuses hold."""
    moves = _Moves(views, question, concept.consent)
    for agent, excuse in excuses.items():
        moves.forbid(agent, excuse)


def size_of_moves(criteria: Criteria, concept: Move) -> int:
    """Estimates how many constraints it adds to ask those who are left behind, if the concept does."""
    if not concept.consent.left:
        return 0
    game = criteria.game
    comparisons = 3 * criteria.ranks() * len(game.heads) + len(game.classes) ** 2
    return criteria.size_of_views(len(game.heads)) + game.limits.max_nontrivial * comparisons
