"""Keeps the coalitions that a model has to stop from blocking. The small ones are listed, and the others learned."""

from dataclasses import replace
from itertools import combinations
from math import comb
from typing import Annotated

from hdgmodel.errors import NotApplicable, WrongAnswer
from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import Block
from hdgmodel.model.outcome import Seating
from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.blocking import blocking_coalitions
from hdgmodel.solvers.shared.move_rules import MoveRules

Coalition = tuple[int, ...]
LISTED_AT_ONCE: Annotated[int, Lowered(0)] = 1500  # The most coalitions in the first model.
LISTED_TO_EXPORT = 100_000  # The most in a model that must have them all.


def strictest_block(question: Question) -> Block:
    """Returns the question's concept of blocking that implies its others, as the strict core does the core."""
    blocks = [concept for concept in question.concepts if isinstance(concept, Block)]
    return min(blocks, key=lambda block: block.all_gain)


class Blockers:
    """Holds the coalitions that the model rules out as blocks, and learns more from the checker.

    A model that knows only some of them admits every stable outcome, so its "none" and its lower bounds hold.

    Attributes:
        known: The coalitions, as an ordered set.
        is_complete: Whether all that may form are known.
    """

    def __init__(self, job: Job, complete: bool = False) -> None:
        """Lists the coalitions of the smallest sizes, or all of them if the model must be `complete`."""
        game = job.game
        question = job.question
        self.job = job
        self.is_complete = True
        self.known: dict[Coalition, None] = {}
        if not question.asks_for(Block):
            return
        self.question = replace(question, concepts=(strictest_block(question),))

        # List whole sizes, from the smallest up, while they fit.
        rules = MoveRules.of(question)
        most_listed = LISTED_TO_EXPORT if complete else LISTED_AT_ONCE
        for size in range(rules.least_size, rules.most_size + 1):
            if len(self.known) + comb(game.size, size) > most_listed:
                self.is_complete = False
                break
            self.known |= dict.fromkeys(combinations(range(game.size), size))
        if complete and not self.is_complete:
            raise NotApplicable(
                "too many coalitions could block to list them beforehand. They are learned while solving, so there is "
                "no single model to hand out; a small max_size with permissible moves leaves fewer"
            )

    def criteria(self) -> list[Coalition]:
        """Returns the coalitions that are known now."""
        return list(self.known)

    def _blocking(self, seating: Seating) -> list[Coalition]:
        """Returns a blocking coalition for each deviator that the checker finds, unless that one is excused."""
        coalitions = blocking_coalitions(self.question, self.job.excused, seating)
        return [tuple(sorted(members)) for members in coalitions]

    def refutes(self, seating: Seating) -> bool:
        """Tells whether a coalition blocks a solution of the model."""
        return not self.is_complete and bool(self._blocking(seating))

    def refine(self, seating: Seating) -> None:
        """Learns coalitions that block the seating."""
        before = len(self.known)
        self.known |= dict.fromkeys(self._blocking(seating))
        if len(self.known) == before:
            raise WrongAnswer("the model lets a coalition block that it was told of")
        self.job.progress(f"refining: {len(self.known):,} coalitions may not block")
