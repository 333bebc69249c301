"""Reads an experiment file into its runs."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path
from typing import Any

from hdgmodel.errors import InputError, unknown
from hdgmodel.formats.documents import read_document
from hdgmodel.formats.fields import at, read_format, read_list, read_mapping, read_name
from hdgmodel.formats.files import read_text
from hdgmodel.formats.games.game_reader import load
from hdgmodel.formats.language.numbers import read_number, read_whole
from hdgmodel.model.concepts import concepts_named
from hdgmodel.model.moves import MOVES, Moves
from hdgmodel.model.objectives import DEVIATORS, OBJECTIVES
from hdgmodel.runtime.registry import find_solver

from ..families.catalog import require_parameters
from ..plugins import load_plugin

FORMAT = "hdg-experiment/1"
DEFAULTS = {
    "stability": "nash",
    "moves": "any",
    "task": "solve",
    "objective": DEVIATORS.name,
    "time_limit": 60,
    "memory_mb": 4096,
    "workers": 1,
    "warm_up": False,
    "probing": True,
}
SETTINGS = (*DEFAULTS, "solvers", "seeds")
TASKS = ("solve", "count", "optimize")


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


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
    plugins: tuple[str, ...]
    probing: bool = True

    @property
    def description(self) -> dict[str, Any]:
        left_out = ["game_text", "plugins"] if self.objective else ["game_text", "plugins", "objective"]
        if self.probing:
            left_out.append("probing")  # Stored records without the key must still be found.
        return {key: value for key, value in asdict(self).items() if key not in left_out}

    @property
    def id(self) -> str:
        description = self.description
        if self.moves == Moves.ANY.value:
            del description["moves"]  # Stored records without the key must still be found.
        return digest([description, self.game_text])[:20]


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


def _instances(group: Mapping[str, Any], folder: Path) -> list[tuple[dict[str, Any], str | None]]:
    """Each instance of a group, with the text of its game file. A generated game has no text."""
    with at("seeds"):
        seeds = _seeds(group.get("seeds", [1]))

    if ("files" in group) == ("family" in group):
        raise InputError("a group has either 'family' with 'sizes', or 'files'")
    if "files" in group:
        with at("files"):
            instances: list[tuple[dict[str, Any], str | None]] = []
            for name in map(read_name, read_list(group["files"])):
                size = load(folder / name).size
                text = read_text(folder / name)
                instances += [({"file": name, "size": size, "seed": seed}, text) for seed in seeds]
        return instances
    with at("parameters"):
        parameters = {key: read_whole(value, 0) for key, value in read_mapping(group.get("parameters", {})).items()}
    family = read_name(group["family"])
    require_parameters(family, parameters)
    with at("sizes"):
        sizes = [read_whole(size, 1) for size in read_list(group.get("sizes"))]
    return [
        ({"family": family, "size": size, "seed": seed, "parameters": parameters}, None)
        for size, seed in product(sizes, seeds)
    ]


def _tasks(group: Mapping[str, Any]) -> list[tuple[str, str | None]]:
    """Each task, with the cost that it makes least."""
    tasks = _choices(group["task"], "task", TASKS)
    objectives = _choices(group["objective"], "objective", tuple(OBJECTIVES))
    costs = [None if objective == DEVIATORS.name else objective for objective in objectives]
    if any(costs) and "optimize" not in tasks:
        raise InputError("an objective needs `task: optimize`")
    return [(task, cost) for task in tasks for cost in (costs if task == "optimize" else [None])]


def _group_runs(group: Mapping[str, Any], folder: Path, plugins: tuple[str, ...]) -> list[Run]:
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
    settings = product(_instances(group, folder), stabilities, kinds_of_move, _tasks(group), probings)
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
            for plugin in plugins:
                load_plugin(plugin)
        sources = tuple(map(read_text, plugins))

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
