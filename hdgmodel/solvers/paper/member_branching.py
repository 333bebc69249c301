"""The branching of Lemma 1 on a table: open the coalitions one by one, and then guess their members one by one."""

from collections.abc import Iterator
from dataclasses import replace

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
    untried = np.ones(len(guess.candidates), bool)
    seated = np.vstack([guess.seated, np.zeros_like(guess.free)])
    for position in _next_shapes(guess):
        opened = np.append(guess.opened, guess.candidates[position])
        allowed = np.vstack([guess.allowed, guess.willing[position]])
        yield replace(guess, opened=opened, candidates=guess.candidates[untried], allowed=allowed, seated=seated)
        untried[position] = False
    yield replace(guess, candidates=guess.candidates[untried])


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
    yield replace(guess, seated=seated)
    allowed = guess.allowed.copy()
    allowed[place, index] = False
    yield replace(guess, allowed=allowed)


def _part_the_lone(guess: Guess) -> Iterator[Guess]:
    """Some lone agent of one color accepts a guest of another, or all who would accept are members of coalitions."""
    table = guess.table
    conflicts = guess.lone_conflicts()
    host, guest = np.unravel_index(conflicts.argmax(), conflicts.shape)
    lone_offers = guess.lone_offers.copy()
    lone_offers[host, guest] = True
    yield replace(guess, lone_offers=lone_offers)
    allowed = guess.allowed.copy()
    allowed[ALONE] &= ~(table.lone_accepts[guest] & (table.color == host))
    yield replace(guess, allowed=allowed)


def _children(guess: Guess) -> Iterator[Guess]:
    some_are_alone = guess.left.sum() > guess.slots * guess.limits.max_size
    if not len(guess.candidates):
        branch = _seat_an_agent
    elif some_are_alone and guess.lone_conflicts().any():
        branch = _part_the_lone
    else:
        branch = _open_a_coalition
    return (child for child in branch(guess) if child.narrow())


def branch_on_table(job: Job) -> Verdict:
    limits = job.game.limits
    table = MemberTable(job.game, job.individual)
    job.built(classes=len(table.classes))
    allowed = np.full((1, len(table.classes)), limits.min_size == 1 <= limits.max_size)
    shapes = np.arange(len(table.heads))
    no_offers = np.zeros((len(table.totals), len(table.totals)), bool)
    root = Guess(table, limits, shapes[:0], shapes, allowed, np.zeros(allowed.shape, np.int64), no_offers)
    if not root.narrow():
        return NO_OUTCOME
    for guess in walk(root, _children):
        # When all members are guessed, everyone else is alone. Every offer is then sure or vetoed, and was heeded.
        if not len(guess.candidates) and not guess.seats[1:].any():
            large = [(dict(zip(table.classes, members)), 1) for members in guess.seated[1:]]
            lone = [({index: 1}, copies) for index, copies in zip(table.classes, guess.free)]
            return seating_of([*large, *lone])
    return NO_OUTCOME
