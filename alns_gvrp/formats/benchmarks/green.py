"""The G-VRP files of Erdogan and Miller-Hooks (2012) and of Andelmin and Bartolini (2017).

Distances stay in miles, so that the objective is the published one.
"""

from __future__ import annotations

import dataclasses
import logging
import re
from typing import Any, NamedTuple

from alns_gvrp.formats.benchmarks.lines import (
    Node,
    lines_of,
    only_depot,
    parse_node,
    parse_nodes_and_settings,
)
from alns_gvrp.model import limits
from alns_gvrp.model.errors import InputError
from alns_gvrp.model.instance import Customer, Datasheet, Depot, Fuel, Instance, Station, Vehicle
from alns_gvrp.model.travel import EARTH_RADIUS_KM, Travel, leg

log = logging.getLogger("alns_gvrp")

# Not the Earth's radius, but the one behind the published values.
_RADIUS_MILES = 4182.44949
_COLUMNS = ("longitude", "latitude")
_HEADER = ("name", "customers", "stations", "minutes", "range", "speed", "service", "refuelling")
_FUEL = "fuel"


class _Settings(NamedTuple):
    tank: float
    fuel_per_mile: float
    miles_per_hour: float
    day_minutes: float
    service_minutes: float = 30
    refuelling_minutes: float = 15


def recognises_erdogan(head: str) -> bool:
    return bool(re.match(r"ID\s+Type\s+Longitude\s+Latitude", head, re.IGNORECASE))


def recognises_andelmin(head: str) -> bool:
    return bool(re.match(r"\S+([ \t]+[0-9.]+){7}\n\S+[ \t]+d[ \t]", head, re.IGNORECASE))


def parse_erdogan(text: str, name: str) -> Instance:
    lines = lines_of(text)
    next(lines)
    nodes, given = parse_nodes_and_settings(lines, _COLUMNS, ("Q", "r", "TL", "v"), unused="m")
    return _build(name, nodes, _Settings(given["Q"], given["r"], given["v"], 60 * given["TL"]))


def parse_andelmin(text: str, name: str) -> Instance:
    lines = lines_of(text)
    header = next(lines)
    title, *words = header.words(_HEADER)
    customers, stations = map(header.count, words[:2], _HEADER[1:3])
    minutes, miles, speed, service, refuelling = map(header.value, words[2:], _HEADER[3:])
    nodes: list[Node] = []
    for line in lines:
        # The list that follows is worked out below, as it must be for the other set.
        if line.text.lower().startswith("infeasible"):
            break
        node = parse_node(line, _COLUMNS)
        # Each kind of node is numbered separately.
        nodes.append(node._replace(id={"d": "D", "f": "S", "c": ""}[node.kind] + node.id))
        limits.SITES.enforce(len(nodes))
    for kind, noun, stated in (("c", "customers", customers), ("f", "stations", stations)):
        if (found := sum(node.kind == kind for node in nodes)) != stated:
            raise InputError(f"the first line promises {stated} {noun}, but there are {found}")
    return _build(title, nodes, _Settings(miles, 1, 60 * speed, minutes, service, refuelling))


def _build(name: str, nodes: list[Node], settings: _Settings) -> Instance:
    depot = only_depot(nodes)
    service, refuelling = 60 * settings.service_minutes, 60 * settings.refuelling_minutes
    per_100 = 100 * settings.fuel_per_mile
    vehicle = Vehicle(
        "vehicle",
        count=None,
        capacity=1.0,
        cost_per_km=1.0,
        tanks={_FUEL: settings.tank},
        consumption=Datasheet({_FUEL: (per_100, per_100)}),
    )
    instance = Instance(
        name=name,
        fuels=[Fuel(_FUEL, "units", price=0.0)],
        # The refuelling before departure counts against the day.
        depots=[Depot(**_site(depot), close=60 * settings.day_minutes - refuelling)],
        customers=[Customer(**_site(n), demand=0, service=service) for n in nodes if n.kind == "c"],
        stations=[
            Station(**_site(n), fuels=[_FUEL], service=refuelling) for n in nodes if n.kind == "f"
        ],
        vehicles=[vehicle],
        travel=Travel(
            speed_kmh=settings.miles_per_hour, detour_factor=_RADIUS_MILES / EARTH_RADIUS_KM
        ),
    )
    log.info("Distances in this benchmark are miles, wherever the output says km.")
    return _without_unreachable(instance, settings)


def _site(node: Node) -> dict[str, Any]:
    return {"id": node.id, "lon": node.values[0], "lat": node.values[1]}


def _without_unreachable(instance: Instance, settings: _Settings) -> Instance:
    """Drop the customers whose round trip is not feasible with at most one station visit."""
    first_station = 1 + len(instance.customers)
    stations = [(i, leg(instance, 0, i)[0]) for i in range(first_station, len(instance.sites))]

    def feasible(*stretches: float) -> bool:
        """Whether a route with one customer can drive these miles, each on a full tank."""
        stops = settings.service_minutes + settings.refuelling_minutes * len(stretches)
        return (
            max(stretches) * settings.fuel_per_mile <= settings.tank
            and 60 * sum(stretches) / settings.miles_per_hour + stops <= settings.day_minutes
        )

    def reachable(customer: int) -> bool:
        out = leg(instance, 0, customer)[0]
        return feasible(2 * out) or any(
            feasible(out + leg(instance, customer, station)[0], home) for station, home in stations
        )

    dropped = {c.id: c for i, c in enumerate(instance.customers, 1) if not reachable(i)}
    if not dropped:
        return instance
    log.info(
        "Left out, as in the published results, since a round trip with at most one station "
        "visit cannot serve them: %s.",
        " ".join(dropped),
    )
    kept = [customer for customer in instance.customers if customer.id not in dropped]
    return dataclasses.replace(instance, customers=kept)
