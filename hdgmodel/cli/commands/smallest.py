import sys
from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.errors import Interrupted
from hdgmodel.finder.wanted import Kind
from hdgmodel.formats.outputs import GAME
from hdgmodel.render.phrases import adjective
from hdgmodel.render.terminal import print_table
from hdgmodel.text import plain, plural

from ..certificates import was_interrupted
from ..display import live_status, print_json
from ..options import Exit, add_bounds, add_stability, bounds_of, positive, require_output, seconds

PASSED_ON = ("stability", "moves", "colors", "up_to", "preferences", "own_color", "time_limit", "proof")


def configure(parser: ArgumentParser) -> None:
    add_stability(parser)
    add_bounds(parser)
    parser.add_argument("--colors", type=positive, default=2, metavar="N", help="the most colors; default: 2")
    parser.add_argument("--up-to", type=positive, required=True, metavar="AGENTS", help="the most agents")
    parser.add_argument(
        "--preferences", choices=[kind.value for kind in Kind], default="strict", help="default: strict"
    )
    parser.add_argument("--own-color", action="store_true", help="agents judge only the share of their own color")
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS")
    parser.add_argument(
        "--proof",
        nargs="?",
        const=True,
        metavar="DIR",
        help="check the refutations of the smaller sizes, and keep them there",
    )
    parser.add_argument("-o", "--output", metavar="GAME", help=".yaml or .json")


def _verdict(result: hdgmodel.SmallestResult) -> list[str]:
    stable = adjective(result.stability, result.moves)
    own = " own-color" if result.own_color and result.preferences != Kind.SINGLE_PEAKED.value else ""
    games = f"game with {result.preferences}{own} preferences and at most {plural(result.colors, 'color')}"
    settled = f"Up to {plural(result.settled, 'agent')}, every {games} has an outcome that is {stable}."
    if result.agents:
        lines = [f"Found a game of {plural(result.agents, 'agent')} in which no outcome is {stable}.", settled]
    elif result.status == "none":
        lines = [settled]
    else:
        lines = [f"Unknown: {result.reason} at {plural(result.settled + 1, 'agent')}.", settled]
    if len(result.skipped) == result.settled:
        lines.remove(settled)  # No size was searched, so the sentence would say nothing.
    if result.skipped:
        lines.append(f"Sizes left out, since no partition meets the bounds: {', '.join(map(str, result.skipped))}.")
    return lines


def _print_result(result: hdgmodel.SmallestResult) -> None:
    for line in _verdict(result):
        print(plain(line))
    if document := result.document:
        preferences = document["preferences"]
        by = next(iter(preferences.values())).get("by")
        if by is None:
            subject = f"shares of {', '.join(document['colors'])}"
        elif by == "own":
            subject = "its own color's share"
        else:
            subject = f"the share of {by}"
        rows = [
            (agent["name"], agent["color"], preferences[agent["preference"]]["ranking"]) for agent in document["agents"]
        ]
        print_table(("agent", "color", f"ranking, by {subject}"), rows)
        print(f"Confirmed by {result.confirmed_by}; {result.seconds:.2f} s in all.")
    if proof := result.proof:
        checked = plural(proof["refutations"], "refutation")
        print(plain(f"Proof verified: {checked}." if proof["verified"] else f"Proof not verified: {proof['reason']}."))


def run(arguments: Namespace) -> int:
    require_output(arguments.output, GAME)
    options = {name: getattr(arguments, name) for name in PASSED_ON}
    options.update(bounds_of(arguments))
    with live_status() as progress:
        result = hdgmodel.smallest(**options, progress=progress)
    try:
        if arguments.output and result.document:
            result.save(arguments.output)
        elif arguments.output:
            print(plain(f"hdgmodel: {arguments.output} was not written, since no game was found"), file=sys.stderr)
    finally:
        if arguments.json:
            print_json(result.to_dict())
        else:
            _print_result(result)
    if result.stopped_by == Interrupted.cause or was_interrupted(result.proof):
        return Exit.INTERRUPTED
    return Exit.UNKNOWN if result.status == "unknown" else Exit.ANSWERED
