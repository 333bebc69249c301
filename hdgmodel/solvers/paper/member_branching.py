"""The branching of Lemma 1 on a table: open the coalitions one by one, and then guess their members one by one."""

from collections.abc import Iterator

import numpy as np

from hdgmodel.model.outcome import seating_of
from hdgmodel.model.points import Array
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Verdict

from .depth_first import walk
from .member_guess import ALONE, Guess
from .member_table import MemberTable


def _next_shapes(guess: Guess) -> Array:
    """The positions of the candidates to try: those of the class without a place, or else the color, with fewest."""
    table = guess.table
    heads = table.heads[guess.candidates]
    homeless = ~guess.allowed.any(axis=0)
    options = guess.willing[:, homeless] if homeless.any() else heads[:, heads.any(axis=0)] > 0
    positions = np.flatnonzero(options[:, options.sum(axis=0).argmin()])

    # Large coalitions that many would stay in come first.
    supply = table.by_color(guess.willing[positions] * guess.free)
    promise = (heads[positions] * (supply / table.totals)).sum(axis=1)
    return positions[np.argsort(-promise, kind="stable")]


def _open_a_coalition(guess: Guess) -> Iterator[Guess]:
    """One of these shapes is the first in the list to be used again, or none of them is."""
    table, limits = guess.table, guess.limits
    untried = np.ones(len(guess.candidates), bool)
    seated = np.vstack([guess.seated, np.zeros_like(guess.free)])
    for position in _next_shapes(guess):
        opened = np.append(guess.opened, guess.candidates[position])
        allowed = np.vstack([guess.allowed, guess.willing[position]])
        yield Guess(table, limits, opened, guess.candidates[untried], allowed, seated)
        untried[position] = False
    yield Guess(table, limits, guess.opened, guess.candidates[untried], guess.allowed, guess.seated)


def _seat_an_agent(guess: Guess) -> Iterator[Guess]:
    """One more agent of a class is a member of a coalition, or no more is."""
    options = guess.undecided_seats()
    if not options.any():
        options = guess.allowed.copy()
        options[ALONE] = False

    # Take the class with the fewest places, and the best of them.
    classes = np.flatnonzero(options.any(axis=0))
    index = classes[guess.allowed[:, classes].sum(axis=0).argmin()]
    places = np.flatnonzero(options[:, index])
    place = places[guess.ranks[places, index].argmin()]

    seated = guess.seated.copy()
    seated[place, index] += 1
    yield Guess(guess.table, guess.limits, guess.opened, guess.candidates, guess.allowed, seated)
    allowed = guess.allowed.copy()
    allowed[place, index] = False
    yield Guess(guess.table, guess.limits, guess.opened, guess.candidates, allowed, guess.seated)


def _children(guess: Guess) -> Iterator[Guess]:
    branch = _open_a_coalition if len(guess.candidates) else _seat_an_agent
    return (child for child in branch(guess) if child.narrow())


def branch_on_table(job: Job) -> Verdict:
    limits = job.game.limits
    table = MemberTable(job.game, job.individual)
    job.built(classes=len(table.classes))
    allowed = np.full((1, len(table.classes)), limits.min_size == 1 <= limits.max_size)
    shapes = np.arange(len(table.heads))
    root = Guess(table, limits, shapes[:0], shapes, allowed, np.zeros(allowed.shape, np.int64))
    if not root.narrow():
        return NO_OUTCOME
    for guess in walk(root, _children):
        # When all members are guessed, everyone else is alone. Every offer is then sure or vetoed, and was heeded.
        if not len(guess.candidates) and not guess.seats[1:].any():
            large = [(dict(zip(table.classes, members)), 1) for members in guess.seated[1:]]
            lone = [({index: 1}, copies) for index, copies in zip(table.classes, guess.free)]
            return seating_of([*large, *lone])
    return NO_OUTCOME
