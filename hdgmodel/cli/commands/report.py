from argparse import ArgumentParser, Namespace
from pathlib import Path

from hdgmodel.harness.bench.records import load_records
from hdgmodel.harness.report.measures import KEYS
from hdgmodel.harness.report.writing import write_report
from hdgmodel.text import plain, plural

from ..display import print_json
from ..options import Exit


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("records", nargs="+", metavar="RECORDS", help="folders of records, or records.jsonl files")
    parser.add_argument("-o", "--output", default="report", metavar="DIR", help="default: report")
    parser.add_argument("--time", choices=list(KEYS), default="call", help="the time that is compared; default: call")
    parser.add_argument("--baseline", metavar="SOLVER", help="the solver that the others are held against")


def run(arguments: Namespace) -> int:
    report = write_report(load_records(arguments.records), arguments.output, arguments.time, arguments.baseline)
    if arguments.json:
        print_json(report._asdict())
        return Exit.ANSWERED
    plots = Path(arguments.output, "plots")
    others = [file for file in report.files if Path(file).parent != plots]
    print(plain(f"Wrote {', '.join(others)}, and {plural(len(report.files) - len(others), 'file')} in {plots}."))
    if report.superseded:
        print(f"Set aside {plural(report.superseded, 'superseded record')}.")
    for note in report.notes:
        print(plain(note))
    return Exit.ANSWERED
