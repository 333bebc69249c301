"""Probing and cases lose no stable outcome and keep none twice. Each rule, made unsound, fails that."""

import inspect
from collections import Counter
from functools import cache
from random import Random

import numpy as np
import pytest
from support import count_of, exists, family, least_cost, question, run_here, seatings

import hdgmodel
from hdgmodel.errors import GaveUp
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.encodings import casework
from hdgmodel.solvers.encodings.backends import first_solution
from hdgmodel.solvers.encodings.builder import Purpose
from hdgmodel.solvers.encodings.cpsat.model import CpSatModel
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME
from hdgmodel.solvers.shared.shapes import cases, partners, probing, vetoes
from hdgmodel.solvers.shared.shapes.listing import list_shapes

SHAPE_ENCODINGS = ["cpsat-shape", "sat-shape", "asp-shape"]


@pytest.fixture(autouse=True)
def small_games_split(monkeypatch):
    monkeypatch.setattr(casework, "MOST_SEATS_UNSPLIT", 0)
    monkeypatch.setattr(cases, "LEAST_LOSS", 0)


@cache
def stable_games():
    """Games under each kind of bound, with all their stable seatings."""
    found = []
    for seed in range(160):
        random = Random(seed)
        bounds = random.choice([{}, {}, {}, {"max_size": 4}, {"min_size": 2}, {"max_coalitions": 3}])
        name = random.choice(["peaked", "peaked", "uniform", "ideals", "mixed"])
        game = family(name, random.randint(4, 7), seed, **bounds)
        stability = random.choice(["nash", "nash", "nash", "nash/permissible", "individual"])
        if stable := seatings("brute-force", game, stability):
            found.append((game, stability, stable))
    return found


def holds(case, table, seating):
    """Whether a seating agrees with all that the case claims."""
    position = {tuple(heads): row for row, heads in enumerate(table.heads[case.rows].tolist())}
    copies = np.zeros(len(case), int)
    for members, times in seating:
        heads = [0] * table.heads.shape[1]
        for index, agents in members:
            heads[table.color[index]] += agents
        row = position.get(tuple(heads))
        if row is None or any(table.stay[case.rows[row], index] > case.worst[index] for index, _ in members):
            return False
        copies[row] += times
    used = np.flatnonzero(copies)
    fit = case.fits is None or all(case.fits[k, m] for k in used for m in used if k != m)
    return fit and (copies <= case.most).all() and case.required[:, used].any(axis=1).all()


def misplaced_outcomes():
    """Yields the stable seatings that are not in exactly one of the cases that reach the engine."""
    for game, stability, stable in stable_games():
        job = Job(question(game, stability))
        table = list_shapes(job)
        reached = []
        casework.Casework(job, table, lambda job, case, keep=reached.append: keep(case)).run(stops_at_first=False)
        yield from (seating for seating in stable if sum(holds(case, table, seating) for case in reached) != 1)


@pytest.mark.sampled
@pytest.mark.parametrize("rows_probed_whole", [3, 1000])
def test_each_stable_outcome_is_in_exactly_one_case(monkeypatch, rows_probed_whole):
    monkeypatch.setattr(casework, "MOST_ROWS_PROBED_WHOLE", rows_probed_whole)
    assert len(stable_games()) > 80
    assert list(misplaced_outcomes()) == []


UNSOUND = [
    # Rules 1 and 2.
    (probing, "<= agents_left[:, None]", "< agents_left[:, None]"),
    (probing, "self.stay.take(rows, axis=2) <= accepted", "self.stay.take(rows, axis=2) < accepted"),
    (probing, ">= host_stay[:, :, None]", "> host_stay[:, :, None]"),
    (probing, "np.where(fits.diagonal(), case.most, 1)", "np.minimum(case.most, 1)"),
    # Rules 3 and 4.
    (probing, "(confined > at_home).any()", "confined.any()"),
    (probing, "confined_heads > host_heads", "confined_heads >= host_heads"),
    (probing, "np.minimum(best_elsewhere, host_stay)", "best_elsewhere"),
    (probing, "~(lured > content).any", "~lured.any"),
    (probing, "_count(lured, self.agents) <= ", "_count(lured, self.agents) < "),
    # Rule 5.
    (partners, "agents.cumsum() - int(free_seats[self.own])", "agents.cumsum()"),
    (partners, "serves >= urgency", "serves > urgency"),
    (partners, "np.unique(-ratios,", "np.unique(-2 * ratios,"),
    (partners, "- int(host[self.other])", "- int(host[self.other]) - 1"),
    # Rules 6 and 7.
    (probing, "promised[is_required].max(axis=0)", "promised[is_required].min(axis=0)"),
    (probing, "is_required | case.fits", "case.fits"),
    (cases, "np.maximum(table.stay, table.join), table.join)", "table.join, table.join)"),
    (cases, "np.maximum(table.stay, table.join), table.join)", "table.stay, table.join)"),
    (cases, "worst = np.maximum.accumulate(worst, axis=1)", "pass"),
    (cases, "np.vstack([case.required, is_favorite])", "case.required"),
    # An offer that could be vetoed.
    (vetoes, "join[np.ix_(rows[may_veto], table.color == color)] = table.never", "pass"),
]


