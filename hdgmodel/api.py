"""The functions of the package. Each turns its arguments into one question, and hands that on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from time import monotonic
from typing import TYPE_CHECKING, Any

from .errors import InputError, Interrupted, NotApplicable
from .formats.files import FilePath, require_path
from .formats.language.expression_parser import ExpressionReader
from .formats.language.objective_reader import read_objective
from .formats.outcome_reader import outcome_document, read_outcome, recorded_question
from .formats.outputs import CERTIFICATE, require_replaceable
from .model.checker import find_problems
from .model.evaluation import Evaluation
from .model.game import BOUND_NAMES, Game
from .model.objectives import DEVIATORS, TOTAL_COST, WORST_COST, objective_named, require_costs
from .model.question import Question, require_game
from .render.phrases import remark_on_moves
from .results.answers import CheckResult, CountResult, Explanation, OptimizeResult, SolveResult, VerifyResult
from .results.smallest import SmallestResult
from .runtime.calls import Call, deadline_after, require_boolean
from .runtime.enumeration import Enumeration
from .runtime.registry import AUTO, SOLVERS
from .seating.plan import SeatingPlan
from .tasks.checking import check_outcome
from .tasks.open_model import OpenModel
from .terms import Term

if TYPE_CHECKING:  # It imports numpy, which is slow.
    from .runtime.user_table import Table

COSTS_BY_TEXT = {"total_cost": TOTAL_COST, "worst_cost": WORST_COST}


def solve(
    game: Game,
    stability: str = "nash",
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    moves: str = "any",
    proof: FilePath | None = None,
    certificate: FilePath | None = None,
    show_path: bool = False,
    seed: int = 0,
    workers: int | None = None,
    sat_solver: str = "cadical195",
    probing: bool = True,
    progress: Callable[[str], None] | None = None,
) -> SolveResult:
    """Finds a stable outcome, or proves that there is none.

    Args:
        game: The game, with its bounds.
        stability: The concept of stability, such as "nash" or "core", or several joined by commas.
        solver: A name from `list_solvers`.
        time_limit: Seconds for building, solving and checking together. When they run out, the status is "unknown".
        moves: Which deviations count under bounds: "any", "permissible" or "feasible".
        proof: A folder in which a "none" gets its CNF and a checked DRAT proof.
        certificate: A file to which the search writes its refutation for a "none". `verify` checks it.
        show_path: With the solver "dynamics", keep the moves of the last run in the result's `path`.
        seed: For solvers that make random choices.
        workers: The threads of one solver. By default all cores, up to 16.
        sat_solver: The SAT solver behind PySAT.
        probing: With False, an encoding's engine gets the whole table: nothing is dropped, narrowed or split first.
        progress: A function that is given a line of text several times a second.

    Returns:
        The status "stable" with an outcome, "none", or "unknown".

    Raises:
        InputError: An argument is wrong.
        NotApplicable: The solver does not take this question or this game.

    Example:
        >>> game = hdgmodel.load("examples/example-1.yaml")
        >>> hdgmodel.solve(game, "nash", time_limit=10).groups()
        [['b', 'c', 'd'], ['a']]
    """
    question = Question.of(game, stability, moves)
    call = Call.of(question, solver, time_limit, seed, workers, sat_solver, progress, probing)
    if show_path:
        if solver != "dynamics":
            raise NotApplicable(f"{solver} follows no path of moves; dynamics does")
        call = call.with_job(wants_path=True)
    if certificate is not None:
        require_replaceable(certificate, CERTIFICATE)
    if proof is not None:
        from .tasks.proof import prove_none, require_room_for_proof

        require_room_for_proof(proof)
    result = call.solve()
    if certificate is not None:
        from .tasks.certificate import certify_none

        result = certify_none(call, result, certificate)
    if proof is not None and (result.certificate or {}).get("stopped_by") != Interrupted.cause:
        result = prove_none(call, result, proof)
    return result


def count(
    game: Game,
    stability: str = "nash",
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    moves: str = "any",
    seed: int = 0,
    workers: int | None = None,
    sat_solver: str = "cadical195",
    probing: bool = True,
    progress: Callable[[str], None] | None = None,
) -> CountResult:
    """Counts the stable partitions of the individual agents, and those that differ by more than a swap of equals.

    Args:
        game: The game, with at most 50,000 agents.
        stability: The concept of stability.
        solver: A name from `list_solvers`.
        time_limit: Seconds. When they run out, the status is "unknown" and there is no count.
        moves, seed, workers, sat_solver, probing, progress: As for `solve`.

    Returns:
        Both numbers, unless the status is "unknown".

    Example:
        >>> game = hdgmodel.load("examples/example-1.yaml")
        >>> result = hdgmodel.count(game, "individual")
        >>> result.count, result.up_to_symmetry
        (4, 3)
    """
    question = Question.of(game, stability, moves)
    call = Call.of(question, solver, time_limit, seed, workers, sat_solver, progress, probing)
    return call.count()


def enumerate_outcomes(
    game: Game,
    stability: str = "nash",
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    moves: str = "any",
    limit: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    sat_solver: str = "cadical195",
    probing: bool = True,
    progress: Callable[[str], None] | None = None,
) -> Enumeration:
    """Streams each stable outcome once, up to interchangeable agents.

    Args:
        game: The game, with its bounds.
        stability: The concept of stability.
        solver: A name from `list_solvers`.
        time_limit: Seconds from this call. When they run out, the stream ends with the status "unknown".
        limit: The most outcomes to list.
        moves, seed, workers, sat_solver, probing, progress: As for `solve`.

    Returns:
        An iterator of outcomes, whose `status` says afterwards how it ended.

    Example:
        >>> game = hdgmodel.load("examples/example-1.yaml")
        >>> outcomes = hdgmodel.enumerate_outcomes(game, "individual")
        >>> len(list(outcomes)), outcomes.status
        (3, 'complete')
    """
    question = Question.of(game, stability, moves)
    call = Call.of(question, solver, time_limit, seed, workers, sat_solver, progress, probing)
    return Enumeration(call, limit)


def optimize(
    game: Game,
    objective: str = "deviators",
    stability: str = "nash",
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    moves: str = "any",
    minimize: str | Term | None = None,
    maximize: str | Term | None = None,
    certificate: FilePath | None = None,
    seed: int = 0,
    workers: int | None = None,
    sat_solver: str = "cadical195",
    probing: bool = True,
    progress: Callable[[str], None] | None = None,
) -> OptimizeResult:
    """Finds an outcome in which the fewest agents would move, or the best stable outcome.

    Args:
        game: The game, with its bounds.
        objective: What to make least: "deviators", among all partitions; or "total-cost" or "worst-cost", among the
            stable outcomes.
        stability: The concept of stability.
        solver: A name from `list_solvers`.
        time_limit: Seconds. At the limit, or after Ctrl-C, the result has the best outcome so far and a lower bound.
        minimize, maximize: In place of `objective`, an expression to make least or largest among the stable outcomes.
        certificate: A file for a proof of the lower bound on the deviators. It gets half of the time limit.
        moves, seed, workers, sat_solver, probing, progress: As for `solve`.

    Returns:
        The best outcome found, with its value and a bound.

    Example:
        >>> game = hdgmodel.load("examples/chase.yaml")
        >>> result = hdgmodel.optimize(game, "deviators")
        >>> result.status, result.value
        ('optimal', 1)
    """
    # An expression replaces the default objective, but clashes with any other.
    is_default = isinstance(objective, str) and objective == DEVIATORS.name
    named = None if is_default and (minimize is not None or maximize is not None) else objective
    asked = read_objective(game, named, minimize, maximize) or objective_named(objective)
    # The two costs have solvers of their own, however they are asked for.
    alias = COSTS_BY_TEXT.get(asked.name) if asked.sign > 0 else None
    question = Question.of(game, stability, moves, alias or asked)
    call = Call.of(question, solver, time_limit, seed, workers, sat_solver, progress, probing)
    if certificate is None:
        result = call.optimize()
    else:
        from .tasks.certificate import optimize_with_certificate

        result = optimize_with_certificate(call, certificate)
    return replace(result, objective=asked.name, direction="minimize") if alias else result


def verify(
    game: Game,
    path: FilePath,
    stability: str | None = None,
    *,
    moves: str | None = None,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> VerifyResult:
    """Checks that a certificate proves that this game, with its bounds, has no stable outcome.

    Args:
        game: The game, with its bounds. They are never taken from the file.
        path: A file that `solve` or `optimize` has written.
        stability: The concept that it must refute. By default the one that it names; the result says which.
        moves: The same for the kind of moves.
        time_limit: Seconds. When they run out, the status is "unknown".
        progress: As for `solve`.

    Returns:
        The status "verified", "rejected" or "unknown".

    Raises:
        InputError: The file is damaged, too large, or no certificate.

    Example:
        >>> game = hdgmodel.load("examples/chase.yaml")
        >>> hdgmodel.solve(game, certificate="none.jsonl").status
        'none'
        >>> hdgmodel.verify(game, "none.jsonl").status
        'verified'
    """
    from .tasks.certificate import verify_file

    require_path(path)
    return verify_file(game, path, stability, moves, progress, deadline=deadline_after(time_limit))


def seat(
    roster: FilePath | Any,
    color: str | Sequence[str] = (),
    *,
    min_size: int | None = None,
    max_size: int | None = None,
    sizes: Sequence[int] | None = None,
    spread: str | Sequence[str] = (),
    together: str | Sequence[str] = (),
    apart: str | Sequence[str] = (),
    join: str | Sequence[str] = (),
    avoid: str | Sequence[str] = (),
    pinned: str | None = None,
    within: str | None = None,
    name: str | Sequence[str] = (),
    max_tables: int | None = None,
    stability: str = "none",
    moves: str = "any",
    time_limit: float | None = 10,
    seed: int = 0,
    keep_blank: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> SeatingPlan:
    """Seats the people of a roster so that each table mirrors the whole on every trait, as nearly as can be.

    Args:
        roster: A CSV, TSV or xlsx file, or a pandas DataFrame, with one row a person.
        color: The titles of the columns that hold the traits. With a column of rules, there may be none.
        min_size, max_size: The fewest and the most people at a table.
        sizes: The seats at table 1, 2, ..., in place of the bounds. Spare seats are spread evenly.
        spread: Columns of numbers, of which each table gets low, middle and high ones.
        together: Columns in which people with the same value share a table. In every rule, a blank is no rule.
        apart: Columns in which no two people with the same value do.
        join: Columns in which a cell names people who share this person's table, such as "Ada; Ben".
        avoid: Columns in which a cell names people who do not. They may still sit with each other.
        pinned: The column with the number of a person's table.
        within: The column of sections, each of which is seated by itself and mirrors itself.
        name: The titles of the columns that make a name. By default the header decides.
        max_tables: The most tables.
        stability: A concept that the plan must meet as well.
        moves: As for `solve`.
        time_limit: Seconds, reading included. It ends sooner if no plan can be better.
        seed: Another seed gives other companions.
        keep_blank: Keep people who skipped an answer.
        sheet, encoding: For a file that leaves them open.
        progress: As for `solve`.

    Returns:
        The tables and how even they are, or the status "none" if the bounds or rules cannot be met.

    Example:
        >>> plan = hdgmodel.seat("examples/guests.csv", "field", min_size=6, max_size=6)
        >>> plan.status, len(plan.tables)
        ('optimal', 6)
    """
    from .seating.event import Tables, read_event
    from .seating.planning import game_of, plan_tables

    began = monotonic()
    deadline = deadline_after(time_limit)
    columns = {"color": color, "spread": spread, "name": name}
    rules = {"together": together, "apart": apart, "join": join, "avoid": avoid, "pinned": pinned, "within": within}
    tables = Tables.of(min_size, max_size, max_tables, sizes)
    event = read_event(roster, {**columns, **rules}, tables, sheet, encoding, keep_blank)
    question = Question.of(game_of(event, seed), stability, moves, TOTAL_COST)
    call = Call.of(question, AUTO, seed=seed, progress=progress)
    return plan_tables(replace(call, began=began, deadline=deadline), event)


def explain(
    game: Game,
    stability: str = "nash",
    solver: str = "auto",
    time_limit: float | None = None,
    *,
    moves: str = "any",
    seed: int = 0,
    workers: int | None = None,
    sat_solver: str = "cadical195",
    probing: bool = True,
    progress: Callable[[str], None] | None = None,
) -> Explanation:
    """Says why a game has no stable outcome: its bounds, or a minimal set of agents who cannot all be content.

    Args:
        game: The game, with its bounds.
        stability: The concept of stability.
        solver: A name from `list_solvers`.
        time_limit: Seconds for all the solves together. At the limit, the set of agents may not be minimal.
        moves, seed, workers, sat_solver, probing, progress: As for `solve`.

    Returns:
        The cause, in words and as data.

    Example:
        >>> game = hdgmodel.load("examples/chase.yaml")
        >>> hdgmodel.explain(game).agents
        {'loner': 1, 'follower': 1}
    """
    from .tasks.explanation import explain_call

    question = Question.of(game, stability, moves)
    call = Call.of(question, solver, time_limit, seed, workers, sat_solver, progress, probing)
    explanation = explain_call(call)
    if explanation.status in ("bounds", "unknown"):
        return explanation
    return replace(explanation, text=explanation.text + remark_on_moves(game, stability, moves))


def smallest(
    stability: str = "nash",
    *,
    up_to: int,
    colors: int = 2,
    preferences: str = "strict",
    own_color: bool = False,
    moves: str = "any",
    min_size: int | None = None,
    max_size: int | None = None,
    max_coalitions: int | None = None,
    max_nontrivial: int | None = None,
    time_limit: float | None = None,
    proof: FilePath | bool | None = None,
    progress: Callable[[str], None] | None = None,
) -> SmallestResult:
    """Finds a game with the fewest agents that has partitions within the bounds, but no stable one.

    Args:
        stability: The concept of stability.
        up_to: The most agents.
        colors: The most colors.
        preferences: "strict", "weak", "single-peaked" (in the share of the agent's own color) or "dichotomous".
        own_color: Whether agents judge only the share of their own color.
        moves: As for `solve`.
        min_size, max_size, max_coalitions, max_nontrivial: The bounds of the game.
        time_limit: Seconds. When they run out, the status is "unknown", and `settled` says how far the search came.
        proof: True to check the refutations of the smaller sizes, or a folder to keep them in as well.
        progress: As for `solve`.

    Returns:
        The game, or the size up to which there is no such game.

    Example:
        >>> hdgmodel.smallest("nash", up_to=3).agents
        2
    """
    from .tasks.smallest.finding import find_smallest, wanted_of

    bounds = dict(zip(BOUND_NAMES, (min_size, max_size, max_coalitions, max_nontrivial)))
    wanted = wanted_of(stability, moves, bounds, preferences, own_color, colors)
    return find_smallest(wanted, up_to, proof, deadline_after(time_limit), progress)


def export(
    game: Game,
    path: FilePath,
    solver: str,
    stability: str = "nash",
    time_limit: float | None = None,
    *,
    moves: str = "any",
    objective: str | None = None,
    minimize: str | Term | None = None,
    maximize: str | Term | None = None,
    probing: bool = True,
) -> str:
    """Writes an encoding's model (CNF, WCNF, a logic program or a CP-SAT model).

    Args:
        game: The game, with its bounds.
        path: The file to write.
        solver: An encoding, such as "sat-shape", or an engine that chooses one, such as "asp".
        stability: The concept of stability.
        time_limit: Seconds for building the model.
        moves: As for `solve`.
        objective: Write the model that optimizes this, not the one that decides.
        minimize, maximize: The same for an expression.
        probing: It changes nothing, since an exported model is never probed.

    Returns:
        The name of the encoding.

    Raises:
        TimeoutError: The model was not finished.

    Example:
        >>> game = hdgmodel.load("examples/example-1.yaml")
        >>> hdgmodel.export(game, "model.cnf", "sat")
        'sat-shape'
    """
    from .tasks.model_files import export_model

    require_path(path)
    question = Question.of(game, stability, moves, read_objective(game, objective, minimize, maximize))
    return export_model(Call.of(question, solver, time_limit, probing=probing), path)


def encode(
    game: Game,
    solver: str,
    stability: str = "nash",
    *,
    moves: str = "any",
    terms: Mapping[str, str | Term] | None = None,
    probing: bool = True,
) -> OpenModel:
    """Builds an encoding's model for you to add to and to solve in the engine's own way. It solves nothing.

    Args:
        game: The game, with its bounds and constraints.
        solver: An encoding, such as "sat-shape", or an engine that chooses one, such as "asp".
        stability: The concept of stability.
        moves: As for `solve`.
        terms: Expressions by name. The result's `terms` has a literal, a sum or an atom that equals each.
        probing: It changes nothing, since an open model is never probed.

    Returns:
        The model, its terms, and a way to decode a solution.

    Raises:
        NotApplicable: The model is too large, or its preferences can only be learned while solving.

    Example:
        >>> game = hdgmodel.load("examples/example-1.yaml")
        >>> encoded = hdgmodel.encode(game, "asp", terms={"ab": "together(a, b)"})
        >>> encoded.terms
        {'ab': 'holds(ab)'}
    """
    require_boolean("probing", probing)
    return OpenModel(Question.of(game, stability, moves), solver, terms)


def check(
    game: Game, outcome: Any, stability: str | None = None, *, moves: str | None = None, time_limit: float | None = None
) -> CheckResult:
    """Judges an outcome by the definitions, and names every agent who would move.

    Args:
        game: The game. A result adds its constraints, and those of its bounds that the game does not set.
        outcome: A result, its `to_dict()`, its `coalitions`, its `groups()`, or a list of lists of names.
        stability: The concept of stability. By default the one that a result records, or else "nash".
        moves: As for `solve`. By default the kind that a result records, or else "any".
        time_limit: Seconds. When they run out, the status is "unknown".

    Returns:
        The status "stable", "unstable" with the deviations, "invalid" with the problems, or "unknown".

    Example:
        >>> game = hdgmodel.load("examples/example-1.yaml")
        >>> result = hdgmodel.check(game, [["a", "c", "d"], ["b"]])
        >>> result.status, result.deviations[0]["agent"]
        ('unstable', 'b')
    """
    deadline = deadline_after(time_limit)
    document = outcome_document(outcome)
    coalitions = read_outcome(document, require_game(game)._labels)
    recorded = recorded_question(game, document)
    question = Question.of(
        recorded.game.with_bounds(**game.bounds.to_dict()),
        recorded.stability if stability is None else stability,
        recorded.moves.value if moves is None else moves,
    )
    return check_outcome(question, coalitions, deadline=deadline)


def evaluate(game: Game, outcome: Any, expression: str | Term) -> bool | int | Fraction:
    """Works out the exact value of an expression in an outcome, which need not be stable or keep the bounds.

    Args:
        game: The game.
        outcome: A partition of its agents, in any form that `check` takes.
        expression: A truth value or a number, as text or built from `hdgmodel.terms`.

    Returns:
        A truth value, a whole number or a fraction.

    Raises:
        InputError: The expression is wrong, or the outcome does not seat every agent once.

    Example:
        >>> game = hdgmodel.load("examples/example-1.yaml")
        >>> hdgmodel.evaluate(game, [["a", "c", "d"], ["b"]], "coalitions(size > 1)")
        1
    """
    parsed = ExpressionReader(require_game(game)).read(expression)
    coalitions = read_outcome(outcome_document(outcome), game._labels)
    if problems := find_problems(Game(game.colors, game.entries), coalitions):
        raise InputError(f"the outcome is no partition of the agents: {problems[0]}")
    if parsed.reads_costs:
        require_costs(game)
    value = Evaluation(game, coalitions).value(parsed.tree)
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else value


def analyze(game: Game) -> dict[str, Any]:
    """Works out the game's parameters, and the tractable fragments with an estimate of their solvers' work.

    Args:
        game: The game, with its bounds.

    Returns:
        What the command `analyze` prints with --json.

    Example:
        >>> game = hdgmodel.load("examples/example-1.yaml")
        >>> "fragments" in hdgmodel.analyze(game)
        True
    """
    from .tasks.analysis import analysis_of

    return analysis_of(require_game(game))


def table(game: Game) -> "Table":
    """Writes the game as numbers, for an encoding of your own.

    Args:
        game: The game. Of its bounds, only `max_size` matters here.

    Returns:
        An object with four attributes. `colors` are those that have agents. Each of `classes` holds interchangeable
        agents, and has a `color` and `names`, one for each agent. The array `shapes` has a row of head counts, in the
        order of `colors`, for each coalition of 1 to `max_size` + 1 agents. In the array `ranks[class, shape]`, 0 is
        best, larger is worse, and -1 means that the shape lacks the class's color.

    Raises:
        NotApplicable: There would be more than a million shapes, 20 million numbers or 10 million names.

    Example:
        >>> table = hdgmodel.table(hdgmodel.load("examples/example-1.yaml"))
        >>> table.colors, table.classes[2].names
        (('red', 'blue'), ('c', 'd'))
        >>> table.shapes[:4].tolist(), table.ranks[0, :4].tolist()
        ([[0, 1], [0, 2], [1, 0], [1, 1]], [-1, -1, 2, 3])
    """
    from .runtime.user_table import table_of

    return table_of(require_game(game))


def list_solvers() -> list[dict[str, Any]]:
    """Lists the solvers.

    Returns:
        Each solver's name and method, what it takes and what it can do.

    Example:
        >>> [solver["name"] for solver in hdgmodel.list_solvers() if not solver["exact"]]
        ['dynamics', 'mixing', 'pricing']
    """
    return [solver.to_dict() for solver in SOLVERS.values()]
