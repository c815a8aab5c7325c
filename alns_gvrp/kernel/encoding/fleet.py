"""Vehicle types, with their costs weighted by the objective."""

from collections.abc import Mapping
from itertools import chain, repeat
from math import inf
from typing import Any

import numpy as np

from alns_gvrp.kernel.data import HARD, NONE, TOLERANCE, Break, Hold, Stint, Vehicle
from alns_gvrp.kernel.encoding.sites import Sites, deadline
from alns_gvrp.model import items
from alns_gvrp.model.breaks import Listed
from alns_gvrp.model.loads import measures
from alns_gvrp.model.replan import Underway

_ROUNDING = 1 + TOLERANCE / 100
_TRACE = 1e-9  # of what a km costs in any case
# Where a km is free, the trace alone shapes the routes, so it must stand clear of rounding errors.
_GUIDING_TRACE = 1e-6
_NEGLIGIBLE = 1e-8  # of the largest cost


def build_vehicle(sites: Sites, source: items.Vehicle, fleet: Mapping[str, Underway]) -> Vehicle:
    """But for its roads and its tanks. `fleet` holds the vehicles that are under way."""
    instance, number, underway = sites.instance, sites.number, fleet.get(source.id)
    carried, capacity = underway.carried if underway else {}, measures(source.capacity)
    holds = [
        Hold(capacity=capacity.get(k, 0.0) * _ROUNDING, carried=carried.get(k), weight=1 / typical)
        for k, typical in sites.typical_orders.items()
    ]
    depots = len(instance.depots) - sum(each.id in fleet for each in instance.vehicles)
    reloads = [number[id] for id in source.reload_depots if source.max_reloads != 0]
    serves = sites.open_to(source.skills).copy()
    serves[reloads + [number[id] for id in (underway.on_board if underway else ())]] = True
    per_second = sites.weights.transport * source.cost_per_hour / 3600
    vehicle = Vehicle(
        count=min(_limit(source.count), len(instance.customers)),
        first_depot=number.get(source.depot, 0),
        last_depot=number.get(source.depot, depots - 1),
        end=number.get(source.end_depot, NONE) if source.returns else len(number),
        reload_depots=reloads,
        max_reloads=_limit(source.max_reloads),
        serves=serves,
        stays=sites.stays[source.crew],
        hold=holds[0],
        holds=holds,
        max_distance=_limit(source.max_distance) * _ROUNDING,
        max_stops=_limit(source.max_stops),
        fixed_cost=sites.weights.transport * source.fixed_cost,
        per_km=sites.weights.transport * source.cost_per_km,
        per_second=per_second,
        per_overtime_second=sites.weights.transport * source.overtime_cost_per_hour / 3600,
        per_driving_second=sites.weights.transport * source.cost_per_driving_hour / 3600,
        unpaid_rate=0.0 if source.paid_service else per_second,
        wait_rate=per_second if instance.rules.waiting else HARD,
    )
    _set_shift(vehicle, source)
    vehicle.breaks = breaks = [_break(sites, each) for each in source.listed_breaks]
    if breaks and not breaks[0].from_departure:
        vehicle.has_timed_break, vehicle.timed_break = True, breaks[0]
    counted = underway.since_break if underway else ()
    for rule, since in zip(source.recurring_breaks, chain(counted, repeat(0.0)), strict=False):
        _tighten(vehicle.wheel_stint if rule.counts_driving else vehicle.work_stint, rule, since)
        vehicle.has_stints = True
    if sites.table["unattended"].any():
        vehicle.shareable = max((each.duration for each in source.breaks), default=0.0)
    if underway:
        vehicle.underway, vehicle.first_trip = True, sites.where(underway.admits)
        vehicle.has_collected, vehicle.has_delivered = underway.collected, underway.delivered
    return vehicle


def _tighten(stint: Stint, rule: Any, since: float) -> None:
    """Two rules of one kind count as the stricter of both."""
    stint.length, stint.rest = min(stint.length, rule.after + 5e-7), max(stint.rest, rule.duration)
    stint.first = min(stint.first, rule.after + 5e-7 - since)


def _limit(value: float | None) -> float:
    return inf if value is None else value


def _set_shift(vehicle: Vehicle, source: items.Vehicle) -> None:
    # A duration is the difference of two times, and has the rounding errors of both.
    slack = 4 * (deadline(source.open + 86_400) - source.open - 86_400)
    vehicle.opens, vehicle.closes = source.open, deadline(source.close)
    vehicle.latest_departure = deadline(source.latest_departure)
    vehicle.max_duration = _limit(source.max_duration) + slack
    vehicle.max_driving = _limit(source.max_driving) + slack
    vehicle.overtime_after = _limit(source.overtime_after) if source.overtime_cost_per_hour else inf


def _break(sites: Sites, rest: Listed) -> Any:
    def holds(most: Mapping[str, float]) -> list[Hold]:
        return [
            Hold(capacity=most.get(k, inf) + typical * TOLERANCE / 100, weight=1 / typical)
            for k, typical in (sites.typical_orders.items() if most else ())
        ]

    return Break(
        duration=rest.duration,
        earliest=rest.earliest,
        latest=deadline(rest.latest),
        from_departure=rest.from_departure,
        windows=[(opens, deadline(closes)) for opens, closes in rest.windows],
        holds=holds(rest.max_load),
        holds_before=holds(rest.max_load_before),
        holds_after=holds(rest.max_load_after),
    )


def sort_by_room(fleet: list[Vehicle]) -> Any:
    """The numbers of the types. Each is told where among them its `first_roomier` is."""
    room = np.array([np.asarray(vehicle.holds)["capacity"] for vehicle in fleet])
    order = np.lexsort(room.T[::-1])
    for vehicle, own in zip(fleet, room, strict=True):
        vehicle.first_roomier = int(np.append((room[order] > own).any(axis=1), True).argmax())
    return order


def favour_short_routes(sites: Any, vehicles: list[Vehicle], typical_km: float) -> float:
    """Raise the cost of a km by too little to outweigh any real cost. Returns by how much."""
    driving = np.array([(each.per_km + each.fuel_per_km) * typical_km for each in vehicles])
    rates = [(v.per_second, v.per_overtime_second, v.per_driving_second) for v in vehicles]
    hourly = 3600 * np.concatenate([np.ravel(rates), sites["early_rate"], sites["late_rate"]])
    once = [(v.fixed_cost, v.roads.toll_per_km * typical_km) for v in vehicles]
    costs = np.concatenate([driving, hourly, np.ravel(once), sites["prize"]])
    costs = costs[(costs > 0) & (costs < inf)]
    smallest = costs[costs > _NEGLIGIBLE * costs.max()].min() if len(costs) else 1.0
    trace = float((_TRACE if driving.min() >= smallest else _GUIDING_TRACE) * smallest / typical_km)
    for vehicle in vehicles:
        for name in ("per_km", "usual_per_km", "least_per_km", "road_per_km"):
            setattr(vehicle, name, getattr(vehicle, name) + trace)
        vehicle.km_per_cost = 1 / vehicle.road_per_km
    return trace
