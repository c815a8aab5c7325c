"""What the package raises."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from alns_gvrp.model.plan import Plan


class InputError(ValueError):
    """The input is wrong. The message names the file, the place and the cause."""


class InternalError(RuntimeError):
    """A solver made a plan that fails the plain check: a bug in this package."""


class Interrupted(KeyboardInterrupt):
    """A solver was stopped from outside. `plan` is its best so far, if it had one."""

    def __init__(self, plan: Plan | None = None) -> None:
        super().__init__()
        self.plan = plan
