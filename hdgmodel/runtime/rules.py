"""The choices of `auto`: for each task, rules in order. The first rule that applies gives the plan.

docs/methods/auto.md shows these tables, and a test holds it to them.
"""

from collections.abc import Callable
from time import monotonic
from typing import NamedTuple

from hdgmodel.model.concepts import NONE, STRICT_CORE
from hdgmodel.model.objectives import TOTAL_COST
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.local.mixing import shared_ideal
from hdgmodel.solvers.paper.two_color import has_binding_bounds
from hdgmodel.solvers.shared.shapes.gains import suits_cover
from hdgmodel.solvers.shared.shapes.sizing import is_crowd, is_solved_by_one_coalition, suits_dense_table

from . import profile as limits
from .profile import Profile
from .race import FOREVER

Seconds = float | Callable[[Profile], float]

# These stand for a solver that depends on the game. So does an engine's name, for its better formulation.
OTHER_CPSAT = "other cpsat"
OTHER_SAT = "other sat"
SPECIALIST = "specialist"
"""The paper's algorithm with the least worst-case work, among those whose fragment holds the game."""
DECIDER = "decider"
"""The first exact solver to which `solve` sets no limit. It only solves, which gives a first outcome or a "none"."""
ALL_BUT_ONE = -1
"""As a number of workers, it leaves one core to the other lane."""


class Run(NamedTuple):
    """One step of a lane. It is left out if its solver does not take the question."""

    solver: str
    seconds: Seconds = FOREVER
    workers: int | None = None
    """A number, `ALL_BUT_ONE`, or None for all of them."""
    when: Callable[[Profile], bool] = lambda profile: True


class Rule(NamedTuple):
    """Lanes run side by side, and the steps of a lane in turn. The first lane has a head start."""

    game: str  # what `applies` asks, in the words of the manual's table
    applies: Callable[[Profile], bool]
    lanes: list[list[Run]]
    why: str
    """For the result. {shapes} stands for their number, in words."""
    head_start: Seconds = 0


# Head starts, in seconds: an easy game is answered before a second process begins.
FOR_LOCAL_SEARCH = 0.2  # It is quick where it succeeds at all.
FOR_ANNEALING = 0.5  # It also has to prove its bound.
FOR_AN_ENCODING = 1  # Half of that goes to importing the engine.
FOR_THE_COVER = 2  # It mostly ends by then up to 28 agents, and refuses much larger games at once.
FOR_THE_SWEEP = 5  # It ends sooner up to about 1,500 agents, and can use every core.
FOR_ANOTHER_ENGINE = 20  # Where clingo and PySAT answered in measurements, half of this was enough.
FOR_A_BOUND = 5
"""The most seconds for a step that only supplies a bound or a first outcome."""


def _for_the_sweep(profile: Profile) -> float:
    """On small games it is slow only if their outcomes are many, and another solver may then be quicker."""
    return FOR_THE_SWEEP if profile.agents > limits.AGENTS_FOR_BOUNDS else FOR_AN_ENCODING


def _for_long_lists(profile: Profile) -> float:
    """The encoding has to read them first, and local search would only slow that down."""
    return FOR_AN_ENCODING + profile.shapes / limits.LISTED_SHAPES_PER_SECOND


def _for_the_search(profile: Profile) -> float:
    """Half a second after its table is ready."""
    return min(FOR_A_BOUND, 0.5 + profile.cells / limits.CELLS_PER_SECOND)


def _for_a_short_local_search(profile: Profile) -> float:
    """Local search gets two seconds beyond what the search's table takes, since it mostly succeeds early or never."""
    seconds: float = FOR_A_BOUND
    if profile.cells <= limits.CELLS_FOR_SEARCH:
        seconds = 2 + profile.cells / limits.CELLS_PER_SECOND
    if not profile.game.constraints:
        return seconds

    # Under constraints it is not compiled, and the encodings that come after it are slower too.
    by_size = profile.agents / limits.AGENTS_PER_SECOND
    time_left = profile.job.deadline - monotonic()
    return max(seconds, min(by_size, time_left / 2))


