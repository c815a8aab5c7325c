"""The problem to solve. Units are km, kg and seconds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from alns_gvrp.model.travel import Travel


@dataclass(frozen=True)
class Fuel:
    """A fuel. Every figure is per `unit`."""

    id: str
    unit: str
    price: float
    emission_cost: float = 0.0
    co2_kg: float | None = None
    energy_kwh: float | None = None
    efficiency: float | None = None


@dataclass(frozen=True)
class Site:
    """A place: `x` and `y`, or `lat` and `lon`, or neither when there is a matrix."""

    id: str
    x: float | None = field(default=None, kw_only=True)
    y: float | None = field(default=None, kw_only=True)
    lat: float | None = field(default=None, kw_only=True)
    lon: float | None = field(default=None, kw_only=True)
    name: str | None = field(default=None, kw_only=True)
    address: str | None = field(default=None, kw_only=True)


@dataclass(frozen=True, kw_only=True)
class Depot(Site):
    """Vehicles leave at or after `open` and are back by `close`."""

    open: float = 0.0
    close: float | None = None


@dataclass(frozen=True, kw_only=True)
class Customer(Site):
    """An order. The rates and `max_late` override those of the instance's `Rules`."""

    demand: float
    service: float = 0.0
    earliest: float | None = None
    latest: float | None = None
    early_cost_per_hour: float | None = None
    late_cost_per_hour: float | None = None
    max_late: float | None = None


@dataclass(frozen=True, kw_only=True)
class Station(Site):
    """A visit starts between `open` and `close`, and fills each tank whose fuel is sold."""

    fuels: Sequence[str]
    service: float = 0.0
    service_per_unit: Mapping[str, float] = field(default_factory=dict)
    open: float = 0.0
    close: float | None = None


@dataclass(frozen=True)
class Physics:
    """An arc needs `(alpha * (curb_weight + load) + beta * speed**2) * metres` joules."""

    curb_weight: float
    alpha: float
    beta: float


@dataclass(frozen=True)
class Datasheet:
    """Units of each fuel for 100 km, as `(empty, full)`, linear in the load between them."""

    per_100km: Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Vehicle:
    """A type of vehicle.

    A `count` of None is unlimited. With no `depot`, each vehicle starts from the one that suits
    it. With no `tanks` it burns nothing, as in the classic routing benchmarks.
    """

    id: str
    count: int | None = field(kw_only=True)
    capacity: float = field(kw_only=True)
    tanks: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    consumption: Physics | Datasheet | None = field(default=None, kw_only=True)
    depot: str | None = field(default=None, kw_only=True)
    fixed_cost: float = field(default=0.0, kw_only=True)
    cost_per_km: float = field(default=0.0, kw_only=True)
    cost_per_hour: float = field(default=0.0, kw_only=True)


@dataclass(frozen=True, kw_only=True)
class Rules:
    """How time and fuel may be used. A side of a window without a rate is hard."""

    waiting: bool = True
    fuel_switch: Literal["anywhere", "stops"] = "anywhere"
    early_cost_per_hour: float | None = None
    late_cost_per_hour: float | None = None
    max_late: float | None = None


@dataclass(frozen=True, kw_only=True)
class Objective:
    """The weight of each cost component. One that is not named counts for nothing."""

    transport: float = 0.0
    service: float = 0.0
    emission: float = 0.0


TOTAL = Objective(transport=1.0, service=1.0, emission=1.0)


class Window(NamedTuple):
    """A customer's window with the rules applied. Absent bounds are infinite."""

    hard_open: float
    earliest: float
    latest: float
    hard_close: float
    early_cost_per_hour: float
    late_cost_per_hour: float


@dataclass(frozen=True, kw_only=True)
class Instance:
    """A whole problem. Site ids are unique across depots, customers and stations."""

    depots: Sequence[Depot]
    customers: Sequence[Customer]
    vehicles: Sequence[Vehicle]
    travel: Travel
    fuels: Sequence[Fuel] = ()
    stations: Sequence[Station] = ()
    rules: Rules = Rules()
    objective: Objective = TOTAL
    name: str = ""

    @cached_property
    def sites(self) -> tuple[Site, ...]:
        """Depots, customers, then stations: the order of the matrices."""
        return (*self.depots, *self.customers, *self.stations)

    @cached_property
    def site_index(self) -> Mapping[str, int]:
        """The position of each id in `sites`."""
        return {site.id: index for index, site in enumerate(self.sites)}

    def window(self, customer: Customer) -> Window:
        """When service may start at `customer`, and what each side costs."""

        def setting(key: str) -> float | None:
            own: float | None = getattr(customer, key)
            return getattr(self.rules, key) if own is None else own

        inf = float("inf")
        early, late = setting("early_cost_per_hour"), setting("late_cost_per_hour")
        max_late = setting("max_late")
        earliest = -inf if customer.earliest is None else customer.earliest
        latest = inf if customer.latest is None else customer.latest
        grace = 0.0 if late is None else inf if max_late is None else max_late
        hard_open = earliest if early is None else -inf
        return Window(hard_open, earliest, latest, latest + grace, early or 0.0, late or 0.0)
