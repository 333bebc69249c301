"""Which solvers to name when one refuses a question or gives up. Solvers never name each other."""

from collections.abc import Collection

from hdgmodel.errors import NotApplicable
from hdgmodel.machine.memory import memory_budget
from hdgmodel.model.objectives import may_cost_below_zero
from hdgmodel.solvers.exact.sweep.line import obstacle
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.local.mixing import shared_ideal
from hdgmodel.solvers.shared.shapes.sizing import fits_in_bits, uses_lists

from .fragments import fragments_of
from .profile import AGENTS_IN_UNARY, SMALL_GAME, Profile
from .registry import BUILT_IN, SOLVERS, Solver
from .support import Task, reason_to_refuse

MOST_NAMED = 3
BYTES_PER_CELL = 6000
"""The dearest encoding takes about this much memory for one class in one shape, or for one agent in one slot."""
MOST_AGENTS_FOR_OTHER_PAIRS = 40
"""PySAT and clingo spell sums out, so that their models by pairs grow much faster than that of CP-SAT."""
MOST_LOG10_WORK = 12
"""An algorithm of the paper is named only if its worst case has at most 10^12 steps."""


def _within_reach(task: Task, job: Job) -> list[str]:
    """The built-in solvers that clearly have room for this game, the most promising first."""
    game = job.game
    question = job.question
    affordable_cells = memory_budget() // BYTES_PER_CELL
    profile = Profile(job, task)

    # Whether each formulation fits into memory.
    fits_shapes = profile.shapes_with_blockers * len(game.classes) <= affordable_cells
    fits_slots = game.size**3 * len(game.heads) <= 10 * affordable_cells
    if task in (Task.EXPORT, Task.PROVE) or (question.asks_for_costs and may_cost_below_zero(game)):
        fits_slots = fits_slots and fits_shapes  # Every palette has to be ranked beforehand.
    fits_pairs = profile.is_given_by_values and game.size**3 <= 10 * affordable_cells
    if task in (Task.EXPORT, Task.PROVE) and profile.has_a_core:
        fits_pairs = fits_pairs and fits_shapes  # A file has to list every blocking coalition.
    fits_other_pairs = fits_pairs and game.size <= MOST_AGENTS_FOR_OTHER_PAIRS

    # For the cores, local search lists the palettes, unless short lists or values spare it that.
    lists_palettes = profile.has_a_core and not uses_lists(job) and not profile.is_given_by_values
    fits_local_search = game.size**2 <= 100 * affordable_cells and (fits_shapes or not lists_palettes)

    is_unary = game.size <= AGENTS_IN_UNARY
    fits = {
        "cpsat-pairs": fits_pairs,
        "sweep": SOLVERS["sweep"].can(task, question) and not obstacle(game),
        "search": fits_shapes and fits_in_bits(game),
        "cpsat-shape": fits_shapes and game.size <= 10**9,
        "cpsat-assign": fits_slots,
        "dynamics": fits_local_search and fits_in_bits(game),
        "brute-force": game.size <= SMALL_GAME,
        "sat-pairs": fits_other_pairs,
        "asp-pairs": fits_other_pairs,
        "sat-shape": fits_shapes and is_unary,
        "asp-shape": fits_shapes and is_unary,
        "sat-assign": fits_slots,
        "asp-assign": fits_slots,
        "mixing": fits_in_bits(game) and bool(shared_ideal(game)),
    }
    for fragment in fragments_of(game, profile.is_peaked):
        fits[fragment.solver] = fragment.log10_work is not None and fragment.log10_work <= MOST_LOG10_WORK
    return [name for name in fits if fits[name] and SOLVERS[name].can(task, question)]


def advice_after(tried: Collection[str], task: Task, job: Job) -> str:
    """What to add to the message of a race that has ended without an answer."""
    others = [name for name in _within_reach(task, job) if name not in tried]
    return f"; try {' or '.join(others[:MOST_NAMED])}" if others else ""


def require_support(solver: Solver, task: Task, job: Job) -> None:
    """Refuses a question that the solver has not declared."""
    reason = reason_to_refuse(solver.supports, task, job.question)
    if not reason:
        return

    # Of the solvers that have declared it, leave out the built-in ones for which the game is too large.
    able = [name for name, other in SOLVERS.items() if other.can(task, job.question)]
    fitting = _within_reach(task, job) if BUILT_IN.intersection(able) else []
    named = [name for name in able if name == "auto" or name in fitting or name not in BUILT_IN]
    if named:
        advice = f"these can: {', '.join(named)}"
    elif able:
        advice = "no solver does for this game"
    else:
        advice = "no solver does"
    raise NotApplicable(f"{solver.name} {reason}; {advice}")
