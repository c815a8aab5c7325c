"""Find a function's machine code, or have it compiled, and load it.

The code is an object file that llvmlite links in memory, so no C linker is ever needed. The
compiler runs in a process of its own, which Ctrl-C can end and which takes its memory with it.
"""

import ctypes
import logging
import os
import subprocess
import sys
from collections.abc import Callable
from threading import Lock
from typing import Any

from llvmlite import binding

from alns_gvrp.kernel.native import cache, fingerprint
from alns_gvrp.kernel.native.layout import Struct
from alns_gvrp.model.errors import InternalError

GENERAL, USUAL = "alns_gvrp_general", "alns_gvrp_usual"  # the symbols of the two copies
_BACKEND = "alns_gvrp.kernel.native.numba_backend"
_RETURNED = (0, -2)  # Numba's statuses for a return, with a value or None

log = logging.getLogger("alns_gvrp")


class EntryPoint:
    """Compiles a function of a struct and integers, and all that it reaches. Calls free the GIL."""

    def __init__(self, function: Callable[..., None], has_usual_copy: bool = False) -> None:
        self.function, self.symbols = function, (GENERAL, USUAL)[: 1 + has_usual_copy]
        # Hashed on import: after an upgrade, a running process must not load the new code.
        self._sources = fingerprint.sources(function)
        self._loading = Lock()
        self._copies: list[Any] = []

    def __call__(self, struct: Struct, *numbers: int, is_usual: bool = False) -> None:
        """With `is_usual`, the caller vouches for every field that `usually` holds a value."""
        if not self._copies:
            self.load()
        unused = ctypes.byref(ctypes.c_void_p())  # for a result or an exception
        if self._copies[is_usual](unused, unused, struct._address, *numbers) not in _RETURNED:
            raise IndexError("an index is out of bounds, or an assertion fails, in compiled code")

    @property
    def file_name(self) -> str:
        return fingerprint.file_name(self._sources)

    def load(self) -> None:
        with self._loading:
            if not self._copies:
                self._engine = _link(self.machine_code())  # it owns the code's memory
                numbers = [ctypes.c_int64] * (self.function.__code__.co_argcount - 1)
                prototype = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 3, *numbers)
                addresses = map(self._engine.get_function_address, self.symbols)
                self._copies = list(map(prototype, addresses))

    def machine_code(self) -> bytes:
        name = self.file_name
        if code := cache.load(name):
            return code
        log.warning("Compiling the solver. This happens once, and takes about half a minute.")
        with cache.turn_to_compile(name):
            if not (code := cache.load(name)):
                cache.store(name, code := self._compile())
        return code

    def _compile(self) -> bytes:
        # Numba's settings, such as NUMBA_DISABLE_JIT, are meant for the user's own code.
        environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
        environment["NUMBA_BOUNDSCHECK"] = str(int(fingerprint.checks_bounds()))
        environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        job = self.function.__module__, self.function.__name__, self.file_name, str(os.getpid())
        done = subprocess.run(
            [sys.executable, "-P", "-m", _BACKEND, *job],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=environment,
            start_new_session=True,  # Ctrl-C is for the parent alone
        )
        if done.returncode:
            cause = done.stderr.decode(errors="replace").strip() or f"status {done.returncode}"
            raise InternalError(f"the solver could not be compiled: {cause}")
        return done.stdout


def target_machine() -> Any:
    """LLVM's description of this system, at a portable processor level."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(
        fingerprint.processor(), opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )


def _link(code: bytes) -> Any:
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), target_machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine
