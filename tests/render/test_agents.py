"""Where each agent has a color of its own, outputs speak of agents."""

import re

import pytest

import hdgmodel
from hdgmodel.render.terminal import print_outcome

COLORS = {"ann": "red", "<b>": "blue", "cy": "green"}


def game_of(preference):
    agents = [{"name": name, "color": color, "preference": preference} for name, color in COLORS.items()]
    return hdgmodel.Game.from_dict({"agents": agents})


GAME, OUTCOME = game_of(len), [["ann", "<b>"], ["cy"]]


@pytest.mark.parametrize(
    ("stability", "text"),
    [
        ("nash", "cy would leave coalition 2 (cy) for coalition 1 (ann, <b>)"),
        ("core", "cy would leave coalition 2 (cy) to form a blocking coalition with "),
        ("envy-free", "cy is envious in coalition 2 (cy): it would rather take the place of "),
    ],
)
def test_deviations(stability, text):
    said = hdgmodel.check(GAME, OUTCOME, stability).deviations[-1]["text"]
    assert said.startswith(text) and not re.search("red|blue|green", said)


def test_broken_constraints():
    (problem,) = hdgmodel.check(GAME.with_constraints("every(size == 1)"), OUTCOME).problems
    assert problem.endswith("it fails in coalition 1 (ann, <b>)")


def test_a_preference_that_is_no_order():
    with pytest.raises(hdgmodel.InputError, match=r"of 'ann' is no order: for the coalition \{ann, <b>\}"):
        hdgmodel.check(game_of(lambda shares: float("nan")), OUTCOME)


def test_tables(capsys):
    result = hdgmodel.check(GAME, OUTCOME)
    print_outcome(GAME, result.coalitions)
    lines = capsys.readouterr().out.splitlines()
    assert (lines[0].split(), lines[2].split()) == (["#", "size", "members"], ["1", "2", "ann,", "<b>"])
    html = result._repr_html_()
    assert "<td>2</td><td>ann, &lt;b&gt;</td>" in html and "green" not in html and "<b>" not in html


def test_a_picture_names_everyone_and_marks_deviators(tmp_path):
    game = hdgmodel.Game.from_hedonic(dict.fromkeys(range(100, 140), len))
    hdgmodel.check(game, [list(range(100, 138)), [138, 139]]).save(tmp_path / "outcome.svg")
    tags = re.findall(r">(1\d\d[^<]*)</text>", (tmp_path / "outcome.svg").read_text())
    assert tags == [*map(str, range(100, 138)), "138 →", "139 →"]
