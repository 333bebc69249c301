"""The line by which an exported model records its question and its game, and the clauses of a DIMACS file."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from hdgmodel.errors import InputError, NotApplicable, quoted
from hdgmodel.model.game import Game

from ..documents import parse_json
from ..fields import at, read_mapping

FORMAT = "hdg-model/1"
RECORD = re.compile(r"^[c%#] (hdg-model/\S+) (.*?)\r?$", re.MULTILINE)
LAYOUT = re.compile(r"^(?:[cp] |% (?:class|shape|agent) \d).*", re.MULTILINE)
"""These lines say what the variables and atoms mean."""
COMMENT_SIGNS = {"sat": "c", "asp": "%", "cpsat": "#"}
EXPORT_AGAIN = "export it again, and solve the new file"
KEYS: dict[str, Any] = dict.fromkeys(("solver", "stability", "moves", "layout"), str)
KEYS |= {"bounds": dict, "constraints": list, "games": list, "objective": dict}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def fingerprints(*games: Game) -> list[str]:
    """Returns a short text for each game that any change to it changes. A Python preference has none."""
    with suppress(NotApplicable):
        return list(dict.fromkeys(_digest(json.dumps(game.to_dict())) for game in games))
    return []


def _layout_of(text: str) -> str:
    """Returns a digest of a model's map. Through `model_id`, it tells two models of one question apart."""
    return _digest("\n".join(LAYOUT.findall(text)))


def model_id(record: dict[str, Any]) -> int:
    """Returns the number that the answer sets of an exported program show, so that they tell where they are from."""
    return int(_digest(json.dumps(record, sort_keys=True))[:7], 16)


def with_record(text: str, record: dict[str, Any]) -> str:
    """Returns a model's text with the line of its record on top."""
    record = record | {"layout": _layout_of(text)}
    sign = COMMENT_SIGNS[record["solver"].partition("-")[0]]
    # In a logic program, %* opens a block comment.
    line = f"{sign} {FORMAT} " + json.dumps(record).replace("%", "\\u0025")
    return f"{line}\n{text}" + (f"model_id({model_id(record)}).\n#show model_id/1.\n" if sign == "%" else "")


def read_record(text: str) -> dict[str, Any]:
    """Returns what a model's file says about itself."""
    match = RECORD.search(text)
    if not match and "hedonic diversity game" in text:
        raise InputError(f"it does not record its question, so an earlier release has written it; {EXPORT_AGAIN}")
    if not match:
        raise InputError(f"this is no model that `hdgmodel export` has written: it has no comment {FORMAT}")
    with at(f"line {text.count(chr(10), 0, match.start()) + 1}"):
        if match[1] != FORMAT:
            raise InputError(f"another release has written it, as {quoted(match[1])}; {EXPORT_AGAIN}")
        record = dict(read_mapping(parse_json(match[2])))
        for key, kind in KEYS.items():
            if not isinstance(record.get(key), kind):
                raise InputError(f"the record of the model is damaged at {quoted(key)}; {EXPORT_AGAIN}")
    return record


class Clause(NamedTuple):
    """Holds a clause, with the line on which it ends. A hard one has no weight."""

    line: int
    literals: list[int]
    weight: Fraction | None


def _weight(word: str) -> Fraction:
    if not re.fullmatch(r"[0-9]{1,4000}(\.[0-9]{1,100})?", word):
        raise InputError(f"expected a weight, not {quoted(word)}")
    return Fraction(word)


def _soft_weight(word: str, top: Fraction | None) -> Fraction | None:
    if word == "h":
        return None
    weight = _weight(word)
    return None if top is not None and weight >= top else weight


def read_clauses(text: str, is_weighted: bool) -> Iterator[Clause]:
    """Yields the clauses of a CNF file, or of a WCNF file with or without the header `p wcnf`."""
    top_word = None
    top = None  # A clause of this weight or more is hard.
    words: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith("p "):
            is_weighted = "wcnf" in line
            if is_weighted and len(header := line.split()) > 4:
                top_word = header[4]
                with at(f"line {number}"):
                    top = _weight(top_word)
        elif not line.lstrip().startswith("c"):
            for word in line.split():
                words.append(word)
                # A 0 ends the clause, unless it is the weight in front.
                if word != "0" or (is_weighted and len(words) == 1):
                    continue
                if not all(re.fullmatch("-?[0-9]{1,18}", literal) for literal in words[is_weighted:]):
                    raise InputError(f"line {number}: expected a clause, not {quoted(line)}")
                weight = None
                if is_weighted and words[0] != top_word:
                    with at(f"line {number}"):
                        weight = _soft_weight(words[0], top)
                yield Clause(number, list(map(int, words[is_weighted:-1])), weight)
                words = []
    if words:
        raise InputError("its last clause has no final 0, so the file is cut off")


def declared_variables(text: str) -> int:
    """Returns the number of variables that the header of a DIMACS file gives, or 0."""
    header = re.search(r"^p w?cnf ([0-9]{1,18})", text, re.MULTILINE)
    return int(header[1]) if header else 0
