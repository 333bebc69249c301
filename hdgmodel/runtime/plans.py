"""Which solvers run, and why: the choices of `auto`, and of an engine between its formulations."""

from dataclasses import replace

from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.paper.two_color import has_binding_bounds
from hdgmodel.solvers.shapes.sizing import COUNTLESS, count_shapes, has_short_lists, is_crowd

from .fragments import fragments_of
from .race import Plan, Step
from .registry import AUTO, SOLVERS, Solver
from .support import Task

TINY_GAME = 7
CELLS_FOR_SEARCH = 4 * 10**8
CELLS_FOR_ENCODING = 10**6
CELLS_FOR_OPTIMUM = 10**5
AGENTS_IN_UNARY = 400


def _shapes(job: Job) -> int:
    return count_shapes(job.game, any_seat=job.question.objective is not None or bool(job.excused))


def _shapes_text(shapes: int) -> str:
    return f"at most {shapes:,} shapes" if shapes < COUNTLESS else "too many shapes to list"


def _formulations(job: Job, shapes: int) -> list[str]:
    return ["shape", "assign"] if shapes <= max(5000, 20 * job.game.size**2) else ["assign", "shape"]


def _paper_step(job: Job, task: Task) -> list[Step]:
    """The specialized algorithm with the least worst-case work, among those whose fragment holds the game."""
    is_own_color = all(isinstance(group.preference, ClosestOwnShare) for group in job.game.classes)
    fragments = sorted(fragments_of(job.game, is_own_color), key=lambda fragment: fragment.log10_work or 0)
    return [Step(f.solver) for f in fragments if f.applies and SOLVERS[f.solver].can(task, job.question)][:1]


def _decide(job: Job, task: Task) -> Plan:
    game = job.game
    if job.individual and len(game.heads) <= 2 and not has_binding_bounds(game) and task is Task.SOLVE:
        return Plan([[Step("two-color")]], "two colors without bounds always have an individually stable outcome")
    if not fitting_sizes(game):
        return Plan([[Step("search")]], "the bounds alone cannot be met")
    shapes = _shapes(job)
    cells = shapes * len(game.classes)
    local = [Step("dynamics", 2 + cells / 10**7 if cells <= CELLS_FOR_SEARCH else 5)] if task is Task.SOLVE else []
    last_resort = [*_paper_step(job, task), *([Step("dynamics")] if local else [])]
    if cells > CELLS_FOR_SEARCH or _formulations(job, shapes)[0] == "assign":
        lanes = [[Step("cpsat-assign", workers=1)], [*local, Step("sat-assign"), *last_resort]]
        if cells <= CELLS_FOR_SEARCH:
            lanes.append([Step("search", workers=1)])
        return Plan(lanes, f"{_shapes_text(shapes)}: the assignment formulation races local search", head_start=0.2)
    if is_crowd(game):
        lanes = [[Step("cpsat-shape", workers=1), *last_resort], [Step("search", workers=1)]]
        return Plan(lanes, f"large classes and {_shapes_text(shapes)}: integer programs count the copies")
    if len(game.heads) > 8 and has_short_lists(game):
        lanes = [[Step("cpsat-shape", workers=1), *last_resort], [Step("search", workers=1)]]
        return Plan(lanes, "many colors with short lists: a covering problem, which suits CP-SAT", head_start=1)
    second = [*local, *([Step("cpsat-shape", workers=1)] if cells <= CELLS_FOR_ENCODING else [])]
    why = f"{_shapes_text(shapes)}: the search runs first" + (", joined by others if it takes long" if second else "")
    return Plan([[Step("search"), *last_resort], second], why, head_start=0.5 + cells / 10**7)


def _encodings(job: Job, engines: list[str]) -> Plan:
    """The formulation that suits the game in each of the engines, then the other."""
    shapes = _shapes(job)
    steps = [Step(f"{engine}-{formulation}") for formulation in _formulations(job, shapes) for engine in engines]
    return Plan([steps], f"{job.game.size:,} agents and {_shapes_text(shapes)}")


def _optimize(job: Job) -> Plan:
    game = job.game
    if not fitting_sizes(game):
        return Plan([[Step("search", only_decides=True)]], "the bounds alone cannot be met")
    shapes = _shapes(job)
    formulation, cells = _formulations(job, shapes)[0], shapes * len(game.classes)
    deciding = replace(job, question=replace(job.question, objective=None))
    decider = _decide(deciding, Task.SOLVE).lanes[0][0]._replace(only_decides=True, workers=1)
    exact = Step(f"cpsat-{formulation}", workers=1)
    if game.size > AGENTS_IN_UNARY or (formulation == "shape" and cells > CELLS_FOR_OPTIMUM):
        local = [Step("dynamics")]
        lanes = [local, [decider, exact]] if cells <= CELLS_FOR_OPTIMUM else [[*local, exact], [decider]]
        return Plan(lanes, "local search improves the outcome while an exact solver bounds it")
    lanes = [
        [Step("dynamics", 0.02 * game.size), Step(f"sat-{formulation}"), Step("dynamics")],
        [decider._replace(seconds=5), Step("dynamics", 2), exact],
    ]
    return Plan(lanes, "local search finds a first outcome, and exact solvers look for a better one")


def plan_for(solver: Solver, task: Task, job: Job) -> Plan:
    if not solver.chooses:
        return Plan([[Step(solver.name)]])
    if solver.name != AUTO:
        return _encodings(job, [solver.name])
    if job.game.size <= TINY_GAME:
        return Plan([[Step("brute-force")]], "few enough partitions to try them all")
    if task in (Task.COUNT, Task.ENUMERATE):
        return _encodings(job, ["sat", "cpsat"] if job.game.size <= AGENTS_IN_UNARY else ["cpsat"])
    return _optimize(job) if task is Task.OPTIMIZE else _decide(job, task)
