"""What each formulation takes in each engine, and what that would cost."""

from functools import partial
from math import inf
from typing import Annotated

from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import (
    ENVY_FREE,
    NASH,
    STRICT_CORE,
    Block,
    Envy,
    Family,
    Move,
    Swap,
    concepts_of,
    needs_more_than_vetoes,
)
from hdgmodel.model.objectives import may_cost_below_zero
from hdgmodel.model.preference import Ranking, Utility
from hdgmodel.model.votes import Conditions

from ..description import Estimate, Solver, good_if, loader
from ..shared.profile import Profile
from ..shared.shapes import sizing
from ..support import GENERAL_TASKS, RANKED, Task, full_support

SHAPES_THAT_ALWAYS_SUIT: Annotated[int, Lowered(0)] = 5000
SHAPES_PER_PAIR_OF_AGENTS: Annotated[int, Lowered(0)] = 20
"""The assignment formulation grows with the pairs of agents. Below either limit, the shape formulation is smaller."""
FEW_SLOTS = 3
SHAPES_PER_SLOT = 2500
"""A bound on the coalitions shrinks the assignment formulation, but not the table of shapes."""
SHAPES_BESIDE_PAIRS: Annotated[int, Lowered(0)] = 70_000
"""Up to this number, shapes rival pairs, whose bounds on costs are weaker."""
SIZE_FOR_SHAPES = 3
"""In coalitions this small, shapes are better than pairs for the cores and the costs."""
SHAPES_BESIDE_THE_SEARCH: Annotated[int, Lowered(0)] = 4000
CELLS_BESIDE_THE_SEARCH: Annotated[int, Lowered(0)] = 10**6
"""With more of either, an engine hardly ever decides before the search does."""
AGENTS_FOR_MAXSAT: Annotated[int, Lowered(0)] = 30
"""Above this, it no longer proves the fewest deviators before the search does."""
FEW_CELLS: Annotated[int, Lowered(0)] = 10**5
"""With more, an encoding is slow to count or to optimize."""
AGENTS_IN_UNARY: Annotated[int, Lowered(0)] = 400
AGENTS_FOR_UNARY_SUMS = 40
"""PySAT and clingo count agents, and add values, in a size that grows much faster than in CP-SAT."""
AGENTS_FOR_WELFARE_BY_PAIRS = 120
"""The formulation by pairs grows with the triples of agents. With more, it takes gigabytes or many seconds to build."""
CELLS_TO_SWAP = 1000
AGENTS_TIMES_COLORS = 100
AGENTS_IN_PAIRS = 20
"""These three limit a model in the caller's process. Beyond them, a single step such as grounding may take long."""
CELLS_PER_SECOND = 20_000
BYTES_PER_CELL = 6000
"""The dearest encoding takes about this much memory for one class in one shape."""


def _shapes_worth_of_slots(profile: Profile) -> int:
    """The number of shapes at which the formulations by shapes and by assignment are equally large."""
    by_agents = max(SHAPES_THAT_ALWAYS_SUIT, SHAPES_PER_PAIR_OF_AGENTS * profile.agents**2)
    slots = profile.game.limits.max_nontrivial

    # With two colors, probing leaves few shapes. A list of palettes has to be stated for every slot.
    if slots <= FEW_SLOTS and profile.colors > 2 and Ranking not in profile.game.preference_kinds:
        return min(by_agents, SHAPES_PER_SLOT * (slots + 1))
    return by_agents


def _shapes_rival_pairs(profile: Profile) -> bool:
    return profile.is_given_by_values and profile.shapes_with_blockers <= SHAPES_BESIDE_PAIRS


def _formulations(profile: Profile) -> list[str]:
    """The formulations for this question, the best first."""
    question = profile.question
    if any(map(needs_more_than_vetoes, question.concepts)):
        return ["shape", "pairs", "assign"]  # The others know only vetoes.
    if profile.is_given_by_values:
        is_small = profile.game.limits.max_size <= SIZE_FOR_SHAPES and _shapes_rival_pairs(profile)
        prefers_shapes = is_small and (question.asks_for(Block) or question.reads_costs)
        return ["shape", "pairs", "assign"] if prefers_shapes else ["pairs", "shape", "assign"]
    if profile.shapes <= _shapes_worth_of_slots(profile) or question.asks_for(Block):
        return ["shape", "assign"]
    return ["assign", "shape"]


def _seconds_in_cpsat(profile: Profile, formulation: str) -> float:
    """A second goes to importing the engine, and the rest grows with the model."""
    if formulation == "pairs":
        return 1 + profile.agents**3 / 10**6
    if formulation == "assign":
        return 1 + _shapes_worth_of_slots(profile) * len(profile.game.classes) / CELLS_PER_SECOND
    if profile.is_classical or profile.is_given_by_values:
        return 1 + profile.shapes / 10**5  # Each shape has only a few classes.
    if profile.job.envy or sizing.suits_narrowing(profile.job):
        return 1 if profile.decides or profile.question.asks_for_costs else 1 + profile.cells / CELLS_PER_SECOND
    if _splits_into_cases(profile):
        return 1 + profile.shapes / 4000
    # Only a dense table can be probed.
    return (1 + profile.cells / CELLS_PER_SECOND) * (1 if profile.has_dense_table else 2)