def _for_prices(profile: Profile) -> float:
    """Most of a short time limit is left for finding outcomes."""
    return min(FOR_A_BOUND, (profile.job.deadline - monotonic()) / 4)


def _always(profile: Profile) -> bool:
    return True


def _fits_unary_counting(profile: Profile) -> bool:
    return profile.agents <= limits.AGENTS_IN_UNARY


def _has_few_cells(profile: Profile) -> bool:
    return profile.cells <= limits.CELLS_FOR_OPTIMUM


def _is_sparse(profile: Profile) -> bool:
    return not suits_dense_table(profile.job)


def _is_large(profile: Profile) -> bool:
    return not _fits_unary_counting(profile) or (profile.suits_shapes and not _has_few_cells(profile))


def _is_seldom_stable(profile: Profile) -> bool:
    """Whether "none" is the usual answer, and compiled local search soon finds the exceptions."""
    return profile.question.concepts == (STRICT_CORE,) and not profile.game.constraints


def _wants_one_mix(profile: Profile) -> bool:
    return profile.can("mixing") and bool(shared_ideal(profile.game))


def _needs_stability(profile: Profile) -> bool:
    return profile.question.concepts != (NONE,)


def _is_welfare_beyond_proof(profile: Profile) -> bool:
    """Whether compiled local search takes the question, and building an encoding would only slow it down."""
    asks_for_welfare = profile.question.objective is TOTAL_COST and not _needs_stability(profile)
    is_large = profile.agents > limits.AGENTS_FOR_WELFARE_BY_PAIRS
    is_compiled = profile.is_given_by_values and not profile.game.constraints
    return asks_for_welfare and is_large and is_compiled and not profile.shapes_rival_pairs


_DYNAMICS = Run("dynamics")
_SHORT_LOCAL_SEARCH = Run("dynamics", _for_a_short_local_search)
_LAST_RESORT = [Run(SPECIALIST), _DYNAMICS]
_BRUTE_FORCE_IF_SMALL = Run("brute-force", when=lambda p: p.agents <= limits.SMALL_GAME)
_CPSAT = [Run("cpsat", workers=1), Run(OTHER_CPSAT, workers=1), _BRUTE_FORCE_IF_SMALL]
_SAT = [Run("sat", workers=1), Run(OTHER_SAT, workers=1), _BRUTE_FORCE_IF_SMALL]
_ENCODINGS_TO_COUNT = [
    Run("sat", when=_fits_unary_counting),
    Run("cpsat"),
    Run(OTHER_SAT, when=_fits_unary_counting),
    Run(OTHER_CPSAT),
]
_SHAPES_IN_CPSAT = Run("cpsat-shape", workers=1)
_SEARCH_IF_COMPILED = Run("search", workers=1, when=lambda p: p.has_compiled_search)
_ON_A_LINE = "Nash stability for two colors with ideal shares"
_SWEEP_FIRST = "two colors with ideal shares: the sweep runs first"

