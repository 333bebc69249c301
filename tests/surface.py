"""Describes the public surface. To pin a release: `python tests/surface.py > tests/saved/COMMIT/surface.json`."""

import argparse
import contextlib
import hashlib
import inspect
import io
import json
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import hdgmodel
from hdgmodel.cli.main import COMMANDS, main
from hdgmodel.harness.families.catalog import FAMILIES

FILES = {
    "pair.yaml": "agents: [{name: a, color: r, preference: &p {ranking: [{r: 1, b: 1}]}}, {color: b, preference: *p}]",
    "chase.yaml": "agents: [{name: a, color: r, preference: {ranking: [alone]}}, "
    "{name: b, color: b, preference: {ranking: [has(r)]}}]",
    "both.json": '[["a", "b"]]',
    "roster.csv": "name,team\na,x\nb,y\n",
    "numbers.txt": "1 2 3",
    "trial.yaml": "groups: [{family: peaked, sizes: [4], solvers: [sat-shape], task: [solve, count, optimize]}]",
}
CALLS = [
    "solve pair.yaml",
    "solve pair.yaml --solver sat --max-size 2 --stability individual",
    "solve pair.yaml --solver dynamics --show-path",
    "solve pair.yaml --time-limit 0",
    "solve chase.yaml --proof proof",
    "count pair.yaml",
    "count pair.yaml --time-limit 0",
    "enumerate pair.yaml",
    "enumerate pair.yaml --limit 1",
    "optimize chase.yaml",
    "optimize chase.yaml --min-size 3",
    "optimize chase.yaml --solver dynamics",
    "check chase.yaml both.json",
    "check chase.yaml both.json --max-size 1",
    "explain chase.yaml",
    "explain chase.yaml --min-size 3",
    "explain pair.yaml",
    "analyze pair.yaml",
    "solvers",
    "export pair.yaml --solver asp -o model.lp",
    "import roster.csv --color team --ideal mirror -o guests.yaml",
    "generate peaked 4 -o game.json",
    "reduce partition numbers.txt -o game.json",
    "crosscheck pair.yaml --solver sat-shape,brute-force --jobs 1",
    "bench trial.yaml -o runs",
    "report runs -o report",
    "solve pair.yaml --stability core,swap --moves feasible",
    "solve chase.yaml --certificate none.jsonl",
    "verify chase.yaml none.jsonl",
    "verify pair.yaml none.jsonl",
    "optimize chase.yaml --certificate bound.jsonl",
    "optimize pair.yaml --objective total-cost",
    "optimize chase.yaml --objective worst-cost",
    "check chase.yaml both.json --stability core",
    "seat roster.csv --color team --min-size 2 --max-size 2",
    "smallest --up-to 2 --proof",
]


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        status = main([str(word) for word in words])
    return int(status), output.getvalue()


def parameters(function):
    return [
        {"name": p.name, "kind": p.kind.name, "default": "required" if p.default is p.empty else repr(p.default)}
        for p in inspect.signature(function).parameters.values()
    ]


def signatures():
    functions = {name: getattr(hdgmodel, name) for name in hdgmodel.__all__}
    for name in ("from_dict", "from_hedonic", "to_dict", "with_bounds"):
        functions[f"Game.{name}"] = getattr(hdgmodel.Game, name)
    return {name: parameters(f) for name, f in functions.items() if inspect.isroutine(f) or name == "Oracle"}


def flags(command):
    parsers = []

    def keep(parser, *_):
        parsers.append(parser)
        raise SystemExit

    with mock.patch.object(argparse.ArgumentParser, "parse_args", keep), contextlib.suppress(SystemExit):
        main([command])
    return {
        name: {
            # The number of cores differs between machines.
            "default": None if name == "--jobs" else action.default or None,
            "takes_value": action.nargs != 0,
            "required": action.required,
            "choices": list(action.choices or ()),
        }
        for action in parsers[0]._subparsers._group_actions[0].choices[command]._actions
        for name in action.option_strings or [action.dest]
    }


def keys(value, path=""):
    """Each path into a JSON value, with the type found there."""
    found = {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}
    if isinstance(value, dict):
        return found.union(*(keys(item, f"{path}.{key}") for key, item in value.items()))
    return found.union(*(keys(item, f"{path}[]") for item in value)) if isinstance(value, list) else found


def outputs():
    described = {}
    with TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        for call in CALLS:
            status, output = printed(*call.split(), "--json")
            document = json.loads(output)
            described[call] = {"exit": status, "status": document.get("status"), "keys": sorted(keys(document))}
        records = [json.loads(line) for line in Path("report/records.jsonl").read_text().splitlines()]
        described["records"] = {"exit": 0, "status": None, "keys": sorted(keys(records))}
    return described


def generated(family):
    texts = [printed("generate", family, size, "--seed", seed)[1] for size, seed in ((12, 1), (13, 2), (18, 7))]
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:16]


def surface():
    return {
        "names": hdgmodel.__all__,
        "signatures": signatures(),
        "flags": {command: flags(command) for command in COMMANDS},
        "outputs": outputs(),
        "solvers": {s["name"]: {"tasks": s["tasks"], "stabilities": s["stabilities"]} for s in hdgmodel.list_solvers()},
        "generated": {family: generated(family) for family in FAMILIES},
    }


if __name__ == "__main__":
    parts = [
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in items.items())
        + "\n}"
        if isinstance(items, dict)
        else f"{json.dumps(part)}: {json.dumps(items)}"
        for part, items in surface().items()
    ]
    print("{" + ",\n".join(parts) + "}")
