"""Games as researchers type them: orders, tuples and floats, and their likely slips."""

import json
import random
import re
import warnings
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import yaml
from support import EXAMPLES

import hdgmodel
from hdgmodel import Game, InputError
from hdgmodel.formats.doubts import MOST_WARNINGS, GameWarning
from hdgmodel.formats.language.condition_doubts import can_be
from hdgmodel.formats.language.condition_parser import parse_condition
from hdgmodel.formats.language.numbers import IN_A_RANKING, read_number
from hdgmodel.model.condition import holds

pytestmark = pytest.mark.filterwarnings("error::hdgmodel.formats.doubts.GameWarning")


def game_of(preference, colors=("red", "blue"), count=2):
    agents = [{"color": color, "preference": preference, "count": count} for color in colors]
    return Game.from_dict({"colors": list(colors), "agents": agents})


def by_red(*tiers):
    return {"by": "red", "ranking": list(tiers)}


@pytest.fixture
def typed(tmp_path):
    def load(preference, head="colors: [red, blue]"):
        agents = "agents: [{color: red, preference: p, count: 2}, {color: blue, preference: p, count: 2}]"
        (tmp_path / "g.yaml").write_text(f"{head}\npreferences:\n  p: {preference}\n{agents}\n", encoding="utf-8")
        return hdgmodel.load(tmp_path / "g.yaml")

    return load


EVEN, THIRD, RED = {"red": 1, "blue": 1}, {"red": 1, "blue": 2}, {"red": 1}


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("{by: red, ranking: 1/3 > 2/3 ~ 1}", by_red("1/3", ["2/3", 1])),
        ("{by: red, ranking: [1/3≻2/3∼1]}", by_red("1/3", ["2/3", 1])),
        ("{by: red, ranking: [1 ~ 2/3 < 1/3]}", by_red("1/3", ["2/3", 1])),
        ("{by: red, ranking: [0, 50% > 0.25, [1 ~ 1/3, 2/3]]}", by_red(0, "1/2", "1/4", [1, "1/3", "2/3"])),
        ("{by: red, ranking: 1/2 > rest > alone}", by_red("1/2", "rest", "alone")),
        ("{by: red, ranking: own > 1/2 ≻ 1/3 > rest}", by_red("own > 1/2", "1/3", "rest")),
        ("{by: red, ranking: 1/2 > own > 1/4}", by_red("1/2 > own and own > 1/4")),
        ("{ranking: [(1/2, 1/2)]}", {"ranking": [EVEN]}),
        ("{ranking: [(1/3, 2/3) > (1, 0), rest]}", {"ranking": [THIRD, RED, "rest"]}),
        ("{ranking: [[(1,2), (1,0)], (1, 1)]}", {"ranking": [[THIRD, RED], EVEN]}),
        ("{ranking: (1, 0) ≻ (1, 1) ∼ (1, 2), by: red}", {"ranking": [RED, [EVEN, THIRD]]}),
        ("\n    ranking: (1/3, 2/3) ≻ (1, 0)", {"ranking": [THIRD, RED]}),
        ("{closest_to: (1/3, 2/3)}", {"closest_to": THIRD}),
        ("{closest_to: [1, 2]}", {"closest_to": THIRD}),
    ],
)
def test_notation_means_what_lists_and_mappings_do(typed, text, meaning):
    assert typed(text) == game_of(meaning)


def test_python_tuples_are_palettes_unless_by_makes_them_ties():
    assert game_of({"ranking": [(1 / 3, 2 / 3), [(1, 0), (1, 1)]]}) == game_of({"ranking": [THIRD, [RED, EVEN]]})
    assert game_of(by_red((1 / 3, 2 / 3))) == game_of(by_red(["1/3", "2/3"]))


