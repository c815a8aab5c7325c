"""The typical costs of an instance. Temperatures and penalties are multiples of them."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from alns_gvrp.kernel.encoding.problem import Encoding
from alns_gvrp.model.travel import legs
from alns_gvrp.search.engine import Engine

_FLEET_FIRST = 10  # times a route's other costs


class Scales(NamedTuple):
    arc: float = 1.0  # the cost of an arc between customers, with its share of the timing costs
    km: float = 1.0  # its length
    seconds: float = 1.0  # the time from one start to the next
    fixed: float = 0.0  # a route's fixed cost
    variable: float = 1.0  # the rest of its cost
    tank: float = 1.0
    exclusion: float = 1.0  # routes for each one that may serve a typical customer

    @property
    def fleet_first(self) -> bool:
        """Whether a vehicle costs so much that no saving on the road could pay for one."""
        return self.fixed > _FLEET_FIRST * self.variable

    def apply(self, engine: Engine) -> None:
        settings, params = engine.settings, engine.params
        settings.arc, engine.search.space.found.spread = self.arc, params.spread * self.arc
        settings.holds_fleet = self.fixed > self.variable
        settings.range_penalty = self.arc / self.tank
        problem = engine.problem
        is_rough = problem.irregular or problem.varying_load or problem.priced or problem.partial
        # Priced windows make an evaluation dear, and its estimate is nearly always right.
        trusts = problem.soft and not is_rough and engine.size > params.small
        settings.finalists = 1 if trusts else params.finalists
        granularity = params.soft_granularity if trusts else params.granularity
        settings.granularity = round(granularity * self.exclusion)
        settings.removals = params.removals * self.exclusion**0.5
        if len(problem.stations):
            gain = 0.0 if trusts else params.irregular_gain if problem.soft else params.station_gain
            settings.station_gain = gain * self.arc


def measure(encoding: Encoding, engine: Engine) -> Scales:
    """Take the scales from the engine's solution, or where that is empty from near neighbours."""
    problem: Any = engine.problem
    routes = np.asarray(engine.solution.routes)[: engine.solution.slots]
    routes, tours = routes[routes["size"] > 0], engine.current().tours
    arcs = [arc for tour in tours for arc in pairwise(tour.sites[1:])]
    if len(arcs) < len(tours):
        arcs += [tour.sites[:2] for tour in tours]  # type: ignore[misc]
    if not arcs:
        arcs = [(0, request) for request in engine.requests]
    km, seconds = (
        _mean(each) for each in legs(encoding.instance, *encoding.order[np.array(arcs)].T)
    )
    vehicles = problem.vehicles[routes["vehicle"]] if len(routes) else problem.vehicles
    arc = vehicles["usual_per_km"].mean() * km
    if len(problem.roads.durations):  # then `usual_per_km` holds only a guess at the pay
        arc = arc or (vehicles["per_second"] + vehicles["per_driving_second"]).mean() * seconds
    arc += routes["timing_cost"].sum() / max(routes["customers"].sum(), 1)
    cost = _mean(routes["cost"])
    arc = float(arc or abs(cost) / 100 or 1.0)
    fixed = float(np.maximum(vehicles["fixed_cost"], 0.0).mean())
    return Scales(
        arc=arc,
        km=km or 1.0,
        seconds=seconds + problem.sites["service"].mean() or 1.0,
        fixed=fixed,
        variable=max(cost - fixed, arc),
        tank=float(vehicles["primary"]["size"].mean()) or 1.0,
        exclusion=_exclusion(encoding, engine, routes["vehicle"]),
    )


def _exclusion(encoding: Encoding, engine: Engine, types: Any) -> float:
    """Skills leave a customer fewer of the routes around it, so a step must look further."""
    requests = np.asarray(engine.solution.requests)
    share = _mean(np.array([encoding.serves[kind][requests].mean() for kind in types]))
    return min(1 / share, engine.params.most_exclusion) if share else 1.0


def _mean(values: Any) -> float:
    finite = values[np.isfinite(values)]
    return float(finite.mean()) if len(finite) else 0.0
