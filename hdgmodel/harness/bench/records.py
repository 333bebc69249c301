"""Benchmark records on disk, and the judging of one against another."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime
from fractions import Fraction
from pathlib import Path
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.fields import at, read_format, read_mapping
from hdgmodel.formats.files import FilePath, read_text
from hdgmodel.formats.outputs import RECORDS, write_text
from hdgmodel.model.moves import Moves
from hdgmodel.model.objectives import DEVIATORS
from hdgmodel.text import loaded_number

FORMAT = "hdg-record/1"
ENDINGS = ("solved", "timeout", "memout", "refused", "gave-up", "crash", "wrong")
EXACT_NUMBER = re.compile(r"-?\d{1,1000000}(\.\d{1,20}|/[1-9]\d{0,1000000})?")
PROBING_FIGURES = ("shapes_before", "shapes_after", "cases", "probing_seconds", "engine_seconds")
SETTINGS = ("time_limit", "memory_mb", "workers", "warm_up")
CONTENTS = ("game_hash", "plugins_hash", "versions")
Record = dict[str, Any]
REQUIRED: dict[str, Any] = dict.fromkeys(
    ("format", "id", "group", "solver", "stability", "moves", "task", "game_hash", "ending"), str
)
REQUIRED |= {"instance": dict, "seconds": int | float, "time_limit": int | float}


def now() -> str:
    """As text that sorts by time."""
    return datetime.now(UTC).isoformat(timespec="microseconds")


def record_path(folder: Path, run_id: str) -> Path:
    return folder / f"{run_id}.json"


def save_record(folder: Path, record: Record) -> None:
    write_text(record_path(folder, record["id"]), json.dumps(record) + "\n", RECORDS)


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
    if not isinstance(record.get("probing", True), bool):
        raise InputError(f"probing: expected true or false, not {quoted(record['probing'])}")
    for key in (*PROBING_FIGURES, "cpu_seconds"):
        figure = record.get(key, 0)
        if not (isinstance(figure, int | float) and 0 <= figure < 2**63):
            raise InputError(f"{key}: expected a number of at least 0, not {quoted(figure)}")
    for key in ("value", "bound"):
        if not EXACT_NUMBER.fullmatch(str(record.get(key, 0))):
            raise InputError(f"{key}: expected a whole number or a fraction, not {quoted(record[key])}")
    return record


def load_records(paths: Iterable[FilePath]) -> list[Record]:
    """Reads files with one record a line, and folders of such files. Of two records of one run, the later counts."""
    records: dict[str, Record] = {}
    for path in map(Path, paths):
        files = sorted([*path.glob("*.json"), *path.glob("*.jsonl")]) if path.is_dir() else [path]
        for file in files:
            with at(file):
                for number, line in enumerate(read_text(file).split("\n"), 1):
                    if line.strip():
                        with at(f"line {number}"):
                            record = _parse(line)
                        records[record["id"]] = record
    return list(records.values())


def _run_of(record: Record) -> str:
    """What the record stands for. A file is known by its name alone, since an edit may change its size."""
    instance = dict(record["instance"])
    if "file" in instance:
        del instance["size"]
    question = [record["stability"], record["moves"], record["task"], _objective(record)]
    return json.dumps(
        [record["group"], instance, record["solver"], record.get("probing", True), question], sort_keys=True
    )


def _supersedes(later: Record, earlier: Record) -> bool:
    """Under other settings a run is another measurement, unless its game or its code has changed as well."""
    has_same_settings = all(later.get(key) == earlier.get(key) for key in SETTINGS)
    return has_same_settings or any(later.get(key) != earlier.get(key) for key in CONTENTS)


def set_aside_superseded(records: list[Record]) -> tuple[list[Record], int]:
    """The records that no later record of the same run supersedes, in their order, and the number of the others."""
    by_time = sorted(records, key=lambda record: str(record.get("reused", record.get("finished", ""))))
    standing: defaultdict[str, list[Record]] = defaultdict(list)
    for record in reversed(by_time):
        later_ones = standing[_run_of(record)]
        if not any(_supersedes(later, record) for later in later_ones):
            later_ones.append(record)
    kept = [record for record in records if any(record is other for other in standing[_run_of(record)])]
    return kept, len(records) - len(kept)


def _question(record: Record) -> tuple[str, ...]:
    return record["game_hash"], record["stability"], record["moves"]


def _objective(record: Record) -> str:
    return str(record.get("objective", DEVIATORS.name))


def _count(record: Record) -> int:
    """The stable partitions that the run has counted; 0 if it has no count."""
    return int(record.get("count", "0x0"), 16)


def _values(record: Record) -> dict[str, Fraction]:
    """What the run's checked outcome achieves, by objective."""
    values = {}
    if "value" in record:
        values[_objective(record)] = loaded_number(record["value"])

    # Costs are made least among the stable outcomes, so a cost also shows that one exists.
    has_cost = "objective" in record and "value" in record
    if has_cost or _count(record) or record.get("status") == "stable":
        values[DEVIATORS.name] = Fraction(0)
    return values


def judged(records: list[Record]) -> list[Record]:
    """Marks as wrong each claim that another run's checked outcome on the same question refutes."""
    # For each question, the best that any run has reached.
    least: defaultdict[tuple[str, ...], dict[str, Fraction]] = defaultdict(dict)
    largest_count: defaultdict[tuple[str, ...], int] = defaultdict(int)
    for record in records:
        question = _question(record)
        largest_count[question] = max(largest_count[question], _count(record))
        for objective, value in _values(record).items():
            least[question][objective] = min(value, least[question].get(objective, value))

    def is_refuted(record: Record) -> bool:
        """Whether its count is too small, its "none" is false, or its bound is too high."""
        question = _question(record)
        reached = least[question].get(_objective(record))
        has_stable_outcome = least[question].get(DEVIATORS.name) == 0
        if "count" in record:
            fewest_possible = max(largest_count[question], 1 if has_stable_outcome else 0)
            return _count(record) < fewest_possible
        if record.get("status") == "none":
            return has_stable_outcome or (record["task"] == "optimize" and reached is not None)
        return "bound" in record and reached is not None and loaded_number(record["bound"]) > reached

    wrong = {"ending": "wrong", "reason": "another run's outcome refutes it"}
    return [record | wrong if is_refuted(record) else record for record in records]
