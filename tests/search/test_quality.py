"""Seeded runs of a fixed length, which fail if a part of the search stops doing its work."""

from pathlib import Path
from statistics import fmean

import numpy as np
import pytest
from alns.select import AlphaUCB, RouletteWheel

from alns_gvrp import (
    Customer,
    Datasheet,
    Depot,
    Fuel,
    Instance,
    Station,
    Travel,
    Vehicle,
    check,
    read,
    solve,
)
from alns_gvrp.kernel.encoding.problem import Encoding
from alns_gvrp.search.engine import Tour
from alns_gvrp.search.lns.state import STATION, STATIONS_KEPT, STRING
from alns_gvrp.search.params import Params
from alns_gvrp.search.scales import Scales
from alns_gvrp.search.selection import GainPerWork
from alns_gvrp.search.worker import State
from tests.support.kernel import engine_for, search, tuning_for
from tests.support.planted import planted

LARGE = Path(__file__).parents[2] / "data" / "tight-large"
# The cheapest plans that runs of two minutes have found.
BEST = {"tight-100-103": 1599.6, "tight-200-105": 3160.9}


def mean_gap(**params):
    runs = [(name, seed) for name in BEST for seed in range(3)]
    return fmean(
        search(read(LARGE / f"{name}.json"), 700, seed, **params).objective / BEST[name] - 1
        for name, seed in runs
    )


def test_annealing_gets_closer_than_a_descent():
    """At 100 and 200 customers, within a bound that a search without heat misses."""
    assert mean_gap() < 0.008 < mean_gap(hot=1e-9)


def test_the_operator_that_gains_gets_the_turns():
    """Of two with the same prior, the one that saves cost is chosen several times as often."""
    select, rng, turns = GainPerWork([1.0, 1.0], [1.0], Params()), np.random.default_rng(0), [0, 0]
    for _ in range(500):
        ruin, recreate = select(rng, None, None)
        select.update(State(0.0, gain=float(ruin)), ruin, recreate, None)
        turns[ruin] += 1
    assert turns[1] > 3 * turns[0]


def test_the_station_ruin_moves_a_refill_that_strings_leave_in_place():
    """While stations are kept, nothing else takes out one that the route cannot do without."""
    stations = [Station(id, x=60, y=y, fuels=["cng"]) for id, y in (("near", 0), ("far", 15))]
    van = Vehicle(
        "van", count=1, capacity=99, tanks={"cng": 10}, consumption=Datasheet({"cng": (10, 10)})
    )
    instance = Instance(
        fuels=[Fuel("cng", "kg", 1.0)],
        depots=[Depot("depot", x=0, y=0)],
        customers=[Customer(f"c{n}", x=60 + n / 100, y=0, demand=1) for n in range(40)],
        stations=stations,
        vehicles=[van],
        travel=Travel(speed_kmh=60),
    )

    def station_after_a_burst(ruin):
        engine = engine_for(instance)
        engine.load([Tour(0, (0, *range(1, 21), 42, *range(21, 41)), cost=15.06)], engine.requests)
        engine.settings.ruin, engine.settings.recreate = ruin, STATIONS_KEPT
        engine.burst()
        return instance.sites[max(engine.current().tours[0].sites)].id

    assert station_after_a_burst(STRING) == "far"
    assert station_after_a_burst(STATION) == "near"


def test_the_station_ruin_is_in_use_wherever_there_are_stations():
    instance = read(LARGE / "tight-100-103.json")
    encoding = Encoding(instance, instance.objective)
    assert "station" in tuning_for(encoding, engine_for(instance)).operators(Scales()).ruins


@pytest.mark.parametrize(
    "kind, size",
    [
        ("no-waiting", {"vehicles": 5, "stops": 10}),
        ("sparse-roads", {}),
        ("three-a-van", {"vehicles": 20}),
        ("fleet-full", {"vehicles": 8}),
        ("four-depots", {"vehicles": 2, "stops": 8}),
    ],
)
def test_planted_plans_are_matched(kind, size):
    """Everyone is served, at no more than the cost of the plan that the instance was built on."""
    instance, plan = planted(kind, 100, **size)
    found = solve(instance, iterations=800, threads=1)
    assert not found.unserved
    assert found.objective <= plan.objective * (1 + 1e-9)


def test_far_apart_parts_are_each_solved():
    """Their optima are known one by one."""
    instance, plan = planted("tiles", 100, count=6)
    found = solve(instance, iterations=900, threads=1)
    assert found.objective == pytest.approx(plan.objective, rel=1e-3)


@pytest.mark.parametrize(
    "select",
    [
        lambda ruins, recreates: AlphaUCB([5, 2, 1, 0.5], 0.05, ruins, recreates),
        RouletteWheel([5, 2, 1, 0.5], 0.8, 4, 2),
    ],
)
def test_a_selector_of_alns_chooses_the_operators(select):
    """Made for our counts or for others, it leads to another plan than the default does."""
    instance = read(LARGE / "tight-100-103.json")
    plan = solve(instance, iterations=40, threads=2, select=select)
    assert check(instance, plan).ok
    assert plan.objective != solve(instance, iterations=40, threads=2).objective


def vans_or_trucks(truck_price, per_km):
    """240 orders of one unit in a town. A truck holds as much as four vans, which cost 160."""
    places = np.random.default_rng(0).uniform(0, 10, (240, 2)).tolist()
    return Instance(
        depots=[Depot("depot", x=5, y=5)],
        customers=[Customer(f"c{n}", x=x, y=y, demand=1) for n, (x, y) in enumerate(places)],
        vehicles=[
            Vehicle("van", count=None, capacity=10, fixed_cost=40, cost_per_km=per_km),
            Vehicle("truck", count=None, capacity=40, fixed_cost=truck_price, cost_per_km=per_km),
        ],
        travel=Travel(speed_kmh=50),
    )


@pytest.mark.parametrize(
    "price, per_km, fleet",
    [(100, 0.1, ["truck"] * 6), (170, 0.1, ["van"] * 24), (100, 1, ["truck"] * 6)],
)
def test_the_type_that_is_cheaper_when_full_is_taken(price, per_km, fleet):
    """Although every route is cheapest in a van for as long as it is short."""
    assert [route.vehicle for route in search(vans_or_trucks(price, per_km), 200).routes] == fleet


def test_a_full_route_takes_a_type_that_is_roomier_in_its_second_measure_alone():
    """The tall van carries less weight than the others, so it is first in the order of room."""
    orders = [Customer(f"c{n}", x=50, y=n, demand={"kg": 1, "pallets": 1}) for n in range(6)]
    types = {"van": (90, 2, 10), "tall": (50, 6, 15), "heavy": (200, 2, 12)}
    fleet = [
        Vehicle(
            id, count=3, capacity={"kg": kg, "pallets": pallets}, fixed_cost=price, cost_per_km=1
        )
        for id, (kg, pallets, price) in types.items()
    ]
    depots, travel = [Depot("depot", x=0, y=0)], Travel(speed_kmh=60)
    instance = Instance(depots=depots, customers=orders, vehicles=fleet, travel=travel)
    assert [route.vehicle for route in search(instance, 0).routes] == ["tall"]
