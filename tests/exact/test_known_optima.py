"""The exact solver against optima that were found without it."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

from alns_gvrp import EXAMPLE, check, read, solve_exact

DATA = Path(__file__).parents[2] / "data"


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def assert_proves(instance, optimum, **options):
    plan = solve_exact(instance, **options)
    assert (plan.status, plan.max_stations_in_a_row) == ("optimal", None)
    assert plan.objective == pytest.approx(float(optimum), abs=1e-6)
    assert plan.lower_bound == plan.objective
    assert check(plan.instance, plan).ok
    return plan


@pytest.mark.parametrize("row", rows(DATA / "paper/example-optima.csv"), ids=lambda r: r["table"])
def test_the_papers_example(row):
    """Each variation of the example is proved at its enumerated optimum."""
    example = read(EXAMPLE)
    instance = replace(
        example,
        travel=replace(example.travel, speed_kmh=float(row["speed_kmh"])),
        stations=[replace(s, service=float(row["station_service"])) for s in example.stations],
    )
    fuels = None if row["fuels"] == "bi-fuel" else row["fuels"]
    assert_proves(instance, row["optimum"], objective=row["objective"], fuels=fuels)


def test_a_paid_driver_does_not_refill():
    """At 5 an hour the example's detour to a station no longer pays."""
    example = read(EXAMPLE)
    paid = replace(example, vehicles=[replace(v, cost_per_hour=5) for v in example.vehicles])
    assert assert_proves(paid, 232.637732).totals.refills == 0


@pytest.mark.parametrize("row", rows(DATA / "tight/optima.csv"), ids=lambda r: r["instance"])
def test_tight_instances(row):
    """The optima, found with two stations in a row at most, stand with no limit at all."""
    assert_proves(read(DATA / "tight" / f"{row['instance']}.json"), row["objective"])


def test_a_station_that_follows_itself_passes_time():
    """Where waiting is forbidden, repeated stops undercut the optimum of 153.360733."""
    plan = assert_proves(read(DATA / "tight/tight-5-2.json"), 152.598811, repeat_stations=True)
    assert "s2 s2 s2" in " ".join(stop.id for stop in plan.routes[0].stops)


def test_schneiders_small_files(public_data):
    """The published fleet and distance of each five-customer E-VRPTW file are proved."""
    folder = public_data / "schneider"
    small = [row for row in rows(folder / "best-known.csv") if row["instance"].endswith("C5")]
    assert len(small) == 12
    for row in small:
        plan = solve_exact(read(folder / f"{row['instance']}.txt"))
        assert (plan.status, len(plan.routes)) == ("optimal", int(row["vehicles"]))
        assert plan.totals.distance == pytest.approx(float(row["distance"]), abs=0.011)
