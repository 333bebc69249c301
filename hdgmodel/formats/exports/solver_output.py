"""Reads what SAT solvers, MaxSAT solvers and clingo print. Of several solutions, the last one counts."""

import json
import re
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, quoted

from ..files import FilePath, decode_text, read_bytes

SATISFIABLE = ("SATISFIABLE", "SAT", "OPTIMUM FOUND", "OPTIMUM", "OPTIMAL")
UNSATISFIABLE = ("UNSATISFIABLE", "UNSAT", "INCONSISTENT")
VERDICTS = (*SATISFIABLE, *UNSATISFIABLE, "UNKNOWN", "INDETERMINATE", "INDET")
LITERAL = re.compile("-?[0-9]{1,18}")
BITS = re.compile("[01]{2,}")
ATOM = re.compile(r"(?<!\S)(copy|seat|sits|together|model_id)\(([^()\s]*)\)\.?(?!\S)")
STRING = re.compile(r'"(?:[^"\\]|\\.)*+"')


class Output(NamedTuple):
    """Holds what a solver has said: its last verdict, and its last solution if there is one."""

    verdict: str | None
    solution: list[Any] | None


def read_printed(path: FilePath) -> str:
    """Reads a solver's output. All that counts is ASCII, so a comment may be in any encoding."""
    data = read_bytes(path)
    try:
        return decode_text(data)
    except InputError:
        return data.decode("latin-1")


def _verdict(line: str) -> str | None:
    words = line.removeprefix("s ").strip().upper()
    return words if words in VERDICTS else None


def _require_solution_or_reason(output: Output, remedy: str) -> Output:
    if output.solution is None and output.verdict in SATISFIABLE:
        raise InputError(f"the solver says {output.verdict}, but its solution is not in this file; {remedy}")
    if output.solution is None and output.verdict is None:
        raise InputError("it has neither a verdict nor a solution: it is cut off, or no solver's output")
    return output


def read_assignment(text: str, variables: int) -> Output:
    """Reads `s` and `v` lines, or the result file of MiniSat, for a formula with this number of variables."""
    verdict = None
    lines = text.split("\n")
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
            is_closed = False
            continue
        if wrong := next((word for word in words if not LITERAL.fullmatch(word)), None):
            cause = "the file is cut off" if number == len(lines) else "expected a literal"
            raise InputError(f"line {number}: {cause}, at {quoted(wrong)}")

        # After a whole solution, further literals start a new one.
        if is_closed or (len(literals) >= variables and words != ["0"]):
            literals = []
        is_closed = words[-1] == "0"
        literals += map(int, words[:-1] if is_closed else words)
    if not is_closed and (len({abs(literal) for literal in literals}) < variables):
        raise InputError(
            f"the solution ends after {len(literals):,} of {variables:,} variables without a final 0: "
            "the file is cut off, or belongs to another model"
        )
    remedy = "expected lines that start with v. MiniSat writes them to a second file: minisat MODEL SOLUTION"
    return _require_solution_or_reason(Output(verdict, literals or None), remedy)


def _atoms(text: str) -> list[tuple[str, list[int]]]:
    """Returns the atoms that decoding needs. Those that a user's rules show are passed over."""
    atoms = []
    for name, arguments in ATOM.findall(STRING.sub('""', text)):
        if re.fullmatch(r"[0-9]{1,10}(,[0-9]{1,10})*", arguments):
            atoms.append((name, list(map(int, arguments.split(",")))))
    return atoms


def _from_json(text: str) -> Output:
    try:
        document = json.loads(text)
        answers = [
            witness["Value"] for call in document["Call"] for witness in call.get("Witnesses", ()) if "Value" in witness
        ]
        return Output(_verdict(document["Result"]), _atoms(" ".join(answers[-1])) if answers else None)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: the JSON is cut off or damaged: {error.msg}") from None
    except (KeyError, TypeError, AttributeError, RecursionError, ValueError):
        raise InputError("this is not the JSON that clingo prints with --outf=2") from None


def _from_text(text: str) -> Output:
    verdict = None
    atoms = None
    is_competition = False
    for line in text.split("\n"):
        is_competition = is_competition or line.strip() == "ANSWER"
        if said := _verdict(line):
            verdict = said
        elif found := _atoms(line):
            atoms = found
    # The format of the competitions has no verdict after an answer, but ends each atom with a full stop.
    if atoms is not None and verdict is None and not (is_competition and text.endswith("\n")):
        raise InputError("the answer is not followed by clingo's verdict, so the file is cut off")
    return Output(verdict, atoms)


def read_answer(text: str) -> Output:
    """Reads clingo's text or JSON. The solution is a list of atoms, each with its name and its numbers."""
    output = _from_json(text) if text.lstrip().startswith("{") else _from_text(text)
    return _require_solution_or_reason(output, "a logic program needs clingo, without --quiet")