FOR_EVERY_TASK = [
    Rule(
        f"up to {limits.TINY_GAME} agents",
        lambda p: p.agents <= limits.TINY_GAME,
        [[Run("brute-force")]],
        "few enough partitions to try them all",
    ),
    Rule(
        "individual stability in two colors, without bounds",
        lambda p: p.can("two-color") and p.colors <= 2 and not has_binding_bounds(p.game),
        [[Run("two-color")]],
        "two colors without bounds always have an individually stable outcome",
    ),
    Rule(
        "bounds that cannot be met",
        lambda p: not fitting_sizes(p.game),
        [[Run("brute-force")]],
        "the bounds alone cannot be met",
    ),
    Rule(
        f"given by values; most welfare of over {limits.AGENTS_FOR_WELFARE_BY_PAIRS} agents in many shapes",
        _is_welfare_beyond_proof,
        [[_DYNAMICS, *_CPSAT]],
        "the welfare of {agents:,} agents is beyond a proof, so local search gets all cores",
    ),
    Rule(
        "given by values, and suits the exact cover",
        lambda p: suits_cover(p.job),
        [
            [Run("dynamics", FOR_LOCAL_SEARCH, when=lambda p: not p.has_unreturned_liking), Run("search")],
            _CPSAT,
            [
                _SHORT_LOCAL_SEARCH._replace(when=lambda p: p.shapes_rival_pairs),
                Run(OTHER_CPSAT, workers=1, when=lambda p: p.shapes_rival_pairs),
                _DYNAMICS,
            ],
        ],
        "a game given by values: the search lists the coalitions, beside others if it refuses or takes long",
        FOR_THE_COVER,
    ),
    Rule(
        "given by values",
        lambda p: p.is_given_by_values,
        [
            _CPSAT,
            [
                _SHORT_LOCAL_SEARCH._replace(when=lambda p: p.shapes_rival_pairs),
                Run("pricing", workers=1, when=lambda p: not _needs_stability(p)),
                Run(OTHER_CPSAT, workers=1, when=lambda p: p.shapes_rival_pairs),
                _DYNAMICS,
            ],
        ],
        "a game given by values: CP-SAT states the sums, beside local search where that applies",
    ),
]

TO_SOLVE = [
    Rule(
        "envy, where all agents may form one coalition",
        lambda p: is_solved_by_one_coalition(p.question),
        [[Run("search")]],
        "a single coalition leaves nobody to envy; a max_size rules it out",
    ),
    Rule(
        _ON_A_LINE,
        lambda p: p.suits_sweep,
        [[Run("sweep"), *_LAST_RESORT], [_SHORT_LOCAL_SEARCH, Run("search", workers=1, when=lambda p: p.suits_search)]],
        _SWEEP_FIRST,
        _for_the_sweep,
    ),
    Rule(
        "no dense table; short lists, and a color for each agent",
        lambda p: _is_sparse(p) and p.is_classical and p.colors == p.agents,
        [_SAT, [_DYNAMICS]],
        "{shapes}: an encoding runs first",
        _for_long_lists,
    ),
    Rule(
        "no dense table; short lists in many colors, or no local search",
        lambda p: _is_sparse(p) and (p.is_classical or not p.can("dynamics")),
        [_CPSAT, [_DYNAMICS]],
        "{shapes}: an encoding runs first",
        FOR_AN_ENCODING,
    ),
    Rule(
        "the strict core, with few agents, shapes and classes",
        lambda p: _is_seldom_stable(p) and _fits_unary_counting(p) and _has_few_cells(p),
        [
            [
                _SHORT_LOCAL_SEARCH,
                Run("asp-shape", FOR_ANOTHER_ENGINE, 1),
                Run("sat-shape", FOR_ANOTHER_ENGINE, 1),
                _DYNAMICS,
            ],
            _CPSAT,
        ],
        "{shapes}, and seldom a stable outcome: after local search, the engines race each other",
        FOR_LOCAL_SEARCH,
    ),
    Rule(
        "no dense table",
        _is_sparse,
        [[_DYNAMICS], _CPSAT],
        "{shapes}: local search races an encoding",
        FOR_LOCAL_SEARCH,
    ),
    Rule(
        "envy",
        lambda p: p.job.envy,
        [[_SHORT_LOCAL_SEARCH, Run("search", FOR_ANOTHER_ENGINE, 1, lambda p: p.suits_search), _DYNAMICS], _CPSAT],
        "{shapes} with their vacancies: local search and then the search race an encoding",
        FOR_LOCAL_SEARCH,
    ),
    Rule(
        "too many shapes for the search",
        lambda p: not p.suits_search,
        [
            [Run("cpsat-assign", workers=1)],
            [_SHORT_LOCAL_SEARCH, Run("sat-assign"), *_LAST_RESORT],
            [Run("search", workers=1, when=lambda p: p.cells <= limits.CELLS_FOR_SEARCH)],
        ],
        "{shapes}: the assignment formulation races local search",
        FOR_LOCAL_SEARCH,
    ),
    Rule(
        "large classes in small coalitions",
        lambda p: is_crowd(p.game),
        [[_SHAPES_IN_CPSAT, *_LAST_RESORT], [Run("search", workers=1)]],
        "large classes and {shapes}: integer programs count the copies",
    ),
    Rule(
        "Nash stability under constraints, for two colors with ideal shares and many shapes",
        lambda p: p.splits_into_cases and bool(p.game.constraints) and p.shapes > limits.SHAPES_FOR_A_RIVAL,
        [[Run("cpsat-shape"), *_LAST_RESORT], [Run("search", workers=1)]],
        "{shapes} that split well into cases: an encoding races the search",
    ),
    Rule(
        "short lists in many colors",
        lambda p: p.is_classical,
        [[_SHAPES_IN_CPSAT, *_LAST_RESORT], [Run("search", workers=1)]],
        "many colors with short lists: a covering problem, which suits CP-SAT",
        FOR_AN_ENCODING,
    ),
    Rule(
        "any other",
        _always,
        [
            [Run("search"), *_LAST_RESORT],
            [
                _SHORT_LOCAL_SEARCH,
                Run("cpsat-assign", workers=1, when=lambda p: not p.suits_shapes),
                _SHAPES_IN_CPSAT._replace(
                    when=lambda p: p.cells <= limits.CELLS_FOR_ENCODING and p.shapes <= limits.SHAPES_FOR_A_RIVAL
                ),
            ],
        ],
        "{shapes}: the search runs first, joined by others if it takes long",
        _for_the_search,
    ),
]

