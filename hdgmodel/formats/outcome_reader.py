"""Reads an outcome: a saved result, its coalitions, a list of lists of names, or a seating list."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Coalition, Outcome
from hdgmodel.model.question import Question

from .documents import YAML_SUFFIXES, read_document
from .fields import at, child, read_format, read_list, read_mapping, read_name
from .files import FilePath
from .games.game_reader import read_bounds
from .language.expression_parser import read_constraints
from .language.numbers import read_whole

RESULT_FORMAT = "hdg-result/1"
SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")


def outcome_document(outcome: Any) -> Any:
    """A result object as plain data. Any other form of an outcome is unchanged."""
    is_result = hasattr(outcome, "to_dict") and not hasattr(outcome, "iloc")  # pandas has a to_dict too.
    return outcome.to_dict() if is_result else outcome


def read_outcome(document: Any, labels: Mapping[str, Any] = {}) -> Outcome:
    """In a list, an agent may go by what `labels` has for its name."""
    names = {label: name for name, label in labels.items()}
    if isinstance(document, Mapping):
        read_format(document, RESULT_FORMAT)
        if "coalitions" not in document:
            raise InputError(f"there are no coalitions to check; the status is {quoted(document.get('status'))}")
        document = document["coalitions"]
    with at("coalitions"):
        listed = read_list(document)
    return tuple(_read_coalition(value, f"coalitions[{index}]", names) for index, value in enumerate(listed))


def _name(agent: Any, names: Mapping[Any, str]) -> str:
    with suppress(KeyError, TypeError):
        return names[agent]
    return read_name(agent)


def _read_coalition(value: Any, path: str, names: Mapping[Any, str]) -> Coalition:
    if isinstance(value, Coalition):
        value = value.to_dict()
    with at(path):
        if not isinstance(value, Mapping):
            agents = sorted(value, key=str) if isinstance(value, set | frozenset) else read_list(value)
            return Coalition(dict(Counter(_name(agent, names) for agent in agents)))
        read_mapping(value, ("members", "copies"), required=("members",))
    with at(f"{path}.members"):
        listed = read_mapping(value["members"])
    members = {}
    for name, count in listed.items():
        try:
            members[read_name(name)] = count if type(count) is int and 0 < count < 2**63 else read_whole(count, 1)
        except InputError as error:
            raise InputError(f"{child(f'{path}.members', name)}: {error}") from None
    with at(f"{path}.copies"):
        return Coalition(members, read_whole(value.get("copies", 1), 1))


def recorded_question(game: Game, document: object) -> Question:
    """Returns the question that a result records. What it leaves out comes from the game, or is the default."""
    if not isinstance(document, Mapping):
        return Question.of(game, "nash")
    game = game.with_bounds(**read_bounds(document.get("bounds")).to_dict())
    with at("constraints"):
        recorded = read_list(document.get("constraints", ()))
    known = set(game.constraints)
    added = [constraint for constraint in read_constraints(game, recorded, is_recorded=True) if constraint not in known]
    game = replace(game, constraints=(*game.constraints, *added))
    return Question.of(game, document.get("stability", "nash"), document.get("moves", "any"))


def load_outcome(path: FilePath, game: Game | None = None) -> Outcome:
    return load_outcome_and_document(path, game)[0]


def _outcome_and_document(path: FilePath) -> tuple[Outcome, Any]:
    document = read_document(path)
    return read_outcome(document), document


def load_outcome_and_document(path: FilePath, game: Game | None) -> tuple[Outcome, Any]:
    """A seating list has no document. It can be read only with the game, whose names it may spell loosely."""
    suffix = Path(path).suffix.lower()
    with at(path):
        if game is None or suffix in (".json", *YAML_SUFFIXES):
            return _outcome_and_document(path)
        from .sheets.seating_list import open_seating_list, read_seating_list

        if suffix in SHEET_SUFFIXES:
            return read_seating_list(open_seating_list(path), game), None
        try:
            return _outcome_and_document(path)
        except InputError as fault:
            # Under another name, such as seats.txt, only a header shows that a seating list was meant.
            if not Path(path).is_file():
                raise
            try:
                table = open_seating_list(path)
            except InputError:
                raise fault from None
        return read_seating_list(table, game), None
