"""Writes the facts for the programs in encodings/assign, and reads their answers."""

from collections.abc import Iterator

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.job import Job

from ..assign.formulation import assignment_legend, assignment_places, assignment_size
from ..assign.slots import seating_from_places
from ..builder import Charge, Purpose
from ..criteria import REMEDY, AllHold, Criteria, Fails, PaletteIs, ShareIs, SumReaches
from ..expressions import Charges, Place
from .circuit import AspCircuit, Units, require_32_bits
from .families import programs_of_moves
from .model import BYTES_PER_RULE, AspModel, Atoms, common_facts


def _test_facts(criteria: Criteria) -> Iterator[str]:
    """Yields the facts that define each test on head counts. A test is named by its position in `criteria.tests`."""
    for number, test in enumerate(criteria.tests):
        if isinstance(test, ShareIs):
            yield f"ratio({number},{test.denominator}). part({number},{test.color},{test.numerator})."
        elif isinstance(test, PaletteIs):
            yield f"ratio({number},{sum(count for _, count in test.parts)})."
            yield from (f"part({number},{color},{count})." for color, count in test.parts)
        elif isinstance(test, AllHold):
            yield f"all({number})."
            yield from (f"conjunct({number},{part})." for part in test.tests)
        elif isinstance(test, Fails):
            yield f"negation({number},{test.test})."
        else:
            weights = abs(test.size_weight) + sum(abs(weight) for _, weight in test.weights)
            require_32_bits(abs(test.least) + weights * (1 if test.of_presences else criteria.game.size + 1))
            if test.of_presences:
                yield f"presence_sum({number},{test.least})."
            else:
                yield f"head_sum({number},{test.size_weight},{test.least})."
            yield from (f"weight({number},{color},{weight})." for color, weight in test.weights)


def _tier_facts(criteria: Criteria) -> Iterator[str]:
    """Yields the facts that give each class's ranks: of the tests, of being alone, of pairs, and of all the rest."""
    for index, tiers in enumerate(criteria.tiers):
        yield f"ranks({index},{len(tiers.tests)}). alone({index},{tiers.alone})."
        yield f"rest({index},{tiers.rest_staying},{tiers.rest_joining})."
        yield from (f"pair({index},{color},{rank})." for color, rank in tiers.pairs.items())
        yield from (f"tier({index},{test},{rank})." for rank, tests in enumerate(tiers.tests) for test in tests)


def assignment_model(job: Job, criteria: Criteria, purpose: Purpose) -> AspModel:
    """Builds the logic program that assigns agents to slots, or refuses one that would not fit once grounded.

    Args:
        job: The question, with the settings of the run.
        criteria: The preferences, as far as they are known, as tests on the head counts of a slot.
        purpose: What the model is for.
    """
    game = job.game
    names = programs_of_moves(job.question, ("moves.lp",))
    files = [f"assign/{name}" for name in ("base.lp", *names)]
    views = 2 * len(game.heads) + 1 if "left.lp" in names else len(game.heads) + 1
    sums = criteria.largest + sum(isinstance(test, SumReaches) and not test.of_presences for test in criteria.tests)
    rules = assignment_size(job.question, criteria) + sums * game.size * game.limits.max_nontrivial * views // 10
    require_memory(BYTES_PER_RULE * rules, "the ground program", REMEDY)
    class_of = game.agent_classes()
    facts = common_facts(job, purpose) + [f"agent({agent},{index})." for agent, index in enumerate(class_of)]
    facts += [f"moves({job.question.moves.value}).", *_test_facts(criteria), *_tier_facts(criteria)]

    def decode(atoms: Atoms) -> Iterator[Seating]:
        slot_of = {terms[0]: terms[1] for name, terms in atoms if name == "sits"}
        yield seating_from_places(class_of, [slot_of.get(agent) for agent in range(game.size)])

    def places(circuit: AspCircuit) -> list[Place]:
        def at(agent: int, slot: int | None) -> Units:
            return Units(f"lone({agent})" if slot is None else f"sits({agent},{slot})", 1)

        def described(slot: int) -> tuple[Units, list[Units], Units]:
            heads = [Units(f"heads({slot},{color})", total) for color, total in enumerate(game.heads.values())]
            size = Units(f"size({slot})", game.size)
            return circuit.as_number(circuit.at_least(size, 1)), heads, size

        return assignment_places(game, at, map(described, range(game.limits.max_nontrivial)))

    def charges() -> Charges:
        return [
            (Charge(index, cost, group.agents), Units(f"pays({index},{rank})", group.agents))
            for index, group in enumerate(game.classes)
            for rank, cost in enumerate(criteria.costs(index))
        ]

    return AspModel(job, purpose, files, facts, decode, lambda: assignment_legend(job), places, charges)
