from argparse import ArgumentParser, Namespace

from hdgmodel.harness.bench.records import load_records
from hdgmodel.harness.report.writing import write_report
from hdgmodel.text import plain

from ..display import print_json
from ..options import Exit


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("records", nargs="+", metavar="RECORDS", help="folders of records, or records.jsonl files")
    parser.add_argument("-o", "--output", default="report", metavar="DIR", help="default: report")


def run(arguments: Namespace) -> int:
    files = write_report(load_records(arguments.records), arguments.output)
    if arguments.json:
        print_json({"files": files})
    else:
        print(plain(f"Wrote {', '.join(files)}."))
    return Exit.ANSWERED
