from argparse import ArgumentParser, Namespace
from time import monotonic

import hdgmodel
from hdgmodel.model.moves import MOVES
from hdgmodel.render.phrases import adjective, deed, headline
from hdgmodel.runtime.calls import deadline_after
from hdgmodel.text import plain

from ..display import live_status, print_json
from ..options import Exit, add_game, game_of, seconds


def configure(parser: ArgumentParser) -> None:
    add_game(parser, with_stability=False)
    parser.add_argument("certificate", metavar="FILE", help="written by solve or optimize with --certificate")
    parser.add_argument("--stability", metavar="CONCEPT", help="that it must refute; default: the one that it names")
    parser.add_argument("--moves", choices=MOVES, help="default: the kind that it names")
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="for loading and verifying together")


def _sentence(result: hdgmodel.VerifyResult) -> str:
    if result.status == "unknown":
        return headline(result.to_dict())
    stable = adjective(result.stability, result.moves)
    if result.deviators is None:
        return f"Rejected: this file does not prove that no outcome is {stable} ({result.reason})."
    bounds = ", ".join(f"{name} {value:,}" for name, value in result.bounds.items())
    sentence = f"Verified: no outcome {f'with {bounds} ' if bounds else ''}is {stable}."
    if result.deviators > 1:
        sentence += f" In each, at least {result.deviators:,} agents {deed(result.stability)}."
    return sentence


def run(arguments: Namespace) -> int:
    deadline = deadline_after(arguments.time_limit)
    game = game_of(arguments)
    with live_status() as show:
        result = hdgmodel.verify(
            game,
            arguments.certificate,
            arguments.stability,
            moves=arguments.moves,
            progress=show,
            time_limit=max(0, deadline - monotonic()),
        )
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(plain(_sentence(result)))
    return {"verified": Exit.ANSWERED, "unknown": Exit.UNKNOWN}.get(result.status, Exit.FAULT_FOUND)
