"""What a progress callback is told."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """The state of a search. `objective`, `unserved` and `vehicles` describe its best plan."""

    seconds: float
    fraction: float
    iterations: int
    steps: int
    objective: float
    unserved: int
    vehicles: int
