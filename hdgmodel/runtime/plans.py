"""Makes a plan from the solvers' own estimates. The rules are numbered as in docs/methods/auto.md."""

from dataclasses import replace
from typing import Annotated

from hdgmodel.errors import NotApplicable
from hdgmodel.lowering import Lowered
from hdgmodel.solvers.description import Fit, Solver
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.profile import Profile
from hdgmodel.solvers.support import Task

from .advice import advice_after
from .inference import deciding_task, related_job
from .race import Plan, Step
from .registry import AUTO, Candidate, candidates_for
from .relations import Related, related_questions

MOST_LONG_SHOTS = 3
LONGEST_HEAD_START = 5
QUICK_HELPER = 1
"""Only a helper that expects to need fewer seconds starts before the leader."""
CLEARLY_QUICKER = 2
"""Estimates are rough, so only this factor is worth solving another question for."""
LEAST_SAVING = 0.45
"""A wider question is not worth looking for unless it could save this much."""
AGENTS_WITHOUT_RELATED: Annotated[int, Lowered(0)] = 20
"""Up to here, no solver is so much faster than another that a wider question is worth a process."""
SECONDS_WITHOUT_CONSTRAINTS = 20


def _fitting_well(candidates: list[Candidate], settles: bool) -> list[Candidate]:
    return [one for one in candidates if one.estimate.settles == settles and one.estimate.fit < Fit.POOR]


def _provers(profile: Profile, candidates: list[Candidate]) -> list[Candidate]:
    """Those that fit well or are in reach. If none fits well, the best few are tried even if they seem out of reach."""
    provers = [one for one in candidates if one.estimate.settles]
    tried_anyway = len(_fitting_well(provers, settles=True)) or MOST_LONG_SHOTS
    return provers[:tried_anyway] + [one for one in provers[tried_anyway:] if one.estimate.is_in_reach(profile)]


def _second_lane(leader: Candidate, helpers: list[Candidate], rivals: list[Candidate]) -> list[Step]:
    """Rule 3: local search, and then the leader's rivals, each as long as its patience lasts."""
    steps = [Step(name, estimate.patience, workers=1) for name, estimate in helpers + rivals]
    if leader.estimate.is_parallel or not helpers:
        return steps

    # The core would be idle, so the last helper keeps it in the end. Without rivals, it need not stop in between.
    if not rivals:
        steps.pop()
    return [*steps, Step(helpers[-1].name)]


def _wider_profile(profile: Profile, related: Related) -> Profile:
    return replace(profile, job=related_job(profile.job, related), task=deciding_task(profile.job))


def _is_clearly_quicker(candidate: Candidate, other: Candidate) -> bool:
    return CLEARLY_QUICKER * candidate.estimate.seconds <= other.estimate.seconds


def _decider(profile: Profile, leader: Candidate) -> Candidate | None:
    """Rule 5: a solver that only decides, before an optimization. It gives a first outcome or a "none"."""
    if profile.task is not Task.OPTIMIZE or not profile.needs_stability:
        return None
    deciding = _wider_profile(profile, next(related_questions(profile.question)))
    for best in _provers(deciding, candidates_for(deciding))[:1]:
        if leader.estimate.fit is Fit.POOR or _is_clearly_quicker(best, leader):
            return best
    return None