def edit(monkeypatch, module, sound, unsound):
    source = inspect.getsource(module)
    assert source.count(sound) == 1
    stable_games()
    edited = dict(vars(module))
    exec(source.replace(sound, unsound), edited)
    edited["LEAST_LOSS"] = 0
    for name in ("probe", "with_requirements", "split", "promised_ranks", "Partners", "without_uncertain_offers"):
        for user in (casework, probing, partners):
            if getattr(getattr(user, name, None), "__module__", None) == module.__name__:
                monkeypatch.setattr(user, name, edited[name])

    # A split that loses nothing would go on for ever.
    turns = Counter()
    start = casework.Casework._start

    def start_a_few(work, case):
        turns[work] += 1
        if turns[work] < 100:
            start(work, case)
        else:
            work.run_engine(work.job, case)

    monkeypatch.setattr(casework.Casework, "_start", start_a_few)


@pytest.mark.parametrize(("module", "sound", "unsound"), UNSOUND)
def test_an_unsound_rule_misplaces_an_outcome(monkeypatch, module, sound, unsound):
    edit(monkeypatch, module, sound, unsound)
    assert next(misplaced_outcomes(), None)


def test_a_harmless_edit_misplaces_none(monkeypatch):
    edit(monkeypatch, cases, "gain.argmax()", "np.argmax(gain)")
    assert list(misplaced_outcomes()) == []


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("entries", "partitions"),
    [
        ([("y", "1/4", 2), ("x", "1", 3), ("z", "1/2", 3), ("y", "0", 1)], 16),
        ([("x", "2/3", 2), ("x", "1/4", 2), ("y", "1/2", 1), ("z", "1/2", 2)], 8),
    ],
)
def test_a_case_that_loses_its_required_rows_is_refuted(monkeypatch, entries, partitions):
    """Rule 6 itself takes these rows away, and no round of probing follows."""
    monkeypatch.setattr(probing, "MOST_SHAPES", 0)
    agents = [{"color": c, "count": count, "preference": {"closest_to": {"own": own}}} for c, own, count in entries]
    game = hdgmodel.Game.from_dict({"agents": agents})
    job, reached = Job(question(game)), []
    casework.Casework(job, list_shapes(job), lambda job, case: reached.append(case)).run(stops_at_first=False)
    assert len(reached) > 1 and all(case.required.any(axis=1).all() for case in reached)
    for solver in ("brute-force", *SHAPE_ENCODINGS):
        assert count_of(solver, game) == partitions, solver


@pytest.mark.parametrize("solver", SHAPE_ENCODINGS)
def test_no_outcome_uses_a_row_of_an_empty_set(solver):
    game = hdgmodel.Game.from_dict({"agents": [{"color": "x", "count": 2, "preference": {"ranking": []}}]})
    job, backend = Job(question(game)), SOLVERS[solver].backend
    table = backend.list_table(job, Purpose.DECIDE)

    def solution(required):
        return first_solution(backend.build(job, Purpose.DECIDE, cases.Part(table, required)))

    assert solution([[0]]) is not NO_OUTCOME
    assert solution([[0], []]) is NO_OUTCOME


@pytest.mark.sampled
@pytest.mark.parametrize("solver", SHAPE_ENCODINGS)
@pytest.mark.parametrize("workers", [1, 2])
def test_counts_and_optima_hold_across_cases(solver, workers):
    few = [entry for entry in stable_games() if 1 < len(entry[2]) < 12][workers::4]
    split = 0
    for game, stability, stable in few:
        assert seatings(solver, game, stability, workers=workers) == stable
        cheapest = least_cost("brute-force", game, stability, "total-cost")
        assert least_cost(solver, game, stability, "total-cost", workers=workers) == cheapest
        split += run_here(solver, "count", game, stability).probed[solver].cases > 1
    assert split >= 3


@pytest.mark.parametrize("workers", [1, 2])
def test_a_case_that_is_not_finished_is_never_none(monkeypatch, workers):
    game = next(game for game, stability, stable in stable_games() if stability == "nash" and len(stable) > 5)
    assert run_here("cpsat-shape", "count", game).probed["cpsat-shape"].cases > 1

    def give_up(model, receive):
        raise GaveUp("it stopped early")

    monkeypatch.setattr(CpSatModel, "visit", give_up)
    for call in (hdgmodel.solve, hdgmodel.count):
        result = call(game, solver="cpsat-shape", workers=workers)
        assert (result.status, result.reason.partition(";")[0]) == ("unknown", "it stopped early")


@pytest.mark.parametrize("solver", SHAPE_ENCODINGS)
def test_without_probing_the_engine_gets_the_whole_table(solver):
    game = family("peaked", 20, 2)
    probed = hdgmodel.solve(game, solver=solver)
    unprobed = hdgmodel.solve(game, solver=solver, probing=False)
    shapes = len(list_shapes(Job(question(game))))
    assert probed.status == unprobed.status == ("stable" if exists("search", game) else "none")
    assert probed.statistics["shapes_after"] < probed.statistics["shapes_before"] == shapes
    assert [unprobed.statistics[key] for key in ("shapes_after", "cases", "probing_seconds")] == [shapes, 1, 0]


def test_counts_that_pass_a_byte_do_not_wrap():
    agents = [
        {"color": color, "count": count, "preference": {"closest_to": {"own": "1/2"}}}
        for color, count in (("red", 256), ("blue", 256))
    ]
    game = hdgmodel.Game.from_dict({"agents": agents, "bounds": {"max_size": 2}})
    assert count_of("cpsat-shape", game) == count_of("cpsat-shape", game, probing=False) > 0
