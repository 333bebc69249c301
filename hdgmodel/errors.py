"""The exceptions that callers see, and the wording that their messages share."""

from collections.abc import Iterable


class HdgError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(HdgError, ValueError):
    """A file, a game or an argument is wrong. The message names the place and the cause."""


class NotApplicable(HdgError):
    """A solver cannot take this game or task. The message says why, and what would."""


class InternalError(HdgError, RuntimeError):
    """A solver crashed, or its answer did not pass the checker."""


class WrongAnswer(InternalError):
    """A solver's answer is contradicted by the checker or by another solver."""


class Unfinished(HdgError, TimeoutError):
    """A call that has no result to say "unknown" in was stopped."""


class GaveUp(HdgError):
    """A solver stopped without an answer. Callers see it as a result's `reason` and `stopped_by`."""

    cause = "solver"


class TimeIsUp(GaveUp):
    """Its arguments are remarks on where the time went."""

    cause = "time"

    def __str__(self) -> str:
        return "; ".join(["time limit reached", *self.args])


class OutOfMemory(GaveUp):
    cause = "memory"


class Interrupted(GaveUp):
    cause = "interrupt"

    def __str__(self) -> str:
        return "interrupted"


def quoted(value: object, width: int = 60) -> str:
    """A user's value for a message: short, with control characters escaped."""
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    if hasattr(value, "iloc"):
        return f"a {type(value).__name__}"  # Those of pandas print as tables.
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(value[: width + 1] if isinstance(value, str) else value)
    return text if len(text) <= width else text[:width] + "…"


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Says that a name is unknown and suggests the nearest known one.

    If none is near, a small set of options is listed in full. Of agents, only the nearest few are named, since one
    error may tell of many rows.
    """
    from difflib import get_close_matches
    from itertools import islice

    choices = list(islice(known, 20_000))
    folded = {choice.casefold(): choice for choice in choices if len(choice) < 200}
    message = f"unknown {kind} {quoted(name)}"
    if isinstance(name, str) and (nearest := get_close_matches(name[:200].casefold(), folded, n=1, cutoff=0.5)):
        return f"{message}; did you mean {quoted(folded[nearest[0]])}?"
    if kind == "agent":
        nearest = get_close_matches(str(name)[:200].casefold(), folded, n=3, cutoff=0 if len(folded) < 1000 else 0.4)
        return f"{message}; nearest: {', '.join(quoted(folded[key]) for key in nearest)}" if nearest else message
    if 0 < len(choices) <= 30:
        return f"{message}; choose from {', '.join(map(quoted, choices))}"
    return message
