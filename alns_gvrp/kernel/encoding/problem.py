"""The whole problem."""

from collections.abc import Mapping
from copy import copy
from functools import cached_property
from typing import Any, Self

import numpy as np

from alns_gvrp.kernel.data import Problem
from alns_gvrp.kernel.encoding.coverage import rules_in_use, set_switches
from alns_gvrp.kernel.encoding.fleet import build_vehicle, favour_short_routes, sort_by_room
from alns_gvrp.kernel.encoding.roads import Networks, build_traffic, typical_km
from alns_gvrp.kernel.encoding.sites import Sites
from alns_gvrp.kernel.encoding.tanks import Fitter
from alns_gvrp.model.frozen import EMPTY
from alns_gvrp.model.instance import Instance
from alns_gvrp.model.keeping import Keeping
from alns_gvrp.model.objective import Objective
from alns_gvrp.model.replan import Underway
from alns_gvrp.model.travel import legs


class Encoding:
    """An instance, its `Problem`, and the way between the two."""

    def __init__(
        self,
        instance: Instance,
        weights: Objective,
        underway: Mapping[str, Underway] = EMPTY,
        kept: Keeping | None = None,
    ) -> None:
        sites = Sites(instance, weights, {id for each in underway.values() for id in each.on_board})
        self.instance, self.order, self.number = instance, sites.order, sites.number
        sites.keep(kept or Keeping(instance))
        self.fleet = [build_vehicle(sites, source, underway) for source in instance.vehicles]
        self.fuels, self.must_drive = [], []  # by type; the types that drive even for nobody
        networks = Networks(instance, self.order, weights.transport)
        fitter, km = Fitter(sites), typical_km(instance)
        for number, (vehicle, source) in enumerate(zip(self.fleet, instance.vehicles, strict=True)):
            vehicle.number, vehicle.roads = number, networks.of(source)
            self.fuels.append(fitter.fit(vehicle, source))
            vehicle.usual_per_km += vehicle.roads.toll_per_km
            if source.id in underway and not underway[source.id].optional:
                self.must_drive.append(number)
        self.tie_per_km = favour_short_routes(sites.table, self.fleet, km)
        # A few stations that sell nothing of use may do as a short cut, or to pass time.
        stations = np.arange(len(instance.sites) - len(instance.stations), len(instance.sites))
        nozzles = [pumps[tank] for pumps in fitter.pumps.values() for tank in pumps.dtype.names]
        sells = np.any([each["sells"][stations] for each in nozzles], axis=0)
        self.problem = Problem(
            sites=sites.table,
            first_customer=len(instance.depots),
            first_station=len(instance.depots) + len(instance.customers),
            stations=stations[sells | (np.cumsum(~sells) <= 8)],
            windows=sites.windows,
            measures=len(sites.typical_orders),
            goods=sites.goods,
            types_by_room=sort_by_room(self.fleet),
            vehicles=self.fleet,
            roads=self.fleet[0].roads,
            traffic=build_traffic(instance.travel),
            change_cost=kept.change_cost if kept else 0.0,
            missing_road=km if networks.gaps else 0.0,
        )
        self.rules = rules_in_use(instance, self.problem, self.fleet)
        set_switches(self.problem, self.rules)

    def legs(self, origins: Any, targets: Any, vehicle: int | None = None) -> Any:
        """The km and the seconds between sites, by their numbers in the problem."""
        source = None if vehicle is None else self.instance.vehicles[vehicle]
        return legs(self.instance, self.order[origins], self.order[targets], source)

    @cached_property
    def punctual(self) -> Self:
        """The same with its priced windows hard."""
        twin, sites = copy(self), np.array(self.problem.sites)
        sites["opens"], sites["closes"] = sites["earliest"], sites["latest"]
        sites["early_rate"] = sites["late_rate"] = 0.0
        fields = {name: getattr(self.problem, name) for name in Problem.layout}
        twin.problem = Problem(**fields | {"sites": sites})
        twin.rules = self.rules - {"early_cost_per_hour", "late_cost_per_hour"}
        set_switches(twin.problem, twin.rules)
        return twin
