"""Benchmark records on disk, and the judging of one against another."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.fields import at, read_format, read_mapping
from hdgmodel.formats.files import FilePath, read_text, write_text
from hdgmodel.model.moves import Moves
from hdgmodel.model.objectives import DEVIATORS
from hdgmodel.text import loaded_number

FORMAT = "hdg-record/1"
ENDINGS = ("solved", "timeout", "memout", "refused", "gave-up", "crash", "wrong")
EXACT_NUMBER = re.compile(r"-?\d{1,1000000}(\.\d{1,20}|/[1-9]\d{0,1000000})?")
Record = dict[str, Any]
REQUIRED: dict[str, Any] = dict.fromkeys(
    ("format", "id", "group", "solver", "stability", "moves", "task", "game_hash", "ending"), str
)
REQUIRED |= {"instance": dict, "seconds": int | float, "time_limit": int | float}


def record_path(folder: Path, run_id: str) -> Path:
    return folder / f"{run_id}.json"


def save_record(folder: Path, record: Record) -> None:
    write_text(record_path(folder, record["id"]), json.dumps(record) + "\n")


def _parse(line: str) -> Record:
    try:
        document = json.loads(line)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not a record: {error}") from None
    record = dict(read_mapping(document))
    read_format(record, FORMAT)
    record.setdefault("moves", Moves.ANY.value)
    for key, kind in REQUIRED.items():
        if not isinstance(record.get(key), kind):
            raise InputError(f"{key}: missing or of the wrong kind: {quoted(record.get(key))}")
    if not all(isinstance(record["instance"].get(key), int) for key in ("size", "seed")):
        raise InputError("instance: expected a size and a seed")
    for key in ("value", "bound"):
        if not EXACT_NUMBER.fullmatch(str(record.get(key, 0))):
            raise InputError(f"{key}: expected a whole number or a fraction, not {quoted(record[key])}")
    return record


def load_records(paths: Iterable[FilePath]) -> list[Record]:
    """From files with a record a line, and from folders of such files."""
    records: dict[str, Record] = {}
    for path in map(Path, paths):
        for file in sorted([*path.glob("*.json"), *path.glob("*.jsonl")]) if path.is_dir() else [path]:
            with at(file):
                for number, line in enumerate(read_text(file).split("\n"), 1):
                    with at(f"line {number}"):
                        records |= {record["id"]: record for record in ([_parse(line)] if line.strip() else [])}
    return list(records.values())


def _question(record: Record) -> tuple[str, ...]:
    return record["game_hash"], record["stability"], record["moves"]


def _values(record: Record) -> dict[str, Fraction]:
    """What the run's checked outcome achieves, by objective."""
    values = {}
    if "value" in record:
        values[record.get("objective", DEVIATORS.name)] = loaded_number(record["value"])
    has_cost = "objective" in record and "value" in record
    if has_cost or int(record.get("count", "0x0"), 16) or record.get("status") == "stable":
        values[DEVIATORS.name] = Fraction(0)
    return values


def judged(records: list[Record]) -> list[Record]:
    """Marks as wrong each claim that another run's checked outcome on the same question refutes."""
    least: defaultdict[tuple[str, ...], dict[str, Fraction]] = defaultdict(dict)
    largest_count: defaultdict[tuple[str, ...], int] = defaultdict(int)
    for record in records:
        question = _question(record)
        largest_count[question] = max(largest_count[question], int(record.get("count", "0x0"), 16))
        for objective, value in _values(record).items():
            least[question][objective] = min(value, least[question].get(objective, value))

    def is_refuted(record: Record) -> bool:
        question, objective = _question(record), record.get("objective", DEVIATORS.name)
        reached = least[question]
        is_stable = reached.get(DEVIATORS.name) == 0
        if "count" in record:
            return int(record["count"], 16) < max(largest_count[question], is_stable)
        if record.get("status") == "none":
            return is_stable or (record["task"] == "optimize" and objective in reached)
        return "bound" in record and objective in reached and loaded_number(record["bound"]) > reached[objective]

    return [
        r | {"ending": "wrong", "reason": "another run's outcome refutes it"} if is_refuted(r) else r for r in records
    ]
