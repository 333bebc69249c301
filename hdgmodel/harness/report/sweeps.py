"""Splits a group's runs into sweeps, in each of which only one thing varies."""

from collections import defaultdict
from typing import Any, NamedTuple

from ..bench.records import Record

LETTERS = {
    "colors": "γ",
    "types": "τ",
    "max_size": "σ",
    "max_nontrivial": "ρ≥2",
    "max_coalitions": "ρ≥1",
    "minority": "q",
}
Value = int | float | str
Setting = tuple[tuple[str, Value], ...]


class Sweep(NamedTuple):
    thing: str
    setting: Setting
    """The values of the other things that vary in the group."""
    points: dict[Value, list[Record]]
    """The runs at each value of the thing, in ascending order."""

    @property
    def runs(self) -> list[Record]:
        return [run for runs in self.points.values() for run in runs]


def parameters_of(record: Record) -> dict[str, Any]:
    return dict(record["instance"].get("parameters") or {})


def thing_text(thing: str) -> str:
    return f"{thing} ({LETTERS[thing]})" if thing in LETTERS else thing


def value_text(value: Value) -> str:
    return f"{value:,}" if isinstance(value, int) else str(value)


def setting_text(setting: Setting) -> str:
    return ", ".join(f"{thing_text(thing)} = {value_text(value)}" for thing, value in setting)


def _value(record: Record, thing: str) -> Value:
    value = (record["instance"] | parameters_of(record)).get(thing)
    if value is None:
        return "unset"
    return value if type(value) in (int, float) else str(value)


def varying_things(records: list[Record]) -> list[str]:
    """The size alone, if nothing varies."""
    parameters = sorted({name for record in records for name in parameters_of(record)})
    things = dict.fromkeys(["size", *parameters, "family"])
    return [thing for thing in things if len({_value(record, thing) for record in records}) > 1] or ["size"]


def by_setting(records: list[Record], things: list[str]) -> dict[Setting, list[Record]]:
    """In ascending order, with numbers before words."""
    runs = defaultdict(list)
    for record in records:
        runs[tuple((thing, _value(record, thing)) for thing in things)].append(record)
    ordered = sorted(runs, key=lambda setting: [(isinstance(value, str), value) for _, value in setting])
    return {setting: runs[setting] for setting in ordered}


def _sweeps_along(thing: str, things: list[str], records: list[Record]) -> list[Sweep]:
    others = [other for other in things if other != thing]
    sweeps = []
    for setting, runs in by_setting(records, others).items():
        points = {value: same for ((_, value),), same in by_setting(runs, [thing]).items()}
        sweeps.append(Sweep(thing, setting, points))
    return sweeps


def sweeps_of(records: list[Record]) -> list[Sweep]:
    """A sweep has a single point only if no longer one shows its runs."""
    things = varying_things(records)
    sweeps = [sweep for thing in things for sweep in _sweeps_along(thing, things, records) if len(sweep.points) > 1]
    shown = {id(run) for sweep in sweeps for run in sweep.runs}
    return sweeps + _sweeps_along(things[0], things, [record for record in records if id(record) not in shown])
