"""The phase that serves everyone with as few vehicles as it can.

It closes a route and leaves its customers absent. The price of each one's absence rises with
every step that it waits, until the hard ones push the easy ones out and all find a place.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from alns_gvrp.search.engine import Engine, Snapshot
from alns_gvrp.search.scales import Scales
from alns_gvrp.search.steps.state import PRICELESS
from alns_gvrp.search.tuning import K
from alns_gvrp.search.worker import Worker


@dataclass
class Shrinking:
    scales: Scales
    fewest: float  # routes to aim for; if infinite, it only places the customers that are absent
    patience: float  # the share of the budget that one route may take
    smallest: Snapshot | None = None  # the last solution that served everyone
    reached: float = 0.0  # when that was, as a share of the budget
    _progressed: float = -1.0
    _fewest_absent: float = inf

    def steer(self, worker: Worker, spent: float) -> bool:
        engine = worker.engine
        absent = engine.solution.absent_count
        if not absent:
            self.smallest, self.reached = engine.current(), spent
            if len(self.smallest.tours) <= self.fewest or not _could_spare_a_vehicle(engine):
                return False
            self._close_a_route(engine, self.smallest)
        if not absent or self._progressed < 0:
            self._urge(engine)
            self._progressed, self._fewest_absent = spent, inf
        elif absent < self._fewest_absent:
            self._progressed, self._fewest_absent = spent, absent
        hopeful = self._fewest_absent <= K.get("hopeful", 2)
        return spent - self._progressed < self.patience * (1.0 if hopeful else K.get("giveup", 0.3))

    def _urge(self, engine: Engine) -> None:
        self.scales.apply(engine)
        engine.settings.hope = 0.0
        engine.settings.temperature = K.get("fT", 1.5) * self.scales.arc
        engine.settings.urging = K.get("urge", 0.7) * self.scales.arc
        first_price = K.get("fP", 20.0) * self.scales.arc
        if not engine.settings.route_limit < len(engine.customers):
            first_price += self.scales.fixed + self.scales.variable
        np.asarray(engine.search.absence_price).fill(first_price)

    def _close_a_route(self, engine: Engine, solution: Snapshot) -> None:
        shortest = min(solution.tours, key=lambda tour: len(tour.sites))
        engine.load(tour for tour in solution.tours if tour is not shortest)
        engine.settings.route_limit = len(solution.tours) - 1


def relax(engine: Engine, route_limit: int | None) -> None:
    """Make absence, overload and time warp priceless again."""
    engine.harden()
    engine.settings.urging = 0.0
    engine.settings.route_limit = route_limit or len(engine.customers)
    np.asarray(engine.search.absence_price).fill(PRICELESS)


def _could_spare_a_vehicle(engine: Engine) -> bool:
    problem: Any = engine.search.space.problem
    routes = engine.solution.route_count - 1
    capacities = np.repeat(problem.vehicles["capacity"], np.minimum(engine.fleet, routes))
    demand = problem.sites["demand"][engine.solution.members].sum()
    return routes > 0 and np.sort(capacities)[-routes:].sum() >= demand
