from argparse import ArgumentParser, Namespace
from importlib.resources import files

from ..options import Exit


def configure(parser: ArgumentParser) -> None:
    parser.epilog = 'Save it, and point an editor or a game\'s "$schema" key to the file.'


def run(arguments: Namespace) -> int:
    print(files("hdgmodel.formats.games").joinpath("hdg-1.schema.json").read_text("utf-8"), end="")
    return Exit.ANSWERED
