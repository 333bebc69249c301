"""Which solvers run, and why: the choices of `auto`, and of an engine between its formulations."""

from time import monotonic

from hdgmodel.model.concepts import NONE
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.mixing import shared_ideal
from hdgmodel.solvers.paper.two_color import has_binding_bounds
from hdgmodel.solvers.shapes.sizing import COUNTLESS, count_shapes, is_crowd, suits_dense_table, uses_lists

from .fragments import fragments_of
from .race import Plan, Step
from .registry import AUTO, SOLVERS, Solver
from .support import Task

TINY_GAME = 7
SMALL_GAME = 14
SMALL_FOR_MAXSAT = 30
CELLS_FOR_SEARCH = 4 * 10**8
CELLS_FOR_PEAKED_SEARCH = 2 * 10**9
SHAPES_FOR_A_RIVAL = 4000
"""With more, CP-SAT hardly ever beats the search, and only takes a core from it."""
LONGEST_HEAD_START = 5
CELLS_FOR_ENCODING = 10**6
CELLS_FOR_OPTIMUM = 10**5
AGENTS_IN_UNARY = 400
FEW_COLORS = 8
AGENTS_FOR_PROOFS = 100
WORTH_COMPILING = 13
SECONDS_FOR_A_BOUND = 5


class _Planner:
    def __init__(self, job: Job, task: Task) -> None:
        self.job, self.task, self.game = job, task, job.game
        self.shapes = count_shapes(job)
        self.cells = self.shapes * len(self.game.classes)
        self.shapes_text = f"at most {self.shapes:,} shapes" if self.shapes < COUNTLESS else "too many shapes to list"
        self.suits_shapes = self.shapes <= max(5000, 20 * self.game.size**2)
        self.is_classical = len(self.game.heads) > FEW_COLORS and uses_lists(job)
        self.is_peaked = all(isinstance(group.preference, ClosestOwnShare) for group in self.game.classes)
        has_few_colors = len(self.game.heads) <= FEW_COLORS
        self.suits_search = self.cells <= CELLS_FOR_SEARCH and (self.suits_shapes or has_few_colors)
        if self.is_peaked and has_few_colors and job.question.objective is None:
            # Only the shapes that can be filled get listed, and those are a small part of all.
            self.suits_search = self.cells <= CELLS_FOR_PEAKED_SEARCH

    def able(self, *steps: Step) -> list[Step]:
        return [step for step in steps if SOLVERS[step.solver].can(self.task, self.job.question)]

    def formulations(self, *engines: str, workers: int | None = None) -> list[Step]:
        """The formulation that suits the game in each of the engines, then the other."""
        order = ["shape", "assign"] if self.suits_shapes else ["assign", "shape"]
        return self.able(*(Step(f"{engine}-{name}", workers=workers) for name in order for engine in engines))

    def encodings(self, *engines: str) -> Plan:
        return Plan([self.formulations(*engines)], f"{self.game.size:,} agents and {self.shapes_text}")

    def last_resort(self) -> list[Step]:
        """The specialized algorithm with the least worst-case work, among those whose fragment holds the game."""
        fragments = sorted(fragments_of(self.game, self.is_peaked), key=lambda fragment: fragment.log10_work or 0)
        specialists = self.able(*(Step(fragment.solver) for fragment in fragments if fragment.applies))
        return specialists[:1] + self.able(Step("dynamics"))

    def decide(self) -> Plan:
        if not suits_dense_table(self.job):
            return self.decide_by_encoding()
        local = self.able(Step("dynamics", 2 + self.cells / 10**7 if self.cells <= CELLS_FOR_SEARCH else 5))
        search, cpsat = Step("search", workers=1), Step("cpsat-shape", workers=1)
        if not self.suits_search:
            lanes = [[Step("cpsat-assign", workers=1)], [*local, Step("sat-assign"), *self.last_resort()]]
            if self.cells <= CELLS_FOR_SEARCH:
                lanes.append([search])
            return Plan(lanes, f"{self.shapes_text}: the assignment formulation races local search", head_start=0.2)
        if is_crowd(self.game):
            why = f"large classes and {self.shapes_text}: integer programs count the copies"
            return Plan([[cpsat, *self.last_resort()], [search]], why)
        if self.is_classical:
            why = "many colors with short lists: a covering problem, which suits CP-SAT"
            return Plan([[cpsat, *self.last_resort()], [search]], why, head_start=1)
        second = local
        if not self.suits_shapes:
            second = [*local, Step("cpsat-assign", workers=1)]
        elif self.cells <= CELLS_FOR_ENCODING and self.shapes <= SHAPES_FOR_A_RIVAL:
            second = [*local, cpsat]
        why = f"{self.shapes_text}: the search runs first" + (", joined by others if it takes long" if second else "")
        return Plan(
            [[Step("search"), *self.last_resort()], second],
            why,
            head_start=min(LONGEST_HEAD_START, 0.5 + self.cells / 10**7),
        )

    def exact_lane(self, engine: str | None = None) -> list[Step]:
        engine = engine or ("sat" if self.is_classical and len(self.game.heads) == self.game.size else "cpsat")
        return self.formulations(engine, workers=1) + ([Step("brute-force")] if self.game.size <= SMALL_GAME else [])

    def decide_by_encoding(self) -> Plan:
        exact, local = self.exact_lane(), self.able(Step("dynamics"))
        if self.is_classical or not local:
            return Plan([exact, local], f"{self.shapes_text}: an encoding runs first", head_start=1)
        return Plan([local, exact], f"{self.shapes_text}: local search races an encoding", head_start=0.2)

    def has_compiled_search(self) -> bool:
        """Whether the search that looks at single agents takes this task, and suits the game."""
        is_suited = self.suits_search and not self.is_classical and not is_crowd(self.game)
        return is_suited and self.game.size >= WORTH_COMPILING and bool(self.able(Step("search")))

    def count(self) -> Plan:
        plan = self.encodings("sat", "cpsat") if self.game.size <= AGENTS_IN_UNARY else self.encodings("cpsat")
        if not self.has_compiled_search():
            return plan
        (encodings,), why = plan.lanes, f"{self.shapes_text}: the search runs first"
        if self.cells > CELLS_FOR_OPTIMUM:
            return Plan([[Step("search"), *encodings]], why)
        return Plan([[Step("search")], encodings], f"{why}, joined by an encoding if it takes long", head_start=1)

    def optimize_by_search(self) -> Plan:
        why = "the search raises the bound while local search improves the outcome"
        if self.game.size > AGENTS_FOR_PROOFS:
            local = Step("dynamics", workers=max(1, self.job.workers - 1))
            return Plan([[local], [Step("search", workers=1)]], why)
        # A proof is within reach, so local search soon leaves the cores to it.
        second = [Step("dynamics", self.game.size / 20, workers=1)]
        if self.game.size <= SMALL_FOR_MAXSAT:
            second += self.formulations("sat")[:1]
        return Plan([[Step("search"), *self.formulations("cpsat")[:1]], second], why)

    def decider(self) -> Step:
        """The exact solver that `solve` would start with."""
        deciding = _Planner(self.job.without_objective(), Task.SOLVE)
        lane = deciding.decide().lanes[0] if suits_dense_table(deciding.job) else deciding.exact_lane()
        return lane[0]._replace(only_decides=True, workers=1)

    def least_cost(self) -> Plan:
        exact, local = self.exact_lane("cpsat"), Step("dynamics")
        mixing = self.able(Step("mixing")) if shared_ideal(self.game) else []
        if self.job.question.concepts != (NONE,):
            # "None" is the usual answer, and another solver may reach it much sooner than CP-SAT.
            decider = self.decider()
            first = [decider] if decider.solver != exact[0].solver else []
            moment = min(SECONDS_FOR_A_BOUND, (self.job.deadline - monotonic()) / 4)
            second = [mixing[0]._replace(seconds=1) if mixing else Step("pricing", seconds=moment), local]
            why = "an exact solver looks for the optimum, and local search for a good stable outcome meanwhile"
            return Plan([[*first, *exact], second], why, head_start=0.2)
        if mixing:
            is_within_reach = self.cells <= CELLS_FOR_OPTIMUM or not self.job.is_timed
            why = "everyone wants the same mix: annealing, with a bound for each trait"
            return Plan([[*mixing, local], exact if is_within_reach else []], why, head_start=0.5)
        why = "prices or an encoding lead to the optimum, while local search improves"
        pricing = [] if self.is_classical else [Step("pricing", workers=1)]  # Short lists make CP-SAT's model small.
        return Plan([[*pricing, *exact], [local]], why, head_start=0.2)

    def optimize(self) -> Plan:
        if self.job.question.asks_for_costs:
            return self.least_cost()
        if self.has_compiled_search():
            return self.optimize_by_search()
        decider = self.decider()
        exact = self.formulations("cpsat", workers=1)[0]
        if self.game.size > AGENTS_IN_UNARY or (self.suits_shapes and self.cells > CELLS_FOR_OPTIMUM):
            local = [Step("dynamics")]
            lanes = [local, [decider, exact]] if self.cells <= CELLS_FOR_OPTIMUM else [[*local, exact], [decider]]
            return Plan(lanes, "local search improves the outcome while an exact solver bounds it")
        lanes = [
            [Step("dynamics", 0.02 * self.game.size), self.formulations("sat")[0], Step("dynamics")],
            [decider._replace(seconds=5), Step("dynamics", 2), exact],
        ]
        return Plan(lanes, "local search finds a first outcome, and exact solvers look for a better one")


def _without_planning(task: Task, job: Job) -> Plan | None:
    game = job.game
    if game.size <= TINY_GAME:
        return Plan([[Step("brute-force")]], "few enough partitions to try them all")
    if SOLVERS["two-color"].can(task, job.question) and len(game.heads) <= 2 and not has_binding_bounds(game):
        return Plan([[Step("two-color")]], "two colors without bounds always have an individually stable outcome")
    if not fitting_sizes(game):
        return Plan([[Step("brute-force")]], "the bounds alone cannot be met")
    return None


def plan_for(solver: Solver, task: Task, job: Job) -> Plan:
    if not solver.chooses:
        return Plan([[Step(solver.name)]])
    if solver.name != AUTO:
        return _Planner(job, task).encodings(solver.name)
    if plan := _without_planning(task, job):
        return plan
    planner = _Planner(job, task)
    if task in (Task.COUNT, Task.ENUMERATE):
        return planner.count()
    return planner.optimize() if task is Task.OPTIMIZE else planner.decide()
