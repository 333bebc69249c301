"""Turns the rule that applies to a question into a plan of solvers that take it."""

from hdgmodel.errors import NotApplicable
from hdgmodel.model.objectives import ANY_EXPRESSION, DEVIATORS, TOTAL_COST, WORST_COST, Objective
from hdgmodel.solvers.job import Job

from . import rules
from .advice import advice_after
from .fragments import fragments_of
from .profile import Profile
from .race import FOREVER, Plan, Step
from .registry import AUTO, SOLVERS, Solver
from .rules import Rule, Run, Seconds
from .support import Task

TABLES: dict[tuple[Task, Objective | None], list[Rule]] = {
    (Task.SOLVE, None): rules.TO_SOLVE,
    (Task.EXPLAIN, None): rules.TO_SOLVE,
    (Task.COUNT, None): rules.TO_COUNT,
    (Task.ENUMERATE, None): rules.TO_COUNT,
    (Task.OPTIMIZE, DEVIATORS): rules.FOR_FEWEST_DEVIATORS,
    (Task.OPTIMIZE, TOTAL_COST): rules.FOR_LEAST_COST,
    (Task.OPTIMIZE, WORST_COST): rules.FOR_LEAST_COST,
    (Task.OPTIMIZE, ANY_EXPRESSION): rules.FOR_AN_EXPRESSION,
}


def _seconds(seconds: Seconds, profile: Profile) -> float:
    return seconds(profile) if callable(seconds) else seconds


def _solvers_for(name: str, profile: Profile) -> list[str]:
    """The solver that a name in a rule stands for, or none."""
    if name == rules.SPECIALIST:
        fragments = sorted(fragments_of(profile.game, profile.is_peaked), key=lambda part: part.log10_work or 0)
        return [fragment.solver for fragment in fragments if fragment.applies and profile.can(fragment.solver)][:1]
    if name.startswith("other "):
        return profile.formulations(name.removeprefix("other "))[1:]
    if SOLVERS[name].chooses:
        return profile.formulations(name)[:1]
    return [name] if profile.can(name) else []


def _steps(run: Run, profile: Profile) -> list[Step]:
    if not run.when(profile):
        return []
    seconds = _seconds(run.seconds, profile)
    if run.solver == rules.DECIDER:
        deciding = Profile(profile.job.without_objective(), Task.SOLVE)
        lanes = _lanes(_first_rule(rules.TO_SOLVE, deciding), deciding)
        unhurried = [step.solver for lane in lanes for step in lane if step.seconds == FOREVER]
        exact = [name for name in unhurried if SOLVERS[name].exact]
        return [Step(name, seconds, workers=1, only_decides=True) for name in exact[:1]]
    workers = max(1, profile.job.workers - 1) if run.workers == -1 else run.workers
    return [Step(name, seconds, workers) for name in _solvers_for(run.solver, profile)]


def _first_rule(table: list[Rule], profile: Profile) -> Rule:
    return next(rule for rule in table if rule.applies(profile))


def _lanes(rule: Rule, profile: Profile) -> list[list[Step]]:
    lanes = [[step for run in lane for step in _steps(run, profile)] for lane in rule.lanes]
    for lane in lanes:
        if not profile.question.counts_deviators and len(lane) > 1 and lane[0].solver == lane[1].solver:
            del lane[0]  # Choosing among the stable outcomes decides the question on its way.
    return [lane for lane in lanes if lane]


def rule_for(profile: Profile) -> Rule:
    """The rule that `auto` follows."""
    objective = profile.question.objective
    return _first_rule(rules.FOR_EVERY_TASK + TABLES[profile.task, objective and objective.kind], profile)


def plan_for(solver: Solver, task: Task, job: Job) -> Plan:
    """The plan of `auto`, of an engine that chooses between its formulations, or of a solver by itself."""
    if not solver.chooses:
        return Plan([[Step(solver.name)]])
    profile = Profile(job, task)
    rule = rule_for(profile) if solver.name == AUTO else rules.for_engine(solver.name)
    if not (lanes := _lanes(rule, profile)):
        raise NotApplicable(f"{solver.name} has no solver for this question on this game{advice_after((), task, job)}")
    # Counting the shapes takes time, which a rule that does not speak of them is spared.
    why = rule.why.format(agents=profile.agents, shapes=profile.shapes_text if "{shapes}" in rule.why else "")
    return Plan(lanes, why, _seconds(rule.head_start, profile))
