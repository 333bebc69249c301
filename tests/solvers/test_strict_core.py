"""Narrowing, distances and lazy blockers lose no outcome in the strict core. Each rule, made unsound, fails that."""

import inspect
from functools import cache
from random import Random

import numpy as np
import pytest
from support import exists, family, least_cost, question, run_here, seatings

import hdgmodel
from hdgmodel.errors import GaveUp, WrongAnswer
from hdgmodel.model.checker import Judgement
from hdgmodel.solvers.encodings import blockers
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared import blocking
from hdgmodel.solvers.shared.shapes.cases import ProbingCase
from hdgmodel.solvers.shared.shapes.strict_core import distances, narrowing, table

SHAPE_ENCODINGS = ["cpsat-shape", "sat-shape", "asp-shape"]
BOUNDS = [{}] * 3 + [{"max_size": 3}, {"min_size": 2}, {"min_size": 3}, {"max_coalitions": 2}, {"max_nontrivial": 1}]


@pytest.fixture(autouse=True)
def small_games_use_distances(monkeypatch):
    monkeypatch.setattr(table, "MOST_CELLS_WITHOUT_DISTANCES", 0)


def game_of_ideals(random):
    """Few ideals with small denominators, so that ties and exact hits are frequent. One color has no agents."""
    colors = ["red", "blue", "green"][: random.randint(2, 3)]

    def ideal():
        if random.random() < 0.4:
            return {"own": f"{random.randint(1, 6)}/6"}
        chosen = random.sample([*colors, *colors, "white"], random.randint(1, 3))
        return {color: random.randint(1, 2) for color in chosen}

    ideals = [ideal() for _ in range(random.randint(1, 4))]
    agents = [
        {"color": random.choice(colors), "preference": {"closest_to": random.choice(ideals)}}
        for _ in range(random.randint(4, 7))
    ]
    return hdgmodel.Game.from_dict({"colors": [*colors, "white"], "agents": agents, "bounds": random.choice(BOUNDS)})


@cache
def games():
    """Games under each kind of bound, some with an excused class, and all seatings in their strict core."""
    found = []
    for seed in [*range(300), 578, 1203, 1868]:  # The last three show faults that few games do.
        random = Random(seed)
        game = game_of_ideals(random) if seed % 8 else family("uniform", 5, seed, **random.choice(BOUNDS))
        stability = random.choice(["strict-core", "strict-core/permissible"])
        excused = frozenset([0] if seed % 7 == 0 else [])
        found.append((game, stability, excused, [] if excused else seatings("brute-force", game, stability)))
    return [entry if not entry[2] else (*entry[:3], seatings_with_excused(*entry[:3])) for entry in found]


def seatings_with_excused(game, stability, excused):
    def is_stable(seating):
        return not blockers.blocking_coalitions(question(game, stability), excused, seating)

    return list(filter(is_stable, seatings("brute-force", game, "none")))


def holds(narrowed, seating):
    """Whether the table has all seats of the seating."""
    row_of = {tuple(heads): row for row, heads in enumerate(narrowed.heads.tolist())}
    for members, copies in seating:
        heads = [0] * narrowed.heads.shape[1]
        for index, agents in members:
            heads[narrowed.color[index]] += agents
        row = row_of.get(tuple(heads))
        if row is None or copies > narrowed.most[row]:
            return False
        if any(narrowed.stay[row, index] == narrowed.never for index, _ in members):
            return False
    return True


def narrowed_table(job, needs_every_outcome):
    whole = table.strict_core_table(job, needs_every_outcome)
    return narrowing.narrow(ProbingCase.whole(whole), whole, job.excused).part_of(whole)


def faults():
    """Yields the games that lose a stable outcome or, where one is enough, all of them."""
    for game, stability, excused, stable in games():
        job = Job(question(game, stability), excused=excused)
        if stable:
            for_all = narrowed_table(job, needs_every_outcome=True)
            for_one = narrowed_table(job, needs_every_outcome=False)
            keeps_all = all(holds(for_all, seating) for seating in stable)
            if not keeps_all or not any(holds(for_one, seating) for seating in stable):
                yield game


@pytest.mark.sampled
@pytest.mark.parametrize("nearest_rows", [2, 2000])
def test_no_stable_outcome_is_lost(monkeypatch, nearest_rows):
    monkeypatch.setattr(narrowing, "NEAREST_ROWS", nearest_rows)
    assert sum(bool(stable) for *_, stable in games()) > 100
    assert list(faults()) == []


def test_narrowing_and_distances_each_decide_games():
    jobs = [Job(question(game, stability)) for game, stability, _, stable in games() if not stable]
    assert sum(not len(narrowed_table(job, needs_every_outcome=True)) for job in jobs) > len(jobs) / 10

    job = Job(question(family("ideals", 60), "strict-core"))
    unprobed = Job(job.question, probing=False)
    assert len(table.strict_core_table(job, True)) < len(table.strict_core_table(unprobed, True)) / 2


