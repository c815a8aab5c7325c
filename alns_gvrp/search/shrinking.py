"""The phase that serves everyone with as few vehicles as it can.

It closes a route and leaves its customers absent. The price of each one's absence rises with
every step that it waits, until the hard ones push the easy ones out and all find a place. It
starts gently, to keep the shape of a good plan, and grows rougher while it fails.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from alns_gvrp.search.engine import Engine, Snapshot
from alns_gvrp.search.scales import Scales
from alns_gvrp.search.worker import Worker

_HOPEFUL = 2  # with more customers absent than this, a stalled attempt is given up early


@dataclass
class Shrinking:
    scales: Scales
    fewest: float  # routes to aim for; if infinite, it only places the customers that are absent
    patience: float  # the share of the budget that one route may take
    smallest: Snapshot | None = None  # the last solution that served everyone
    _began: float = -1.0
    _progressed: float = 0.0
    _fewest_absent: float = inf

    def steer(self, worker: Worker, spent: float) -> bool:
        engine, arc = worker.engine, self.scales.arc
        absent = engine.solution.absent_count
        if not absent:
            self.smallest = engine.current()
            if len(self.smallest.tours) <= self.fewest or not _could_spare_a_vehicle(engine):
                return False
            _close_a_route(engine, self.smallest)
        if not absent or self._began < 0:
            self._start(engine, spent)
        elif absent < self._fewest_absent:
            self._progressed, self._fewest_absent = spent, absent
        roughness = min(2 * (spent - self._began) / self.patience, 1.0)
        engine.settings.temperature = arc * 0.3 * 5**roughness
        engine.settings.urging = arc * 0.1 * 10**roughness
        hopeful = self._fewest_absent <= _HOPEFUL
        return spent - self._progressed < self.patience * (1.0 if hopeful else 0.3)

    def _start(self, engine: Engine, spent: float) -> None:
        self._began, self._progressed, self._fewest_absent = spent, spent, inf
        price = 5 * self.scales.arc
        if self.fewest == inf:  # enough to pay for a new route
            price += self.scales.fixed + self.scales.variable
        else:
            engine.settings.route_limit = max(engine.solution.route_count, int(self.fewest))
        np.asarray(engine.search.absence_price).fill(price)
        engine.settings.prices_absence = True


def _close_a_route(engine: Engine, solution: Snapshot) -> None:
    shortest = min(solution.tours, key=lambda tour: len(tour.sites))
    engine.load(tour for tour in solution.tours if tour is not shortest)


def _could_spare_a_vehicle(engine: Engine) -> bool:
    problem: Any = engine.search.space.problem
    routes = engine.solution.route_count - 1
    capacities = np.repeat(problem.vehicles["capacity"], np.minimum(engine.fleet, routes))
    demand = problem.sites["demand"][engine.solution.members].sum()
    return routes > 0 and np.sort(capacities)[-routes:].sum() >= demand
