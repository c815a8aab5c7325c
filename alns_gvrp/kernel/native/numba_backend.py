"""Compile the kernel as one program: run as a module, this writes an object file to stdout.

Left alone, Numba optimises each function together with all that it calls, and emits machine code
for the lot, at every level of the call tree. For a kernel of small functions that triples the
time to compile. Here functions stay fragments of LLVM's IR until they are linked.
"""

import gc
import os
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from types import FunctionType, SimpleNamespace
from typing import Any, get_type_hints

import psutil
from llvmlite import binding
from numba import njit, typeof, types
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import PassManager

from alns_gvrp.kernel.native import fingerprint, layout
from alns_gvrp.kernel.native.loader import USUAL, target_machine
from alns_gvrp.kernel.native.numba_types import IS_USUAL, extremum, floor, numba_type

# Nothing allocates, so reference counting is off. No fastmath: infinity means "impossible".
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_BUILTINS = {"min": extremum("min"), "max": extremum("max"), "floor": floor}

# The machine code runs where Numba is not loaded, so it may call none of Numba's helpers.
_LIBC = {"asin", "ceil", "exp", "floor", "log", "pow", "sqrt"}

# Numba's other passes serve closures, `with`, literals and NumPy, which the kernel does without.
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.IRLegalization,
    typed_passes.AnnotateTypes,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)


def object_code(function: Callable[..., None], symbols: Sequence[str]) -> bytes:
    """An object file that exports a copy of `function` for each, in Numba's calling convention."""
    for each in fingerprint.reached(function):
        if isinstance(each, FunctionType) and each.__module__ != layout.__name__:
            fragment = _fragment(each)
            vars(each).update(_numba_type_=typeof(fragment), _dispatcher=fragment)
    hints = get_type_hints(function)
    arguments = tuple(numba_type(hints[name]) for name in hints if name != "return")
    fragment = vars(function)["_dispatcher"]
    fragment.compile(arguments)
    result = fragment.overloads[arguments]
    module, name, machine = result.library.linked(), result.fndesc.llvm_func_name, target_machine()
    whole, *others = (_optimised(module.clone(), name, symbol, machine) for symbol in symbols)
    for other in others:
        whole.link_in(other)
    return machine.emit_object(whole)


def _optimised(module: Any, name: str, symbol: str, machine: Any) -> Any:
    module.get_function(name).name = symbol
    module.link_in(binding.parse_assembly(f"@{IS_USUAL} = constant i1 {int(symbol == USUAL)}"))
    for variable in module.global_variables:
        if not variable.is_declaration:
            variable.linkage = "internal"

    options = binding.create_pipeline_tuning_options(3)
    options.inlining_threshold = 500
    passes = binding.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)
    for each in (*module.functions, *module.global_variables):
        if each.is_declaration and not each.name.startswith("llvm.") and each.name not in _LIBC:
            raise ValueError(f"compiled code uses {each.name}, which is not in the C library")
    return module


def _fragment(function: Callable[..., Any]) -> Any:
    inline = "is_inlined" in vars(function)
    fragment: Any = njit(
        forceinline=inline, no_cpython_wrapper=True, pipeline_class=_FragmentCompiler, **_OPTIONS
    )(FunctionType(function.__code__, function.__globals__ | _BUILTINS, function.__name__))
    # Numba would compile another copy for each constant that a caller passes.
    resolve = fragment.get_call_template
    fragment.get_call_template = lambda args, kws: resolve(tuple(map(types.unliteral, args)), kws)
    return fragment


class _Fragment(JITCodeLibrary):  # type: ignore[misc]
    """A function that is never run by itself."""

    _linking_libraries: list[Any]

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def linked(self) -> Any:
        """This library's module, with all that it calls linked in and made private."""
        module, needed = self._final_module, list(dict.fromkeys(self._linking_libraries))
        exported = {function.name for function in module.functions if not function.is_declaration}
        for library in needed:  # grows as it goes
            if isinstance(library, _Fragment):
                called = dict.fromkeys(library._linking_libraries)
                needed += [new for new in called if new not in needed]
                module.link_in(library._final_module, preserve=True)
            else:
                module.link_in(library._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.name not in exported:
                function.linkage = "internal"
        return module

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _FragmentCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        pipeline = PassManager("nopython")
        for each in _PASSES:
            pipeline.add_pass(each)
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Fragment(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def _end_with(parent_id: int) -> None:
    """It polls: on Windows, a thread that waits on a pipe deadlocks the loading of BLAS."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_id)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os._exit(1)


def _main(module: str, function: str, file_name: str, parent_id: str) -> None:
    threading.Thread(target=_end_with, args=(int(parent_id),), daemon=True).start()
    gc.disable()  # it would search Numba's many objects again and again
    entry_point = getattr(import_module(module), function)
    if entry_point.file_name != file_name:
        sys.exit("its sources have changed since this program started. Start it again")
    sys.stdout.buffer.write(object_code(entry_point.function, entry_point.symbols))
    sys.stdout.flush()
    os._exit(0)  # without freeing those objects one by one


if __name__ == "__main__":
    _main(*sys.argv[1:])
