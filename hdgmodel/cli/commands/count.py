import sys
from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.render.phrases import headline, remark_on_moves, stable_partitions

from ..display import live_status, print_json, print_solver
from ..options import Exit, add_solving, solving_options


def configure(parser: ArgumentParser) -> None:
    add_solving(parser)


def run(arguments: Namespace) -> int:
    with live_status() as progress:
        result = hdgmodel.count(**solving_options(arguments), progress=progress)
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # A count can be longer than Python prints by default.
    if arguments.json:
        print_json(result.to_dict())
    elif result.count is None:
        print(headline(result.to_dict()))
    else:
        partitions = stable_partitions(result.count, result.stability, result.moves)
        if result.constraints:
            partitions += " within the constraints"
        remark = remark_on_moves(result.game, result.stability, result.moves)
        print(f"{partitions}; {result.up_to_symmetry:,} up to interchangeable agents.{remark}")
        print_solver(result)
    sys.set_int_max_str_digits(digits)
    return Exit.UNKNOWN if result.count is None else Exit.ANSWERED
