"""One run's figures, and the CSV file that keeps them."""

import csv
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields
from pathlib import Path

# The published E-VRPTW and G-VRP values have two decimals, rounded or cut.
PUBLISHED_TOLERANCE = 0.011

_TEXT = ("set", "instance", "solver", "fault")


@dataclass(frozen=True)
class Result:
    """`value` is None, and `fault` says why, unless the plan serves everyone and passes `check`."""

    set: str
    instance: str
    solver: str
    time_limit: float
    threads: int
    seed: int
    value: float | None
    vehicles: int | None
    best: float | None
    fleet: int | None
    proven: bool
    seconds: float
    steps: int | None
    peak_mb: int
    fault: str
    trace: list[tuple[float, float]]  # (seconds, best cost so far)

    @property
    def extra_vehicles(self) -> int:
        """How many more than the fewest known, in sets where that counts before distance."""
        return self.vehicles - self.fleet if self.vehicles and self.fleet else 0

    @property
    def gap(self) -> float | None:
        """Percent above the best known. Distances with different fleets do not compare."""
        if self.value is None or not self.best or self.extra_vehicles:
            return None
        return 100 * (self.value / self.best - 1)

    @property
    def reaches_best(self) -> bool:
        return self._is_below_best(by=-PUBLISHED_TOLERANCE)

    @property
    def beats_best(self) -> bool:
        return self._is_below_best(by=PUBLISHED_TOLERANCE)

    def _is_below_best(self, by: float) -> bool:
        if self.value is None or self.best is None:
            return False
        return (self.extra_vehicles, self.value) < (0, self.best - by)


def append(path: Path, result: Result) -> None:
    """Add a row at once, so that a benchmark cut short keeps what it measured."""
    with path.open("a", newline="") as file:
        writer = csv.DictWriter(file, [field.name for field in fields(Result)])
        if file.tell() == 0:
            writer.writeheader()
        writer.writerow({k: v if k in _TEXT else json.dumps(v) for k, v in asdict(result).items()})


def load(paths: Iterable[Path]) -> list[Result]:
    csv.field_size_limit(1 << 24)
    return [
        Result(**{k: v if k in _TEXT else json.loads(v) for k, v in row.items()})  # type: ignore[arg-type]
        for path in paths
        for row in csv.DictReader(path.read_text().splitlines())
    ]
