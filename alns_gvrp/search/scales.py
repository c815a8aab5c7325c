"""The typical costs of an instance. Temperatures and prices are multiples of them."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from alns_gvrp.model.instance import Instance
from alns_gvrp.model.travel import legs
from alns_gvrp.search.engine import Engine


class Scales(NamedTuple):
    arc: float  # the cost of an arc between customers, with its share of the timing costs
    kg: float  # an arc's cost over a customer's demand
    second: float  # an arc's cost over the time from one start to the next
    fixed: float  # a route's fixed cost
    variable: float  # the rest of its cost
    range_price: float  # what a detour to refuel costs, for each unit that it brings

    @property
    def fleet_first(self) -> bool:
        """Whether a vehicle costs so much that no saving on the road could pay for one."""
        return self.fixed > 10 * self.variable

    def apply(self, engine: Engine) -> None:
        problem, settings = engine.search.space.problem, engine.settings
        settings.arc = engine.search.places.found.spread = self.arc
        settings.holds_fleet = self.fixed > self.variable
        settings.range_price = self.range_price
        if len(problem.stations):
            settings.hope = (0.15 if problem.soft else 0.7) * self.arc


def measure(instance: Instance, engine: Engine) -> Scales:
    """Take the scales from the engine's present solution."""
    problem: Any = engine.search.space.problem
    routes = np.asarray(engine.solution.routes)[: engine.solution.slots]
    routes = routes[routes["size"] > 0]
    if not len(routes):
        return Scales(arc=1.0, kg=1.0, second=1.0, fixed=0.0, variable=1.0, range_price=1.0)
    tours = engine.current().tours
    arcs = [arc for tour in tours for arc in pairwise(tour.sites[1:])]
    if len(arcs) < len(tours):
        arcs += [tour.sites[:2] for tour in tours]  # type: ignore[misc]
    km, seconds = (float(each.mean()) for each in legs(instance, *np.array(arcs).T))
    vehicles = problem.vehicles[routes["vehicle"]]
    driving = vehicles["usual_per_km"].mean() * km + vehicles["per_second"].mean() * seconds
    arc = driving + routes["timing_cost"].sum() / routes["customers"].sum()
    arc = float(arc or routes["cost"].mean() / 100 or 1.0)
    demand = routes["load"].sum() / routes["customers"].sum()
    fixed = float(vehicles["fixed_cost"].mean())
    tank = float(vehicles["primary"]["size"].mean())
    return Scales(
        arc=arc,
        kg=arc / float(demand or 1.0),
        second=arc / (seconds + problem.sites["service"].mean() or 1.0),
        fixed=fixed,
        variable=float(routes["cost"].mean()) - fixed,
        range_price=arc / (tank or 1.0),
    )