def _wider_lane(profile: Profile, best: Candidate) -> list[Step]:
    """Rule 6: a step for the nearest wider question that is clearly quicker to decide than by `best`."""
    if profile.agents <= AGENTS_WITHOUT_RELATED or best.estimate.fit is Fit.CERTAIN:
        return []
    lane = []
    may_be_halved = profile.needs_stability and best.estimate.seconds >= CLEARLY_QUICKER * LEAST_SAVING
    for related in related_questions(profile.question) if may_be_halved else ():
        wider = _wider_profile(profile, related)
        for other in _fitting_well(candidates_for(wider), settles=True)[:1]:
            # A solver that is certain of a wider question has an outcome for it, from which little follows.
            may_refute = other.estimate.fit is Fit.GOOD and wider.shapes <= profile.shapes
            takes_its_own_core = other.name == best.name and best.estimate.is_parallel
            if may_refute and _is_clearly_quicker(other, best) and not takes_its_own_core:
                best = other
                lane = [Step(other.name, workers=1, related=related)]

    # Local search is compiled only without constraints, and its outcome may meet them all the same.
    if profile.game.constraints and profile.task is Task.SOLVE and best.name != "sweep":
        free = next(related for related in related_questions(profile.question) if not related.question.game.constraints)
        helpers = [one for one in candidates_for(_wider_profile(profile, free)) if not one.estimate.settles]
        seconds = LONGEST_HEAD_START if lane else SECONDS_WITHOUT_CONSTRAINTS
        lane[:0] = [Step(one.name, seconds, 1, free) for one in helpers]
    return lane


def _first_lane(
    profile: Profile, provers: list[Candidate], candidates: list[Candidate], has_company: bool
) -> list[Step]:
    """Rule 2: the provers take turns. Local search is the last resort."""
    workers = 1 if has_company and not provers[0].estimate.is_parallel else None
    last_resorts = [one for one in candidates if not one.estimate.settles and one.estimate.is_in_reach(profile)]
    return [Step(one.name, workers=workers) for one in provers] + [Step(one.name) for one in last_resorts]


def _head_start(profile: Profile, starter: Candidate) -> float:
    """Rule 4: how long the solver that starts runs by itself."""
    if profile.question.counts_deviators:
        return 0  # One lane improves the outcome and the other the bound, so both are needed.
    if starter.estimate.seconds <= LONGEST_HEAD_START:
        return starter.estimate.seconds
    return LONGEST_HEAD_START if starter.estimate.is_parallel else 0


def _race(profile: Profile, candidates: list[Candidate]) -> tuple[list[list[Step]], float]:
    """The lanes of `auto`, and the head start of the first."""
    provers = _provers(profile, candidates)
    if not provers or provers[0].estimate.fit is Fit.CERTAIN:
        return [[Step(one.name) for one in (provers[:1] or candidates)]], 0  # Rule 1.

    leader = provers[0]
    helpers = _fitting_well(candidates, settles=False)
    decider = _decider(profile, leader)
    deciding = [Step(decider.name, workers=1, related=next(related_questions(profile.question)))] if decider else []
    wider = _wider_lane(profile, decider or leader)

    # Rule 5: an optimum that no prover suits is left to local search until that gives up.
    if profile.task is Task.OPTIMIZE and leader.estimate.fit is Fit.POOR and helpers:
        in_reach = [one for one in provers if one.estimate.is_in_reach(profile)]
        return [[Step(one.name) for one in helpers + in_reach], deciding, wider], 0

    # Rule 4: the lane that expects to answer sooner starts first.
    second = _second_lane(leader, helpers, rivals=_fitting_well(provers[1:], settles=True))
    first = deciding + _first_lane(profile, provers, candidates, has_company=bool(second))
    if helpers and helpers[0].estimate.seconds < min(leader.estimate.seconds, QUICK_HELPER):
        return [second, first, wider], _head_start(profile, helpers[0])
    return [first, second, wider], _head_start(profile, leader)


def plan_for(solver: Solver, task: Task, job: Job) -> Plan:
    """The plan of `auto`, of an engine that chooses between its formulations, or of a solver by itself."""
    if not solver.chooses:
        return Plan([[Step(solver.name)]])
    profile = Profile(job, task)
    candidates = candidates_for(profile, "" if solver.name == AUTO else f"{solver.name}-")
    if not candidates:
        raise NotApplicable(f"{solver.name} has no solver for this question on this game{advice_after((), task, job)}")
    reasons = {name: estimate.why for name, estimate in candidates}
    if solver.name != AUTO:
        candidates.sort(key=lambda candidate: candidate.estimate.seconds)
        return Plan([[Step(candidate.name) for candidate in candidates]], reasons)
    lanes, head_start = _race(profile, candidates)
    return Plan([lane for lane in lanes if lane], reasons, head_start)
