"""Ctrl-C and SIGTERM: both stop the work, and neither cuts short the saving of its result."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType
from typing import Any

# Process managers often signal a process and then its group. A repeat that comes this soon is
# the same request; a later one means "give up now".
_SAME_REQUEST_SECONDS = 2.0


@dataclass
class _Request:
    """The first signal of this command, if there was one."""

    number: int | None = None
    time: float = 0.0
    postponed: bool = False


_request = _Request()


def _on_signal(number: int, _frame: FrameType | None) -> None:
    if _request.number is None:
        _request.number, _request.time = number, time.monotonic()
        if not _request.postponed:
            raise KeyboardInterrupt
    elif time.monotonic() - _request.time > _SAME_REQUEST_SECONDS:
        raise KeyboardInterrupt


def _on_unraisable(unraisable: Any) -> None:
    """Python drops an exception that lands in a finaliser, so send that signal again."""
    if unraisable.exc_type is KeyboardInterrupt and _request.number:
        number, _request.number = _request.number, None
        threading.Timer(0.01, signal.raise_signal, [number]).start()
    else:
        sys.__unraisablehook__(unraisable)


@contextmanager
def handled() -> Iterator[None]:
    """Raise KeyboardInterrupt for either signal, and remember which it was."""
    _request.number = None
    on_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if on_main_thread else ()
    previous = {number: signal.signal(number, _on_signal) for number in numbers}
    hook, sys.unraisablehook = sys.unraisablehook, _on_unraisable
    try:
        yield
    finally:
        sys.unraisablehook = hook
        # After a signal the process is on its way out, and a repeat must not change its status.
        for number, handler in previous.items():
            signal.signal(number, handler if _request.number is None else signal.SIG_IGN)


@contextmanager
def postponed() -> Iterator[None]:
    """Let the block finish; `received` tells afterwards whether a signal came."""
    _request.postponed = True
    try:
        yield
    finally:
        _request.postponed = False


def received() -> bool:
    return _request.number is not None


def exit_status() -> int:
    """128 plus the signal's number, as shells report it."""
    return 128 + (_request.number or signal.SIGINT)
