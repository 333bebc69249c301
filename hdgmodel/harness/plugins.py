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
            module = sys.modules.setdefault(loader.name, module_from_spec(spec))
            loader.exec_module(module)
    except Exception as error:
        # Name the last line of the plugin itself that the error passed through.
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f"line {lines[-1]}: " if lines else ""
        raise InputError(f"{path}: {place}{type(error).__name__}: {error}") from None