UNSOUND = [
    (narrowing, "cap = own", "cap = np.zeros_like(own)"),
    (narrowing, "cap = np.maximum(cap, last_partner)", "cap = np.maximum(own, last_partner)"),
    (narrowing, "axis=0)[needed - 1]", "axis=0)[:needed].min(axis=0)"),
    (narrowing, "np.minimum(agents[classes], needed)", "needed"),
    (narrowing, "np.maximum.reduceat", "np.minimum.reduceat"),
    (narrowing, "worst = np.maximum.accumulate(worst)", "pass"),
    (narrowing, "len(table.color)), table.never,", "len(table.color)), -1,"),
    (narrowing, "caps[list(excused)] = table.never", "pass"),
    (distances, "MARGIN = 1e-9", "MARGIN = 0"),
    (distances, "np.where(measure_alike,", "np.where(True,"),
    (distances, "distances[:, None] + MARGIN < without_color", "np.isfinite(distances[:, None])"),
    (distances, "distances[:, None] + apart", "apart"),
    (distances, "np.where(is_member, distances, np.inf)", "distances"),
    (distances, "farthest[list(excused)] = np.inf", "pass"),
    (distances, "farthest / 2, farthest)", "farthest / 2, farthest / 2)"),
    (distances, "farthest / 2, farthest)", "farthest / 3, farthest)"),
    (distances, "reached - passed >= heads", "reached - passed > heads"),
    (distances, "willing >= block[:, color]", "willing > block[:, color]"),
    # Only lowest terms, whatever the bounds; and blockers that the moves forbid.
    (table, "_pieces(heads, game.limits.min_size)", "_pieces(heads, 1)"),
    (table, "allows_any_number and ", ""),
    (table, "allows_any_nontrivial and ", ""),
    (table, "not needs_every_outcome and ", ""),
    (table, "heads = heads[heads.sum(axis=1) >= fewest]", "pass"),
    (table, "most = min(most, game.size)", "most = game.size"),
]


def edit(monkeypatch, module, sound, unsound):
    games()
    source = inspect.getsource(module)
    assert source.count(sound) == 1
    edited = dict(vars(module))
    exec(source.replace(sound, unsound), edited)
    edited["MOST_CELLS_WITHOUT_DISTANCES"] = 0
    if module is narrowing and "table.never," in sound:
        edited["NEAREST_ROWS"] = 2
    for user, name in ((table, "strict_core_table"), (table, "near_shapes"), (narrowing, "narrow")):
        if getattr(user, name).__module__ == module.__name__:
            monkeypatch.setattr(user, name, edited[name])


@pytest.mark.parametrize(("module", "sound", "unsound"), UNSOUND)
def test_an_unsound_rule_loses_an_outcome(monkeypatch, module, sound, unsound):
    edit(monkeypatch, module, sound, unsound)
    assert next(faults(), None)


def test_an_ideal_next_to_a_blocker_is_not_taken_for_it():
    """Floats cannot tell the blue agent's ideal from a half. It is nearer to the trio than any other palette is."""
    game = hdgmodel.Game.from_dict(
        {
            "agents": [
                {"color": "red", "preference": {"closest_to": {"own": "1/2"}}},
                {"color": "blue", "preference": {"closest_to": {"own": f"{10**20 + 1}/{2 * 10**20}"}}},
                {"color": "blue", "preference": {"closest_to": {"own": "1"}}},
            ]
        }
    )
    farthest = distances._farthest(distances._Ideals(game), np.array([[1, 1]]), frozenset())
    assert farthest[0] == np.inf
    assert farthest[1] < 1e-6


@pytest.mark.sampled
@pytest.mark.parametrize("solver", SHAPE_ENCODINGS)
@pytest.mark.parametrize("probing", [True, False])
def test_lazy_blockers_give_the_outcomes_of_brute_force(monkeypatch, solver, probing):
    monkeypatch.setattr(table, "FIRST_BLOCKERS", 2)
    first = SHAPE_ENCODINGS.index(solver) * 2 + probing
    for game, stability, excused, stable in games()[first::15]:
        assert exists(solver, game, stability, probing=probing, excused=excused) == bool(stable)
        if not excused:
            assert seatings(solver, game, stability, probing=probing) == stable
        if not excused and distances.has_distances(game):
            cheapest = least_cost("brute-force", game, stability, "total-cost")
            assert least_cost(solver, game, stability, "total-cost", probing=probing) == cheapest


def test_a_constraint_may_need_a_multiple_of_a_palette():
    agents = [{"color": color, "count": 2, "preference": {"closest_to": {"own": "1/2"}}} for color in ("red", "blue")]
    game = hdgmodel.Game.from_dict({"agents": agents, "constraints": ["coalitions() == 1"]})
    assert exists("sat-shape", game, "strict-core")


@pytest.mark.parametrize(("judged", "error"), [("a doubt", GaveUp), ("a known blocker", WrongAnswer)])
def test_refinement_never_ends_in_a_guess(monkeypatch, judged, error):
    monkeypatch.setattr(table, "FIRST_BLOCKERS", 2)
    agents = [{"color": color, "count": 2, "preference": {"closest_to": {"own": "1/2"}}} for color in ("red", "blue")]
    if judged == "a doubt":
        monkeypatch.setattr(blocking, "judge", lambda *_: Judgement([], "too many palettes"))
    else:
        monkeypatch.setattr(blockers, "blocking_coalitions", lambda *_: [{0: 1}])
    job = Job(question(hdgmodel.Game.from_dict({"agents": agents}), "strict-core"))
    with pytest.raises(error):
        hdgmodel.runtime.registry.SOLVERS["sat-shape"].backend.solve(job)


def test_large_games_are_decided_from_few_shapes():
    findings = run_here("cpsat-shape", "solve", family("ideals", 120), "strict-core")
    assert findings.is_none
    assert findings.probed["cpsat-shape"].shapes_before < 5000
