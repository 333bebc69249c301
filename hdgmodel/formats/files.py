"""The one place where files are read and decoded."""

import os
import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from math import inf
from os import PathLike

from hdgmodel.errors import InputError, quoted

from . import limits

FilePath = str | PathLike[str]
OPENING_BYTES = 2**16
UTF_8 = ["ascii", "utf_8"]
CODE_PAGE = "cp1252"  # In short files, several code pages pass for each other.
ENCODINGS = [*UTF_8, "utf_16", "utf_32", "utf_16_le", "utf_16_be", CODE_PAGE]
SOME_ASCII = re.compile(r"[\n -~].*?[\n -~]")  # Two characters, since a stray NUL byte can make one.
GARBLED = re.compile(r"[ÂÃ][^\0-\x7f]|[^\0-\x7f]{4}")  # what UTF-8 and other scripts become in that code page


def require_path(path: object) -> None:
    """Raises `InputError` for an argument that cannot name a file, such as the data itself."""
    if not isinstance(path, str | bytes | int | PathLike):
        raise InputError(f"expected the path of a file, not {quoted(path)}")


def read_bytes(path: FilePath) -> bytes:
    too_large = InputError(f"the file is larger than {limits.FILE_BYTES // 2**20} MB")
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > limits.FILE_BYTES:
                raise too_large
            # A pipe has no size to ask for.
            chunks = []
            while chunk := file.read(2**24):
                chunks.append(chunk)
                if len(chunks) * 2**24 > limits.FILE_BYTES:
                    raise too_large
            return b"".join(chunks)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


@contextmanager
def rereadable(path: FilePath, data: bytes) -> Iterator[FilePath]:
    """Gives a path from which `data`, just read from `path`, can be read again. A pipe gives it only once."""
    if os.path.isfile(path):
        yield path
        return
    with tempfile.NamedTemporaryFile() as copy:
        copy.write(data)
        copy.flush()
        yield copy.name


def _encoding_of(data: bytes) -> str | None:
    """Returns the encoding that charset_normalizer finds, if it finds one."""
    from charset_normalizer import from_bytes

    # It lists every valid reading, the likeliest first. A short list of names can look garbled in its right encoding,
    # so there is no threshold.
    readings = from_bytes(data, threshold=inf, cp_isolation=ENCODINGS, preemptive_behaviour=False)

    # Valid UTF-8 and byte-order marks come first. Every format has ASCII in it, which a wrong guess of UTF-16 loses.
    certain = (match for match in readings if match.encoding in UTF_8 or match.bom)
    guessed = (match for match in readings if SOME_ASCII.search(str(match)))
    return next((match.encoding for match in chain(certain, guessed) if "\0" not in str(match)), None)


def _plain_lines(text: str) -> str:
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def skim_text(data: bytes, encoding: str | None = None) -> str:
    """Decodes a file of which only the ASCII counts. Any byte will do, also in a file that is no text."""
    try:
        return _plain_lines(data.decode(encoding or _encoding_of(data) or "utf-8", errors="replace"))
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {quoted(encoding)}") from None


def read_text(path: FilePath) -> str:
    return decode_text(read_bytes(path))


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """Returns text with plain line ends. It warns if it has had to guess a code page."""
    # Where no encoding fits, decoding as UTF-8 finds the line to blame.
    chosen = encoding or _encoding_of(data) or "UTF-8"
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InputError(f"unknown encoding {quoted(chosen)}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"this is not {encoding} text" if encoding else "the encoding is unclear"
        raise InputError(f"line {line}: {cause}; save the file as UTF-8") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line}: a NUL byte; this is not a text file, or it must be saved as UTF-8")

    if not encoding and chosen == CODE_PAGE and (word := re.search(r"\w{0,30}[^\x00-\x7f]\w*", text)):
        if garbled := GARBLED.search(text):
            line = text.count("\n", 0, garbled.start()) + 1
            raise InputError(f"line {line}: the encoding is unclear; save the file as UTF-8")
        warnings.warn(
            f"the file is not UTF-8 and was read as {chosen}; check that {quoted(word[0])} is right", stacklevel=2
        )
    return _plain_lines(text)
