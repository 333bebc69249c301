"""The kernels' arrays. Agents are columns, sorted by color; a set of agents is a row of 64-bit words.

The comments give each array's shape in brackets. There, `width` is the number of agents rounded up to whole `words`,
`shapes` is the number of rows of the table, and `levels` is one more than the most coalitions. The rules are those of
docs/methods/the-search.md.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Limits
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.sizing import REMEDY
from hdgmodel.solvers.shared.shapes.table import ShapeTable
from hdgmodel.solvers.shared.shapes.vetoes import duties

from .cases import Case, Fewest

WORD = 64
FEW_COALITIONS = 5
SMOOTH_CHANGE = 0.15
"""Preferences are smooth if one more agent changes a rank by less than this share of the rank of being alone."""


class Problem(NamedTuple):
    """The kernels read these and never change them, so all threads share one."""

    # Ranks. Smaller is better.
    stay: Array  # [shapes, width] for sitting in the shape, or `never` where the agent may not
    join: Array  # [shapes, width] after joining the shape, or `never` where there is no offer
    alone: Array  # [1, width] for leaving to be alone; the padding has -1, so it is content nowhere

    # Shapes. A quota is the seats of one color in one shape.
    size: Array  # [shapes] the agents in one copy
    divisible: Array  # [shapes] the color of a one-color shape to which rule 11 applies, else -1
    quota_start: Array  # [shapes + 1] shape k has the quotas from entry k up to entry k + 1
    quota_color: Array  # [quotas]
    quota_heads: Array  # [quotas] the number of seats
    duty_start: Array  # [shapes + 1] shape k owes the duties from entry k up to entry k + 1
    duty_agents: Array  # [duties, words] who would cast the veto that the duty asks for

    # Colors.
    color_of: Array  # [agents]
    color_agents: Array  # [colors, words] who has the color
    color_words: Array  # [colors] its agents lie in the words from `start` up to `stop`
    color_total: Array  # [colors] the number of its agents

    limits: Limits
    fewest: Fewest
    looks_ahead: bool  # whether `kernel.py` uses rule 5
    learns: bool  # whether rule 10 is used


class Stack(NamedTuple):
    """One thread's search. Level d holds the situation after d coalitions have been chosen."""

    # One record: the `depth` reached, the `floor` at which this thread's own branches start, the `nodes` seen,
    # and the `budget` of deviators.
    status: Any

    # The chosen coalitions (rule 1).
    chosen: Array  # [levels] their shapes; level d has the first d
    worst: Array  # [levels, width] each agent's worst acceptable rank, given the offers so far
    heads_left: Array  # [levels, colors] the agents for whom the chosen coalitions have no seat
    # [levels] Each record has the sum of `heads_left` as `unseated`, the number of `nontrivial` coalitions, and
    # that of the `unguarded` ones, in which only a deviator could cast some veto.
    totals: Array

    # The matching (rule 2). Coalition i of level d has the row `first_row_of(d) + i` in the first two.
    would_stay: Array  # [levels * (levels + 1) / 2, words] who is content in the coalition
    seated: Array  # [as `would_stay`] who fills it
    free: Array  # [levels, words] who has no seat

    # [4 * shapes + 1, doubled when full] The candidates, level after level. Within a level, the branches come first.
    candidates: Array
    # [levels] Each record has `next_branch`, `branches_end` and `candidates_end`, as positions in `candidates`, and
    # says whether the level `has_last_branch` (rule 15).
    cursor: Array

    # Working space for the level that is being expanded.
    suited: Array  # [shapes + 1, words] who would stay in each candidate
    scratch: Array  # [shapes + 1] for reordering the candidates
    sets: Array  # [7, words] sets of agents; `agent_sets.py` names the rows
    best_seat: Array  # [1, width] each agent's best rank in any chosen shape or candidate (rule 6)
    support: Array  # [1, width] the number of candidates that suit each agent
    batch_support: Array  # [1, width] the part of `support` that is being counted; zero between counts
    links: Array  # [levels] on a chain of changes, the coalition's member `mover` would go to the coalition `taker`
    queue: Array  # [levels] the coalitions that the search for a chain has reached, in order

    blame: Array  # [width] grows from 1 when an agent causes a dead end (rule 10)

    # Only with a budget.
    empty_seats: Array  # [levels, colors] the seats that the matching leaves empty (rule 12)
    certain_deviators: Array  # [levels, colors] their number (rule 13)
    deviators_with: Array  # [shapes + 1, colors] the fewest deviators if a candidate is chosen (rule 14)
    empty_ahead: Array  # [colors] the seats that would be empty after the offers of the candidate under test