def _splits_into_cases(profile: Profile) -> bool:
    """Whether probing and cases leave the engine little to do, while the constraints slow the search down."""
    has_many_shapes = profile.shapes > SHAPES_BESIDE_THE_SEARCH
    return profile.decides and profile.is_on_a_line and bool(profile.game.constraints) and has_many_shapes


def _is_won_by_sat(profile: Profile) -> bool:
    """PySAT is the quickest engine to list outcomes, to count deviators, and on lists of partners."""
    if profile.is_given_by_values:
        return False
    if profile.lists_all or profile.question.counts_deviators:
        return profile.agents <= AGENTS_IN_UNARY
    return profile.decides and profile.is_classical and profile.colors == profile.agents and not profile.has_dense_table


def _is_a_toss_up(profile: Profile) -> bool:
    """In the strict core, "none" is the usual answer, and the quickest engine varies widely from game to game."""
    is_small = profile.agents <= AGENTS_IN_UNARY and profile.cells <= FEW_CELLS
    is_plain = not (profile.game.constraints or profile.is_classical or profile.is_given_by_values)
    return profile.decides and profile.question.concepts == (STRICT_CORE,) and is_small and is_plain


def _has_offers(profile: Profile) -> bool:
    """Whether Nash or individual stability is asked in a form that the search takes well."""
    return profile.has_dense_table and not profile.job.envy


def _suits_an_encoding(profile: Profile, formulation: str) -> bool:
    """Whether an encoding has a fair chance to end, and to end before the search where that applies."""
    question = profile.question
    has_few_cells = profile.cells <= FEW_CELLS
    suits_the_search = _has_offers(profile) and not (profile.is_crowd or profile.is_classical)
    if profile.is_given_by_values:
        is_welfare = question.asks_for_costs and not profile.needs_stability and not profile.game.constraints
        return not is_welfare or profile.agents <= AGENTS_FOR_WELFARE_BY_PAIRS or _shapes_rival_pairs(profile)
    if profile.lists_all:
        return has_few_cells or not suits_the_search or profile.is_on_a_line
    if question.counts_deviators:
        if suits_the_search and (formulation == "shape" or profile.has_few_colors):
            return profile.agents <= AGENTS_FOR_MAXSAT
        return has_few_cells or (formulation == "assign" and profile.agents <= AGENTS_IN_UNARY)
    if question.asks_for_costs:
        return has_few_cells or profile.needs_stability or not (profile.wants_one_mix and profile.job.is_timed)
    if profile.decides and suits_the_search and formulation == "shape":
        is_small = profile.shapes <= SHAPES_BESIDE_THE_SEARCH and profile.cells <= CELLS_BESIDE_THE_SEARCH
        return is_small or _splits_into_cases(profile)
    return True


def _suits_the_engine(profile: Profile, engine: str, formulation: str) -> bool:
    if engine == "cpsat":
        return not _is_won_by_sat(profile) or profile.question.counts_deviators
    if engine == "sat" and profile.agents <= AGENTS_IN_UNARY and not profile.is_given_by_values:
        # It is also the second opinion where CP-SAT has no other rival.
        objective = profile.question.objective
        if (objective and objective.expression) or (formulation == "assign" and _has_offers(profile)):
            return True
    return _is_a_toss_up(profile) or (engine == "sat" and _is_won_by_sat(profile))


def _memory(profile: Profile, engine: str, formulation: str) -> float:
    question = profile.question
    of_shapes = BYTES_PER_CELL * profile.shapes_with_blockers * len(profile.game.classes)
    of_triples = BYTES_PER_CELL * profile.agents**3 / 10
    is_written = profile.task in (Task.EXPORT, Task.PROVE)
    if formulation == "shape":
        return of_shapes if profile.agents <= (10**9 if engine == "cpsat" else AGENTS_IN_UNARY) else inf
    if formulation == "assign":
        ranks_every_palette = is_written or (question.asks_for_costs and may_cost_below_zero(profile.game))
        return max(of_triples * profile.colors, of_shapes if ranks_every_palette else 0)
    if engine != "cpsat" and profile.agents > AGENTS_FOR_UNARY_SUMS:
        return inf
    lists_every_blocker = is_written and question.asks_for(Block)
    return max(of_triples, of_shapes if lists_every_blocker else 0)


