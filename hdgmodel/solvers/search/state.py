"""The kernel's arrays. Agents are columns, sorted by color; a set of agents is a row of 64-bit words.

The docstrings give each array's shape in brackets. There, `width` is the number of agents rounded up to whole `words`,
`shapes` is the number of rows of the table, and `levels` is one more than the most coalitions.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Limits

from ..shapes.ranks import Array
from ..shapes.sizing import REMEDY
from ..shapes.table import ShapeTable
from ..shapes.vetoes import duties
from .cases import Case, Fewest

WORD = 64
FEW_COALITIONS = 5


class Problem(NamedTuple):
    """The kernel reads these and never changes them, so all threads share one."""

    stay: Array
    """[shapes, width] This is each agent's rank for sitting in the shape, or `never` where it may not."""
    join: Array
    """[shapes, width] This is each agent's rank after joining the shape, or `never` where there is no offer."""
    alone: Array
    """[1, width] This is each agent's rank for leaving to be alone. The padding has -1, so it is content nowhere."""
    size: Array
    """[shapes] This is the number of agents in one copy."""
    divisible: Array
    """[shapes] This is the color of a one-color shape that may be split into equal parts at no cost, else -1."""
    part_start: Array
    """[shapes + 1] A part is one color of one shape. Shape k has the parts from entry k up to entry k + 1."""
    part_color: Array
    """[parts] This is the color of each part."""
    part_heads: Array
    """[parts] This is the number of seats in each part."""
    duty_start: Array
    """[shapes + 1] Shape k owes the duties from entry k up to entry k + 1."""
    duty_agents: Array
    """[duties, words] These agents would cast the veto that the duty asks for."""
    color_of: Array
    """[agents] This is the color of each agent."""
    color_agents: Array
    """[colors, words] These agents have the color."""
    color_words: Array
    """[colors] The agents of the color lie in the words from `start` up to `stop`."""
    color_total: Array
    """[colors] This is the number of agents of each color."""
    limits: Limits
    fewest: Fewest
    looks_ahead: bool
    """If true, a candidate goes when its offers would leave a chosen shape short of agents."""
    learns: bool
    """If true, dead ends add to `State.blame`."""


class State(NamedTuple):
    """One thread's search. Level d holds the situation after d coalitions have been chosen."""

    status: Any
    """This one record has the `depth` reached, the `floor` at which this search's own branches start, the `nodes` seen,
    and the `budget` of deviators."""
    chosen: Array
    """[levels] These are the shapes of the chosen coalitions. Level d has the first d."""
    worst: Array
    """[levels, width] This is the worst rank that each agent can accept, given the offers so far."""
    left: Array
    """[levels, colors] So many agents of each color still need a seat."""
    totals: Array
    """[levels] Each record counts the agents still `unseated`, the `nontrivial` coalitions so far, and the `unguarded`
    ones, in which only a deviator could cast some veto."""
    content: Array
    """[levels * (levels + 1) / 2, words] These agents would stay in a chosen coalition. Coalition i of level d has the
    row `base_of(d) + i`."""
    seated: Array
    """[as `content`] These agents fill a chosen coalition in the level's matching."""
    free: Array
    """[levels, words] These agents have no seat in the level's matching."""
    candidates: Array
    """[4 * shapes + 1, doubled when full] These shapes can still be added, level after level. Within a level, those to
    branch on come first."""
    span: Array
    """[levels] Each record has `next_branch`, `branches_end` and `candidates_end`, as positions in `candidates`, and
    says whether the level `goes_on` with the other candidates once its branches are barred."""
    masks: Array
    """[shapes + 1, words] These agents would stay in each candidate of the level that is being expanded."""
    spare: Array
    """[shapes + 1] This is scratch space for reordering candidates and their masks."""
    sets: Array
    """[6, words] These are working sets of agents. `levels.py` names the rows, from `AVAILABLE` to `PUT_OFF`."""
    ranks: Array
    """[1, width] This is each agent's best rank in any chosen shape or candidate."""
    support: Array
    """[1, width] This is the number of candidates in which each agent would stay."""
    recent_support: Array
    """[1, width] This is the part of `support` that is being counted. It is zero between counts."""
    links: Array
    """[levels] For a coalition on an augmenting chain, its member `mover` would go to the coalition `taker`."""
    queue: Array
    """[levels] The search for an augmenting chain has reached these coalitions, in this order."""
    blame: Array
    """[width] This grows from 1 when an agent ends a branch. Those with more are branched on sooner."""
    empty: Array
    """[levels, colors] With a budget, the matching leaves so many seats empty."""
    sure: Array
    """[levels, colors] With a budget, so many agents are sure to deviate."""
    lacks: Array
    """[shapes + 1, colors] With a budget, these are the fewest deviators if a candidate is chosen."""
    lacks_ahead: Array
    """[colors] With a budget, so many seats would be empty after the offers of the candidate under test."""


def _records(length: int, *fields: str) -> Array:
    """Zeroed records of whole numbers, whose fields have the same names in Python and in the kernel."""
    return np.zeros(length, [(field, np.int64) for field in fields]).view(np.recarray)


def _packed(marks: Array, words: int) -> Array:
    padded = np.zeros((len(marks), words * WORD), bool)
    padded[:, : marks.shape[1]] = marks
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint64)


def agent_columns(table: ShapeTable) -> Array:
    """The class of each column."""
    order = np.argsort(table.color, kind="stable")
    return np.repeat(order, table.agents[order])


