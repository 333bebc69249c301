"""Which time of a run a report compares."""

from hdgmodel.errors import InputError, unknown

from ..bench.records import Record

KEYS = {"call": "call_seconds", "cpu": "cpu_seconds", "process": "seconds"}
UNITS = {"call": "seconds of the call", "cpu": "CPU seconds of the call", "process": "seconds of the process"}


def _has_time(record: Record, measure: str) -> bool:
    return isinstance(record.get(KEYS[measure]), int | float)


def obstacle_to(measure: str, records: list[Record]) -> str | None:
    """Why these runs cannot be compared by this measure, if they cannot."""
    if measure not in KEYS:
        raise InputError(unknown("time", measure, KEYS))
    if measure == "process":
        return None
    if not all(record.get("warm_up") for record in records):
        return "records were made without warm_up"
    if not all(_has_time(record, measure) for record in records if record["ending"] == "solved"):
        return f"records have no {KEYS[measure]}"
    return None


def timed_by(measure: str, records: list[Record]) -> list[Record]:
    """Copies whose `seconds` are by this measure. A run that was killed has no such time, and gets its limit."""
    return [
        record | {"seconds": record[KEYS[measure]] if _has_time(record, measure) else record["time_limit"]}
        for record in records
    ]


def seconds_text(seconds: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{seconds:.0f}" if seconds >= 100 else f"{float(f'{seconds:.3g}'):.9f}".rstrip("0").rstrip(".")