def _estimate(engine: str, formulation: str, profile: Profile) -> Estimate:
    formulations = _formulations(profile)
    place = formulations.index(formulation)

    # Whatever its size, a formulation is taken to be slower than a better one.
    seconds = max(_seconds_in_cpsat(profile, formulation), (1 + place) * _seconds_in_cpsat(profile, formulations[0]))
    seconds *= {"cpsat": 1, "asp": 1.5, "sat": 0.5 if _is_won_by_sat(profile) else 2}[engine]
    if profile.lists_all or profile.question.counts_deviators:
        seconds *= 4

    is_a_contender = place == 0 or (place == 1 and _shapes_rival_pairs(profile))
    suits = (
        is_a_contender and _suits_an_encoding(profile, formulation) and _suits_the_engine(profile, engine, formulation)
    )
    why = f"{profile.agents:,} agents and {profile.shapes_text}"
    return Estimate(
        good_if(suits),
        seconds,
        "a game given by values, whose sums the engine can state" if formulation == "pairs" else why,
        _memory(profile, engine, formulation),
        is_parallel=_splits_into_cases(profile),
        patience=20 if engine != "cpsat" and _is_a_toss_up(profile) else inf,
    )


def _short_seconds(engine: str, formulation: str, profile: Profile) -> float:
    """Nearly all of it goes to building the model."""
    question = profile.question
    if formulation == "pairs":
        seconds = profile.agents**5 / (2 * 10**7) * {"cpsat": 1, "asp": 0.5, "sat": 4}[engine]
        seconds *= 1 if all(isinstance(concept, Move) for concept in question.concepts) else 2
    elif formulation == "assign":
        seconds = profile.agents**2 * profile.colors / 2000
    elif profile.is_classical and question.asks_for(Block):
        seconds = profile.cells / 10**6
    else:
        # Probing leaves little of these tables.
        is_probed = question.concepts in ((NASH,), (ENVY_FREE,), (STRICT_CORE,)) and not question.counts_deviators
        cells = profile.shapes_with_blockers * len(profile.game.classes)
        seconds = cells**0.6 / 10**4 if is_probed else cells / 25_000 * (8 if question.asks_for(Swap) else 1)
    if engine == "sat" and profile.task is Task.OPTIMIZE:
        seconds *= 2
    return seconds + {"cpsat": 0.004, "asp": 0.007, "sat": 0.003}[engine]


def _fits_caller(formulation: str, profile: Profile) -> bool:
    if profile.task not in GENERAL_TASKS:
        return False  # A file may have numbers of any length, and a proof has no checkpoints.
    if formulation == "shape":
        return profile.has_small_table and (profile.cells <= CELLS_TO_SWAP or not profile.question.asks_for(Swap))
    if formulation == "assign":
        has_few_costs = profile.has_small_table or not profile.question.reads_costs
        return has_few_costs and profile.agents * profile.colors <= AGENTS_TIMES_COLORS
    return profile.agents <= AGENTS_IN_PAIRS


def _obstacle(formulation: str, profile: Profile) -> str | None:
    if formulation == "pairs" and not profile.is_given_by_values:
        return "it needs a game given by values, in which each agent has its own color and a utility"
    return None


_FORMULATIONS = {
    "shape": ("shape formulation", "few colors, or short lists", RANKED),
    "assign": ("assignment formulation", "few agents; any colors", RANKED),
    "pairs": ("formulation by pairs", "games given by values", (Utility,)),
}
_ALL: tuple[Family, ...] = (Move, Block, Swap, Envy)
_CONDITIONS = {
    "cpsat-shape": Conditions.ANY,
    "sat-shape": Conditions.ANY,
    "asp-shape": Conditions.ONE_SIDED,
}
"""The encodings that take conditions on a move beyond vetoes."""


def _engine(name: str, title: str, *more_tasks: Task, **families: tuple[Family, ...]) -> list[Solver]:
    """An engine's name, which only chooses, and its formulations with the families of concepts that each states."""
    tasks = (*GENERAL_TASKS, Task.EXPORT, *more_tasks)
    method = f"{title}, with the formulation that suits the game"
    conditions = {formulation: _CONDITIONS.get(f"{name}-{formulation}", Conditions.VETOES) for formulation in families}
    of_any_formulation = full_support(concepts_of(*_ALL), tasks, conditions=max(conditions.values()))
    solvers = [Solver(name, method, "as those below", None, (of_any_formulation,))]
    for formulation, (words, takes, preferences) in _FORMULATIONS.items():
        solver = Solver(
            f"{name}-{formulation}",
            f"{words} in {title}",
            takes,
            loader(f"{__package__}.{name}", formulation.upper()),
            (full_support(concepts_of(*families[formulation]), tasks, preferences, conditions[formulation]),),
            partial(_estimate, name, formulation),
            partial(_obstacle, formulation),
            short_seconds=partial(_short_seconds, name, formulation),
            fits_caller=partial(_fits_caller, formulation),
            library="ortools.sat.python.cp_model" if name == "cpsat" else None,
        )
        solvers.append(solver)
    return solvers


ENCODINGS = [
    *_engine("cpsat", "CP-SAT", shape=_ALL, assign=(Move, Swap, Envy), pairs=_ALL),
    *_engine("sat", "PySAT", Task.PROVE, shape=_ALL, assign=(Move, Swap, Envy), pairs=_ALL),
    *_engine("asp", "clingo", shape=_ALL, assign=(Move,), pairs=(Move,)),
]
