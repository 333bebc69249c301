"""Makes a plan from the solvers' own estimates. The rules are numbered as in docs/methods/auto.md."""

from dataclasses import replace
from typing import Annotated

from hdgmodel.errors import NotApplicable
from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import ENVY_FREE, NASH
from hdgmodel.model.oracle import Oracle
from hdgmodel.solvers.description import Fit, Solver
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.profile import Profile
from hdgmodel.solvers.support import Task

from .advice import advice_after
from .inference import deciding_task, related_job
from .race import Plan, Step
from .registry import AUTO, BUILT_IN, SOLVERS, Candidate, candidates_for
from .relations import Related, related_questions

MOST_LONG_SHOTS = 3
HEAD_START = 0.2
"""It only spares an easy game a second process. A longer one would leave a core idle."""
QUICK_HELPER = 1
"""Only a helper that expects to need fewer seconds starts before the leader."""
CLEARLY_QUICKER = 2
"""Estimates are rough, so only this factor is worth solving another question for."""
MOST_OVERESTIMATE = 100
"""A helper does not make way before this part of the time that the next prover expects to need."""
LEAST_SAVING = 0.45
"""A wider question is not worth looking for unless it could save this much."""
AGENTS_WITHOUT_RELATED: Annotated[int, Lowered(0)] = 20
"""Up to here, no solver is so much faster than another that a wider question is worth a process."""
SECONDS_WITHOUT_CONSTRAINTS = 20
SECONDS_BEFORE_A_WIDER_PROVER = 5
PROBER = "sat-shape"
"""Of the solvers that probe, this one imports least."""
PROBING_TURN = 0.3
OPENING_TURN = 0.5
"""A solver gets a turn if it should need at most half of it."""
HELPERS_TURN = 0.1
"""This is for a helper in an opening without a prover."""


def _fitting_well(candidates: list[Candidate], settles: bool) -> list[Candidate]:
    return [one for one in candidates if one.estimate.settles == settles and one.estimate.fit < Fit.POOR]


def _provers(profile: Profile, candidates: list[Candidate]) -> list[Candidate]:
    """Those that fit well or are in reach. If none fits well, the best few are tried even if they seem out of reach."""
    provers = [one for one in candidates if one.estimate.settles]
    tried_anyway = len(_fitting_well(provers, settles=True)) or MOST_LONG_SHOTS
    return provers[:tried_anyway] + [one for one in provers[tried_anyway:] if one.estimate.is_in_reach(profile)]


def _second_lane(leader: Candidate, helpers: list[Candidate], rivals: list[Candidate]) -> list[Step]:
    """Rule 3: local search, and then the leader's rivals, each as long as its patience lasts."""
    least = rivals[0].estimate.seconds / MOST_OVERESTIMATE if rivals else 0
    steps = [Step(name, max(least, estimate.patience), workers=1) for name, estimate in helpers]
    steps += [Step(name, estimate.patience, workers=1) for name, estimate in rivals]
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


def _wider_lane(profile: Profile, best: Candidate, has_helper: bool) -> list[Step]:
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

    # Where local search cannot keep the constraints, its outcome without them may meet them all the same.
    if profile.game.constraints and profile.task is Task.SOLVE and not has_helper and best.name != "sweep":
        free = next(related for related in related_questions(profile.question) if not related.question.game.constraints)
        helpers = [one for one in candidates_for(_wider_profile(profile, free)) if not one.estimate.settles]
        seconds = SECONDS_BEFORE_A_WIDER_PROVER if lane else SECONDS_WITHOUT_CONSTRAINTS
        lane[:0] = [Step(one.name, seconds, 1, free) for one in helpers]
    return lane


def _first_lane(
    profile: Profile, provers: list[Candidate], candidates: list[Candidate], has_company: bool
) -> list[Step]:
    """Rule 2: the provers take turns. Local search is the last resort."""
    workers = 1 if has_company and not provers[0].estimate.is_parallel else None
    last_resorts = [one for one in candidates if not one.estimate.settles and one.estimate.is_in_reach(profile)]
    return [Step(one.name, workers=workers) for one in provers] + [Step(one.name) for one in last_resorts]


def _probing_turn(profile: Profile, leader: Candidate, candidates: list[Candidate]) -> list[Step]:
    """Rule 3: probing refutes some games at once on which a leader that does not probe branches for long."""
    is_often_none = profile.decides and profile.question.concepts in ((NASH,), (ENVY_FREE,))
    if not is_often_none or profile.is_small or leader.name.endswith("-shape") or PROBER not in dict(candidates):
        return []
    is_plain = not (profile.is_crowd or profile.game.constraints or Oracle in profile.game.preference_kinds)
    is_quick = is_plain and SOLVERS[PROBER].short_seconds(profile) <= PROBING_TURN / 2
    return [Step(PROBER, PROBING_TURN, workers=1)] if is_quick else []


