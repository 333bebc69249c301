"""Writes files so that nothing is lost: whole or not at all, and only over an empty file or one of the same kind."""

import csv
import os
import re
import stat
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from hdgmodel.errors import InputError

from .files import OPENING_BYTES, FilePath

SHEET = "Seating"
LIST_TITLES = ("coalition", "name", "color", "agents", "copies")
DEVIATION_TITLES = ("would move to", "deviation", "in words")
Rows = Generator[Sequence[Any], None, None]


class Kind(NamedTuple):
    """A kind of file that this package writes, and the test of whether an existing file is one."""

    noun: str
    recognizes: Callable[[Path], bool]


def _opens_with(pattern: str, path: Path) -> bool:
    with open(path, "rb") as file:
        opening = file.read(OPENING_BYTES)
    return re.match(pattern.encode(), opening, re.DOTALL) is not None


def kind_by_opening(noun: str, pattern: str) -> Kind:
    """The kind of the files whose first bytes match the pattern."""
    return Kind(noun, lambda path: _opens_with(pattern, path))


def _declares(format_name: str, path: Path) -> bool:
    """Whether JSON or YAML has this format as its first key, where we write it."""
    return _opens_with(rf"""[{{\s]*"?format"?: *"?{format_name}\b""", path)


def _is_game(path: Path) -> bool:
    """A game that was written by hand need not declare its format."""
    from .documents import read_document
    from .games.game_reader import read_game_quietly

    if not _declares("hdg/1", path):
        read_game_quietly(read_document(path))
    return True


def _rows_of_a_list(path: Path) -> Rows:
    """The rows of a CSV file or a workbook, if it is laid out as we write them."""
    if _opens_with("\ufeff", path):
        with open(path, encoding="utf-8-sig", newline="") as file:
            yield from csv.reader(file)
    elif _opens_with("PK", path):
        from openpyxl import load_workbook

        with open(path, "rb") as workbook_file:
            book = load_workbook(workbook_file, read_only=True)
            if book.sheetnames == [SHEET]:
                yield from book[SHEET].values


def _is_seating_list(path: Path) -> bool:
    """A column that someone has added would be lost, so the list is then no longer ours."""
    with closing(_rows_of_a_list(path)) as rows:
        titles = next(rows, ())
    return tuple(title for title in titles if title not in DEVIATION_TITLES) == LIST_TITLES


def _is_plan(path: Path) -> bool:
    """A plan is a roster whose last column gives everyone a table. A roster may have that column partly filled."""
    with closing(_rows_of_a_list(path)) as rows:
        last_cells = [str(row[-1]) for row in rows]
    return last_cells[:1] == ["table"] and all(cell.isdecimal() for cell in last_cells[1:])


def _is_our_pdf(path: Path) -> bool:
    """A PDF names its maker near its end. A viewer that saves notes in it appends a second table of objects."""
    if not _opens_with("%PDF-", path):
        return False
    content = path.read_bytes()
    return b"/Creator (hdgmodel)" in content and content.count(b"startxref") == 1


GAME = Kind("a game", _is_game)
RESULT = Kind("a result", lambda path: _declares("hdg-result/1", path))
RECORDS = Kind("a file of records", lambda path: _declares("hdg-record/1", path))
CERTIFICATE = Kind("a certificate", lambda path: _declares("hdg-certificate/1", path))
MODEL = kind_by_opening("an exported model", "[c%#] hdg-model/1 ")
FORMULA = kind_by_opening("the formula of a proof", r"c (hedonic diversity game|\S+ preferences without a stable)")
DRAT_PROOF = kind_by_opening("a DRAT proof", r"[-d0-9\s]+\Z")
SEATING_LIST = Kind("a seating list as hdgmodel writes it", _is_seating_list)
PLAN = Kind("a plan as `seat` writes it", _is_plan)
PICTURE = kind_by_opening("a picture by hdgmodel", r".*?(<dc:title>|tEXtSoftware\0)hdgmodel")
PDF_PICTURE = Kind("a picture by hdgmodel", _is_our_pdf)


def _is_of_kind(path: Path, kind: Kind) -> bool:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return kind.recognizes(path)
    except Exception:
        return False  # The file may hold anything, and each library fails on it in its own way.


def require_replaceable(path: FilePath, kind: Kind) -> None:
    """Raises `InputError` if writing a file of this kind there would destroy something."""
    if not os.path.isfile(path):
        return
    status = os.stat(path)
    # The superuser may write any file, so the permission bits count as well.
    if not os.access(path, os.W_OK) or not status.st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise InputError(f"{path}: not replaced, since it is read-only; give the output another name")
    if status.st_size and not _is_of_kind(Path(path), kind):
        raise InputError(
            f"{path}: not replaced, since it is not {kind.noun}; give the output another name, or remove the file"
        )


@contextmanager
def replacing(path: FilePath, kind: Kind) -> Iterator[Path]:
    """Gives a scratch file that takes the place of `path` once it is whole, so that a failure loses nothing."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            yield Path(path)  # A device or a pipe, such as /dev/stdout, must not be replaced.
            return
        require_replaceable(path, kind)
        target = Path(os.path.realpath(path))
        scratch = target.with_name(f".{target.name[:100]}.{os.urandom(6).hex()}.part")
        try:
            scratch.touch()
            yield scratch
            with open(scratch, "rb") as file:
                os.fsync(file.fileno())
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def write_bytes(path: FilePath, data: bytes, kind: Kind) -> None:
    with replacing(path, kind) as scratch:
        scratch.write_bytes(data)


def write_text(path: FilePath, text: str, kind: Kind) -> None:
    with replacing(path, kind) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def make_folder(path: FilePath) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be used as a folder: {error.strerror}") from None
    return Path(path)
