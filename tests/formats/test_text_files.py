"""Turning bytes into text."""

import warnings
from random import Random

import pytest

from hdgmodel import InputError
from hdgmodel.formats.files import decode_text, skim_text

WESTERN = ["José", "Müller", "Zoë", "François", "Søren", "Núñez", "O’Neil", "Ada", "Ben"]
CYRILLIC = ["Анна", "Борис", "Вера", "Дмитрий", "Юлия"]
OTHERS = ["王芳", "さくら", "김민수", "😀", "Łukasz", "Νίκος", "שרה", "Ã©", "½±§", "# coding: cp1252"]


def rosters(names, count=100):
    random = Random(1)
    for _ in range(count):
        rows = [f"{random.choice(names)},{random.choice('xy')}\n" for _ in range(random.randint(1, 12))]
        yield "name,team\n" + "".join(rows)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("names", [WESTERN, CYRILLIC, OTHERS, *([name] for name in OTHERS)])
def test_valid_utf_8_and_byte_order_marks_always_win(names, encoding):
    with warnings.catch_warnings(action="error"):
        for text in rosters(names, 5 * len(names)):
            assert decode_text(text.encode(encoding)) == text


@pytest.mark.filterwarnings("ignore:the file is not UTF-8")
@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le", "utf-16-be"])
def test_western_rosters_without_a_mark(encoding):
    for text in rosters(WESTERN):
        assert decode_text(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("text", "encoding", "word"),
    [
        ("name,team\nFrançois,x\n", "cp1252", "François"),
        ("name,size\nAda,5–6\n", "cp1252", "5–6"),
    ],
)
def test_a_guessed_code_page_is_named(text, encoding, word):
    with pytest.warns(UserWarning, match=f"read as {encoding}; check that '{word}' is right"):
        assert decode_text(text.encode(encoding)) == text
    with warnings.catch_warnings(action="error"):
        assert decode_text(text.encode(encoding), encoding) == text


@pytest.mark.parametrize("name", ["Борис".encode("cp1251"), "Ελένη".encode("cp1253"), "Zoë ".encode() + b"Ren\xe9e"])
def test_other_code_pages_and_damaged_utf_8_are_refused(name):
    with pytest.raises(InputError, match="line 2: the encoding is unclear"):
        decode_text(b"name,team\n" + name + b",x\n")


@pytest.mark.parametrize("padding", [b"", b" "])
@pytest.mark.parametrize(("fault", "cause"), [(b"\0", "a NUL byte"), (b"\x81\x98", "the encoding is unclear")])
def test_what_is_no_text_is_refused_with_its_line(fault, cause, padding):
    """With an even number of bytes, it is also valid UTF-16."""
    data = b"name,team\nAda" + fault + b",x\nBen,y\n" + padding
    with pytest.raises(InputError, match=f"line 2: {cause}"):
        decode_text(data)
    assert "\nBen,y\n" in skim_text(data)
