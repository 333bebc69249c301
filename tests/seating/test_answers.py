"""Cells with several answers, and answers with several spellings."""

import pandas as pd
import pytest

import hdgmodel
from hdgmodel import InputError
from hdgmodel.seating.rosters.answers import read_answers


def answers(*cells):
    return list(read_answers("skills", dict(enumerate(cells, 2))).values())


@pytest.mark.parametrize(
    "form", ["{}; {}", "{};{};", "{}, {}", "{},{}", "{} | {}", "{}\n{}", '["{}","{}"]', "['{}', '{}']"]
)
def test_each_ticked_box_counts(form):
    found = answers(form.format("Write", "code"), form.format("code", "draw (pen, ink)"), "write", "draw (pen, ink)")
    assert found == [("code", "write"), ("code", "draw (pen, ink)"), ("write",), ("draw (pen, ink)",)]


@pytest.mark.parametrize(
    "cells",
    [
        ("salem, or", "portland, or", "portland, me"),
        ("yes", "yes, with a guest", "no", "no, sorry"),
        ("1,5", "2", "2,5", "1"),
        ("10,000", "20,000", "10", "20"),
        ("agree; mostly", "disagree"),
        ("1", "-1", "1.5", "15", "1-5", ".5", "5", "5%"),
        ("a", "a-", "a+", "a*", "c", "c#", "-", "?"),
    ],
)
def test_plain_answers_are_neither_split_nor_merged(cells):
    assert answers(*cells) == [(cell,) for cell in cells]


@pytest.mark.parametrize("cells", [("leeds, uk", "uk", "oslo"), ("1,3", "1", "3"), ("a, b, c", "a, b", "a, c")])
def test_a_comma_with_two_readings_is_refused_until_it_is_settled(cells):
    with pytest.raises(InputError, match=r"row 2: .* could be one answer or several; put ';'"):
        answers(*cells)
    assert answers(f"{cells[0]};", *cells[1:]) == [(cell,) for cell in cells]


@pytest.mark.parametrize("pair", [("cafe", "café"), ("team 1", "team-1"), ("18 - 24", "18\u201324"), ("2.0", "2")])
def test_the_commonest_spelling_stands_for_all(pair):
    rare, usual = pair
    with pytest.warns(UserWarning, match="are all read as"):
        assert answers(rare, usual, usual) == [(usual,)] * 3


def test_ticked_boxes_are_mixed_one_by_one():
    people = pd.DataFrame({"name": list("ABCD"), "langs": ["en; fr", "en; de", "fr", "de"], "age": [20, 21, 60, 61]})
    plan = hdgmodel.seat(people, "langs", spread="age", min_size=2, max_size=2)
    assert sorted(plan.tables) == [["A", "D"], ["B", "C"]] and plan.value == 0
    assert [trait["name"] for trait in plan.traits] == ["langs: de", "langs: en", "langs: fr", "age"]
