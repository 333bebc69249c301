"""The one place where files are read and decoded."""

import codecs
import os
import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

from hdgmodel.errors import InputError, quoted

from . import limits

FilePath = str | PathLike[str]
OPENING_BYTES = 2**16
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) // 2:
            return encoding
    return None


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: this is not {encoding} text; save the file as UTF-8") from None


def _decode_western(data: bytes) -> str:
    """cp1252, unless the bytes look like damaged UTF-8 or like another script's code page."""
    text = _decode(data, "cp1252")
    if suspect := re.search(rb"[\xc2\xc3][\x80-\xbf]|[\x80-\xff]{4}", data):
        line = data.count(b"\n", 0, suspect.start()) + 1
        raise InputError(f"line {line}: the encoding is unclear (neither UTF-8 nor cp1252); save the file as UTF-8")
    if sample := re.search(r"\w*[^\x00-\x7f]\w*", text):
        warnings.warn(
            f"the file is not UTF-8 and was read as cp1252; check that {quoted(sample[0])} is right", stacklevel=2
        )
    return text


def opening_text(data: bytes, encoding: str | None) -> str:
    """The start of a file, decoded well enough to tell its format. Faults are left for `decode_text` to report."""
    try:
        text = data[:OPENING_BYTES].decode(encoding or _marked_encoding(data) or "utf-8", errors="replace")
    except (LookupError, UnicodeError):
        return ""
    return text.lstrip("\ufeff").replace("\r", "\n")


def read_text(path: FilePath) -> str:
    return decode_text(read_bytes(path))


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends. Without an encoding: a byte-order mark, else UTF-8, else cp1252."""
    if encoding := encoding or _marked_encoding(data):
        text = _decode(data, encoding)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = _decode_western(data)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line}: a NUL byte; this is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
