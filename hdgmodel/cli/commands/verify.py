from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.model.moves import MOVES
from hdgmodel.render.phrases import adjective, deed
from hdgmodel.text import plain

from ..display import live_status, print_json
from ..options import Exit, add_game, game_of


def configure(parser: ArgumentParser) -> None:
    add_game(parser, with_stability=False)
    parser.add_argument("certificate", metavar="FILE", help="written by solve or optimize with --certificate")
    parser.add_argument("--stability", metavar="CONCEPT", help="that it must refute; default: the one that it names")
    parser.add_argument("--moves", choices=MOVES, help="default: the kind that it names")


def _sentence(result: hdgmodel.VerifyResult) -> str:
    stable = adjective(result.stability, result.moves)
    if result.deviators is None:
        return f"Rejected: this file does not prove that no outcome is {stable} ({result.reason})."
    bounds = ", ".join(f"{name} {value:,}" for name, value in result.bounds.items())
    sentence = f"Verified: no outcome {f'with {bounds} ' if bounds else ''}is {stable}."
    if result.deviators > 1:
        sentence += f" In each, at least {result.deviators:,} agents {deed(result.stability)}."
    return sentence


def run(arguments: Namespace) -> int:
    game = game_of(arguments)
    with live_status() as show:
        result = hdgmodel.verify(game, arguments.certificate, arguments.stability, moves=arguments.moves, progress=show)
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(plain(_sentence(result)))
    return Exit.ANSWERED if result.status == "verified" else Exit.FAULT_FOUND