def _race(profile: Profile, candidates: list[Candidate]) -> tuple[list[list[Step]], float]:
    """The lanes of `auto`, and the head start of the first."""
    provers = _provers(profile, candidates)
    if not provers or provers[0].estimate.fit is Fit.CERTAIN:
        return [[Step(one.name) for one in (provers[:1] or candidates)]], 0  # Rule 1.

    leader = provers[0]
    helpers = _fitting_well(candidates, settles=False)
    decider = _decider(profile, leader)
    deciding = [Step(decider.name, workers=1, related=next(related_questions(profile.question)))] if decider else []
    wider = _wider_lane(profile, decider or leader, has_helper=bool(helpers))

    # Rule 5: an optimum that no prover suits is left to local search until that gives up.
    if profile.task is Task.OPTIMIZE and leader.estimate.fit is Fit.POOR and helpers:
        in_reach = [one for one in provers if one.estimate.is_in_reach(profile)]
        return [[Step(one.name) for one in helpers + in_reach], deciding, wider], 0

    # Rule 4: the lane that expects to answer sooner starts first.
    second = _second_lane(leader, helpers, rivals=_fitting_well(provers[1:], settles=True))
    first = deciding + _first_lane(profile, provers, candidates, has_company=bool(second))
    probing = _probing_turn(profile, leader, candidates)

    # For the fewest deviators, one lane improves the outcome and the other the bound, so both are needed.
    head_start = 0 if profile.question.counts_deviators else HEAD_START
    if helpers and helpers[0].estimate.seconds < min(leader.estimate.seconds, QUICK_HELPER):
        return [second, probing + first, wider], head_start
    return [first, probing + second, wider], head_start


def _opening(profile: Profile, candidates: list[Candidate], is_first_call: bool) -> list[Step]:
    """Rule 7: the quickest prover for a small game, after the helpers that are quicker still."""
    seconds = {name: SOLVERS[name].short_seconds(profile) for name, _ in candidates}
    quick = [one for one in candidates if seconds[one.name] <= OPENING_TURN / 2]
    if is_first_call:  # A process that calls again is likely to go on calling, so its imports pay off.
        for name, _ in quick:
            seconds[name] += SOLVERS[name].seconds_to_import

    prover = min((name for name, estimate in quick if estimate.settles), key=seconds.__getitem__, default=None)
    patience = seconds[prover] if prover else HELPERS_TURN
    helpers = [name for name, estimate in quick if not estimate.settles and seconds[name] < patience]
    steps = [Step(name, patience, workers=1) for name in helpers]
    return [*steps, Step(prover, OPENING_TURN)] if prover else steps


def _with_opening(lanes: list[list[Step]], opening: list[Step]) -> list[list[Step]]:
    """Puts the opening before the first lane. The solver that begins that lane needs no turn right before it."""
    first, *others = lanes
    if opening and opening[-1].solver == first[0].solver and not first[0].related:
        opening = opening[:-1]
    return [opening + first, *others]


def _plan(solver: Solver, profile: Profile, is_first_call: bool) -> Plan:
    if not solver.chooses:
        return Plan([[Step(solver.name)]])
    candidates = candidates_for(profile, "" if solver.name == AUTO else f"{solver.name}-")
    if not candidates:
        advice = advice_after((), profile.task, profile.job)
        raise NotApplicable(f"{solver.name} has no solver for this question on this game{advice}")
    reasons = {name: estimate.why for name, estimate in candidates}
    if solver.name != AUTO:
        candidates.sort(key=lambda candidate: candidate.estimate.seconds)
        return Plan([[Step(candidate.name) for candidate in candidates]], reasons)

    lanes, head_start = _race(profile, candidates)
    lanes = [lane for lane in lanes if lane]
    if profile.is_small and candidates[0].estimate.fit is not Fit.CERTAIN:
        lanes = _with_opening(lanes, _opening(profile, candidates, is_first_call))
    return Plan(lanes, reasons, head_start)


def plan_for(solver: Solver, task: Task, job: Job, is_first_call: bool = False) -> Plan:
    """The plan of `auto`, of an engine that chooses between its formulations, or of a solver by itself."""
    profile = Profile(job, task)
    plan = _plan(solver, profile, is_first_call)
    if profile.is_small:
        names = BUILT_IN.intersection(step.solver for step in plan.lanes[0])
        plan.short = {name for name in names if SOLVERS[name].fits_caller(profile)}
    return plan
