"""The format and the limits of docs/manual/certificates.md hold to the last number, on both sides."""

import json
from itertools import product

import pytest
from support import question

from hdgmodel import Game, InputError, NotApplicable
from hdgmodel.verifier import checking, kinds, stack
from hdgmodel.verifier.checking import check_outline, check_steps
from hdgmodel.verifier.steps import Rejected, read_certificate

HEADER = b'{"format": "hdg-certificate/1", "deviators": 1}\n'
TAKE, PRUNE, VETO, CLOSE, DIVIDE = ["take", [1, 0], []], ["prune"], ["veto", 0, 0], ["close"], ["divide", 2]
NOT_WHOLE = [True, 1.0, "1", None, [], {}]


def crowd(*counts, **bounds):
    preference = {"closest_to": {"own": "1/2"}}
    agents = [{"color": f"c{n}", "preference": preference, "count": count} for n, count in enumerate(counts)]
    return Game.from_dict({"agents": agents, "bounds": bounds})


def read(*steps):
    return list(read_certificate(HEADER + "\n".join(map(json.dumps, steps)).encode())[1])


def fault_of(check, *arguments):
    try:
        check(*arguments)
    except (Rejected, InputError, NotApplicable) as fault:
        return str(fault)
    return None


def test_each_step_is_read_as_it_is_written():
    steps = read(
        ["take", [3, 0], [1]], PRUNE, ["veto", 4, 5], ["close", [-2, [0, 3]], [7, [1]]], ["divide", 6, [1, [2]]]
    )
    assert [(line, type(step).__name__, *step) for line, step in steps] == [
        (2, "Take", (3, 0), (1,)),
        (3, "Prune"),
        (4, "Veto", 4, 5),
        (5, "Close", {0: -2, 3: -2, 1: 7}),
        (6, "Divide", 6, {2: 1}),
    ]


@pytest.mark.parametrize(
    ("template", "least"),
    [
        ('["take", [1, N], []]', 0),
        ('["take", [1], [N]]', 0),
        ('["veto", N, 0]', 0),
        ('["veto", 0, N]', 0),
        ('["close", [N, [0]]]', -(2**31)),
        ('["close", [1, [N]]]', 0),
        ('["divide", N]', 2),
        ('["divide", 2, [N, [0]]]', -(2**31)),
        ('["divide", 2, [1, [0, N]]]', 0),
    ],
)
def test_each_field_takes_the_whole_numbers_of_its_range(template, least):
    def fault(value):
        return fault_of(read, json.loads(template.replace("N", json.dumps(value))))

    assert fault(least) is fault(least + 1) is fault(2**31 - 1) is None
    for value in (least - 1, -(2**63), 2**31, 2**31 + 1, 2**64, *NOT_WHOLE):
        assert fault(value) == f"line 2: expected whole numbers from {least:,} and below 2,147,483,648"


def test_steps_of_another_form_are_damaged():
    groups = [[1], [1, [0], 2], 1, "ab", [1, 0], [1, {}]]
    others = [[], ["skip"], "prune", ["prune", 1], ["take", [1]], ["take", 1, []], ["take", {}, []], ["divide"]]
    for step in others + [["close", [1, [0]], group] for group in groups]:
        assert fault_of(read, step).startswith("line 2: expected"), step
    assert "pairs" in fault_of(read, ["close", "ab"])


def test_the_header_names_the_format_and_a_claim_of_at_least_one():
    def fault(header):
        return fault_of(read_certificate, json.dumps(header).encode())

    header = json.loads(HEADER)
    assert read_certificate(HEADER)[0] == header
    assert fault(header | {"deviators": 2**31 - 1}) is None
    for claim in (0, -1, -(2**31), 2**31, 2**64, *NOT_WHOLE):
        assert fault(header | {"deviators": claim}).startswith("line 1: deviators")
    for name in ("hdg-certificate/0", "hdg-certificate/2", 1):
        assert "is not supported" in fault(header | {"format": name})
    for other in ({"deviators": 1}, ["format"], None):
        assert fault(other).startswith("line 1: expected the header")
    assert fault_of(read_certificate, b"").startswith("line 1: expected the header")