def test_signs_within_the_name_of_a_color_are_no_order():
    preference = game_of({"ranking": ['has("a ~ (b")', "rest"]}, colors=("a ~ (b", "c")).entries[0].preference
    assert [preference.rank({color: 1}, color) for color in ("a ~ (b", "c")] == [0, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{ranking: [rest, (1/3, 1/3, 1/3)]}", "ranking[1]: a tuple needs one number for each of the 2 colors, not 3"),
        ("{closest_to: (1/3, 1/3, 1/3, 0)}", "closest_to: a tuple needs one number for each of the 2 colors, not 4"),
        ("{ranking: [(1/2, 1/2]}", "never closed"),
        ("{ranking: (1/2, by: red}", "never closed"),
        ("{by: red, ranking: 1/2 ⪰ 1}", "leaves open whether it is a tie"),
        ("{by: red, ranking: 1/2 >= 1}", "leaves open whether it is a tie"),
        ("{by: red, ranking: 1/2 ≻ 1 ≺ 0}", "runs both ways"),
        ("{by: red, ranking: 1/2 ≻}", "needs an item on each side"),
        ("{by: red, ranking: [[1/2 ≻ 1, 0]]}", "is a tie"),
        ("{ranking: 1/2 > 1}", "needs 'by'"),
    ],
)
def test_errors(typed, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        typed(text)


def test_tuples_need_listed_colors(typed):
    with pytest.raises(InputError, match="follows the order of 'colors'"):
        typed("{ranking: [(1, 1)]}", head="")


def test_a_constant_condition_is_not_saved_as_an_order():
    with pytest.warns(GameWarning):
        game = game_of(by_red("has(red) - has(red) > 1", "1/2"))
        assert Game.from_dict(game.to_dict()) == game


def test_a_float_in_a_ranking_means_the_simplest_fraction():
    for denominator in range(1, 60):
        for numerator in range(denominator + 1):
            share = numerator / denominator
            for written in (share, np.float32(share), np.float64(share), json.dumps(share), f"{share:.17g}"):
                assert read_number(written, IN_A_RANKING) == Fraction(numerator, denominator)


@pytest.mark.parametrize("text", ["0.1", "0.333", "0.123456789", "0.123456789012", "0." + "3" * 20, "1234567890123456"])
def test_other_decimals_stay_exact(text):
    assert read_number(text) == read_number(text, IN_A_RANKING) == Fraction(text)


@pytest.mark.parametrize("third", [1 / 3, np.float32(1 / 3)])
def test_floats_in_palettes(third):
    assert game_of({"ranking": [{"red": third, "blue": 1 - third}]}) == game_of({"ranking": [THIRD]})
    assert game_of({"closest_to": {"own": third}}) == game_of({"closest_to": {"own": "1/3"}})


def test_long_decimals_that_add_up_to_one_make_a_palette():
    dice = random.Random(1)
    parts = [dice.randrange(10**14, 10**15) for _ in range(19)]
    ideal = {f"c{n}": f"0.{part:016}" for n, part in enumerate([*parts[:9], 10**16 - sum(parts[:9])])}
    assert len(game_of({"closest_to": ideal}, colors=ideal).entries[0].preference.ideal) == 10
    many = " + ".join(f"0.{part}7 * own" for part in parts * 2 + [part + 9 for part in parts])
    assert holds(parse_condition(f"{many} > 1", ()).condition, {"red": 1}, "red")


@pytest.mark.parametrize(
    ("preference", "message"),
    [
        (by_red("rest", 0.333), "ranking[1]: no coalition of this game has a share of exactly 0.333; write 1/3"),
        (by_red("66% > 1"), "write 2/3 if it is rounded, or 33/50"),
        (by_red(1 - 1 / 3), "write 2/3"),
        ({"ranking": ["(0.33, 0.67)"]}, "if it is rounded"),
        ({"ranking": ["1 > 1/2"]}, "needs 'by'"),
        (by_red("1 >= 1/2"), "leaves open whether it is a tie"),
        (by_red("1 > 1/2 < 2/3"), "runs both ways"),
        (by_red(["1 > 1/2", 0]), "is a tie"),
        (by_red("1 > 1/2 and has(red)"), "compares plain numbers"),
        (by_red(1 / 3, "1/3"), "listed in two tiers"),
    ],
)
def test_slips_with_two_readings_are_refused(preference, message):
    with pytest.raises(InputError, match=re.escape(message)):
        game_of(preference)


PLAIN = game_of(by_red("1/3"))
WAYS_TO_SPEAK_OF_SHARES = [
    lambda text: game_of({"ranking": [text]}),
    lambda text: PLAIN.with_constraints(f"every({text})"),
    lambda text: Game.from_dict(PLAIN.to_dict() | {"constraints": [f"every({text})"]}),
    lambda text: hdgmodel.optimize(PLAIN, stability="none", solver="brute-force", maximize=f"coalitions({text})"),
    lambda text: hdgmodel.evaluate(PLAIN, [["red-1", "blue-1"]] * 2, hdgmodel.terms.every(text)),
]


@pytest.mark.parametrize("read", WAYS_TO_SPEAK_OF_SHARES)
@pytest.mark.parametrize(
    ("slip", "remedy", "mended"),
    [
        ("share(red) <= 30", "write 30%", "share(red) <= 30%"),
        ("12.5 < share(red) < 50%", "write 12.5%", "12.5 < 100 * share(red) < 50"),
        ("share(red) - share(blue) >= -10", "write 10%", "share(red) - share(blue) >= -10%"),
        ("share(red) <= share(blue) + 10", "write 10%", "share(red) <= share(blue) + 1/10"),
        ("share(red) == 0.333", "write 1/3", "share(red) == 333/1000"),
        ("66.7% != 1 - share(red)", "write 2/3", "66.7% >= 1 - share(red)"),
    ],
)
def test_shares_get_the_same_checks_everywhere(read, slip, remedy, mended):
    with pytest.raises(InputError, match=remedy):
        read(slip)
    read(mended)


def test_a_rounded_share_of_the_size_is_refused():
    with pytest.raises(InputError, match="write 1/3"):
        PLAIN.with_constraints("every(heads(red) == 0.333 * size)")


def test_lookalike_colors_must_be_listed():
    game = game_of({"ranking": ["alone"]}, colors=("part-time", "Part time"))
    assert len(game.heads) == 2 and Game.from_hedonic({"a": [], "A": []}).size == 2
    with pytest.raises(InputError, match=r"'part-time' and 'Part time' look alike.*list both under 'colors'"):
        Game.from_dict(game.to_dict() | {"colors": None})


def test_conditions_that_never_hold_draw_a_few_warnings():
    with pytest.warns(GameWarning, match="can never hold") as caught:
        game_of({"ranking": [f"1/2 < own < 1/{n}" for n in range(3, 99)]})
    assert len(caught) == MOST_WARNINGS


def test_what_is_saved_is_never_taken_for_a_slip():
    texts = ["own <= 200%", "own / 3 < 1", "own + share(red) < 2", "own == 333/1000", "0 * has(red) >= 2", "0 >= 1"]
    with warnings.catch_warnings(action="ignore"):
        games = [game_of({"ranking": texts}), *(hdgmodel.generate("mixed", 8, seed) for seed in range(100))]
        for game in games:
            assert Game.from_dict(game.to_dict()) == game


def test_sensible_games_draw_no_warning():
    with warnings.catch_warnings(record=True, action="always") as caught:
        game_of(by_red(0.1, 0.3, "35%", 0.125, "1%", "33/100", 1 / 23, "own > 0.333"))
        game_of(by_red("33%"), count=100)
        game_of({"closest_to": {"red": 0.33, "blue": 0.67}})
        game_of({"closest_to": {"own": "0.333"}}, colors=(1, -1, "1.5", "15", "v1-12", "v11-2", "+", "-", "?"))
        for path in EXAMPLES.glob("*.yaml"):
            assert hdgmodel.load(path) == Game.from_dict(yaml.safe_load(path.read_text()))
    assert not caught


def test_no_condition_that_can_hold_is_accused():
    dice = random.Random(1)
    terms = ["own", "share(a)", "2 * share(b) - own", "share(a) + share(b)", "-share(a)", "has(a) - has(b)"]
    coalitions = [{"a": a} | ({"b": b} if b else {}) for a, b in product(range(1, 5), range(5))]

    def comparison():
        relation, number = dice.choice(["<", "<=", "==", "!=", ">=", ">"]), dice.choice(["-1", "0", "1/2", "1", "200%"])
        return f"{dice.choice(['', 'not'])} {dice.choice(terms)} {relation} {number}"

    accused = 0
    for _ in range(1000):
        text = f"{dice.choice(['', 'not'])} ({comparison()} {dice.choice(['and', 'or'])} {comparison()})"
        condition = parse_condition(text, "ab").condition
        if not can_be(True, condition):
            accused += 1
            assert not any(holds(condition, heads, color) for heads in coalitions for color in heads), text
    assert accused > 50
