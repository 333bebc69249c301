"""Drives clingo to ground, solve, optimize or export a program of any formulation."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Annotated, Any

import clingo

from hdgmodel.errors import GaveUp, InputError, InternalError, quoted
from hdgmodel.lowering import Lowered
from hdgmodel.machine.allowance import is_in_caller, leave_caller
from hdgmodel.model.expression import Expression
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.job import Job

from ..builder import TRUE, Charge, Purpose
from ..expressions import Charges, Compiler, Place, add_expressions
from ..goals import Goal, Peak
from ..model import Model
from .circuit import LARGEST, AspCircuit
from .families import concept_facts

BYTES_PER_RULE = 600
GUIDED_THREADS = 4
"""These threads follow a program's #heuristic. Some of clingo's later ones learn no clauses, and cannot."""
FACTS_IN_CALLER = 3000
CONFLICTS_IN_CALLER: Annotated[int, Lowered(1)] = 3000
DECISIONS = (("copy", 3), ("seat", 4), ("sits", 2))
CONSTANT = re.compile(r"(?!not$)[a-z][A-Za-z0-9_]*")
Atoms = list[tuple[str, list[int]]]
"""The shown atoms of one answer set, each as its name and its arguments."""


def program_text(files: Sequence[str]) -> str:
    """Returns the text of these logic programs, joined. They are named as in "shape/base.lp".

    A wheel carries the programs in the package; a checkout has them in `encodings/` at its top.
    """
    folder = Path(__file__).with_name("programs")
    if not folder.exists():
        folder = Path(__file__).parents[4] / "encodings"
    return "\n".join((folder / name).read_text("utf-8") for name in files)


def common_facts(job: Job, purpose: Purpose) -> list[str]:
    """Returns the facts that all formulations read: concepts, bounds, colors, classes, and how deviators count."""
    game = job.game
    facts = list(concept_facts(job.question))
    if purpose is Purpose.DEVIATORS:
        facts.append("minimize.")
    facts += [f"{name}({value})." for name, value in game.limits._asdict().items()]
    facts += [f"excused({index})." for index in sorted(job.excused)]
    facts += [f"color({color},{agents})." for color, agents in enumerate(game.heads.values())]
    for index, group in enumerate(game.classes):
        facts.append(f"class({index},{game.color_order[group.color]},{group.agents}).")
    return facts


@dataclass
class AspModel(Model):
    """Holds logic programs with the facts of one job. Each search grounds them anew.

    Attributes:
        files: The programs, as paths within `encodings/`. The first lies in the formulation's own folder.
        facts: The lines of facts. `charges` and `aim` add to them.
        decode: A function from the shown atoms of an answer set to the seatings that it stands for.
        legend: A function that returns the comments which explain an exported program.
    """

    job: Job
    purpose: Purpose
    files: Sequence[str]
    facts: list[str]
    decode: Callable[[Atoms], Iterator[Seating]]
    legend: Callable[[], list[str]]
    list_places: Callable[[AspCircuit], list[Place]]
    """Returns the formulation's places, for the user's expressions."""
    list_charges: Callable[[], Charges]
    """Returns each charge with the units of those who pay it."""
    largest_sum: int | None = LARGEST // 2
    """A goal gets half of clingo's range. The other half is for a bound or an excess in the same sum."""
    compiler_class: type[Compiler] = Compiler
    decisions: Sequence[tuple[str, int]] = DECISIONS
    """The predicates that `decode` reads, each with its number of arguments."""
    may_show_nothing: bool = False
    """Whether an answer set without shown atoms stands for an outcome."""
    stages: int = 0
    """The number of stages of a total cost that `aim` has written so far."""

    def __post_init__(self) -> None:
        self.circuit = AspCircuit()
        self.compiler = self.compiler_class(
            self.circuit, self.job.question, lambda: self.list_places(self.circuit), self.list_charges
        )
        self.list_charges = add_expressions(self.compiler, self.list_charges)
        if self.job.question.expressions:
            self._include("circuit.lp")

    def _include(self, name: str) -> None:
        """Adds a program that all formulations share, with the formulation's own program that feeds it."""
        self.files = list(dict.fromkeys([*self.files, str(PurePosixPath(self.files[0]).with_name("units.lp")), name]))

    def _all_facts(self) -> list[str]:
        return self.facts + (self.circuit.facts if "circuit.lp" in self.files else [])

    def charges(self) -> list[Charge]:
        """Adds the programs for costs and a fact for each charge, and returns the charges in their order."""
        charges = self.list_charges()
        self._include("costs.lp")
        self.facts += [f"charge({position},{payers.term})." for position, (_, payers) in enumerate(charges)]
        return [charge for charge, _ in charges]

    def aim(self, goal: Goal) -> None:
        """Writes the goal as facts. Those of earlier stages stay, since each stage builds on the one before."""
        if isinstance(goal, Peak):
            self.facts += [f"cost_level({number},{level})." for number, level in enumerate(goal.levels) if level]
            return
        stage = self.stages = self.stages + 1
        self.facts.append(f"stage({stage}).")
        self.facts += [f"price({stage},{number},{weight})." for number, weight in enumerate(goal.weights) if weight]
        if goal.carry:
            self.facts.append(f"carry({stage},{goal.carry}). least({stage - 1},{goal.least_before}).")
            self.facts.append(f"most_excess({goal.most_excess}).")

    def _grounded(self, arguments: Sequence[str], more_facts: str = "") -> clingo.Control:
        """Grounds the program under these command-line arguments. A warning about the program is an error."""
        complaints: list[str] = []

        def note(code: clingo.MessageCode, text: str) -> None:
            # The other codes are about the program. This one is about the run, such as more threads than CPUs.
            if code is not clingo.MessageCode.Other:
                complaints.append(text)

        if "shape/votes.lp" in self.files:
            # The search for equivalent atoms has lost answer sets on nested sums, which would be a wrong "none".
            arguments = [*arguments, "--eq=0"]
        control = clingo.Control([f"--seed={self.job.seed}", *arguments], logger=note)
        control.add("base", [], program_text(self.files) + "\n".join([*self._all_facts(), more_facts]))
        control.ground([("base", [])])
        if complaints:
            raise InternalError(f"clingo objects to {', '.join(self.files)}: {complaints[0]}")
        self.job.built(facts=len(self.facts), variables=len(control.symbolic_atoms))
        return control

    def _seatings(self, symbols: Iterable[clingo.Symbol]) -> Iterator[Seating]:
        """Decodes the atoms that say who sits where. A user's program may show any others."""
        atoms = (atom for atom in symbols if any(atom.match(*signature) for signature in self.decisions))
        return self.decode([(atom.name, [term.number for term in atom.arguments]) for atom in atoms])

    def _controls(
        self, arguments: Sequence[str], threads: int, more_facts: str = ""
    ) -> Iterator[tuple[clingo.Control, bool]]:
        """Yields the ground program, and whether its search is limited. Ask again if that is not exhausted.

        In the caller's process, one thread searches for a few conflicts. Then the search starts over in a child.

        Raises:
            GaveUp: A search without a limit has stopped early. That must never be read as "none".
        """
        if len(self._all_facts()) > FACTS_IN_CALLER:
            leave_caller()  # Nothing stops the grounder.
        if is_in_caller():
            yield self._grounded([*arguments, f"--solve-limit={CONFLICTS_IN_CALLER}"], more_facts), True
            leave_caller()
        yield self._grounded([*arguments, f"--parallel-mode={threads}"], more_facts), False
        raise GaveUp("clingo stopped before it had searched everything")

    def visit(self, receive: Callable[[Seating], bool]) -> None:
        """Hands over solutions while `receive` returns True. Only a model built to enumerate goes through all."""
        enumerating = self.purpose is Purpose.ENUMERATE
        threads = 1 if enumerating else self.job.workers
        seen: set[frozenset[clingo.Symbol]] = set()  # The answer sets of a search that may have to start over.
        for control, is_limited in self._controls(["--models=0"] if enumerating else [], threads):
            configuration: Any = control.configuration
            if "shape/ladder.lp" in self.files:
                for thread in range(1 if is_limited else min(threads, GUIDED_THREADS)):
                    configuration.solver[thread].heuristic = "Domain"
            with control.solve(yield_=True) as handle:
                for model in handle:
                    symbols = list(model.symbols(shown=True))
                    if is_limited:
                        seen.add(frozenset(symbols))
                    elif seen and frozenset(symbols) in seen:
                        continue
                    if not all(map(receive, self._seatings(symbols))):
                        return
                if handle.get().exhausted:
                    return

    def minimize(
        self, receive: Callable[[Seating], None], raise_bound: Callable[[int], None], to_beat: int | None
    ) -> int | None:
        """Minimizes by branch and bound. With several workers, one thread raises the lower bound by cores."""
        ceiling = "" if to_beat is None else f"to_beat({to_beat})."
        least = None
        for control, is_limited in self._controls(["--models=0"], self.job.workers, ceiling):
            # One thread improves the outcome from above while a second raises the bound by cores.
            if self.job.workers > 1 and not is_limited:
                configuration: Any = control.configuration
                configuration.solver[1].opt_strategy = "usc"
            with control.solve(
                yield_=True, on_unsat=lambda lower: raise_bound(min(sum(lower), to_beat or LARGEST))
            ) as handle:
                for model in handle:
                    receive(next(self._seatings(model.symbols(shown=True))))
                    # An objective that grounds to nothing has an empty cost, and clingo would list every model.
                    least = sum(model.cost)
                    if least == 0:
                        return 0
                if handle.get().exhausted:
                    break
        return least

    def text(self, comments: list[str]) -> str:
        """Returns one file that clingo can run: the programs, then the comments and the legend, then the facts."""
        # %* opens a block comment, so no percent sign of a user's may reach the file.
        header = ["% " + line.replace("%", "\\u0025") for line in comments + self.legend()]
        return "\n".join([program_text(self.files), "% The game.", *header, *self._all_facts(), ""])

    def term(self, name: str, expression: Expression) -> str:
        """Returns the atom `holds(name)` for a truth value, and `value(name,V)` for a whole number."""
        self._include("terms.lp")
        label = name if CONSTANT.fullmatch(name) else str(clingo.String(name))
        if expression.is_truth:
            self.facts.append(f"truth({label},{self.compiler.truth(expression.tree)}).")
            return f"holds({label})"
        number = self.compiler.whole_number(expression.tree)
        number.require_few_values()
        terms = [(int(part.weight), part.number) for part in number.form.parts]
        self.circuit.add_up(f"term({label})", [(int(number.form.constant), self.circuit.as_number(TRUE)), *terms])
        self.facts.append(f"whole({label},{number.least},{number.most}).")
        return f"value({label},V)"

    def native(self, comments: list[str]) -> str:
        """Returns the program as text."""
        return self.text(comments)

    def read(self, solution: Any) -> Seating:
        """Reads the symbols of an answer set, the shown ones or all, or a `clingo.Model`."""
        if isinstance(solution, clingo.Model):
            solution = solution.symbols(atoms=True)
        symbols = list(solution) if isinstance(solution, Iterable) else [solution]
        is_missing = not symbols and not self.may_show_nothing
        if is_missing or not all(isinstance(symbol, clingo.Symbol) for symbol in symbols):
            raise InputError(f"expected the symbols of an answer set, not {quoted(solution) if symbols else 'nothing'}")
        return next(self._seatings(symbols))
