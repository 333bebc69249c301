import json
import re
from fractions import Fraction

import jsonschema
import pytest
import yaml
from hypothesis import given, settings
from support import CASES, EXAMPLES, ROOT, documents, examples

import hdgmodel
from hdgmodel import Game, InputError
from hdgmodel.formats.documents import write_document
from hdgmodel.formats.outputs import GAME

SCHEMA = jsonschema.Draft202012Validator(json.loads((ROOT / "hdgmodel/formats/games/hdg-1.schema.json").read_text()))
AGENT = {"name": "a", "color": "red", "preference": {"ranking": []}}


def ranking(*tiers, **more):
    return {"colors": ["red", "blue"], "agents": [AGENT | {"preference": {"ranking": list(tiers), **more}}]}


def rank(document, **heads):
    return Game.from_dict(document).entries[0].preference.rank(heads, "red")


def load_text(tmp_path, text, name="game.yaml"):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return hdgmodel.load(tmp_path / name)


def test_the_first_matching_tier_counts_and_the_rest_ties_at_its_place():
    game = ranking("own > 2/3", [{"red": 2, "blue": 2}, "1/3"], "rest", 1, "own < 1/4", by="own")
    coalitions = [
        {"red": 3},
        {"red": 1, "blue": 1},
        {"red": 2, "blue": 4},
        {"red": 2, "blue": 3},
        {"red": 1, "blue": 4},
    ]
    assert [rank(game, **heads) for heads in coalitions] == [0, 1, 1, 2, 4]


@pytest.mark.parametrize("tenth", [0.1, "0.1", ".1", "1/10", "10%", " 10 % ", "1e-1", Fraction(1, 10)])
def test_numbers_are_exact(tenth):
    assert rank(ranking(tenth, by="red"), red=1, blue=9) == 0
    assert rank(ranking({"red": tenth, "blue": 0.9}), red=1, blue=9) == 0


