"""Hostile and damaged input is refused with a message, and large honest input is read."""

import json
import subprocess
import sys
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import EXAMPLES, examples

import hdgmodel
from hdgmodel import Game, InputError
from hdgmodel.formats.outcome_reader import read_outcome
from hdgmodel.formats.outputs import PLAN
from hdgmodel.formats.sheets.tables import write_xlsx
from hdgmodel.harness.reductions.sources import read_reduction
from hdgmodel.seating.rosters.importing import read_roster

CAPPED = "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29)); import hdgmodel.__main__"


def with_tier(tier):
    return json.dumps({"agents": [{"color": "a", "preference": {"by": "a", "ranking": [tier]}}]})


ATTACKS = {
    "deep.json": ("[" * 10**6, "nested more than"),
    "deep.yaml": ("a: " + "[" * 10**6, "nest"),
    "laughs.yaml": (
        "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60)),
        "aliases add",
    ),
    "echo.yaml": (f"a: &a {'x' * 10**6}\nb: [{'*a, ' * 10**4}]", "aliases add"),
    "digits.json": ('{"agents": ' + "9" * 10**6 + "}", "more than 100 digits"),
    "exponent.json": (with_tier("1e999999999"), "more than 100 digits"),
    "brackets.json": (with_tier("(" * 10**6), "nested more than"),
    "negations.json": (with_tier("not " * 10**6 + "alone"), "nested more than"),
    "product.json": (with_tier("9 * " * 10**6 + "own > 0"), "grows past 100 digits"),
    "fractions.json": (with_tier(" + ".join(f"1/{n}" for n in range(1, 10**5)) + " > own"), "grows past 100 digits"),
    "lists.json": ("[" + "[]," * 13 * 10**6 + "[]]", "lists and mappings"),
}


@pytest.mark.sampled
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize("name", ATTACKS)
def test_input_past_a_limit_is_refused_under_a_memory_cap(tmp_path, name):
    text, message = ATTACKS[name]
    (tmp_path / name).write_text(text)
    run = subprocess.run([sys.executable, "-c", CAPPED, "solve", tmp_path / name], capture_output=True, text=True)
    assert run.returncode == 2 and message in run.stderr and len(run.stderr) < 500


def test_an_oversized_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.json", "wb") as file:
        file.truncate(2**30)
    with pytest.raises(InputError, match="larger than 256 MB"):
        hdgmodel.load(tmp_path / "huge.json")


def test_ten_thousand_colors_and_a_hundred_thousand_comparisons_are_read():
    colors = [f"c{n}" for n in range(10**4)]
    condition = " or ".join(f"has(c{n % 10**4}) + has(c{n // 10}) > 1" for n in range(10**5))
    game = Game.from_dict(
        {"preferences": {"p": {"ranking": [condition]}}, "agents": [{"color": c, "preference": "p"} for c in colors]}
    )
    preference = game.entries[0].preference
    assert (len(game.heads), preference.rank({"c9999": 1}, "c9999"), preference.rank({"c7": 1}, "c7")) == (10**4, 0, 1)


KEYS = (
    "agents colors preferences bounds format color preference name count ranking by closest_to own red members copies"
)
WORD = st.sampled_from([*KEYS.split(), "1/2", "rest", "alone", ""])
VALUE = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | WORD,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORD, inner, max_size=3),
    max_leaves=8,
)


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


@settings(max_examples=examples(300))
@given(st.data(), VALUE)
def test_any_value_anywhere_in_a_document_is_read_or_refused(data, value):
    game = hdgmodel.load(EXAMPLES / "dinner.yaml").to_dict()
    outcome = {"coalitions": [{"members": {"a": 1}, "copies": 2}, ["a", "b"]]}
    for document, read in ((game, Game.from_dict), (outcome, read_outcome)):
        container, key = data.draw(st.sampled_from(list(places(document))))
        container[key] = value
        try:
            read(document)
        except InputError as error:
            assert ": " in str(error)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz")
    write_xlsx(folder / "r.xlsx", [["name", "field", "ideal"], ["a", "x", 0.5], ["b", "y", "1/3"]], PLAN)

    def roster(path):
        return Game.from_dict(read_roster(path, ["field"], "ideal"))

    return folder, [
        ("g.yaml", (EXAMPLES / "dinner.yaml").read_bytes(), hdgmodel.load),
        ("g.json", json.dumps(hdgmodel.load(EXAMPLES / "example-1.yaml").to_dict()).encode(), hdgmodel.load),
        ("r.csv", (EXAMPLES / "roster.csv").read_bytes(), roster),
        ("r.xlsx", (folder / "r.xlsx").read_bytes(), roster),
        ("g.col", b"c x\np edge 3 2\ne 1 2\ne 2 3\n", lambda path: read_reduction("independent-set", path, 2).game),
        ("s.txt", b"target 2 1\nA 1 0\nB 1 1\n", lambda path: read_reduction("subset-sum", path, None).game),
    ]


@settings(max_examples=examples(600))
@given(data=st.data())
def test_damaged_files_are_read_or_refused(samples, data):
    folder, files = samples
    name, content, read = data.draw(st.sampled_from(files))
    patch = st.binary(max_size=3) | st.sampled_from(
        [b'"', b"\n", b",", b":", b"[", b"{", b"&a", b"*a", b"!", b"\\ud800"]
    )
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        content = content[:start] + data.draw(patch) + content[start + data.draw(st.integers(0, 6)) :]
    (folder / name).write_bytes(content)
    try:
        with warnings.catch_warnings(action="ignore"):
            assert read(folder / name).size > 0
    except InputError as error:
        assert name in str(error)
