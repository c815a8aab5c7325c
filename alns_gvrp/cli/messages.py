"""Notes, warnings and errors. They go to stderr, so that stdout holds the result alone."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

log = logging.getLogger("alns_gvrp")


def printable(text: str) -> str:
    """Spell out control characters, so that text from a file cannot steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def say(text: str) -> None:
    with suppress(BrokenPipeError):
        print(printable(text), file=sys.stderr, flush=True)


def error(text: str) -> None:
    say(f"Error: {text}")


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def on_stderr() -> Iterator[None]:
    """Show the package's notes and warnings while a command runs."""
    handler, level = _Handler(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    # `alns` imports Matplotlib, whose remarks on its font cache would only puzzle a planner.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
