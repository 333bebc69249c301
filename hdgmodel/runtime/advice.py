"""Which solvers to name when one refuses a question or gives up. Solvers never name each other."""

from collections.abc import Collection

from hdgmodel.errors import NotApplicable
from hdgmodel.machine.memory import memory_budget
from hdgmodel.model.objectives import may_cost_below_zero
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.mixing import shared_ideal
from hdgmodel.solvers.shapes.sizing import fits_in_bits, uses_lists
from hdgmodel.solvers.sweep.line import obstacle

from .fragments import fragments_of
from .profile import AGENTS_IN_UNARY, SMALL_GAME, Profile
from .registry import BUILT_IN, SOLVERS, Solver
from .support import Task, lack

MOST_NAMED = 3
BYTES_PER_CELL = 6000
"""The dearest encoding takes about so much for one class in one shape, or for one agent in one slot."""
MOST_LOG10_WORK = 12


def _within_reach(task: Task, job: Job) -> list[str]:
    """The built-in solvers that clearly have room for this game, the most promising first."""
    game, question = job.game, job.question
    most_cells = memory_budget() // BYTES_PER_CELL
    profile = Profile(job, task)
    lists_palettes = profile.has_a_core and not uses_lists(job) and not profile.is_given_by_values
    fits_shapes = profile.shapes_with_blockers * len(game.classes) <= most_cells
    fits_slots = game.size**3 * len(game.heads) <= 10 * most_cells
    if task in (Task.EXPORT, Task.PROVE) or (question.asks_for_costs and may_cost_below_zero(game)):
        fits_slots = fits_slots and fits_shapes  # Every palette has to be ranked beforehand.
    is_unary = game.size <= AGENTS_IN_UNARY
    lists_blockers = task is Task.EXPORT and profile.has_a_core
    fits = {
        "cpsat-pairs": profile.is_given_by_values
        and game.size**3 <= 10 * most_cells
        and (fits_shapes or not lists_blockers),
        "sweep": SOLVERS["sweep"].can(task, question) and not obstacle(game),
        "search": fits_shapes and fits_in_bits(game),
        "cpsat-shape": fits_shapes and game.size <= 10**9,
        "cpsat-assign": fits_slots,
        "dynamics": game.size**2 <= 100 * most_cells and fits_in_bits(game) and (fits_shapes or not lists_palettes),
        "brute-force": game.size <= SMALL_GAME,
        **{f"{engine}-shape": fits_shapes and is_unary for engine in ("sat", "asp")},
        **{f"{engine}-assign": fits_slots for engine in ("sat", "asp")},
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
    if reason := lack(solver.supports, task, job.question):
        able = [name for name, other in SOLVERS.items() if other.can(task, job.question)]
        fitting = _within_reach(task, job) if BUILT_IN.intersection(able) else []
        named = [name for name in able if name == "auto" or name in fitting or name not in BUILT_IN]
        others = f"these can: {', '.join(named)}" if named else "no solver does" + (" for this game" if able else "")
        raise NotApplicable(f"{solver.name} {reason}; {others}")
