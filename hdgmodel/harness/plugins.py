"""Users' solvers and families: logic programs, and Python files that call `register_solver` or `register_family`."""

import ast
import sys
import traceback
from collections.abc import Iterable
from contextlib import redirect_stdout, suppress
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path

import hdgmodel
from hdgmodel.errors import InputError
from hdgmodel.formats.files import FilePath
from hdgmodel.runtime.registry import AUTO, SOLVERS, warm_up

CALLS_OF_SOLVERS = {"solve", "optimize", "count", "enumerate_outcomes", "explain", "encode", "export"}


def described(error: Exception, path: str) -> str:
    """The error, with the last line of the user's file that it passed through."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
    place = f"line {lines[-1]}: " if lines else ""
    return f"{path}: {place}{type(error).__name__}: {error}"


def _is_logic_program(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".lp"


def load_plugin(path: FilePath) -> None:
    if _is_logic_program(path):
        from .logic_programs.solving import register_program  # Only these pay for importing clingo.

        register_program(Path(path))
    else:
        _run_python(path)


def load_all_plugins(paths: Iterable[FilePath]) -> None:
    """Refuses two files that define one solver, since only the later would run."""
    defined_in: dict[str, FilePath] = {}
    for path in paths:
        before = dict(SOLVERS)
        load_plugin(path)
        for name, solver in SOLVERS.items():
            if solver is before.get(name):
                continue
            first = defined_in.setdefault(name, path)
            if not Path(first).samefile(path):
                raise InputError(f"{first} and {path} both define the solver {name}; rename one")


def _run_python(path: FilePath) -> None:
    loader = SourceFileLoader(f"hdgmodel_plugin_{len(sys.modules)}", str(path))
    spec = spec_from_loader(loader.name, loader)
    assert spec
    try:
        with redirect_stdout(sys.stderr):
            module = sys.modules.setdefault(loader.name, module_from_spec(spec))
            # Python's cached bytecode would miss an edit of the same length within a second.
            exec(loader.source_to_code(loader.get_data(loader.path), loader.path), vars(module))
    except Exception as error:
        raise InputError(described(error, str(path))) from None


def warm_up_plugin(path: FilePath) -> None:
    """Imports what the plug-in's functions would import, and the built-in solvers if it calls on them."""
    if _is_logic_program(path):
        hdgmodel.table(hdgmodel.generate("uniform", 2))  # Loading it has imported clingo, but not what makes the facts.
        return
    modules = []
    calls = set()
    for node in ast.walk(ast.parse(Path(path).read_bytes())):
        match node:
            case ast.Import(names):
                modules += [alias.name for alias in names]
            case ast.ImportFrom(str(module), names):
                modules += [module, *(f"{module}.{alias.name}" for alias in names)]
                if module == "hdgmodel":
                    calls |= {alias.name for alias in names}
            case ast.Attribute(ast.Name("hdgmodel"), name):
                calls.add(name)
    for name in modules:
        # Not each name is a module, and an import that fails is for the plug-in to meet.
        with suppress(Exception):
            import_module(name)
    if calls & CALLS_OF_SOLVERS:
        warm_up([AUTO])
