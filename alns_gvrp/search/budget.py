"""How long a search may run, and how much of that it has used."""

from __future__ import annotations

from time import perf_counter


class Budget:
    """Limits on time and iterations. With neither, the search runs in laps until it is halted."""

    def __init__(
        self, customers: int, time_limit: float | None, iterations: int | None, endless: bool
    ) -> None:
        self.started = perf_counter()
        self.time_limit = time_limit
        self.endless = endless and time_limit is None and iterations is None
        if time_limit is None and iterations is None:
            iterations = default_iterations(customers)
        self.iterations = iterations
        self.halted = False
        self.lap = 0
        self.reserved = 0.0  # seconds kept back to write up the plan

    @property
    def seconds(self) -> float:
        return perf_counter() - self.started

    def spent(self, iterations: int) -> float:
        """The share used by a worker that has done so many iterations; 1 or more at the end."""
        if self.halted or self.iterations == 0:
            return 1.0
        share = iterations / self.iterations - self.lap if self.iterations else 0.0
        if self.time_limit is not None:
            share = max(share, self.seconds / max(self.time_limit - self.reserved, 1e-9))
        return share


def default_iterations(customers: int) -> int:
    """A quarter of a second for a handful of customers, and up to a minute for thousands."""
    return min(max(30 * customers, 250), 8_000 + 5 * customers, 60_000)
