"""Writes a model to a file, and decodes what a solver has printed for that file."""

from dataclasses import replace
from time import monotonic
from typing import Any

from hdgmodel.errors import GaveUp, InputError, Unfinished, quoted
from hdgmodel.formats.exports import model_file
from hdgmodel.formats.exports.model_file import Clause
from hdgmodel.formats.exports.model_map import ModelMap, read_map
from hdgmodel.formats.exports.solver_output import (
    UNSATISFIABLE,
    Output,
    Solution,
    read_answer,
    read_assignment,
    read_printed,
)
from hdgmodel.formats.fields import at, read_mapping
from hdgmodel.formats.files import FilePath, read_text
from hdgmodel.formats.games.game_reader import read_bounds
from hdgmodel.formats.language.expression_parser import read_constraints
from hdgmodel.formats.language.objective_reader import read_objective
from hdgmodel.formats.outputs import MODEL, require_replaceable, write_text
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.model.preference import simplest
from hdgmodel.model.question import Question
from hdgmodel.render.deviations import deviation_documents
from hdgmodel.results.answers import OptimizeResult, SolveResult, asked
from hdgmodel.runtime.answers import Checked
from hdgmodel.runtime.calls import Call
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

from .decoding.solutions import (
    seating_of_answer,
    seating_of_answer_by_pairs,
    seating_of_assignment,
    seating_of_assignment_by_pairs,
)
from .open_model import checked_seating


def export_model(call: Call, path: FilePath, source: Game | None = None) -> str:
    """Writes the model, and returns the encoding's name. `source` is the game before flags changed it."""
    require_replaceable(path, MODEL)
    try:
        findings = call.race(Task.EXPORT).finish()
    except GaveUp as ending:
        raise Unfinished(f"the model was not finished: {ending}") from None
    assert isinstance(findings.product, str) and findings.solver
    question = call.question
    game = call.job.game
    objective = call.question.objective
    record = {
        "solver": findings.solver,
        "stability": question.stability,
        "moves": question.moves.value,
        "objective": {objective.direction or "objective": objective.name} if objective else {},
        "bounds": game.bounds.to_dict(),
        "constraints": game.constraints,
        "games": model_file.fingerprints(game, source or game),
    }
    write_text(path, model_file.with_record(findings.product, record), MODEL)
    return findings.solver


def _question_of(record: dict[str, Any], given: Game) -> Question:
    """Returns the question that the model was written for, if the given game is the one that it was written from."""
    if record["solver"].startswith("cpsat"):
        raise InputError("decode reads solutions of CNF, WCNF and logic programs; for CP-SAT, use hdgmodel.encode")
    if not record["games"]:
        raise InputError("its game has Python preferences, which no file holds; use hdgmodel.encode")
    if not set(model_file.fingerprints(given)) <= set(map(str, record["games"])):
        cause = "it was exported from another game, or the game has changed since"
        if record["bounds"] != given.bounds.to_dict() or record["constraints"] != list(given.constraints):
            bounds = ", ".join(f"{name} {quoted(value)}" for name, value in record["bounds"].items()) or "no bounds"
            cause += f": it has {bounds}, and {', '.join(map(quoted, record['constraints'][:5])) or 'no constraints'}"
        raise InputError(cause)
    game = Game(given.colors, given.entries, read_bounds(record["bounds"]))
    game = replace(game, constraints=read_constraints(game, record["constraints"], is_recorded=True))
    goal = read_mapping(record["objective"], ("objective", "minimize", "maximize"))
    objective = read_objective(game, **goal, is_recorded=True)
    return Question.of(game, record["stability"], record["moves"], objective)


def _checked_assignment(literals: list[int], clauses: list[Clause], variables: int, model: FilePath) -> Solution:
    """Holds an assignment to the clauses of the file, which include those that the user has added, and prices it."""
    true = set(literals)
    last_variable = max(map(abs, literals))
    if both := next((literal for literal in literals if literal > 0 and -literal in true), None):
        raise InputError(f"the assignment makes variable {both} both true and false")

    # Another number of variables explains a false clause better than a wrong assignment does.
    false = [clause for clause in clauses if true.isdisjoint(clause.literals)]
    broken_line = next((clause.line for clause in false if clause.weight is None), None)
    if last_variable > variables or (broken_line and last_variable < variables):
        raise InputError(
            f"it has {last_variable:,} variables, and {model} has {variables:,}: it belongs to another model"
        )
    if broken_line:
        raise InputError(
            f"the clause in line {broken_line:,} of {model} is false: a wrong assignment, or another model's"
        )
    return Solution(literals, (sum(clause.weight or 0 for clause in false),))