ARRAYS_BY_LEVEL = ("chosen", "worst", "heads_left", "totals", "free", "cursor", "empty_seats", "certain_deviators")
"""The arrays of `Stack` that have one row for each level, and that a thread needs to take over a branch."""


def _records(length: int, *fields: str) -> Array:
    """Zeroed records of whole numbers, whose fields have the same names in Python and in the kernel."""
    return np.zeros(length, [(field, np.int64) for field in fields]).view(np.recarray)


def _packed(marks: Array, words: int) -> Array:
    """Turns booleans [sets, agents] into bit sets [sets, words]."""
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
    stay = table.stay[sample]
    join = table.join[sample]

    all_changes = np.abs(stay.astype(float) - join) / (table.alone + 1.0)
    has_both_ranks = (stay < table.never) & (join < table.never)
    changes = all_changes[has_both_ranks]
    return bool(len(changes) and changes.mean() < SMOOTH_CHANGE)


def _color_words(color_total: Array) -> Array:
    """The words in which each color lies. Neighboring colors may share one."""
    ends = np.cumsum(color_total)
    color_words = _records(len(color_total), "start", "stop")
    color_words["start"] = (ends - color_total) // WORD
    color_words["stop"] = -(-ends // WORD)
    return color_words


def _divisible(case: Case, may_split: bool) -> Array:
    """For each shape, its only color if rule 11 applies to it, else -1."""
    table = case.table
    limits = case.limits

    # Splitting a coalition makes more of them, so their number must not be bounded.
    most_coalitions = table.game.size // limits.min_size
    most_nontrivial = min(most_coalitions, table.game.size // 2)
    is_unbounded = limits.max_coalitions == most_coalitions and limits.max_nontrivial == most_nontrivial
    rule_applies = may_split and is_unbounded and case.is_whole

    has_one_color = table.heads.max(axis=1) == table.sizes
    return np.where(rule_applies & has_one_color, table.heads.argmax(axis=1), -1)


def make_problem(case: Case, may_split: bool) -> Problem:
    """`may_split` allows rule 11, which skips outcomes with a one-color coalition that could be split at no cost."""
    table = case.table
    game = table.game
    words = -(-game.size // WORD)
    width = words * WORD
    require_memory(3 * len(table) * width * table.stay.itemsize, "the search's tables", REMEDY)

    # The table has a column for each class, and the kernels want one for each agent.
    columns = agent_columns(table)
    padded_columns = np.pad(columns, (0, width - game.size))

    def by_agent(ranks: Array, padding: int) -> Array:
        spread = ranks.take(padded_columns, axis=1)
        spread[:, game.size :] = padding
        return spread

    color_of = table.color[columns]
    color_total = np.array(list(game.heads.values()))
    has_color = color_of == np.arange(len(color_total))[:, None]  # [colors, agents]

    # Quotas and duties are sorted by shape, so a binary search finds where those of each shape start.
    quota_shape, quota_color = np.nonzero(table.heads)
    duty_shape, vetoers = duties(table)
    shape_numbers = np.arange(len(table) + 1)

    is_smooth = _is_smooth(table)
    has_few_coalitions = case.limits.max_coalitions <= FEW_COALITIONS
    return Problem(
        stay=by_agent(table.stay, table.never),
        join=by_agent(table.join, table.never),
        alone=by_agent(table.alone[None, :], -1),
        size=table.sizes,
        divisible=_divisible(case, may_split),
        quota_start=np.searchsorted(quota_shape, shape_numbers),
        quota_color=quota_color.astype(np.int32),
        quota_heads=table.heads[quota_shape, quota_color].astype(np.int32),
        duty_start=np.searchsorted(duty_shape, shape_numbers),
        duty_agents=_packed(vetoers[:, columns], words),
        color_of=color_of,
        color_agents=_packed(has_color, words),
        color_words=_color_words(color_total),
        color_total=color_total,
        limits=case.limits,
        fewest=case.fewest,
        looks_ahead=is_smooth or has_few_coalitions,
        learns=is_smooth and not has_few_coalitions,
    )


def make_stack(problem: Problem, budget: int = 0) -> Stack:
    """A search that stands at the root."""
    shapes, width = problem.stay.shape
    words = width // WORD
    colors = len(problem.color_total)
    agents = int(problem.color_total.sum())
    levels = 1 + min(problem.limits.max_coalitions, agents)
    coalition_rows = levels * (levels + 1) // 2
    require_memory(16 * levels * levels * words, "the search's stack", "set max_coalitions")

    stack = Stack(
        status=_records(1, "depth", "floor", "nodes", "budget")[0],
        chosen=np.zeros(levels, np.int64),
        worst=np.zeros((levels, width), problem.stay.dtype),
        heads_left=np.zeros((levels, colors), np.int64),
        totals=_records(levels, "unseated", "nontrivial", "unguarded"),
        would_stay=np.zeros((coalition_rows, words), np.uint64),
        seated=np.zeros((coalition_rows, words), np.uint64),
        free=np.zeros((levels, words), np.uint64),
        candidates=np.zeros(4 * shapes + 1, np.int32),
        cursor=_records(levels, "next_branch", "branches_end", "candidates_end", "has_last_branch"),
        suited=np.zeros((shapes + 1, words), np.uint64),
        scratch=np.zeros(shapes + 1, np.int32),
        sets=np.zeros((7, words), np.uint64),
        best_seat=np.zeros((1, width), problem.stay.dtype),
        support=np.zeros((1, width), np.int32),
        batch_support=np.zeros((1, width), np.uint8),
        links=_records(levels, "taker", "mover"),
        queue=np.zeros(levels, np.int64),
        blame=np.ones(width),
        empty_seats=np.zeros((levels, colors), np.int32),
        certain_deviators=np.zeros((levels, colors), np.int32),
        deviators_with=np.zeros((shapes + 1, colors), np.int32),
        empty_ahead=np.zeros(colors, np.int32),
    )
    stack.status.budget = budget

    # At the root, being alone is the only offer, everybody is free, and every shape is a candidate.
    stack.worst[0] = problem.alone[0]
    stack.heads_left[0] = problem.color_total
    stack.totals[0].unseated = agents
    stack.free[0] = np.bitwise_or.reduce(problem.color_agents)
    stack.candidates[:shapes] = np.arange(shapes)
    return stack


def _copy_at(problem: Problem, stack: Stack, level: int) -> Stack:
    """A copy of the search that stands at one of its levels, and never goes back above it."""
    copy = make_stack(problem, stack.status.budget)
    copy = copy._replace(candidates=stack.candidates.copy())
    for name in ARRAYS_BY_LEVEL:
        getattr(copy, name)[: level + 1] = getattr(stack, name)[: level + 1]

    used_rows = slice(level * (level + 1) // 2)
    copy.would_stay[used_rows] = stack.would_stay[used_rows]
    copy.seated[used_rows] = stack.seated[used_rows]
    copy.blame[:] = stack.blame

    copy.status.depth = level
    copy.status.floor = level
    copy.status.nodes = 1  # Zero would start the search afresh.
    return copy


def split_off(problem: Problem, stack: Stack) -> Stack | None:
    """Takes half of the open branches nearest the root out of a paused search, as a search of their own."""
    for level in range(stack.status.floor, stack.status.depth + 1):
        cursor = stack.cursor[level]
        first = cursor.next_branch
        end = cursor.branches_end
        open_branches = end - first + cursor.has_last_branch

        # At its deepest level, the paused search needs a branch to go on with.
        must_keep = 1 if level == stack.status.depth else 0
        if open_branches <= must_keep:
            continue

        # The other search takes the later half, and with it the last branch of rule 15.
        other = _copy_at(problem, stack, level)
        middle = max(first + must_keep, (first + end) // 2)
        other.cursor[level].next_branch = middle
        cursor.branches_end = middle
        cursor.has_last_branch = False
        return other
    return None
