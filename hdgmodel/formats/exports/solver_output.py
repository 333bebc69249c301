"""Reads what SAT solvers, MaxSAT solvers and clingo print. They may print several solutions, in any order."""

import json
import re
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, quoted

from ..files import FilePath, read_bytes, skim_text

SATISFIABLE = ("SATISFIABLE", "SAT", "OPTIMUM FOUND", "OPTIMUM", "OPTIMAL")
UNSATISFIABLE = ("UNSATISFIABLE", "UNSAT", "INCONSISTENT")
VERDICTS = (*SATISFIABLE, *UNSATISFIABLE, "UNKNOWN", "INDETERMINATE", "INDET")
LITERAL = re.compile("-?[0-9]{1,18}")
BITS = re.compile("[01]{2,}")
NEEDED_ATOMS = ("copy", "seat", "sits", "together", "model_id")
PARENTHESIS = re.compile(r"(?<![-\w'])([-\w']++)\(([0-9]{1,10}(?:,[0-9]{1,10})*+)\)|[()]")
"""A term of plain numbers, or else one parenthesis."""
STRING = re.compile(r'"(?:[^"\\]|\\.)*+"')
MAXSAT_COST = re.compile(r"^o +([0-9]{1,4000})\s*?$", re.MULTILINE)
CLINGO_COST = re.compile(r"(?:Optimization ?:|COST) +(-?[0-9].*)")
LEAST_COST = re.compile(r"^(?:% )?Optimization +:", re.MULTILINE)
MODELS = re.compile(r"^(?:% )?Models +: ([0-9]{1,18})", re.MULTILINE)
NO_ANSWER_SETS = "it holds consequences, which are no answer sets; run clingo without --enum-mode"
Cost = tuple[Any, ...]
"""What a solver makes least, with a number for each level of priority. It is empty if it is not known."""


class Solution(NamedTuple):
    """Holds literals, or atoms with their names and numbers."""

    values: list[Any]
    cost: Cost = ()


class Output(NamedTuple):
    """Holds what a solver has said.

    Attributes:
        verdict: Its last verdict.
        solutions: All that it has printed.
        costs: All that it has named, also those of solutions that it has not printed.
        may_hide_better: Whether it has listed solutions in no order, and printed only some of them.
    """

    verdict: str | None
    solutions: list[Solution]
    costs: list[Cost]
    may_hide_better: bool = False

    def cheapest(self) -> list[Solution]:
        """Returns the solutions of the least cost, or all of them if some cost is not known."""
        least = min((solution.cost for solution in self.solutions), default=())
        return [solution for solution in self.solutions if not least or solution.cost == least]

    def claims_an_optimum(self) -> bool:
        """Tells whether the solver says that it has an optimum, and nothing shows that it has not printed that one."""
        least = min(solution.cost for solution in self.solutions)
        is_beaten = any(cost < least for cost in self.costs)
        return "OPTIM" in (self.verdict or "") and not is_beaten and not self.may_hide_better


def read_printed(path: FilePath) -> str:
    """Reads a solver's output. All that counts is ASCII, so a comment may be in any encoding."""
    return skim_text(read_bytes(path))


def _verdict(line: str) -> str | None:
    words = line.removeprefix("s ").strip().upper()
    return words if words in VERDICTS else None


def _require_solution_or_reason(output: Output, remedy: str) -> Output:
    if not output.solutions and output.verdict in SATISFIABLE:
        raise InputError(f"the solver says {output.verdict}, but its solution is not in this file; {remedy}")
    if not output.solutions and output.verdict is None:
        raise InputError("it has neither a verdict nor a solution: it is cut off, or no solver's output")
    return output


def read_assignment(text: str, variables: int) -> Output:
    """Reads `s` and `v` lines, or the result file of MiniSat, for a formula with this number of variables."""
    verdict = None
    lines = text.split("\n")
    solutions = []
    literals: list[int] = []
    is_closed = True  # Whether the last solution has had its final 0.
    for number, line in enumerate(map(str.strip, lines), 1):
        verdict = _verdict(line) or verdict
        if verdict == "SAT" and line.lstrip("-")[:1].isdigit():
            words = line.split()  # MiniSat writes the literals without a v.
        elif line[:2] in ("v ", "v\t"):
            words = line.split()[1:]
        else:
            words = []
        if not words:
            continue
        # MaxSAT solvers print a solution without a final 0, some of them as a string of bits.
        if len(words) == 1 and BITS.fullmatch(words[0]) and (len(words[0]) > len(str(variables)) or not literals):
            literals = [n if bit == "1" else -n for n, bit in enumerate(words[0], 1)]
            solutions.append(Solution(literals))
            is_closed = False
            continue
        if wrong := next((word for word in words if not LITERAL.fullmatch(word)), None):
            cause = "the file is cut off" if number == len(lines) else "expected a literal"
            raise InputError(f"line {number}: {cause}, at {quoted(wrong)}")

        # After a whole solution, further literals start a new one.
        if is_closed or (len(literals) >= variables and words != ["0"]):
            literals = []
            solutions.append(Solution(literals))
        is_closed = words[-1] == "0"
        literals += map(int, words[:-1] if is_closed else words)
    if not is_closed and (len({abs(literal) for literal in literals}) < variables):
        raise InputError(
            f"the solution ends after {len(literals):,} of {variables:,} variables without a final 0: "
            "the file is cut off, or belongs to another model"
        )
    remedy = "expected lines that start with v. MiniSat writes them to a second file: minisat MODEL SOLUTION"
    costs: list[Cost] = [(int(cost),) for cost in MAXSAT_COST.findall(text)]
    solutions = [solution for solution in solutions if solution.values]
    return _require_solution_or_reason(Output(verdict, solutions, costs), remedy)


