import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import examples

from hdgmodel import InputError
from hdgmodel.formats.games.game_writer import condition_text
from hdgmodel.formats.language.condition_parser import parse_condition
from hdgmodel.model import condition

COLORS = {"red", "blue", "New York", "007", "not"}
HEADS = {"red": 1, "blue": 2, "New York": 1}
OPERATORS = "( ) ( ) and or not < <= == != > + - * / % , ' \" \\"
OPERANDS = "0 1 2/3 .5 1e400 own alone has(red) share(blue) share é size"
TOKENS = f"{OPERATORS} {OPERANDS}".split()


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("1/4 <= own < share(blue) <= 50%", True),
        ("0 < own < 1/4", False),
        ('share("New York") == own', True),
        ("2 * (own + share(blue)) / 3 == 0.5", True),
        ("-own > -1/3", True),
        ("share(blue) * 2 - 1 != 0", False),
        ("has(red) + has(blue) + has(007) == 2", True),
        ("has(not) or has(red) and not has(blue)", False),
        ("not has(007) and has(red) or alone", True),
        ("not (has(red) or alone)", False),
        ("not has(red) + has(blue) < 2", True),
        ("(has(red)) and (has(red) + 1) * 2 == 4", True),
        ("1/4 ≤ own ≠ 1/2 ≥ share(blue)", True),
        ("own ≥ 1/3", False),
        ("3 * 0.3333333333333333 == 4 * own", True),
        ("0.1 + 0.2 == 0.3 * has(red)", True),
    ],
)
def test_meaning(text, holds):
    assert condition.holds(parse_condition(text, COLORS).condition, HEADS, "red") is holds


def test_alone_holds_in_any_coalition_of_one_color():
    assert condition.holds(parse_condition("alone", COLORS).condition, {"red": 3}, "red")


@settings(max_examples=examples(750))
@given(st.lists(st.sampled_from(TOKENS), max_size=9).map(" ".join) | st.text(max_size=20))
def test_any_text_is_parsed_or_refused(text):
    try:
        condition = parse_condition(text, COLORS).condition
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert parse_condition(condition_text(condition), COLORS).condition == condition
