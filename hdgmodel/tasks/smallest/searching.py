"""Size after size, until a split has a game. This runs in a child process, and reports as it goes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any, NamedTuple

from hdgmodel.errors import NotApplicable, WrongAnswer
from hdgmodel.finder.deviations import Partition
from hdgmodel.finder.documents import agent_name
from hdgmodel.finder.hunt import Hunt
from hdgmodel.finder.wanted import Wanted
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.formats.outputs import DRAT_PROOF, FORMULA, make_folder, write_text
from hdgmodel.model.question import Question
from hdgmodel.runtime.answers import Checked, Event
from hdgmodel.runtime.performing import perform
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

from ..proof import NO_CHECKER, refutes

FIRST_CONFLICTS = 2000
OUTCOMES_PER_ROUND = 40


class Settled(NamedTuple):
    """Every game of this size has a stable outcome, or no partition within the bounds."""

    agents: int


class Found(NamedTuple):
    document: dict[str, Any]


class Refuted(NamedTuple):
    """A refutation has passed its checker."""

    files: list[str]


class AllRefuted(NamedTuple):
    """No refutation is left to check."""


Message = Settled | Found | Refuted | AllRefuted | str
_Send = Callable[[Message], None]


class _Enough(Exception):
    """Ends an enumeration that has given enough outcomes for one round."""


def question_of(wanted: Wanted, document: dict[str, Any]) -> Question:
    return Question(read_game_quietly(document), wanted.concepts, wanted.moves)


@dataclass
class Search:
    wanted: Wanted
    up_to: int
    proof: FilePath | bool | None

    def some_stable_outcomes(self, document: dict[str, Any]) -> list[Partition]:
        number_of = {agent_name(agent): agent for agent in range(len(document["agents"]))}
        found: list[Partition] = []

        def keep(event: Event) -> None:
            if isinstance(event, Checked):
                found.append([[number_of[name] for name in coalition.members] for coalition in event.outcome])
            if len(found) == OUTCOMES_PER_ROUND:
                raise _Enough

        with suppress(_Enough):
            perform(SOLVERS["brute-force"], Task.ENUMERATE, Job(question_of(self.wanted, document)), keep)
        return found

    def _finds_a_game(self, agents: int, refuted: list[Hunt], send: _Send) -> bool:
        """The splits take turns, so that a hard one does not hide an easy game in another."""
        splits = self.wanted.splits(agents)
        conflicts = FIRST_CONFLICTS
        hunts: dict[tuple[int, ...], Hunt | None] = dict.fromkeys(splits)
        while hunts:
            for split in list(hunts):
                heads = " + ".join(map(str, split))
                send(f"{agents} agents: {len(splits) - len(hunts)} of {len(splits)} splits refuted, now {heads}")
                hunt = hunts[split] or Hunt(self.wanted, split, self.some_stable_outcomes)
                hunts[split] = hunt

                # True is a game, False is a refutation, and None leaves the split open for its next turn.
                answer = hunt.take_a_turn(conflicts)
                if answer:
                    send(Found(hunt.simplest_game()))
                    return True
                if answer is False:
                    del hunts[split]
                    hunt.solver.delete()
                    if self.proof:
                        refuted.append(hunt)
            conflicts = conflicts * 3 // 2
        return False

    def _prove(self, hunt: Hunt, send: _Send) -> None:
        name = "-".join(map(str, hunt.split))
        files = []
        send(f"checking the refutation of {name.replace('-', ' + ')} agents")
        formula, proof = hunt.refutation()
        if self.proof and self.proof is not True:
            for ending, text, kind in (("cnf", formula, FORMULA), ("drat", proof, DRAT_PROOF)):
                files.append(str(make_folder(self.proof) / f"{name}.{ending}"))
                write_text(files[-1], text, kind)
        if find_spec("dratify") is None:
            raise NotApplicable(NO_CHECKER)
        if not refutes(formula, proof):
            raise WrongAnswer(f"the checker rejects the refutation of {name} agents by color")
        send(Refuted(files))

    def __call__(self, send: _Send) -> None:
        refuted: list[Hunt] = []
        for agents in range(1, self.up_to + 1):
            if self.wanted.can_seat(agents) and self._finds_a_game(agents, refuted, send):
                refuted = [hunt for hunt in refuted if sum(hunt.split) < agents]
                break
            send(Settled(agents))
        for hunt in refuted:
            self._prove(hunt, send)
        send(AllRefuted())