def _atoms(text: str) -> list[tuple[str, list[int]]]:
    """Returns the atoms that decoding needs, whatever stands between them. A user's own are passed over."""
    atoms = []
    depth = 0
    for match in PARENTHESIS.finditer(STRING.sub('""', text)):
        if not match[1]:
            depth = depth + 1 if match[0] == "(" else max(0, depth - 1)
        elif depth == 0 and match[1] in NEEDED_ATOMS:
            atoms.append((match[1], list(map(int, match[2].split(",")))))
    return atoms


def _from_json(text: str) -> Output:
    try:
        document = json.loads(text)
        witnesses = [witness for call in document["Call"] for witness in call.get("Witnesses", ())]
        if any("Consequences" in witness for witness in witnesses):
            raise InputError(NO_ANSWER_SETS)
        costs = [tuple(map(int, witness.get("Costs", ()))) for witness in witnesses]
        solutions = [
            Solution(_atoms(" ".join(witness["Value"])), cost)
            for witness, cost in zip(witnesses, costs)
            if "Value" in witness
        ]
        summary = document.get("Models", {})
        may_hide_better = "Costs" not in summary and summary.get("Number", 0) > len(solutions)
        return Output(_verdict(document["Result"]), solutions, list(filter(None, costs)), may_hide_better)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: the JSON is cut off or damaged: {error.msg}") from None
    except (KeyError, TypeError, AttributeError, RecursionError, ValueError):
        raise InputError("this is not the JSON that clingo prints with --outf=2") from None


def _from_text(text: str) -> Output:
    verdict = None
    solutions: list[Solution] = []
    costs = []
    is_open = False  # Whether more lines of the last answer may follow, as they do under --out-ifs.
    has_mark = False  # Whether the last answer has had its model_id, of which each has one.
    has_headings = False
    is_competition = False
    for line in map(str.strip, text.split("\n")):
        is_competition = is_competition or line == "ANSWER"
        if line.startswith("Consequences"):
            raise InputError(NO_ANSWER_SETS)
        if said := _verdict(line):
            verdict = said
            is_open = False
        elif line.startswith(("Answer:", "% Answer:", "ANSWER")):
            has_headings = True
            is_open = False
        elif stated := CLINGO_COST.match(line):
            costs.append(tuple(map(int, re.findall("-?[0-9]{1,20}", stated[1]))))
            if is_open:
                solutions[-1] = solutions[-1]._replace(cost=costs[-1])
            is_open = False
        elif atoms := _atoms(line):
            is_marked = any(name == "model_id" for name, _ in atoms)
            # Without headings, the mark opens an answer: clingo prints facts first.
            if not is_open or (is_marked and (has_mark or not has_headings)):
                solutions.append(Solution([]))
                has_mark = False
            solutions[-1].values.extend(atoms)
            has_mark = has_mark or is_marked
            is_open = True
    # The format of the competitions has no verdict after an answer, but ends each atom with a full stop.
    if solutions and verdict is None and not (is_competition and text.endswith("\n")):
        raise InputError("the answer is not followed by clingo's verdict, so the file is cut off")

    # The summary names a cost only if each answer was better than the one before it.
    models = MODELS.search(text)
    may_hide_better = models is not None and not LEAST_COST.search(text) and int(models[1]) > len(solutions)
    return Output(verdict, solutions, costs, may_hide_better)


def read_answer(text: str) -> Output:
    """Reads clingo's text or JSON. A solution is a list of atoms, each with its name and its numbers."""
    output = _from_json(text) if text.lstrip().startswith("{") else _from_text(text)
    return _require_solution_or_reason(output, "a logic program needs clingo, without --quiet")