def test_lines_keep_their_numbers_and_have_at_most_a_megabyte():
    def lines(data):
        return [line for line, _ in read_certificate(data)[1]]

    step = b'["prune"]\n'
    assert lines(b"\xef\xbb\xbf" + HEADER + step) == [2]
    for blank in (b"\n", b"\n\n", b"\n \n ", b" \n\n\n  \n", b"\n" * 63, b"\n" * 100):
        first = blank.count(b"\n") + 2
        assert lines(blank + HEADER + step + b" \n" + step) == [first, first + 2]
    assert lines(b" " * 2**20 + b"\n" + HEADER + step) == [3]
    assert lines(HEADER + step.rjust(2**20) + step) == [2, 3]
    for length in (2**20 + 1, 2**20 + 9):
        assert fault_of(lines, HEADER + step.rjust(length)) == "line 2: longer than 1,048,576 bytes"
    for damaged in (b"]", b"\xff", b"[" * 10**4, b"\xef\xbb\xbf" + step):
        assert fault_of(lines, HEADER + damaged).startswith("line 2: not JSON")


@pytest.mark.parametrize(
    ("steps", "fault"),
    [
        ([PRUNE, TAKE, DIVIDE, PRUNE, CLOSE], None),
        ([VETO, CLOSE, CLOSE, CLOSE], None),
        ([], "the file ends while 1 of its branches are still open"),
        ([TAKE, TAKE, CLOSE], "the file ends while 2 of its branches are still open"),
        ([TAKE, VETO, CLOSE], "the file ends while at least 1 of its branches are still open"),
        ([CLOSE, PRUNE, PRUNE], "line 3: no branch is open any more"),
    ],
)
def test_the_outline_counts_branches(steps, fault):
    assert fault_of(check_outline, question(crowd(1, 1)), read(*steps)) == fault


def test_the_outline_reads_on_to_a_damaged_line():
    _, steps = read_certificate(HEADER + b'["close"]\n' * 4 + b"]")
    assert fault_of(check_outline, question(crowd(1, 1)), steps).startswith("line 6: not JSON")


def test_no_step_is_needed_or_allowed_if_no_partition_meets_the_bounds():
    for stability in ("nash", "core"):
        asked = question(crowd(2, 1, min_size=2, max_size=2), stability)
        assert fault_of(check_outline, asked, []) is fault_of(check_steps, asked, 1, []) is None
        assert fault_of(check_outline, asked, read(CLOSE)) == "line 2: no branch is open any more"
        assert fault_of(check_steps, asked, 1, read(CLOSE)) == "line 2: no branch is open any more"


def test_other_concepts_are_refused():
    for stability in ("core", "contractual-nash", "nash,swap"):
        asked = question(crowd(1, 1), stability)
        assert fault_of(check_outline, asked, read(CLOSE)).startswith("certificates are for")
        assert fault_of(check_steps, asked, 1, read(CLOSE)).startswith("certificates are for")


def test_a_rejection_names_what_is_wrong():
    def fault(*steps):
        return fault_of(check_steps, question(crowd(1, 1)), 1, read(*steps))

    for index in (2, 3):
        assert fault(["close", [1, [0, index]]]) == f"line 2: the game has no class {index}"
        assert fault(["divide", 2, [1, [0, index]]]) == f"line 2: the game has no class {index}"
    assert f"head counts {[1] * 30} and" in fault(["take", [1] * 40, []])
    assert "a coalition of [0, 1] was" in fault(["close", [-1, [0]], [1, [1]]])
    assert "a coalition of [0, 1] was" in fault(["close", [1, [1]]])
    assert "a coalition of [1, 0] was" in fault(["close", [1, [0]], [-1, [1]]])
    assert "a coalition of [1, 0] was" in fault(["close", [1, [0]], [2, [1]]])
    assert "a coalition of [0, 1] was" in fault(["take", [1, 1], []], ["close", [-2, [0]], [1, [1]]])


