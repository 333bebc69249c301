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

import clingo
from ortools.sat.python import cp_model
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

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
    "values.csv": ",a,b\na,0,2\nb,1,0\n",
    "unsatisfiable.txt": "s UNSATISFIABLE\n",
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
    "solve pair.yaml --require sits(a,has(b))",
    "solve pair.yaml --require coalitions()==2",
    "explain pair.yaml --require coalitions()==2",
    "check chase.yaml both.json --require apart(a,b)",
    "optimize pair.yaml --maximize coalitions() --solver sat-shape",
    "import values.csv --values additive -o values.yaml",
    "export chase.yaml --solver sat -o chase.cnf",
    "decode chase.yaml chase.cnf unsatisfiable.txt",
]
PREDICATES = {
    "asp-shape": "holds/1 value/2 color/2 class/3 shape/3 heads/3 copy/3 seat/4",
    "asp-assign": "holds/1 value/2 color/2 class/3 agent/2 sits/2 lone/1 size/2 heads/3",
}
"""docs/manual/open-models.md promises these to a user's own rules."""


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
    for name in ("from_dict", "from_hedonic", "from_values", "from_partners", "to_dict", "with_bounds"):
        functions[f"Game.{name}"] = getattr(hdgmodel.Game, name)
    functions["Game.with_constraints"] = hdgmodel.Game.with_constraints
    functions["OpenModel.decode"] = hdgmodel.OpenModel.decode
    for name, function in inspect.getmembers(hdgmodel.terms, inspect.isfunction):
        if function.__module__ == hdgmodel.terms.__name__ and not name.startswith("_"):
            functions[f"terms.{name}"] = function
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
    return described | decoded()


def answer_set(program, **which):
    control = clingo.Control()
    control.add(program)
    control.ground()
    with control.solve(yield_=True) as answers:
        return list(next(iter(answers)).symbols(**which))


def assignment(clauses):
    with Solver(bootstrap_with=clauses) as solver:
        assert solver.solve()
        return solver.get_model()


def solver_output(path):
    """What an engine prints for an exported file. It is any solution, not the best."""
    text = Path(path).read_text()
    if Path(path).suffix == ".lp":
        return " ".join(map(str, answer_set(text, shown=True))) + "\nSATISFIABLE\n"
    clauses = WCNF(from_string=text).hard if Path(path).suffix == ".wcnf" else CNF(from_string=text).clauses
    return f"s SATISFIABLE\nv {' '.join(map(str, assignment(clauses)))} 0\n"


def open_model(solver):
    """What `encode` hands out for a game with one stable outcome, and what comes back."""
    pair = {"ranking": [{"r": 1, "b": 1}]}
    agents = [{"name": color, "color": color, "preference": pair} for color in "rb"]
    agents.append({"name": "g", "color": "g", "preference": {"ranking": ["alone"]}})
    terms = {"both": "together(r, b)", "How many": "coalitions()"}
    encoded = hdgmodel.encode(hdgmodel.Game.from_dict({"agents": agents}), solver, terms=terms)
    described = {"solver": encoded.solver, "model": type(encoded.model).__name__}
    if solver.startswith("cpsat"):
        solution = cp_model.CpSolver()
        solution.parameters.num_workers = 1
        solution.solve(encoded.model)
        described["terms"] = [solution.boolean_value(encoded.terms["both"]), solution.value(encoded.terms["How many"])]
    elif solver.startswith("sat"):
        solution = assignment(encoded.model.clauses)
        reached = [literal in solution for literal in encoded.terms["How many"]]
        described["terms"] = [encoded.terms["both"] in solution, reached[:2], any(reached[2:])]
    else:
        solution = answer_set(encoded.model, atoms=True)
        present = {f"{atom.name}/{len(atom.arguments)}" for atom in solution}
        described["terms"] = encoded.terms
        described["values"] = sorted(str(atom) for atom in solution if atom.match("holds", 1) or atom.match("value", 2))
        described["predicates"] = [predicate for predicate in PREDICATES[solver].split() if predicate in present]
    return described | {"groups": encoded.decode(solution).groups()}


def decoded():
    """The JSON of `decode` for each kind of file."""
    described = {}
    with TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("pair.yaml").write_text(FILES["pair.yaml"])
        for flags in ("sat -o m.cnf", "sat --maximize coalitions() -o m.wcnf", "asp --require sits(a,has(b)) -o m.lp"):
            model = flags.split()[-1]
            printed("export", "pair.yaml", "--solver", *flags.split())
            Path("solution").write_text(solver_output(model))
            status, output = printed("decode", "pair.yaml", model, "solution", "--json")
            document = json.loads(output)
            described[f"decode {model}"] = {
                "exit": status,
                "status": document["status"],
                "keys": sorted(keys(document)),
            }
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
        "open_models": {
            f"{engine}-{formulation}": open_model(f"{engine}-{formulation}")
            for engine in ("cpsat", "sat", "asp")
            for formulation in ("shape", "assign")
        },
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
