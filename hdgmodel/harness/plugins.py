"""Users' solvers, from Python files that call `hdgmodel.register_solver`."""

import sys
import traceback
from contextlib import redirect_stdout
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader

from hdgmodel.errors import InputError
from hdgmodel.formats.files import FilePath


def load_plugin(path: FilePath) -> None:
    loader = SourceFileLoader(f"hdgmodel_plugin_{len(sys.modules)}", str(path))
    spec = spec_from_loader(loader.name, loader)
    assert spec
    try:
        with redirect_stdout(sys.stderr):
            loader.exec_module(sys.modules.setdefault(loader.name, module_from_spec(spec)))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        raise InputError(f"{path}: {f'line {lines[-1]}: ' if lines else ''}{type(error).__name__}: {error}") from None
