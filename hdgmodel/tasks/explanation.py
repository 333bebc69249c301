"""Why a game has no stable outcome."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from time import monotonic
from typing import Any

from hdgmodel.errors import GaveUp, Interrupted, NotApplicable
from hdgmodel.model.concepts import NASH, NONE, Concept
from hdgmodel.model.expression import Expression
from hdgmodel.model.game import AgentClass, Entry, Game
from hdgmodel.model.moves import Moves
from hdgmodel.model.preference import Ranking
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.model.values import is_given_by_values
from hdgmodel.render.phrases import adjective, deed
from hdgmodel.results.answers import Explanation, asked
from hdgmodel.runtime.advice import require_support
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import find_solver
from hdgmodel.solvers.support import Task
from hdgmodel.text import members_text, plural

INDIFFERENT = Ranking({}, None, {}, (), 0)
SECONDS_PER_RELAXATION = 5
MOST_CHANGES_IN_TURN = 12


@dataclass(frozen=True, repr=False)
class _SplitGame(Game):
    """Every entry is a class of its own, so that some agents of a preference can be excused and others not."""

    @cached_property
    def classes(self) -> tuple[AgentClass, ...]:
        return tuple(AgentClass(entry.color, entry.preference, entry.agents, (entry,)) for entry in self.entries)


def _with_game(call: Call, game: Game) -> Call:
    return call.with_job(question=replace(call.question, game=game))


def _least_change(game: Game, bound: str, suffices: Callable[[Game], bool], is_monotone: bool = True) -> int | None:
    """The value nearest the given one at which relaxing this bound alone suffices.

    Relaxing adds outcomes. Where it adds deviations too, a larger change may fail again, so each is tried in turn.
    """
    given = game.bounds.to_dict()[bound]
    direction = -1 if bound == "min_size" else 1
    farthest = given - 1 if bound == "min_size" else game.size - given

    def works(change: int) -> bool:
        return suffices(game.with_bounds(**{bound: given + direction * change}))

    if not is_monotone:
        changes = range(1, min(farthest, MOST_CHANGES_IN_TURN) + 1)
        return next((given + direction * change for change in changes if works(change)), None)

    # Double the change until it works.
    failing = 0
    working = 1
    while working < farthest and not works(working):
        failing = working
        working *= 2
    if working >= farthest:
        working = farthest
        if farthest <= 0 or not works(farthest):
            return None

    # Bisect between the last change that failed and the one that works.
    while working - failing > 1:
        middle = (failing + working) // 2
        if works(middle):
            working = middle
        else:
            failing = middle
    return given + direction * working


def _relaxations_text(relaxations: list[dict[str, Any]], conjunction: str) -> str:
    return conjunction.join(f"{item['bound']} from {item['from']:,} to {item['to']:,}" for item in relaxations)


def _explain_bounds(game: Game) -> tuple[str, list[dict[str, Any]]]:
    given = game.bounds.to_dict()

    def fits(relaxed: Game) -> bool:
        return fitting_sizes(relaxed) is not None

    relaxations: list[dict[str, Any]] = []
    for bound, value in given.items():
        changed = _least_change(game, bound, fits)
        if changed is not None:
            relaxations.append({"bound": bound, "from": value, "to": changed})
    conjunction = ", or "
    if not relaxations:
        # No single bound is enough: drop them all, and take each back as far as it will go.
        relaxed = game.with_bounds(**dict.fromkeys(given))
        conjunction = " and "
        for bound, value in given.items():
            relaxed = relaxed.with_bounds(**{bound: value})
            if not fits(relaxed):
                changed = _least_change(relaxed, bound, fits)
                relaxations.append({"bound": bound, "from": value, "to": changed, "jointly": True})
                relaxed = relaxed.with_bounds(**{bound: changed})
    listed = ", ".join(f"{bound} {value:,}" for bound, value in given.items())
    return (
        f"The bounds alone cannot be met: no partition of {plural(game.size, 'agent')} has {listed}. "
        f"One exists after changing {_relaxations_text(relaxations, conjunction)}."
    ), relaxations


def _drop_the_needless(items: dict[int, Any], conflicts: Callable[[dict[int, Any]], bool]) -> None:
    """Removes ever smaller chunks until every item is needed. If it is cut short, the items left still conflict."""
    chunk = len(items)
    while chunk > 1:
        chunk = (chunk + 1) // 2
        keys = list(items)
        for start in range(0, len(keys), chunk):
            dropped = set(keys[start : start + chunk])
            if conflicts({key: item for key, item in items.items() if key not in dropped}):
                for key in dropped:
                    del items[key]


def _stop_of(work: Callable[[], None]) -> GaveUp | None:
    """Does the work, and returns what cut it short, if anything did."""
    try:
        work()
    except GaveUp as stop:
        return stop
    except NotApplicable as refusal:
        return GaveUp(str(refusal))
    except KeyboardInterrupt:
        return Interrupted()
    return None


def _minimality_fields(stopped: GaveUp | None) -> dict[str, Any]:
    return {"minimal": False, "reason": str(stopped), "stopped_by": stopped.cause} if stopped else {"minimal": True}


class _ConflictingAgents:
    """Agents who cannot all be content, by class. Shrinking keeps that true at every moment."""

    def __init__(self, call: Call) -> None:
        self.call = call
        self.game = call.job.game
        self.required = {index: group.agents for index, group in enumerate(self.game.classes)}

    def conflicts(self, required: dict[int, int]) -> bool:
        """Whether no partition leaves this number of agents of each class content, when all others are excused."""
        if not any(required.values()):
            return False

        # An excused agent still objects, swaps and blocks; for Nash stability its preference plays no part.
        # A game given by values keeps the preferences all the same, since its solver needs them.
        forgets_preferences = self.call.question.concepts == (NASH,) and not is_given_by_values(self.game)

        # The entries of the required agents come first, and then those of the excused.
        entries = []
        excused = Counter[tuple[str, Any]]()
        for index, (color, preference, agents, _) in enumerate(self.game.classes):
            needed = required.get(index, 0)
            if needed:
                entries.append(Entry(f"required {index}", color, preference, needed))
            excused[color, INDIFFERENT if forgets_preferences else preference] += agents - needed
        first_excused = len(entries)
        for number, ((color, preference), agents) in enumerate((+excused).items()):
            entries.append(Entry(f"excused {number}", color, preference, agents))

        game = _SplitGame(self.game.colors, tuple(entries), self.game.bounds)
        call = _with_game(self.call, game).with_job(excused=frozenset(range(first_excused, len(entries))))
        return call.race(Task.EXPLAIN).finish().is_none

    def shrink(self) -> None:
        """Drops whole classes, and then bisects the number of agents in each class that is left."""
        _drop_the_needless(self.required, self.conflicts)
        for index in list(self.required):
            too_few = 0
            while self.required[index] - too_few > 1:
                middle = (too_few + self.required[index]) // 2
                smaller = self.required | {index: middle}
                if self.conflicts(smaller):
                    self.required = smaller
                else:
                    too_few = middle

    def names(self) -> dict[str, int]:
        """The required agents by entry. Those of a class are taken from its first entries."""
        names = {}
        for index, needed in self.required.items():
            for entry in self.game.classes[index].entries:
                if needed:
                    names[entry.name] = min(needed, entry.agents)
                    needed -= names[entry.name]
        return names


def _stabilizing_relaxations(call: Call) -> list[dict[str, Any]]:
    def has_stable_outcome(game: Game) -> bool:
        deadline = min(call.deadline, monotonic() + SECONDS_PER_RELAXATION)
        relaxed = replace(_with_game(call, game), deadline=deadline)
        return not relaxed.race(Task.SOLVE).finish().is_none

    relaxations = []
    for bound, given in call.job.game.bounds.to_dict().items():
        try:
            value = _least_change(call.job.game, bound, has_stable_outcome, call.question.moves is Moves.ANY)
            if value is not None:
                relaxations.append({"bound": bound, "from": given, "to": value})
        except (GaveUp, NotApplicable):
            continue
    return relaxations


def _relaxations_sentence(relaxations: list[dict[str, Any]]) -> str:
    return f" A stable outcome exists after changing {_relaxations_text(relaxations, ', or ')}." if relaxations else ""


def _blame_constraints(call: Call) -> dict[str, Any]:
    """The fields of the explanation for a game that has a stable outcome only without its constraints."""
    game = call.job.game
    stable = adjective(call.question.stability, call.question.moves.value)
    blamed = dict(enumerate(game.constraints))
    relaxations = list[dict[str, Any]]()
    outcomes = f"no outcome that is {stable}"

    def conflicts(constraints: dict[int, Expression], concepts: tuple[Concept, ...] = call.question.concepts) -> bool:
        if not constraints:
            return False
        constrained = replace(game, constraints=tuple(constraints.values()))
        question = replace(call.question, game=constrained, concepts=concepts)
        return call.with_job(question=question).race(Task.SOLVE).finish().is_none

    def investigate() -> None:
        nonlocal outcomes
        _drop_the_needless(blamed, conflicts)
        # They may conflict even if stability is not asked for.
        with suppress(GaveUp, NotApplicable):
            if conflicts(blamed, (NONE,)):
                outcomes = "no partition within the bounds" if game.bounds.to_dict() else "no partition"
        relaxations.extend(_stabilizing_relaxations(call))

    stopped = _stop_of(investigate)
    listed = "; ".join(blamed.values())
    text = f"The constraints are to blame: without them, an outcome is {stable}. But {outcomes} meets "
    if len(blamed) == 1:
        text += f"this one: {listed}."
    elif stopped:
        text += f"all of these: {listed}. The set may not be minimal ({stopped})."
    else:
        text += f"all of these: {listed}. Without any one of them, a stable outcome meets the others."
    fields = {"text": text + _relaxations_sentence(relaxations), "relaxations": relaxations}
    return fields | {"_blamed": tuple(map(str, blamed.values())), **_minimality_fields(stopped)}


def _blame_agents(call: Call) -> dict[str, Any]:
    """The fields of the explanation for a game that has no stable outcome, even without its constraints."""
    game = call.job.game
    stability = call.question.stability
    moves = call.question.moves.value
    conflict = _ConflictingAgents(_with_game(call, game.unconstrained()))
    relaxations = list[dict[str, Any]]()

    def investigate() -> None:
        relaxations.extend(_stabilizing_relaxations(call))
        conflict.shrink()

    stopped = _stop_of(investigate)
    agents = conflict.names()
    within = " within the bounds" if game.bounds.to_dict() else ""
    text = (
        f"No outcome is {adjective(stability, moves)}{', even without the constraints' if game.constraints else ''}. "
        f"In every partition{within}, at least one of {plural(sum(agents.values()), 'agent')} {deed(stability)}: "
        f"{members_text(agents)}. "
    )
    text += (
        f"The set may not be minimal ({stopped})."
        if stopped
        else "Without any one of them, the others can all be content."
    )
    fields = {"text": text + _relaxations_sentence(relaxations), "relaxations": relaxations}
    return fields | {"agents": agents, **_minimality_fields(stopped)}


def explain_call(call: Call) -> Explanation:
    game = call.job.game
    stability = call.question.stability
    moves = call.question.moves.value
    require_support(find_solver(call.solver), Task.EXPLAIN, call.job)

    def answer(status: str, text: str, **more: Any) -> Explanation:
        more |= {"seconds": call.seconds, "crashes": call.crashes or None}
        return Explanation(status=status, text=text, **asked(call.question), **more)

    if not fitting_sizes(game):
        text, relaxations = _explain_bounds(game)
        return answer("bounds", text, relaxations=relaxations)
    result = call.solve()
    if result.status == "stable":
        return answer(
            "stable",
            f"There is nothing to explain: the game has an outcome that is {adjective(stability, moves)}"
            f"{' and meets the constraints' if game.constraints else ''}.",
        )
    if result.status == "unknown":
        text = f"It is not known whether a stable outcome exists: {result.reason}."
        return answer("unknown", text, reason=result.reason, stopped_by=result.stopped_by)
    if game.constraints:
        free = _with_game(call, game.unconstrained()).solve()
        if free.status == "stable":
            return answer("constraints", **_blame_constraints(call))
        if free.status == "unknown":
            text = f"No stable outcome meets the constraints. It is not known whether they are to blame: {free.reason}."
            return answer("none", text, minimal=False, reason=free.reason, stopped_by=free.stopped_by)
    return answer("none", **_blame_agents(call))
