from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.render.terminal import print_table

from ..display import print_json
from ..options import Exit, add_game, game_of


def configure(parser: ArgumentParser) -> None:
    add_game(parser, with_stability=False)


def _work(exponent: float | None) -> str:
    if exponent is None:
        return "refuses"
    return f"10^{exponent:.0f}" if exponent < 1000 else "over 10^1000"


def run(arguments: Namespace) -> int:
    analysis = hdgmodel.analyze(game_of(arguments))
    if arguments.json:
        print_json(analysis)
        return Exit.ANSWERED

    def bound(name: str) -> str:
        return f"{analysis[name]:,}" + ("" if name in analysis["bounds"] else " (not set)")

    smallest = analysis["smallest_color"]
    parameters = [
        ("n", "agents", f"{analysis['agents']:,}"),
        ("γ", "colors", f"{analysis['colors']:,}"),
        ("τ", "distinct preferences", f"{analysis['types']:,}"),
        ("σ", "largest coalition", bound("max_size")),
        ("ρ≥1", "coalitions", bound("max_coalitions")),
        ("ρ≥2", "coalitions of two or more", bound("max_nontrivial")),
        ("q", "smallest color", f"{smallest['agents']:,} ({smallest['color']})"),
        ("", "own-color game", {True: "yes", False: "no", None: "too large to tell"}[analysis["own_color"]]),
        ("", "shapes", "too many to list" if analysis["shapes"] is None else f"at most {analysis['shapes']:,}"),
    ]
    print_table(("", "parameter", "value"), parameters)
    print()
    rows = [
        (
            *(fragment[key] for key in ("parameters", "complexity", "result")),
            "yes" if fragment["applies"] else "no",
            fragment["solver"],
            ", ".join(fragment["stabilities"]),
            _work(fragment["log10_work"]),
        )
        for fragment in sorted(analysis["fragments"], key=lambda f: (not f["applies"], f["log10_work"] or 0))
    ]
    print_table(("fragment", "class", "result", "applies", "solver", "stability", "worst-case steps"), rows)
    if analysis["constraints"]:
        print("These algorithms take no constraints. The table is about the game without them.")
    return Exit.ANSWERED
