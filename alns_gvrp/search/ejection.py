"""Guided ejection, which frees vehicles and places the customers that are hard to place.

A request may stay unassigned at a penalty, which rises with every step that fails to place it,
until the hard requests eject the easy ones (after Nagata and Braysy, 2009, and the fleet
minimisation of SISR). It starts gently, to keep the shape of a good plan, and grows rougher while
it fails.
"""

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from alns_gvrp.search.engine import Engine, Snapshot
from alns_gvrp.search.scales import Scales


@dataclass
class GuidedEjection:
    scales: Scales
    fewest: float  # routes to aim for; if infinite, it only places the customers that are missing
    patience: float  # the share of the budget that one route may take
    is_slow: bool = False  # then cost guides the search for longer
    smallest: Snapshot | None = None  # the last solution that served everyone
    _began: float = -1.0
    _progressed: float = 0.0
    _least_missing: float = inf

    def steer(self, engine: Engine, spent: float) -> bool:
        arc, params, missing = self.scales.arc, engine.params, engine.solution.missing
        if self.fewest == inf and not engine.search.best.missing:
            return False
        if not missing:
            self.smallest = engine.current()
            if len(self.smallest.tours) <= self.fewest or not _could_spare_a_vehicle(engine):
                return False
            shortest = min(self.smallest.tours, key=lambda tour: len(tour.sites))
            engine.load(tour for tour in self.smallest.tours if tour is not shortest)
        if not missing or self._began < 0:
            self._start(engine, spent)
        elif missing < self._least_missing:
            self._progressed, self._least_missing = spent, missing
        # A slow attempt is as hot throughout as a quick one ends, and its penalties rise gently.
        roughness = params.roughening ** min(2 * (spent - self._began) / self.patience, 1.0)
        heat = params.roughening if self.is_slow else roughness
        rise = 1 / params.roughening if self.is_slow else roughness
        engine.settings.temperature = arc * params.warm * heat**0.7
        engine.settings.unassigned_rise = arc * params.unassigned_rise * rise
        # The further a stalled attempt has stayed from a plan for everyone, the sooner it gives up.
        hope = 1.0 if self.fewest == inf else max(self._least_missing**-2, params.rare)
        return spent - self._progressed < self.patience * hope

    def _start(self, engine: Engine, spent: float) -> None:
        self._began, self._progressed, self._least_missing = spent, spent, inf
        penalty = engine.params.unassigned_penalty * self.scales.arc
        if self.fewest == inf:  # enough to pay for a new route
            penalty += self.scales.route
        else:
            engine.settings.route_limit = max(engine.solution.route_count, int(self.fewest))
            engine.settings.keeps_routes = True
        engine.penalise_unassigned(penalty)
        engine.settings.stops_when_complete = True


def _could_spare_a_vehicle(engine: Engine) -> bool:
    problem: Any = engine.problem
    routes = engine.solution.route_count - 1
    if routes < 1:
        return False
    capacities = np.repeat(problem.vehicles["hold"]["capacity"], np.minimum(engine.fleet, routes))
    requests = problem.sites[engine.solution.requests]
    demand = requests["demand"][requests["importance"] > 0].sum()
    reloads = problem.vehicles["reload_depots"]["length"].any()
    return reloads or np.sort(capacities)[-routes:].sum() >= demand
