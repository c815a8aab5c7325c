"""Getting the compiled code ready before any clock starts."""

from __future__ import annotations

from threading import Thread

from alns_gvrp.search.steps import state, tasks


def warm_up() -> None:
    """Load the kernel from disk, or compile it."""
    if tasks.run.signatures:  # type: ignore[attr-defined]
        return
    failures: list[Exception] = []

    def prepare() -> None:
        try:
            tasks.run(state.Search(), tasks.NOTHING, 0, 0)
        except Exception as failure:
            failures.append(failure)

    # LLVM cannot be interrupted, so it works beside the thread that hears Ctrl-C.
    thread = Thread(target=prepare, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.1)
    if failures:
        raise failures[0]
