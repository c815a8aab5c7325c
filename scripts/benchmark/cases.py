"""The benchmark sets, with the best value known for each instance."""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

import click

from alns_gvrp import Instance, check, read, read_plan
from scripts.generate import generate

OWN_DATA = Path(__file__).resolve().parents[2] / "data"

# Which peers can take part, and whether the objective or the distance is compared.
Kind = Literal["vrplib", "bi-fuel", "refuelling"]


@dataclass(frozen=True)
class Case:
    """An instance of a set. It has no `path` if it is generated."""

    set: str
    name: str
    kind: Kind
    path: Path | None
    best: float | None = None
    proven: bool = False
    fleet: int | None = None  # the fewest vehicles known, where they count before distance
    served: int | None = None  # the customers that `best` serves, where the set says

    def instance(self) -> Instance:
        return read(self.path or generate(customers=10_000, stations=200, seed=0))


def repriced_best(case: Case) -> float:
    """The cost of a VRPLIB instance's published routes. Their `Cost` lines differ in scale."""
    assert case.path
    instance = case.instance()
    verdict = check(instance, read_plan(case.path.with_suffix(".sol"), instance))
    if not verdict.ok:
        raise click.ClickException(f"{case.name}.sol fails the check: {verdict.violations[0]}")
    return verdict.objective


def _vrplib(name: str, data: Path) -> Iterator[Case]:
    for path in sorted((data / "vrplib" / name).glob("*.vrp")):
        yield Case(name, path.stem, "vrplib", path)


def _published(folder: str, wanted: Callable[[str], bool], name: str, data: Path) -> Iterator[Case]:
    paths = {path.stem: path for path in (data / folder).glob("*")}
    if "best-known" not in paths:
        return
    for row in csv.DictReader(paths["best-known"].read_text().splitlines()):
        if wanted(row["instance"]) and row["instance"] in paths:
            yield Case(
                name,
                row["instance"],
                "refuelling",
                paths[row["instance"]],
                best=float(row["distance"]),
                proven=row["proven_optimal"] == "yes",
                fleet=int(row["vehicles"]) if folder == "schneider" else None,
                served=int(row["customers_served"]) if folder == "green" else None,
            )


def _tight_large(name: str, _data: Path) -> Iterator[Case]:
    paths = (OWN_DATA / name).glob("*.json")
    for path in sorted(paths, key=lambda path: (path.stat().st_size // 1000, path.name)):
        yield Case(name, path.stem, "bi-fuel", path)


def _generated(name: str, _data: Path) -> Iterator[Case]:
    yield Case(name, "generated-10000", "bi-fuel", None)


# Each set's cases, and the solvers that run on it unless others are asked for.
_ALL = ("ours", "pyvrp", "ortools")
SETS: dict[str, tuple[Callable[[str, Path], Iterator[Case]], tuple[str, ...]]] = {
    "cvrp": (_vrplib, _ALL),
    "hfvrp": (_vrplib, _ALL),
    "vrptw": (_vrplib, _ALL),
    "large": (_vrplib, ("ours", "pyvrp")),
    "schneider-small": (partial(_published, "schneider", lambda n: "_21" not in n), ("ours",)),
    "schneider-large": (partial(_published, "schneider", lambda n: "_21" in n), ("ours",)),
    "green-as": (partial(_published, "green", lambda n: n.startswith("AS")), ("ours",)),
    "green-ab": (partial(_published, "green", lambda n: n.startswith("AB")), ("ours",)),
    "green-large": (partial(_published, "green", lambda n: n.startswith("Large")), ("ours",)),
    "tight-large": (_tight_large, _ALL),
    "generated": (_generated, ("ours",)),
}
