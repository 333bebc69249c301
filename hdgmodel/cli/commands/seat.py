from argparse import ArgumentParser, Namespace

import hdgmodel
from hdgmodel.errors import Interrupted
from hdgmodel.formats.outputs import PLAN
from hdgmodel.model.moves import MOVES
from hdgmodel.render.terminal import MOST_ROWS, print_table
from hdgmodel.results.saving import result_kind
from hdgmodel.seating.words import (
    binding_text,
    heads_per_table,
    mean_text,
    meaning_of_off,
    means_text,
    percent_off,
    plan_headline,
)
from hdgmodel.text import members_text, plain, plural

from ..display import add_result_output, live_status, print_json, saved_first
from ..options import Exit, positive, require_output, seconds, whole
from ..roster_options import add_roster

PASSED_ON = [
    "min_size",
    "max_size",
    "max_tables",
    "sizes",
    "spread",
    "together",
    "apart",
    "join",
    "avoid",
    "pinned",
    "within",
    "stability",
    "moves",
    "time_limit",
    "seed",
    "keep_blank",
    "sheet",
    "encoding",
]
RULES = {
    "--together": "people with the same value share a table; a blank is no rule, here and below",
    "--apart": "no two people with the same value do",
    "--join": "a cell names people who share this person's table; separate them with ;",
    "--avoid": "a cell names people who do not",
    "--pinned": "the value is the number of the person's table",
    "--within": "each section is seated by itself, and mirrors itself",
}


def configure(parser: ArgumentParser) -> None:
    add_roster(parser, needs_colors=False)
    parser.add_argument("--min-size", type=positive, metavar="N", help="the fewest people at a table")
    parser.add_argument("--max-size", type=positive, metavar="N", help="the most people at a table")
    parser.add_argument("--max-tables", type=positive, metavar="N", help="the most tables")
    parser.add_argument("--sizes", type=positive, nargs="+", metavar="N", help="instead, the seats at table 1, 2, ...")
    parser.add_argument("--spread", nargs="+", action="extend", metavar="COLUMN", help="mix low and high numbers")
    for flag, meaning in RULES.items():
        parser.add_argument(flag, action="append", metavar="COLUMN", help=meaning)
    parser.add_argument("--stability", default="none", metavar="CONCEPT", help="that the plan must meet; default: none")
    parser.add_argument("--moves", choices=MOVES, default="any", help="the deviations that count; default: any")
    parser.add_argument("--time-limit", type=seconds, default=10, metavar="SECONDS", help="default: 10")
    parser.add_argument("--seed", type=whole, default=0, metavar="N", help="another seed gives other companions")
    add_result_output(parser)


def _print_plan(plan: hdgmodel.SeatingPlan) -> None:
    result = plan.to_dict()
    print(plan_headline(result, plan.game))
    if plan.tables is None or plan.traits is None:
        return
    for column in plan.binds or ():
        print(binding_text(column))
    print()
    rows = [
        (trait["name"], percent_off(trait["distance"]), percent_off(trait["best"]), heads_per_table(trait))
        for trait in plan.traits
    ]
    if rows:
        print_table(("trait", "off", "at best", "people at a table"), rows, numeric=("off", "at best"))
        print(f"{meaning_of_off(result)}\n")
    spread = [trait for trait in plan.traits if "means" in trait]
    for trait in spread:
        print(f"{plain(trait['name'])}: {means_text(trait)}\n")

    # The list of tables, built column by column.
    shown = plan.tables if len(plan.tables) <= MOST_ROWS else plan.tables[:5]
    columns = {"table": [str(number) for number in range(1, len(shown) + 1)]}
    if plan.sections:
        columns["section"] = plan.sections
    for trait in spread:
        columns[f"mean {plain(trait['name'])}"] = list(map(mean_text, trait["means"]))
    columns["people"] = [members_text(dict.fromkeys(table, 1)) for table in shown]
    numeric = [title for title in columns if title not in ("section", "people")]
    print_table(list(columns), zip(*columns.values()), numeric)
    if len(shown) < len(plan.tables):
        print(f"and {plural(len(plan.tables) - len(shown), 'more table')}; a list saved with -o has them all")


def run(arguments: Namespace) -> int:
    for path in arguments.output:
        require_output(path, result_kind(path, PLAN), arguments.roster)
    options = {name: getattr(arguments, name) for name in PASSED_ON}
    with live_status() as progress:
        plan = hdgmodel.seat(arguments.roster, arguments.color, name=arguments.name, progress=progress, **options)
    with saved_first(plan, arguments.output):
        if arguments.json:
            print_json(plan.to_dict())
        else:
            _print_plan(plan)
    if plan.stopped_by == Interrupted.cause:
        return Exit.INTERRUPTED
    return Exit.UNKNOWN if plan.status == "unknown" else Exit.ANSWERED
