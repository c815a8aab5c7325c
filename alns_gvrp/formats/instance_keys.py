"""Every key of the instance file. The reader and the JSON Schema both follow this."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from alns_gvrp.formats.matrix import Matrix
from alns_gvrp.formats.shapes import (
    Choice,
    Count,
    Either,
    Flag,
    Id,
    Key,
    ListOf,
    MapOf,
    Number,
    Record,
    Text,
    Time,
)
from alns_gvrp.formats.version import INSTANCE_FORMAT

ROUNDINGS = ("none", "nearest", "dimacs")

_ID = Key(Id(), "The name by which plans and other items refer to it.", required=True)
_SITE = {
    "id": _ID,
    "name": Key(Id(), "Shown in the outputs."),
    "address": Key(Text(), "Shown in the outputs."),
    "x": Key(Number(signed=True), "Place on a plane, in km."),
    "y": Key(Number(signed=True), "Place on a plane, in km."),
    "lat": Key(Number(signed=True), "Latitude, in degrees."),
    "lon": Key(Number(signed=True), "Longitude, in degrees."),
}
_WINDOW_RULES = {
    "early_cost_per_hour": Key(Number(), "Cost of starting early. Without it, earliest is hard."),
    "late_cost_per_hour": Key(Number(), "Cost of starting late. Without it, latest is hard."),
    "max_late": Key(Time(), "The most lateness that may be paid for."),
}

FUEL = Record(
    {
        "id": _ID,
        "unit": Key(Text(), "What the fuel is measured in, such as L or m3.", required=True),
        "price": Key(Number(), "Price of a unit.", required=True),
        "emission_cost": Key(Number(), "Emission cost of burning a unit."),
        "co2_kg": Key(Number(), "CO2 from burning a unit."),
        "energy_kwh": Key(Number(), "Energy in a unit, for physical consumption."),
        "efficiency": Key(Number(), "The share of that energy that reaches the wheels."),
    }
)
DEPOT = Record(
    {
        **_SITE,
        "open": Key(Time(), "Earliest departure."),
        "close": Key(Time(), "Latest return."),
    }
)
CUSTOMER = Record(
    {
        **_SITE,
        "demand": Key(Number(), "Weight to deliver, in kg.", required=True),
        "service": Key(Time(), "How long the delivery takes."),
        "earliest": Key(Time(), "Earliest start of service."),
        "latest": Key(Time(), "Latest start of service."),
        **_WINDOW_RULES,
    }
)
STATION = Record(
    {
        **_SITE,
        "fuels": Key(ListOf(Id()), "The fuels sold.", required=True),
        "service": Key(Time(), "How long any visit takes."),
        "service_per_unit": Key(MapOf(Number()), "Further seconds for each unit filled, by fuel."),
        "open": Key(Time(), "Earliest start of a visit."),
        "close": Key(Time(), "Latest start of a visit."),
    }
)
_PHYSICS = Record(
    {
        "curb_weight": Key(Number(), "Weight of the empty vehicle, in kg.", required=True),
        "alpha": Key(Number(), "Rolling resistance, in J per kg and metre.", required=True),
        "beta": Key(Number(), "Air resistance, in J per metre and (m/s)^2.", required=True),
    }
)
_DATASHEET = Record(
    {
        "per_100km": Key(
            MapOf(ListOf(Number(), length=2)),
            "Units burnt in 100 km, by fuel, as [empty, full].",
            required=True,
        )
    }
)


def _is_datasheet(value: Any) -> bool:
    return isinstance(value, Mapping) and (
        "per_100km" in value or not any(key in value for key in _PHYSICS.keys)
    )


VEHICLE = Record(
    {
        "id": _ID,
        "count": Key(Count(), "How many there are.", required=True),
        "depot": Key(Id(), "Where they are based. Without it, at whichever depot suits."),
        "capacity": Key(Number(), "Payload, in kg.", required=True),
        "fixed_cost": Key(Number(), "Cost of using one."),
        "cost_per_km": Key(Number(), "Cost of a km, without fuel."),
        "cost_per_hour": Key(Number(), "Cost of an hour, from departure to return."),
        "tanks": Key(MapOf(Number()), "Tank sizes, by fuel. With {} none is burnt.", required=True),
        "consumption": Key(
            Either(_PHYSICS, _DATASHEET, _is_datasheet), "Needed by any vehicle with a tank."
        ),
    }
)
TRAVEL = Record(
    {
        "speed_kmh": Key(Number(), "Speed on every arc, unless duration_s is given."),
        "distance_km": Key(Matrix(), "In the order depots, customers, stations."),
        "duration_s": Key(Matrix(), "In the order depots, customers, stations."),
        "detour_factor": Key(Number(), "Road distance over great-circle distance. Default 1.3."),
        "rounding": Key(Choice(ROUNDINGS), "How distances are rounded. Default none."),
    }
)
RULES = Record(
    {
        "waiting": Key(Flag(), "Whether a vehicle may wait before a stop. Default true."),
        "fuel_switch": Key(Choice(("anywhere", "stops")), "Where fuel may be switched."),
        **_WINDOW_RULES,
    }
)
WEIGHTS = Record(
    {
        part: Key(Number(), f"Weight of the {part} cost. Default 0.")
        for part in ("transport", "service", "emission")
    }
)

TABLE_ITEMS = {
    "customers": ListOf(CUSTOMER, "customer"),
    "stations": ListOf(STATION, "station"),
    "vehicles": ListOf(VEHICLE, "vehicle"),
}


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


class _TablePath(Text):
    def load(self, value: Any, where: str) -> str:
        return super().load(os.fspath(value), where)


def _table(kind: str, required: bool) -> Key:
    shape = Either(TABLE_ITEMS[kind], _TablePath(), is_path)
    return Key(shape, f"The {kind}, or the path of a table of them.", required)


INSTANCE = Record(
    {
        "$schema": Key(Text(), "For editors. It is not read."),
        "format": Key(Choice((INSTANCE_FORMAT,)), "The kind of file.", required=True),
        "name": Key(Id(), "Shown in the outputs."),
        "fuels": Key(ListOf(FUEL, "fuel"), "The fuels.", required=True),
        "depots": Key(ListOf(DEPOT, "depot"), "The depots.", required=True),
        "customers": _table("customers", required=True),
        "stations": _table("stations", required=False),
        "vehicles": _table("vehicles", required=True),
        "columns": Key(MapOf(Text()), "For the tables: the header that holds each key."),
        "travel": Key(TRAVEL, "Distances and durations.", required=True),
        "rules": Key(RULES, "How time and fuel may be used."),
        "objective": Key(WEIGHTS, "What to minimise. Without it, the sum of all three costs."),
    }
)
