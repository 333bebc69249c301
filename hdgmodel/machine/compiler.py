"""Holds the decorators of kernels, which have numba optimize each kernel once, as a whole.

By itself, numba optimizes every function, makes machine code and a Python wrapper for it, and does all that again
within each caller. Here a function that compiled code calls is only translated, which saves three quarters of the time.
Such a function may call itself, but a kernel may not, and no two functions may call each other.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

NEWEST_KNOWN_NUMBA = (0, 68)
"""The libraries below override private methods, so a later release compiles in its own, slower way."""
# Kernels allocate nothing, and counting references would cost more than the work itself.
OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _relink(module: Any, before: Any, after: Any) -> None:
    """Gives another linkage to the functions that the module defines with this one."""
    for function in module.functions:
        if not function.is_declaration and function.linkage == before:
            function.linkage = after


class _KernelLibrary(JITCodeLibrary):
    """Optimizes a kernel together with all that it calls."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        # With no callers outside, LLVM may drop the unused ones of a call's hundreds of flattened arguments.
        _relink(self._final_module, llvm.Linkage.linkonce_odr, llvm.Linkage.internal)
        super()._optimize_final_module()


class _HelperLibrary(_KernelLibrary):
    """Keeps a function as it was translated, for its callers to link in."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        self._translated = self._final_module
        _relink(self._translated, llvm.Linkage.external, llvm.Linkage.linkonce_odr)
        # Machine code is made only for the variables in which numba stores a function's environment.
        variables = [str(v) for v in self._translated.global_variables if v.linkage == llvm.Linkage.common]
        self._final_module = llvm.parse_assembly(
            "\n".join([str(self._codegen._create_empty_module(self.name)), *variables])
        )

    def _get_module_for_linking(self) -> Any:
        self._ensure_finalized()
        return self._translated


class _Pipeline(Compiler):
    """Compiles into the library that suits the function's use."""

    def compile_extra(self, function: Any) -> Any:
        if numba.version_info.short <= NEWEST_KNOWN_NUMBA:
            library = _HelperLibrary if self.state.flags.no_cpython_wrapper else _KernelLibrary
            self.state.library = library(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _Helper(CPUDispatcher):
    """Is a function as compiled code calls it. Python cannot call it."""

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        # Numba would compile one more copy for each constant that is passed.
        return super().get_call_template(tuple(map(numba.types.unliteral, arguments)), keywords)


class _Function(CPUDispatcher):
    """Is a function as Python calls it. Compiled code that names it gets its helper instead."""

    @cached_property
    def _helper(self) -> _Helper:
        return _Helper(self.py_func, {}, self.targetoptions | {"no_cpython_wrapper": True}, _Pipeline)

    @property
    def _numba_type_(self) -> Any:
        return numba.types.Dispatcher(self._helper)


def _compiled_with(function: Callable[..., Any], **options: Any) -> Any:
    if numba.config.DISABLE_JIT:
        return function
    return _Function(function, {}, {"nopython": True, **OPTIONS, **options}, _Pipeline)


def compiled(function: Callable[..., Any]) -> Any:
    """Compiles a function, which must allocate nothing, when it is first needed."""
    return _compiled_with(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Compiles a helper of an innermost loop into its callers, since a call would copy every field of its arguments."""
    return _compiled_with(function, inline="always")
