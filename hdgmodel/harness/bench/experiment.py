"""Reads an experiment file into its runs."""

import glob
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property
from importlib.metadata import version
from itertools import product
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

import hdgmodel
from hdgmodel.errors import InputError, unknown
from hdgmodel.formats.documents import read_document
from hdgmodel.formats.fields import at, read_format, read_list, read_mapping, read_name
from hdgmodel.formats.files import read_text
from hdgmodel.formats.games.game_reader import load
from hdgmodel.formats.language.numbers import read_number, read_whole
from hdgmodel.model.concepts import concepts_named
from hdgmodel.model.game import BOUND_NAMES
from hdgmodel.model.moves import MOVES
from hdgmodel.model.objectives import DEVIATORS, OBJECTIVES
from hdgmodel.runtime.registry import find_solver

from ..families.catalog import REGISTERED, generate_document, require_parameters
from ..plugins import load_all_plugins

FORMAT = "hdg-experiment/1"
DEFAULTS = {
    "stability": "nash",
    "moves": "any",
    "task": "solve",
    "objective": DEVIATORS.name,
    "time_limit": 60,
    "memory_mb": 4096,
    "workers": 1,
    "warm_up": True,
    "probing": True,
}
SETTINGS = (*DEFAULTS, "solvers", "seeds")
TASKS = ("solve", "count", "optimize")
LIBRARIES = ("ortools", "python-sat", "clingo", "numba", "numpy")
MOST_RUNS = 10**6
Instance = tuple[dict[str, Any], str | None]
"""What a record says of a game, and the text of its file. A game of a built-in family has no text."""


@cache
def installed_versions() -> dict[str, str]:
    return {"hdgmodel": hdgmodel.__version__} | {name: version(name) for name in LIBRARIES}


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


class PluginFile(NamedTuple):
    name: str
    """Without its folder. A logic program's solver is named after it."""
    text: str


@dataclass(frozen=True)
class Run:
    """All that a worker on another machine needs, files included."""

    group: str
    instance: dict[str, Any]
    """family, size, seed and parameters; or file, size and seed."""
    solver: str
    stability: str
    moves: str
    task: str
    objective: str | None
    """The cost to make least. None if the run counts deviators, or does not optimize."""
    time_limit: float
    memory_mb: int
    workers: int
    warm_up: bool
    game_text: str | None
    plugins: tuple[PluginFile, ...]
    probing: bool
    versions: dict[str, str]

    @property
    def description(self) -> dict[str, Any]:
        """What its record says of it."""
        left_out = ["game_text", "plugins", "versions"]
        if not self.objective:
            left_out.append("objective")
        if self.probing:
            left_out.append("probing")
        description = {field.name: getattr(self, field.name) for field in fields(self) if field.name not in left_out}
        return description | {"plugins_hash": digest(self.plugins)}

    @cached_property
    def id(self) -> str:
        """A record is reused only if all of this is the same."""
        return digest([self.description, self.game_text, self.versions])[:20]


