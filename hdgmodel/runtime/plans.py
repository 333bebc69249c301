"""Turns the rule that applies to a question into a plan of solvers that take it."""

from hdgmodel.errors import NotApplicable
from hdgmodel.model.objectives import ANY_EXPRESSION, DEVIATORS, TOTAL_COST, WORST_COST, Objective
from hdgmodel.solvers.job import Job

from . import profile as limits
from . import rules
from .advice import advice_after
from .fragments import fragments_of
from .inference import deciding_task, related_job
from .profile import Profile, Speed
from .race import FOREVER, Plan, Step
from .registry import AUTO, SOLVERS, Solver
from .relations import Related, related_questions
from .rules import Rule, Run, Seconds
from .support import Task

RULES_BY_TASK: dict[tuple[Task, Objective | None], list[Rule]] = {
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
    """The solvers that a name in a rule stands for. The list is empty if none of them takes the question."""
    if name == rules.SPECIALIST:
        fragments = fragments_of(profile.game, profile.is_peaked)
        fragments.sort(key=lambda fragment: fragment.log10_work or 0)
        able = [fragment.solver for fragment in fragments if fragment.applies and profile.can(fragment.solver)]
        return able[:1]

    # "cpsat" is that engine's best formulation for the game, and "other cpsat" is the rest of them.
    if name.startswith("other "):
        return profile.formulations(name.removeprefix("other "))[1:]
    if SOLVERS[name].chooses:
        return profile.formulations(name)[:1]
    return [name] if profile.can(name) else []


def _profile_of(related: Related, profile: Profile) -> Profile:
    return Profile(related_job(profile.job, related), deciding_task(profile.job))


def _deciders(profile: Profile, related: Related) -> list[str]:
    """The exact solvers that `solve` would run without a limit on the related question."""
    deciding = _profile_of(related, profile)
    lanes = _lanes(_first_rule(rules.TO_SOLVE, deciding), deciding)
    unlimited = [step.solver for lane in lanes for step in lane if step.seconds == FOREVER]
    return [name for name in unlimited if SOLVERS[name].exact]


def _steps(run: Run, profile: Profile) -> list[Step]:
    if not run.when(profile):
        return []
    seconds = _seconds(run.seconds, profile)
    if run.solver == rules.DECIDER:
        itself = next(related_questions(profile.question))
        return [Step(name, seconds, 1, itself) for name in _deciders(profile, itself)[:1]]
    workers = run.workers
    if workers == rules.ALL_BUT_ONE:
        workers = max(1, profile.job.workers - 1)
    return [Step(name, seconds, workers) for name in _solvers_for(run.solver, profile)]


def _first_rule(table: list[Rule], profile: Profile) -> Rule:
    return next(rule for rule in table if rule.applies(profile))


def _lanes(rule: Rule, profile: Profile) -> list[list[Step]]:
    lanes = []
    for runs in rule.lanes:
        steps = [step for run in runs for step in _steps(run, profile)]

        # A solver that chooses among the stable outcomes decides the question on its way, so it needs no run as the
        # decider before that.
        starts_twice = len(steps) > 1 and steps[0].solver == steps[1].solver
        if starts_twice and not profile.question.counts_deviators:
            del steps[0]
        if steps:
            lanes.append(steps)
    return lanes


def _faster_decider(profile: Profile) -> list[Step]:
    """A step for the nearest related question among those of the best speed, if that is better than the question's."""
    best = profile.speed
    steps = []
    for related in related_questions(profile.question):
        if best is Speed.SWEEP:
            break
        wider = _profile_of(related, profile)
        if wider.speed < best and wider.shapes <= profile.shapes:
            best = wider.speed
            steps = [Step(name, workers=1, related=related) for name in _deciders(profile, related)[:1]]
    return steps


def _related_lane(profile: Profile, lanes: list[list[Step]]) -> list[Step]:
    """The lane for wider questions that a clearly faster solver takes. No step of the other lanes waits for it."""
    if profile.agents <= limits.AGENTS_WITHOUT_RELATED:
        return []
    lane = _faster_decider(profile)
    deciders = {step.solver for steps in lanes for step in steps if step.related}
    if lane and lane[0].solver in deciders:
        lane = []

    # Local search is compiled only without constraints, and its outcome may meet them all the same.
    has_sweep = profile.speed is Speed.SWEEP or any(step.solver == "sweep" for step in lane)
    if profile.game.constraints and profile.task is Task.SOLVE and not has_sweep:
        free = next(related for related in related_questions(profile.question) if not related.question.game.constraints)
        seconds = rules.FOR_A_BOUND if lane else rules.FOR_ANOTHER_ENGINE
        lane[:0] = [Step(name, seconds, 1, free) for name in _solvers_for("dynamics", _profile_of(free, profile))]
    return lane


def rule_for(profile: Profile) -> Rule:
    """The rule that `auto` follows."""
    objective = profile.question.objective
    kind = objective.kind if objective else None
    return _first_rule(rules.FOR_EVERY_TASK + RULES_BY_TASK[profile.task, kind], profile)


def plan_for(solver: Solver, task: Task, job: Job) -> Plan:
    """The plan of `auto`, of an engine that chooses between its formulations, or of a solver by itself."""
    if not solver.chooses:
        return Plan([[Step(solver.name)]])
    profile = Profile(job, task)
    rule = rule_for(profile) if solver.name == AUTO else rules.for_engine(solver.name)
    lanes = _lanes(rule, profile)
    if not lanes:
        raise NotApplicable(f"{solver.name} has no solver for this question on this game{advice_after((), task, job)}")
    if solver.name == AUTO and (lane := _related_lane(profile, lanes)):
        lanes.append(lane)

    # Counting the shapes takes time, so it is done only if the rule's reason mentions them.
    shapes = profile.shapes_text if "{shapes}" in rule.why else ""
    why = rule.why.format(agents=profile.agents, shapes=shapes)
    return Plan(lanes, why, _seconds(rule.head_start, profile))
