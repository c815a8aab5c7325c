"""An instance in the terms that the peers have: whole numbers, and costs linear in distance.

For the VRPLIB sets this is exact. For a bi-fuel instance, fuel becomes part of the cost per km.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from alns_gvrp import Instance, Plan, Route, Stop, Vehicle
from alns_gvrp.model.fuel import fuel_needed
from alns_gvrp.model.travel import legs

MONEY = 1_000_000  # the peers' cost units in one of ours

# Vehicles leave nearly full and return empty.
_MEAN_LOAD = 0.45
# The share of a route's distance that is driven on the cheaper fuel.
_CHEAP_SHARE = 0.75


@dataclass(frozen=True)
class Answer:
    """A solver's plan, not yet checked, with its best cost over time in its own units."""

    plan: Plan | None
    seconds: float
    trace: list[tuple[float, float]] = field(default_factory=list)


def matrices(instance: Instance) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Kilometres and seconds between all sites."""
    sites = np.arange(len(instance.sites))
    return legs(instance, sites[:, None], sites)


def fuel_per_km(instance: Instance, vehicle: Vehicle) -> dict[str, float]:
    """Units of each fuel for a km at the mean load, the cheapest fuel first."""
    assert instance.travel.speed_kmh
    seconds, load = 3600 / instance.travel.speed_kmh, _MEAN_LOAD * vehicle.capacity
    units = {fuel: fuel_needed(instance, vehicle, fuel, 1, seconds, load) for fuel in vehicle.tanks}
    return dict(sorted(units.items(), key=lambda item: _fuel_cost(instance, *item)))


def cost_per_km(instance: Instance, vehicle: Vehicle) -> float:
    """The vehicle's own cost for a km, with the fuel and emissions of a typical one."""
    if not vehicle.tanks:
        return vehicle.cost_per_km
    costs = [_fuel_cost(instance, *item) for item in fuel_per_km(instance, vehicle).items()]
    return vehicle.cost_per_km + _CHEAP_SHARE * costs[0] + (1 - _CHEAP_SHARE) * costs[-1]


def _fuel_cost(instance: Instance, fuel_id: str, units: float) -> float:
    fuel = next(fuel for fuel in instance.fuels if fuel.id == fuel_id)
    return units * (fuel.price + fuel.emission_cost)


def enough_vehicles(instance: Instance, vehicle: Vehicle) -> int:
    """A fleet that does not bind. Vehicles that are never used only slow a peer down."""
    if vehicle.count is not None and any(c.latest is not None for c in instance.customers):
        return vehicle.count
    by_load = math.ceil(1.25 * sum(c.demand for c in instance.customers) / vehicle.capacity) + 2
    return min(by_load, len(instance.customers), vehicle.count or by_load)


def plan_of(instance: Instance, routes: Iterable[tuple[Vehicle, list[int]]]) -> Plan:
    """A plan that gives only each vehicle's order of sites, by their index."""
    depot = Stop(instance.depots[0].id)
    return Plan(
        routes=tuple(
            Route(vehicle.id, (depot, *(Stop(instance.sites[i].id) for i in visits), depot))
            for vehicle, visits in routes
            if visits
        )
    )
