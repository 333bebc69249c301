"""Searches for the sections' seatings in a forked process, which the deadline stops whatever it is doing."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from time import monotonic

from hdgmodel.errors import GaveUp, Interrupted, TimeIsUp
from hdgmodel.machine.child import Child
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.race import FOREVER

from ..event import Event
from .searching import Draft, SectionSearch
from .sections import Section

UNTIMED_SECONDS = 60
"""Annealing cannot tell when it is done, so it stops after this if there is no time limit."""
SECONDS_TO_REPORT = 0.1
"""The search aims to end this long before the deadline, so that its last draft arrives."""

Message = tuple[int, Draft] | None
"""The position of a section with its newest draft, or None once the search has ended."""


def _search(event: Event, sections: list[Section], seed: int, deadline: float, send: Callable[[Message], None]) -> None:
    # First every section gets some seating that keeps the rules.
    searches = []
    seconds_per_person = (deadline - monotonic()) / len(event.roster.people)
    for position, section in enumerate(sections):
        search = SectionSearch(event, section, seed)
        search.fit(seconds_per_person * len(section.people), deadline)
        send((position, search.draft()))
        searches.append(search)

    # Then each improves its seating, in its share of the time that is left.
    people_waiting = len(event.roster.people)
    for position, search in enumerate(searches):
        seconds = (deadline - monotonic()) * len(search.people) / people_waiting
        for draft in search.improve(monotonic() + seconds):
            send((position, draft))
        people_waiting -= len(search.people)
    send(None)


def draft_sections(call: Call, event: Event, sections: list[Section]) -> tuple[list[Draft], GaveUp | None]:
    """Returns the best draft of each section, and what cut the search short, if anything did.

    Raises:
        NoPlan: The rules cannot be met.
        GaveUp: Some section has no seating yet.
    """
    deadline = call.deadline if call.deadline < FOREVER else monotonic() + UNTIMED_SECONDS
    drafts: dict[int, Draft] = {}

    def show_progress() -> None:
        if call.watch:
            are_met = len(drafts) == len(sections)
            call.watch("mixing: the rules are met; improving the mix" if are_met else "mixing: meeting the rules")

    stop: GaveUp | None = None
    child: Child[Message] = Child(partial(_search, event, sections, call.job.seed, deadline - SECONDS_TO_REPORT))
    try:
        with closing(child):
            while message := child.wait_for_message(deadline, show_progress):
                position, draft = message
                drafts[position] = draft
    except KeyboardInterrupt:
        if len(drafts) < len(sections):
            raise
        stop = Interrupted()
    except GaveUp as ending:
        if len(drafts) < len(sections):
            raise TimeIsUp("the rules may leave no plan") if isinstance(ending, TimeIsUp) else ending from None
        stop = ending
    return list(drafts.values()), stop
