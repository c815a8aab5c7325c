"""The phase that serves as many customers as it can with a fleet too small for all.

While absence is priceless, cost alone decides who is left out. Here it has a price, lower for a
heavy order, so that light orders push heavy ones out and make room for more.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from alns_gvrp.search.scales import Scales
from alns_gvrp.search.worker import Worker


@dataclass(frozen=True)
class Rationing:
    scales: Scales
    begin: float
    end: float

    def steer(self, worker: Worker, spent: float) -> bool:
        engine, solution = worker.engine, worker.engine.solution
        served = max(len(solution.members) - solution.absent_count, 1)
        # High enough that no route closes to save its fixed cost.
        price = 40 * self.scales.arc + 2 * self.scales.fixed * solution.route_count / served
        sites: Any = engine.search.space.problem.sites
        weight = sites["demand"] / (sites["demand"].max() or 1.0)
        np.asarray(engine.search.absence_price)[:] = price * (1 - 0.6 * weight)
        done = (spent - self.begin) / (self.end - self.begin)
        engine.settings.temperature = 0.05 * price * 0.1**done
        engine.settings.prices_absence = True
        return solution.absent_count > 0
