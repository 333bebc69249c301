"""Writes a result as JSON, as a seating list or as a picture."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.formats.documents import write_document
from hdgmodel.formats.files import FilePath, require_path
from hdgmodel.formats.outputs import DEVIATION_TITLES, LIST_TITLES, PICTURE, RESULT, SEATING_LIST, Kind, write_bytes
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome

SUFFIXES = (".json", ".csv", ".xlsx", ".svg", ".png")
KINDS = {"swap": "swap", "envy": "envy", "block": "blocking coalition"}


def result_suffix(path: FilePath) -> str:
    require_path(path)
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(f"{path}: the name must end in one of {', '.join(SUFFIXES)}")
    return suffix


def result_kind(path: FilePath, list_kind: Kind = SEATING_LIST) -> Kind:
    """The kind of file that a result is saved as under this name."""
    by_suffix = {".json": RESULT, ".csv": list_kind, ".xlsx": list_kind}
    return by_suffix.get(result_suffix(path), PICTURE)


def _deviation_cells(deviation: Mapping[str, Any]) -> dict[str, Any]:
    """Only a move has a coalition to move to. The other kinds take a sentence."""
    if "kind" in deviation:
        return {"deviation": KINDS[deviation["kind"]], "in words": deviation["text"]}
    target = deviation["to"]
    return {"would move to": target if target == "alone" else target + 1}


def _seating_rows(result: Mapping[str, Any], game: Game, outcome: Outcome) -> list[list[Any]]:
    cells_at = {(found["from"], found["agent"]): _deviation_cells(found) for found in result.get("deviations", ())}
    # A column about deviations is written only if some row fills it.
    titles = [title for title in DEVIATION_TITLES if any(title in cells for cells in cells_at.values())]
    rows: list[list[Any]] = [[*LIST_TITLES, *titles]]
    for position, coalition in enumerate(outcome):
        for name, count in coalition.members.items():
            cells = cells_at.get((position, name), {})
            color = game.classes[game.class_of[name]].color
            rows.append([position + 1, name, color, count, coalition.copies, *map(cells.get, titles)])
    return rows


def write_list(path: FilePath, rows: list[list[Any]], kind: Kind) -> None:
    from hdgmodel.formats.sheets.tables import write_csv, write_xlsx

    if result_suffix(path) == ".csv":
        write_csv(path, rows, kind)
    else:
        write_xlsx(path, rows, kind)


def write_result(path: FilePath, result: Mapping[str, Any], game: Game, outcome: Outcome | None) -> None:
    if (suffix := result_suffix(path)) == ".json":
        write_document(path, result, RESULT)
    elif outcome is None:
        raise InputError(f"{path}: not written, since a result with status {result['status']!r} has no coalitions")
    elif suffix in (".csv", ".xlsx"):
        write_list(path, _seating_rows(result, game, outcome), SEATING_LIST)
    else:
        from hdgmodel.render.picture import draw_outcome

        write_bytes(path, draw_outcome(result, game, outcome, suffix[1:]), PICTURE)