def test_the_limits_are_those_of_the_manual():
    assert (stack.MOST_OPEN_BRANCHES, kinds.MOST_CELLS, kinds.MOST_KINDS) == (5000, 20_000_000, 2_097_152)


@pytest.mark.parametrize("most", [5, 6, 300])
def test_so_many_branches_may_be_open_and_no_more(monkeypatch, most):
    monkeypatch.setattr(stack, "MOST_OPEN_BRANCHES", most)
    monkeypatch.setattr(checking, "MOST_OPEN_BRANCHES", most)
    asked, steps = question(crowd(1, 1)), read(*[TAKE] * most)
    for check, arguments in ((check_outline, [asked]), (check_steps, [asked, 1])):
        assert fault_of(check, *arguments, steps[:-1]).startswith(f"the file ends while {most} of")
        assert fault_of(check, *arguments, steps).startswith(f"line {most + 1}: more than")


def test_so_many_coalitions_may_be_chosen_and_no_more(monkeypatch):
    monkeypatch.setattr(stack, "MOST_CELLS", 19)
    asked, steps = question(crowd(1, 1, 1)), read(*[["take", [1, 0, 0], []]] * 7)
    assert fault_of(check_steps, asked, 1, steps[:-1]).startswith("the file ends")
    assert fault_of(check_steps, asked, 1, steps).startswith("line 8: more than 6 coalitions are chosen")


@pytest.mark.parametrize(
    ("game", "stability", "limit", "needed"),
    [
        (crowd(2, 3), "nash", "MOST_KINDS", 11),
        (crowd(4), "nash", "MOST_KINDS", 4),
        (crowd(9, 9, max_size=2), "nash", "MOST_KINDS", 5),
        (crowd(2, 1, 1), "nash", "MOST_CELLS", 11 * 3),
        # Vetoes split kinds, and the table is largest before those that cannot be filled are dropped.
        (crowd(1, 1, 1), "individual", "MOST_CELLS", 8 * 3 * 3),
        (crowd(1, 1, 1, max_size=1), "individual", "MOST_CELLS", 3 * 3 * 3),
    ],
)
def test_the_table_may_be_so_large_and_no_larger(monkeypatch, game, stability, limit, needed):
    for allowed in (needed, needed + 9):
        monkeypatch.setattr(kinds, limit, allowed)
        assert fault_of(kinds.list_kinds, question(game, stability)) is None
    for allowed in (needed - 1, needed // 3):
        monkeypatch.setattr(kinds, limit, allowed)
        assert fault_of(kinds.list_kinds, question(game, stability)) == kinds.TOO_MANY


def test_shapes_are_counted_without_overflow():
    for counts, largest in product([(1,), (2, 3), (4, 1, 2)], range(1, 9)):
        shapes = [heads for heads in product(*(range(count + 1) for count in counts)) if 0 < sum(heads) <= largest]
        assert kinds._count_shapes(crowd(*counts), largest) == len(shapes)
    assert kinds._count_shapes(crowd(*[1] * 40), 40) == 2**40 - 1
    assert 2**40 <= kinds._count_shapes(crowd(*[1] * 100), 100) <= 101 * 2**40
    for game in (crowd(10**14), crowd(*[1] * 64)):
        assert fault_of(kinds.table_bytes, question(game)) == kinds.TOO_MANY


def test_the_estimate_of_memory_counts_ranked_coalitions_colors_and_cells():
    """Of the 19 shapes of up to three agents, only `any` ranks the 15 that have one agent more."""
    game = crowd(5, 5, 5, max_size=3)
    assert kinds.table_bytes(question(game, "nash/any")) == (900 + 8 * 3) * 34 + (48 * 3 + 20 * 3) * 19
    assert kinds.table_bytes(question(game, "individual/feasible")) == (900 + 8 * 3) * 19 + (48 * 3 + 20 * 9) * 19
