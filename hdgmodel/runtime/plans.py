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
    if helpers and not leader.estimate.is_parallel:
        # The core would be idle, so local search keeps it in the end.
        steps = [*(steps if rivals else steps[:-1]), Step(helpers[-1].name)]
    return steps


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


def _race(profile: Profile, candidates: list[Candidate]) -> tuple[list[list[Step]], float]:
    """The lanes of `auto`, and the head start of the first."""
    provers = _provers(profile, candidates)
    helpers = _fitting_well(candidates, settles=False)
    if not provers or provers[0].estimate.fit is Fit.CERTAIN:
        return [[Step(one.name) for one in (provers[:1] or candidates)]], 0  # Rule 1.

    # Rule 2: the provers take turns. Local search is the last resort.
    leader = provers[0]
    rivals = _fitting_well(provers[1:], settles=True)
    second = _second_lane(leader, helpers, rivals)
    shares_cores = bool(second) and not leader.estimate.is_parallel
    first = [Step(one.name, workers=1 if shares_cores else None) for one in provers]
    first += [Step(name) for name, estimate in candidates if not estimate.settles and estimate.is_in_reach(profile)]

    # Rule 5: an optimum that no prover suits is left to local search until that gives up.
    decider = _decider(profile, leader)
    deciding = [Step(decider.name, workers=1, related=next(related_questions(profile.question)))] if decider else []
    if profile.task is Task.OPTIMIZE and leader.estimate.fit is Fit.POOR and helpers:
        in_reach = [one for one in provers if one.estimate.is_in_reach(profile)]
        lanes = [[Step(one.name) for one in helpers + in_reach], deciding]
    else:
        lanes = [deciding + first, second]

    # Rule 4: the lane that expects to answer sooner starts first. The fewest deviators need both lanes.
    seconds = leader.estimate.seconds
    if helpers and lanes[1] is second and helpers[0].estimate.seconds < min(seconds, 1):
        seconds = helpers[0].estimate.seconds
        lanes.reverse()
    is_worth_waiting = seconds <= LONGEST_HEAD_START or leader.estimate.is_parallel
    head_start = min(seconds, LONGEST_HEAD_START) if is_worth_waiting and not profile.question.counts_deviators else 0
    return [*lanes, _wider_lane(profile, decider or leader)], head_start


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