def test_closest_to_is_the_sum_of_absolute_differences():
    game = {
        "colors": ["red", "blue", "green"],
        "agents": [AGENT | {"preference": {"closest_to": {"red": 1, "green": 3}}}],
    }
    assert rank(game, red=1, blue=1) == Fraction(1, 4) + Fraction(1, 2) + Fraction(3, 4)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([], "top level: expected a mapping"),
        ({"format": "hdg/2", "agents": [AGENT]}, "format: 'hdg/2' is not supported"),
        ({"agnts": []}, "unknown key 'agnts'; did you mean 'agents'?"),
        ({"agents": []}, "agents: a game needs at least one agent"),
        ({"agents": [AGENT, AGENT]}, "agents[1].name: duplicate name 'a'"),
        ({"agents": [{"color": "red"}]}, "agents[0]: the key 'preference' is missing"),
        ({"agents": [AGENT | {"count": 0}]}, "agents[0].count: expected a whole number of at least 1"),
        ({"agents": [AGENT | {"count": True}]}, "agents[0].count"),
        ({"agents": [AGENT | {"count": 1.5}]}, "agents[0].count"),
        ({"agents": [AGENT | {"count": 10**16}]}, "the counts add up to more than"),
        ({"agents": [AGENT | {"color": "own"}]}, "agents[0].color: a color cannot be named 'own'"),
        ({"colors": ["redd"], "agents": [AGENT]}, "agents[0].color: unknown color 'red'; did you mean 'redd'?"),
        ({"colors": ["red", "red"], "agents": [AGENT]}, "colors[1]: the color 'red' is listed twice"),
        (
            {"preferences": {"mixer": {"ranking": []}}, "agents": [AGENT | {"preference": "mixr"}]},
            "did you mean 'mixer'",
        ),
        ({"agents": [AGENT], "bounds": {"max_size": -1}}, "bounds.max_size: expected a whole number"),
        ({"agents": [AGENT | {"preference": {"closest_to": {"own": 1, "red": 1}}}]}, "'own' stands by itself"),
        (ranking({"red": 1, "blue": 1}, {"red": 2, "blue": 2}), "ranking[1]: this palette is listed in two tiers"),
        (ranking("1/2", ["1/3", "2/4"], by="red"), "ranking[1][1]: this share is listed in two tiers"),
        (ranking("rest", "rest"), "'rest' is listed in two tiers"),
        (ranking({"red": 0.5, "blue": 0.6}), "the shares add up to 11/10"),
        (ranking({"red": "100%", "blue": "100%"}), "the shares add up to 2"),
        (ranking({"red": 0}), "a number above 0"),
        (ranking({"red": -1, "blue": 2}), "no negative numbers"),
        (ranking({"rde": 1}), "unknown color 'rde'"),
        (ranking(0.5), "needs 'by'"),
        (ranking(60, by="red"), "for a percentage, write 60%"),
        (ranking("1/0", by="red"), "divides by zero"),
        (ranking([["alone"]]), "ranking[0][0]: expected a palette"),
        (ranking("share(red) * share(blue) > 0"), "not linear"),
        (ranking("1 / own > 2"), "not linear"),
        (ranking("size > 2"), "mentions size"),
        (ranking("has(red) + own > 1"), "not in both"),
        (ranking("own = 1"), "write == to compare"),
        (ranking("own"), "expected a comparison"),
        (ranking("__import__('os')"), "unknown word"),
    ],
)
def test_errors_name_the_place_and_the_cause(document, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Game.from_dict(document)


def test_yaml_scalars_stay_text(tmp_path):
    lines = [
        f"  - {{color: {color}, preference: {{ranking: [{{{color}: 1}}]}}}}" for color in ("no", "on", "007", "1.50")
    ]
    assert load_text(tmp_path, "agents:\n" + "\n".join(lines)).colors == ("no", "on", "007", "1.50")


def test_generated_names_pass_over_those_that_are_taken():
    unnamed = {"color": "red", "preference": {"ranking": []}}
    game = Game.from_dict({"agents": [unnamed, AGENT | {"name": "red-1"}, unnamed]})
    assert [entry.name for entry in game.entries] == ["red-2", "red-1", "red-3"]
    assert len(game.classes) == 1


def test_yaml_anchors_and_merges(tmp_path):
    game = load_text(tmp_path, "agents:\n- &a {name: a, color: red, preference: {ranking: []}}\n- {<<: *a, name: b}\n")
    assert [(entry.name, entry.color) for entry in game.entries] == [("a", "red"), ("b", "red")]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.json", '{"agents": [],\n "agents": []}', "g.json: line 2, column 2: duplicate key 'agents'"),
        ("g.yaml", "agents: []\nagents: []", "g.yaml: line 2, column 1: duplicate key 'agents'"),
        ("g.json", '{"agents": [\n}', "line 2, column 1: not valid JSON"),
        ("g.yaml", "agents:\n\t- a", "line 2, column 1: not valid YAML"),
        ("g.yaml", "agents: &a [*a]", "no finished anchor"),
        ("g.yaml", "a: 1\n---\nb: 2", "a second document"),
        ("g.yaml", " \n", "the file is empty"),
        ("g.yaml", b"agents:\n- {color: \x81\x98}", "line 2: the encoding is unclear"),
    ],
)
def test_file_errors_name_the_line(tmp_path, name, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_text(tmp_path, text, name)


@pytest.mark.filterwarnings("ignore:the file is not UTF-8")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = (EXAMPLES / "example-1.yaml").read_text().replace("blue", "bleu foncé")
    assert load_text(tmp_path, text.replace("\n", line_end).encode(encoding)) == load_text(tmp_path, text)


@pytest.mark.filterwarnings("ignore::hdgmodel.formats.doubts.GameWarning")
@settings(max_examples=examples(30))
@given(documents())
def test_written_games_read_back_equal_and_fit_the_schema(tmp_path_factory, document):
    game, folder = Game.from_dict(document), tmp_path_factory.mktemp("games")
    SCHEMA.validate(document)
    SCHEMA.validate(game.to_dict())
    for name in ("game.json", "game.yaml"):
        write_document(folder / name, game.to_dict(), GAME)
        assert hdgmodel.load(folder / name) == game


def test_the_schema_takes_the_examples_and_refuses_mistakes():
    for document in [case["game"] for case in CASES[:60]] + [
        yaml.safe_load(p.read_text()) for p in EXAMPLES.glob("*.yaml")
    ]:
        SCHEMA.validate(document)
    for mistake in ({"count": 0}, {"color": "own"}, {"colour": "red"}, {"preference": {"by": "red"}}):
        assert not SCHEMA.is_valid({"agents": [AGENT | mistake]})


def test_files_of_the_first_release_still_open():
    from hdgmodel.formats.outcome_reader import load_outcome
    from hdgmodel.harness.bench.experiment import load_experiment
    from hdgmodel.harness.bench.records import load_records

    saved = ROOT / "tests/saved"
    game = hdgmodel.load(saved / "hdg-1.yaml")
    assert (game.size, game.colors, game.bounds.max_size) == (15, ("red", "blue", "New York"), 6)
    assert hdgmodel.check(game, load_outcome(saved / "hdg-result-1.json"), "individual").status == "stable"
    (record,), (run,) = load_records([saved / "hdg-record-1.jsonl"]), load_experiment(saved / "hdg-experiment-1.yaml")
    assert (record["ending"], record["instance"]) == ("solved", run.instance)


def test_marks_that_mean_something_keep_colors_apart():
    colors = ["A", "A-", "A+", "C", "C#", "1", "-1"]
    game = Game.from_dict({"agents": [{"color": color, "preference": {"ranking": []}} for color in colors]})
    assert list(game.heads) == colors
