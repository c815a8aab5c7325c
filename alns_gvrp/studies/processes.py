"""An executor of local worker processes.

`ProcessPoolExecutor` will not do. Its workers either fork, which is unsafe beside threads, or run
the caller's script again, which must then guard its top level. And when one dies, every job fails.
"""

from __future__ import annotations

import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from alns_gvrp.model.errors import InternalError

log = logging.getLogger("alns_gvrp")

ATTEMPTS = 3
_SERVE = f"from {__name__} import serve; serve()"

Result = TypeVar("Result")


class WorkerProcesses(ThreadPoolExecutor):
    """Each thread feeds a process of its own, and replaces it if it dies."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._stopping = False

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        return super().submit(self._call, partial(fn, *args, **kwargs))

    def interrupt(self) -> None:
        """Pass Ctrl-C on. Running calls end with what they raise, and no other starts."""
        with self._lock:
            self._stopping = True
            for process in self._processes.values():
                process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """End the workers at once, busy or not."""
        with self._lock:
            self._stopping = True
            for process in self._processes.values():
                process.kill()
        super().shutdown(wait, cancel_futures=cancel_futures)
        for process in self._processes.values():
            _bury(process)

    def _call(self, call: Callable[[], Result]) -> Result:
        request = pickle.dumps(call)
        for _ in range(ATTEMPTS):
            process = self._own_process()
            assert process.stdin and process.stdout
            try:
                process.stdin.write(request)
                process.stdin.flush()
                result, error = pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                _bury(process)
                if not self._stopping:
                    log.warning("A worker process was lost (status %d).", process.returncode)
                continue
            if error is not None:
                raise error
            return result
        raise InternalError(f"one scenario lost its worker process {ATTEMPTS} times running")

    def _own_process(self) -> subprocess.Popen[bytes]:
        thread = threading.get_ident()
        with self._lock:
            if self._stopping:
                raise KeyboardInterrupt
            if thread not in self._processes or self._processes[thread].returncode is not None:
                self._processes[thread] = _start()
            return self._processes[thread]


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        start_new_session=True,  # The terminal's Ctrl-C is for the parent, which passes it on.
    )


def _bury(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:
        pass  # Leaving the block closes the pipes and reaps the process.


def serve() -> None:
    """Be a worker: answer each call that comes on stdin, until the parent has gone."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not get among the replies.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        while True:
            call = pickle.load(sys.stdin.buffer)
            try:
                reply: tuple[object, BaseException | None] = call(), None
            except BaseException as error:
                reply = None, error
            replies.write(pickle.dumps(reply))
            replies.flush()
    except (EOFError, BrokenPipeError, KeyboardInterrupt, pickle.UnpicklingError):
        os._exit(0)