TO_COUNT = [
    Rule(
        _ON_A_LINE,
        lambda p: p.suits_sweep,
        [[Run("sweep")], [_SEARCH_IF_COMPILED, *_ENCODINGS_TO_COUNT]],
        _SWEEP_FIRST,
        _for_the_sweep,
    ),
    Rule(
        "suits the search; envy, or small enough for an encoding",
        lambda p: p.has_compiled_search and (p.job.envy or _has_few_cells(p)),
        [[Run("search")], _ENCODINGS_TO_COUNT],
        "{shapes}: the search runs first, joined by an encoding if it takes long",
        FOR_AN_ENCODING,
    ),
    Rule(
        "suits the search",
        lambda p: p.has_compiled_search,
        [[Run("search"), *_ENCODINGS_TO_COUNT]],
        "{shapes}: the search runs first",
    ),
    Rule("any other", _always, [_ENCODINGS_TO_COUNT], "{agents:,} agents and {shapes}"),
]

_RAISING_THE_BOUND = "the search raises the bound while local search improves the outcome"
_BOUNDING = "local search improves the outcome while an exact solver bounds it"
FOR_FEWEST_DEVIATORS = [
    Rule(
        f"two colors with ideal shares under Nash stability, with over {limits.AGENTS_FOR_BOUNDS} agents",
        lambda p: p.splits_into_cases and p.agents > limits.AGENTS_FOR_BOUNDS and not is_crowd(p.game),
        [[_DYNAMICS], [Run(DECIDER)]],
        _BOUNDING,
    ),
    Rule(
        f"suits the search, with over {limits.AGENTS_FOR_PROOFS} agents",
        lambda p: p.has_compiled_search and p.agents > limits.AGENTS_FOR_PROOFS,
        [[Run("dynamics", workers=ALL_BUT_ONE)], [Run("search", workers=1)]],
        _RAISING_THE_BOUND,
    ),
    Rule(
        "suits the search",
        lambda p: p.has_compiled_search,
        [
            [Run("search"), Run("cpsat")],
            # A proof is within reach, so local search soon leaves the cores to it.
            [
                Run("dynamics", lambda p: p.agents / 20, workers=1),
                Run("sat", when=lambda p: p.agents <= limits.SMALL_FOR_MAXSAT),
            ],
        ],
        _RAISING_THE_BOUND,
    ),
    Rule(
        "many agents, but few shapes and classes",
        lambda p: _is_large(p) and _has_few_cells(p),
        [[_DYNAMICS], [Run(DECIDER), Run("cpsat", workers=1)]],
        _BOUNDING,
    ),
    Rule("many agents or shapes", _is_large, [[_DYNAMICS, Run("cpsat", workers=1)], [Run(DECIDER)]], _BOUNDING),
    Rule(
        "any other",
        _always,
        # A short walk gives each exact solver a value to beat.
        [
            [Run("dynamics", lambda p: p.agents / 50), Run("sat"), _DYNAMICS],
            [Run(DECIDER, FOR_A_BOUND), Run("dynamics", 2), Run("cpsat", workers=1)],
        ],
        "local search finds a first outcome, and exact solvers look for a better one",
    ),
]

_ONE_MIX = "everyone wants the same mix: annealing, with a bound for each trait"
FOR_LEAST_COST = [
    Rule(_ON_A_LINE, lambda p: p.suits_sweep, [[Run("sweep")], _CPSAT], _SWEEP_FIRST, _for_the_sweep),
    Rule(
        "among stable outcomes",
        _needs_stability,
        [
            # "None" is the usual answer, and another solver may reach it much sooner than CP-SAT.
            [Run(DECIDER), *_CPSAT],
            [
                Run("mixing", 1, when=_wants_one_mix),
                Run("pricing", _for_prices, when=lambda p: not _wants_one_mix(p)),
                _DYNAMICS,
            ],
        ],
        "an exact solver looks for the optimum, and local search for a good stable outcome meanwhile",
        FOR_LOCAL_SEARCH,
    ),
    Rule(
        "one mix for all; no time limit, or few shapes and classes",
        lambda p: _wants_one_mix(p) and (_has_few_cells(p) or not p.job.is_timed),
        [[Run("mixing"), _DYNAMICS], _CPSAT],
        _ONE_MIX,
        FOR_ANNEALING,
    ),
    Rule("one mix for all", _wants_one_mix, [[Run("mixing"), _DYNAMICS]], _ONE_MIX, FOR_ANNEALING),
    Rule(
        "any other",
        _always,
        # Short lists make CP-SAT's model small, so that it needs no prices.
        [[Run("pricing", workers=1, when=lambda p: not p.is_classical), *_CPSAT], [_DYNAMICS]],
        "prices or an encoding lead to the optimum, while local search improves",
        FOR_LOCAL_SEARCH,
    ),
]

FOR_AN_EXPRESSION = [
    Rule(_ON_A_LINE, lambda p: p.suits_sweep, [[Run("sweep")], _CPSAT], _SWEEP_FIRST, _for_the_sweep),
    Rule(
        "suits the search",
        lambda p: p.has_compiled_search,
        [[Run("search")], _CPSAT],
        "{shapes}: the search lists the stable sets of shapes, joined by an encoding if it takes long",
        FOR_AN_ENCODING,
    ),
    Rule(
        "any other",
        _always,
        [_CPSAT, [Run(DECIDER, FOR_A_BOUND), Run("sat", when=_fits_unary_counting)]],
        "{shapes}: two engines look for the optimum",
        FOR_AN_ENCODING,
    ),
]


def for_engine(engine: str) -> Rule:
    """An engine's name tries its better formulation for the game, and the other if that refuses."""
    return Rule("any", _always, [[Run(engine), Run(f"other {engine}")]], "{agents:,} agents and {shapes}")