def _is_smooth(table: ShapeTable) -> bool:
    """Whether one more agent barely changes a rank. Dead ends then keep coming from the same few agents."""
    sample = slice(None, None, 1 + len(table) // 500)
    stay, join = table.stay[sample], table.join[sample]
    changes = (np.abs(stay.astype(float) - join) / (table.alone + 1.0))[(stay < table.never) & (join < table.never)]
    return bool(len(changes) and changes.mean() < 0.15)


def make_problem(case: Case, may_split: bool) -> Problem:
    """`may_split` passes over outcomes with a one-color coalition that could be split at no cost."""
    table, limits = case.table, case.limits
    game, columns = table.game, agent_columns(table)
    words = -(-game.size // WORD)
    require_memory(3 * len(table) * words * WORD * table.stay.itemsize, "the search's tables", REMEDY)
    padded = np.pad(columns, (0, words * WORD - game.size))

    def by_agent(ranks: Array, padding: int) -> Array:
        spread = ranks.take(padded, axis=1)
        spread[:, game.size :] = padding
        return spread

    rows, colors = np.nonzero(table.heads)
    duty_rows, vetoers = duties(table)
    totals = np.array(list(game.heads.values()))
    ends = np.cumsum(totals)
    color_words = _records(len(totals), "start", "stop")
    color_words["start"], color_words["stop"] = (ends - totals) // WORD, -(-ends // WORD)
    most_coalitions = game.size // limits.min_size
    most_nontrivial = min(most_coalitions, game.size // 2)
    is_unbounded = limits.max_coalitions == most_coalitions and limits.max_nontrivial == most_nontrivial
    may_split = may_split and is_unbounded and case.is_whole
    is_smooth, has_few_coalitions = _is_smooth(table), limits.max_coalitions <= FEW_COALITIONS
    return Problem(
        stay=by_agent(table.stay, table.never),
        join=by_agent(table.join, table.never),
        alone=by_agent(table.alone[None, :], -1),
        size=table.sizes,
        divisible=np.where(may_split & (table.heads.max(axis=1) == table.sizes), table.heads.argmax(axis=1), -1),
        part_start=np.searchsorted(rows, np.arange(len(table) + 1)),
        part_color=colors.astype(np.int32),
        part_heads=table.heads[rows, colors].astype(np.int32),
        duty_start=np.searchsorted(duty_rows, np.arange(len(table) + 1)),
        duty_agents=_packed(vetoers[:, columns], words),
        color_of=table.color[columns],
        color_agents=_packed(table.color[columns] == np.arange(len(totals))[:, None], words),
        color_words=color_words,
        color_total=totals,
        limits=limits,
        fewest=case.fewest,
        looks_ahead=is_smooth or has_few_coalitions,
        learns=is_smooth and not has_few_coalitions,
    )


def make_state(problem: Problem, budget: int = 0) -> State:
    (shapes, width), colors = problem.stay.shape, len(problem.color_total)
    words, agents = width // WORD, int(problem.color_total.sum())
    levels = 1 + min(problem.limits.max_coalitions, agents)
    require_memory(16 * levels * levels * words, "the search's stack", "set max_coalitions")
    state = State(
        status=_records(1, "depth", "floor", "nodes", "budget")[0],
        chosen=np.zeros(levels, np.int64),
        worst=np.zeros((levels, width), problem.stay.dtype),
        left=np.zeros((levels, colors), np.int64),
        totals=_records(levels, "unseated", "nontrivial", "unguarded"),
        content=np.zeros((levels * (levels + 1) // 2, words), np.uint64),
        seated=np.zeros((levels * (levels + 1) // 2, words), np.uint64),
        free=np.zeros((levels, words), np.uint64),
        candidates=np.zeros(4 * shapes + 1, np.int32),
        span=_records(levels, "next_branch", "branches_end", "candidates_end", "goes_on"),
        masks=np.zeros((shapes + 1, words), np.uint64),
        spare=np.zeros(shapes + 1, np.int32),
        sets=np.zeros((6, words), np.uint64),
        ranks=np.zeros((1, width), problem.stay.dtype),
        support=np.zeros((1, width), np.int32),
        recent_support=np.zeros((1, width), np.uint8),
        links=_records(levels, "taker", "mover"),
        queue=np.zeros(levels, np.int64),
        blame=np.ones(width),
        empty=np.zeros((levels, colors), np.int32),
        sure=np.zeros((levels, colors), np.int32),
        lacks=np.zeros((shapes + 1, colors), np.int32),
        lacks_ahead=np.zeros(colors, np.int32),
    )
    state.status.budget = budget
    state.worst[0] = problem.alone[0]
    state.left[0] = problem.color_total
    state.totals[0].unseated = agents
    state.free[0] = np.bitwise_or.reduce(problem.color_agents)
    state.candidates[:shapes] = np.arange(shapes)
    return state


def split_off(problem: Problem, state: State) -> State | None:
    """Takes half of the open branches nearest the root out of a paused search, as a search of their own."""
    for level in range(state.status.floor, state.status.depth + 1):
        first, end = state.span[level].next_branch, state.span[level].branches_end
        must_keep = 1 if level == state.status.depth else 0
        if end - first + state.span[level].goes_on > must_keep:
            other = make_state(problem, state.status.budget)._replace(candidates=state.candidates.copy())
            for name in ("chosen", "worst", "left", "totals", "free", "span", "empty", "sure"):
                getattr(other, name)[: level + 1] = getattr(state, name)[: level + 1]
            used = slice(level * (level + 1) // 2)
            other.content[used] = state.content[used]
            other.seated[used] = state.seated[used]
            other.blame[:] = state.blame
            other.status.depth = other.status.floor = level
            other.status.nodes = 1
            other.span[level].next_branch = state.span[level].branches_end = max(first + must_keep, (first + end) // 2)
            state.span[level].goes_on = False
            return other
    return None
