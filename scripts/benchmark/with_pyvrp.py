"""PyVRP with its default parameters.

VRPLIB files go through PyVRP's own reader, rounded as its benchmarking guide says. Its clock
starts after it has built its neighbour lists and first solution, which favours it slightly.
"""

import time
from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from alns_gvrp import Instance
from scripts.benchmark import linear
from scripts.benchmark.cases import Case
from scripts.benchmark.linear import MONEY, Answer

_ROUNDING = {"nearest": "round", "dimacs": "dimacs", "none": "exact"}
_INFEASIBLE = np.iinfo(np.int64).max

# PyVRP's windows are hard and it knows no stations. Soft windows are therefore widened, and
# driving is slowed to leave time for refuelling. Of seven settings tried on five files of
# tight-large, these gave the cheapest plans after refuelling.
_EARLY_MARGIN = 2 * 3600
_LATE_MARGIN = 1 * 3600
_SLOWDOWN = 1.3
# Load units in a kg. This puts the cost of a kg too much inside PyVRP's range of penalties.
_LOAD = 20


def run(case: Case, instance: Instance, time_limit: float, seed: int) -> Answer:
    if case.kind == "vrplib":
        assert case.path
        data = pyvrp.read(case.path, round_func=_ROUNDING[instance.travel.rounding])
    else:
        data = _without_fuel(instance)

    trace: list[tuple[float, float]] = []
    time_is_up, start = MaxRuntime(time_limit), time.perf_counter()

    def stop(best_cost: int) -> bool:
        if best_cost < (trace[-1][1] if trace else _INFEASIBLE):
            trace.append((time.perf_counter() - start, best_cost))
        return time_is_up(best_cost)

    best = pyvrp.solve(data, stop, seed=seed, collect_stats=False).best
    seconds = time.perf_counter() - start
    if case.kind == "vrplib" and not best.is_feasible():
        return Answer(None, seconds)
    # Both readers number vehicle types in the order in which the file first has them.
    routes = [
        (instance.vehicles[route.vehicle_type()], [1 + at.idx for at in route if at.is_client()])
        for route in best.routes()
    ]
    return Answer(linear.plan_of(instance, routes), seconds, trace)


def _without_fuel(instance: Instance) -> pyvrp.ProblemData:
    """The mixed fleet, paid time and windows of a bi-fuel instance, in metres and seconds."""
    (depot,), size = instance.depots, 1 + len(instance.customers)
    km, seconds = (matrix[:size, :size] for matrix in linear.matrices(instance))
    assert depot.close
    clients = [
        pyvrp.Client(
            location=index,
            delivery=[round(customer.demand * _LOAD)],
            service_duration=round(customer.service),
            tw_early=round(max(0, instance.window(customer).earliest - _EARLY_MARGIN)),
            tw_late=round(min(depot.close, instance.window(customer).latest + _LATE_MARGIN)),
        )
        for index, customer in enumerate(instance.customers, start=1)
    ]
    vehicle_types = [
        pyvrp.VehicleType(
            num_available=linear.enough_vehicles(instance, vehicle),
            capacity=[round(vehicle.capacity * _LOAD)],
            fixed_cost=round(vehicle.fixed_cost * MONEY),
            unit_distance_cost=round(linear.cost_per_km(instance, vehicle) * MONEY / 1000),
            unit_duration_cost=round(vehicle.cost_per_hour * MONEY / 3600),
            tw_early=round(depot.open),
            tw_late=round(depot.close),
        )
        for vehicle in instance.vehicles
    ]
    return pyvrp.ProblemData(
        [pyvrp.Location(site.x or 0, site.y or 0) for site in instance.sites[:size]],
        clients,
        [pyvrp.Depot(location=0)],
        vehicle_types,
        [_whole(km * 1000)],
        [_whole(seconds * _SLOWDOWN)],
    )


def _whole(matrix: Any) -> Any:
    return np.rint(matrix).astype(np.int64)
