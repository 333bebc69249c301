import csv
from xml.etree import ElementTree

import openpyxl
import pytest
from support import EXAMPLES, family

import hdgmodel
from hdgmodel import Game, InputError
from hdgmodel.formats import outputs

NAMES = ["=1+1", "@cmd", "<script>&", r"$\x$", "007"]
RESULT = hdgmodel.solve(
    Game.from_dict({"agents": [{"name": n, "color": n, "preference": {"ranking": []}} for n in NAMES]})
)


def svg_text(path):
    return " ".join(ElementTree.parse(path).getroot().itertext())


def test_names_stay_text_in_a_workbook(tmp_path):
    RESULT.save(tmp_path / "seats.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "seats.xlsx").active["B"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in NAMES}


def test_names_stay_text_in_csv(tmp_path):
    RESULT.save(tmp_path / "seats.csv")
    with open(tmp_path / "seats.csv", encoding="utf-8-sig") as file:
        assert {row["name"] for row in csv.DictReader(file)} == {"'=1+1", "'@cmd", *NAMES[2:]}


def test_names_stay_text_in_pictures_and_notebooks(tmp_path):
    RESULT.save(tmp_path / "seats.svg")
    assert all(name in svg_text(tmp_path / "seats.svg") for name in NAMES)
    assert "<svg" in RESULT._repr_html_() and "<script>" not in RESULT._repr_html_()


def test_those_who_would_move_are_shown(tmp_path):
    result = hdgmodel.optimize(hdgmodel.load(EXAMPLES / "chase.yaml"))
    for name in ("seats.svg", "seats.csv", "seats.png"):
        result.save(tmp_path / name)
    assert "Arrows show" in svg_text(tmp_path / "seats.svg")
    assert "would move to" in (tmp_path / "seats.csv").read_text()
    assert (tmp_path / "seats.png").read_bytes().startswith(b"\x89PNG")


def test_pictures_of_large_outcomes_stay_small_and_say_what_they_leave_out(tmp_path):
    game = family("cover", 40)
    hdgmodel.check(game, [[entry.name] for entry in game.entries for _ in range(entry.agents)]).save(
        tmp_path / "many.svg"
    )
    assert "Not drawn" in svg_text(tmp_path / "many.svg") and "other colors" in svg_text(tmp_path / "many.svg")
    game = hdgmodel.load(EXAMPLES / "million.yaml").with_bounds(max_size=None)
    hdgmodel.check(game, [{"members": {entry.name: entry.agents for entry in game.entries}}]).save(tmp_path / "one.svg")
    assert "1,000,000 agents" in svg_text(tmp_path / "one.svg") and (tmp_path / "one.svg").stat().st_size < 10**5


def test_none_has_no_picture(tmp_path):
    result = hdgmodel.solve(hdgmodel.load(EXAMPLES / "chase.yaml"))
    assert "No outcome is Nash stable" in result._repr_html_()
    with pytest.raises(InputError, match="has no coalitions"):
        result.save(tmp_path / "seats.svg")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    old = '{"format": "hdg-result/1"}'
    (path := tmp_path / "result.json").write_text(old)
    with pytest.raises(KeyboardInterrupt), outputs.replacing(path, outputs.RESULT) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == [old]