def _checked_assignments(printed: str, clauses: list[Clause], variables: int, model: FilePath) -> Output:
    variables = max([variables, *(abs(literal) for clause in clauses for literal in clause.literals)])
    output = read_assignment(printed, variables)
    solutions = [_checked_assignment(literals, clauses, variables, model) for literals, _ in output.solutions]
    return output._replace(solutions=solutions)


def _checked_answers(printed: str, record: dict[str, Any], model: FilePath) -> Output:
    """Keeps the answers that say that they are from this program. A warning of clingo may quote atoms too."""
    output = read_answer(printed)
    mark = ("model_id", [model_file.model_id(record)])
    solutions = [solution for solution in output.solutions if mark in solution.values]
    if output.solutions and output.solutions[-1] not in solutions[-1:]:
        raise InputError(f"it lacks the atom model_id of {model}: it is an answer of another program")
    return output._replace(solutions=solutions)


def _seating(solver: str, question: Question, model_map: ModelMap, values: list[Any]) -> Seating:
    if solver == "asp-pairs":
        return seating_of_answer_by_pairs(model_map, values)
    if solver == "sat-pairs":
        return seating_of_assignment_by_pairs(model_map, values)
    if solver.startswith("asp"):
        return seating_of_answer(question.game, model_map, values)
    return seating_of_assignment(question, model_map, values)


def _result(question: Question, found: Checked | None, output: Output, **common: Any) -> SolveResult | OptimizeResult:
    objective = question.objective
    if found is None:
        claim = "has no answer"
        if output.verdict in UNSATISFIABLE:
            claim = 'says "unsatisfiable". That is its own word, which nothing has checked; `hdgmodel solve` decides it'
        common |= {"reason": f"the solver {claim}", "stopped_by": "solver"}
    if objective is None:
        return SolveResult(
            status="stable" if found else "unknown", coalitions=found.outcome if found else None, **common
        )
    result = OptimizeResult(status="unknown", objective=objective.name, direction=objective.direction, **common)
    if found is None:
        return result

    # Only an outcome without deviators is known to be optimal, whatever the solver says.
    is_optimal = question.counts_deviators and not found.value
    claim = "calls it optimal, which nothing has checked" if output.claims_an_optimum() else "does not call it optimal"
    return replace(
        result,
        status="optimal" if is_optimal else "feasible",
        reason=None if is_optimal else f"the solver {claim}",
        value=simplest(objective.sign * found.value),
        bound=0 if question.counts_deviators else None,
        coalitions=found.outcome,
        deviations=deviation_documents(question.game, found.outcome, found.deviations),
    )


def decode_files(game: Game, model_path: FilePath, solution_path: FilePath) -> SolveResult | OptimizeResult:
    """Turns what a solver has printed for an exported model into a checked result.

    The model is not built again, since the release that wrote the file may have had other encodings.
    """
    began = monotonic()
    with at(model_path):
        text = read_text(model_path)
        record = model_file.read_record(text)
        job = Job(_question_of(record, game))
        is_program = record["solver"].startswith("asp")
        clauses = [] if is_program else list(model_file.read_clauses(text, is_weighted=bool(record["objective"])))
    with at(solution_path):
        printed = read_printed(solution_path)
        if is_program:
            output = _checked_answers(printed, record, model_path)
        else:
            output = _checked_assignments(printed, clauses, model_file.declared_variables(text), model_path)
    found = None
    if output.solutions:
        with at(model_path):
            model_map = read_map(text, job.game)
        # The solver's costs come first, since they include what the user has added. Of equals, the last counts.
        candidates = output.cheapest()[::-1] if job.question.objective else output.cheapest()[-1:]
        with at(solution_path):
            seatings = (_seating(record["solver"], job.question, model_map, values) for values, _ in candidates)
            found = min((checked_seating(job, seating) for seating in seatings), key=lambda checked: checked.value or 0)
    common = asked(job.question) | {"solver": record["solver"], "seconds": round(monotonic() - began, 4)}
    return _result(job.question, found, output, **common)
