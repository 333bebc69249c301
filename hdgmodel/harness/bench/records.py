"""Benchmark records on disk, and the judging of one against another."""

import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.fields import at, read_format, read_mapping
from hdgmodel.formats.files import FilePath, read_text, write_text
from hdgmodel.model.moves import Moves

FORMAT = "hdg-record/1"
ENDINGS = ("solved", "timeout", "memout", "refused", "gave-up", "crash", "wrong")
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
        record = dict(read_mapping(json.loads(line)))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"not a record: {error}") from None
    read_format(record, FORMAT)
    record.setdefault("moves", Moves.ANY.value)
    for key, kind in REQUIRED.items():
        if not isinstance(record.get(key), kind):
            raise InputError(f"{key}: missing or of the wrong kind: {quoted(record.get(key))}")
    if not all(isinstance(record["instance"].get(key), int) for key in ("size", "seed")):
        raise InputError("instance: expected a size and a seed")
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


def judged(records: list[Record]) -> list[Record]:
    """Marks as wrong each claim that another run's checked outcome on the same question refutes."""
    fewest: defaultdict[tuple[str, ...], float] = defaultdict(lambda: float("inf"))
    largest_count: defaultdict[tuple[str, ...], int] = defaultdict(int)
    for record in records:
        game, count = _question(record), int(record.get("count", "0x0"), 16)
        largest_count[game] = max(largest_count[game], count)
        fewest[game] = min(
            fewest[game], 0 if count or record.get("status") == "stable" else record.get("value", fewest[game])
        )

    def is_refuted(record: Record) -> bool:
        game = _question(record)
        if "count" in record:
            return int(record["count"], 16) < max(largest_count[game], fewest[game] == 0)
        if record.get("status") == "none":
            return fewest[game] == 0 or (record["task"] == "optimize" and fewest[game] < float("inf"))
        return bool(record.get("bound", 0) > fewest[game])

    return [
        r | {"ending": "wrong", "reason": "another run's outcome refutes it"} if is_refuted(r) else r for r in records
    ]