def _one_or_more(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _choices(value: Any, kind: str, known: tuple[str, ...]) -> list[str]:
    listed = _one_or_more(value)
    for choice in listed:
        if choice not in known:
            raise InputError(unknown(kind, choice, known))
    return listed


def _boolean(value: Any) -> bool:
    return _choices(str(value).lower(), "value", ("true", "false")) == ["true"]


def _seeds(value: Any) -> list[int]:
    if not isinstance(value, dict):
        return [read_whole(seed, 0) for seed in read_list(value)]
    read_mapping(value, ("from", "to"), required=("from", "to"))
    first = read_whole(value["from"], 0)
    last = read_whole(value["to"], 0)
    if last - first > 10**6:
        raise InputError("more than a million seeds")
    return list(range(first, last + 1))


def _file_names(written: str, folder: Path) -> list[str]:
    """The file of this name, or else those that the pattern matches."""
    if (folder / written).exists() or glob.escape(written) == written:
        return [written]
    names = sorted(name for name in glob.glob(written, root_dir=folder, recursive=True) if (folder / name).is_file())
    if not names:
        raise InputError(f"{folder / written}: no file has this name or matches this pattern")
    return names


def _parameter_value(family: str, name: str, value: Any) -> int | float:
    if family not in REGISTERED or name in BOUND_NAMES:
        return read_whole(value, 0)
    number = read_number(value)
    return int(number) if number == int(number) else float(number)


def _sweeps(family: str, written: Mapping[str, Any]) -> dict[str, list[int | float]]:
    """The values of each parameter."""
    sweeps = {}
    for name, values in written.items():
        with at(name):
            if name in ("family", "size", "seed"):
                raise InputError("this is no parameter; a group has 'family', 'sizes' and 'seeds' for that")
            if values == []:
                raise InputError("expected at least one value")
            sweeps[name] = [_parameter_value(family, name, value) for value in _one_or_more(values)]
    return sweeps


def _require_few_runs(*factors: int) -> None:
    if prod(factors) > MOST_RUNS:
        raise InputError(f"the lists make more than {MOST_RUNS:,} runs; shorten some of them")


def _instances(group: Mapping[str, Any], folder: Path, runs_of_each: int) -> list[Instance]:
    with at("seeds"):
        seeds = _seeds(group.get("seeds", [1]))

    if ("files" in group) == ("family" in group):
        raise InputError("a group has either 'family' with 'sizes', or 'files'")
    instances: list[Instance] = []
    if "files" in group:
        if group.get("parameters"):
            raise InputError("'parameters' belong to a family; a file states its own bounds")
        with at("files"):
            names = [name for written in read_list(group["files"]) for name in _file_names(read_name(written), folder)]
            _require_few_runs(len(names), len(seeds), runs_of_each)
            for name in names:
                size = load(folder / name).size
                file_text = read_text(folder / name)
                instances += [({"file": name, "size": size, "seed": seed}, file_text) for seed in seeds]
        return instances

    family = read_name(group["family"])
    require_parameters(family, ())
    with at("parameters"):
        sweeps = _sweeps(family, read_mapping(group.get("parameters", {})))
    require_parameters(family, sweeps)
    with at("sizes"):
        sizes = [read_whole(size, 1) for size in read_list(group.get("sizes"))]
    _require_few_runs(len(sizes), len(seeds), runs_of_each, *map(len, sweeps.values()))
    for size, seed, values in product(sizes, seeds, product(*sweeps.values())):
        parameters = dict(zip(sweeps, values))

        # A user's family runs here alone. Its games travel as files do, and their contents identify the runs.
        text = json.dumps(generate_document(family, size, seed, **parameters)) if family in REGISTERED else None
        instances.append(({"family": family, "size": size, "seed": seed, "parameters": parameters}, text))
    return instances


def _tasks(group: Mapping[str, Any]) -> list[tuple[str, str | None]]:
    """Each task, with the cost that it makes least."""
    tasks = _choices(group["task"], "task", TASKS)
    objectives = _choices(group["objective"], "objective", tuple(OBJECTIVES))
    costs = [None if objective == DEVIATORS.name else objective for objective in objectives]
    if any(costs) and "optimize" not in tasks:
        raise InputError("an objective needs `task: optimize`")
    return [(task, cost) for task in tasks for cost in (costs if task == "optimize" else [None])]


def _group_runs(group: Mapping[str, Any], folder: Path, plugins: tuple[PluginFile, ...]) -> list[Run]:
    with at("solvers"):
        solvers = [find_solver(name).name for name in read_list(group.get("solvers"))]
    with at("time_limit"):
        time_limit = float(read_number(group["time_limit"]))
        if time_limit <= 0:
            raise InputError("expected a number of seconds above 0")
    with at("memory_mb"):
        memory = read_whole(group["memory_mb"], 1)
    with at("workers"):
        workers = read_whole(group["workers"], 1)
    with at("warm_up"):
        warm_up = _boolean(group["warm_up"])
    with at("probing"):
        probings = [_boolean(value) for value in _one_or_more(group["probing"])]
    name = read_name(group.get("name", group.get("family", "files")))
    stabilities = []
    for written in _one_or_more(group["stability"]):
        stabilities.append(",".join(concept.name for concept in concepts_named(written)))
    kinds_of_move = _choices(group["moves"], "kind of moves", tuple(MOVES))

    # There is a run for each combination of the settings that are lists.
    tasks = _tasks(group)
    runs_of_each = len(solvers) * len(stabilities) * len(kinds_of_move) * len(tasks) * len(probings)
    settings = product(_instances(group, folder, runs_of_each), stabilities, kinds_of_move, tasks, probings)
    return [
        Run(
            name,
            instance,
            solver,
            stability,
            moves,
            task,
            cost,
            time_limit,
            memory,
            workers,
            warm_up,
            text,
            plugins,
            probing,
            installed_versions(),
        )
        for (instance, text), stability, moves, (task, cost), probing in settings
        for solver in solvers
    ]


def load_experiment(path: Path) -> list[Run]:
    with at(path):
        top = read_mapping(read_document(path), ("format", "plugins", "groups", *SETTINGS), required=("groups",))
        read_format(top, FORMAT)
        with at("plugins"):
            plugins = [path.parent / read_name(name) for name in read_list(top.get("plugins", []))]
            load_all_plugins(plugins)
        sources = tuple(PluginFile(plugin.name, read_text(plugin)) for plugin in plugins)

        # A group's own settings override those at the top of the file, which override the defaults.
        shared = DEFAULTS | {key: top[key] for key in SETTINGS if key in top}
        runs = []
        for number, group in enumerate(read_list(top["groups"])):
            with at(f"groups[{number}]"):
                own = read_mapping(group, ("name", "family", "sizes", "parameters", "files", *SETTINGS))
                runs += _group_runs({**shared, **own}, path.parent, sources)
        if not runs:
            raise InputError("the experiment has no runs")
        distinct = {run.id: run for run in runs}
        return list(distinct.values())
