from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path

from hdgmodel.harness.bench.experiment import load_experiment
from hdgmodel.harness.bench.records import judged
from hdgmodel.harness.bench.scheduling import run_experiment
from hdgmodel.text import plain, plural

from ..display import live_status, print_json, progress_bar
from ..options import Exit, positive


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("experiment", metavar="EXPERIMENT", help="an experiment file, JSON or YAML")
    parser.add_argument("-o", "--output", metavar="DIR", help="for the records; default: runs/NAME beside the file")
    parser.add_argument("--jobs", type=positive, metavar="N", help="runs at a time; default: as many as the cores hold")
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask cluster (an address or a scheduler file)"
    )
    parser.add_argument("--report", metavar="DIR", help="write the report there afterwards")


def run(arguments: Namespace) -> int:
    path = Path(arguments.experiment)
    runs = load_experiment(path)
    folder = Path(arguments.output or path.parent / "runs" / path.stem)
    if arguments.report:
        from hdgmodel.harness.report.writing import require_room_for_report, write_report

        require_room_for_report(arguments.report)
    with live_status() as show:
        watch = None if show is None else lambda done: show(progress_bar(done, len(runs)))
        records, new = run_experiment(runs, folder, arguments.jobs, arguments.scheduler, watch)
    endings = Counter(record["ending"] for record in judged(records))
    if arguments.report:
        write_report(records, arguments.report)
    if arguments.json:
        print_json({"output": str(folder), "runs": len(runs), "new": new, "endings": endings})
    else:
        listed = ", ".join(f"{count:,} {ending}" for ending, count in endings.most_common())
        print(plain(f"{plural(len(runs), 'run')} in {folder}, {new:,} of them new: {listed}."))
    return Exit.FAULT_FOUND if endings["wrong"] else Exit.ANSWERED
