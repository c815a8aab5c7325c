"""The main phase: simulated annealing, with overloads allowed at a price that adapts."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from alns_gvrp.search.scales import Scales
from alns_gvrp.search.tuning import K
from alns_gvrp.search.worker import Worker


@dataclass
class Annealing:
    """Cools from `hot` to `cold`, in arc costs, between two shares of the budget."""

    scales: Scales
    begin: float
    end: float
    hot: float
    cold: float
    overload_price: float = inf
    pooling: bool = False

    def steer(self, worker: Worker, spent: float) -> bool:
        engine, scales = worker.engine, self.scales
        settings, tally = engine.settings, engine.search.tally
        done = min(max((spent - self.begin) / (self.end - self.begin), 0.0), 1.0)
        settings.temperature = scales.arc * self.hot * (self.cold / self.hot) ** done
        scales.apply(engine)
        if self.pooling:
            settings.pool_margin = K.get("margin", 0.01) * scales.arc * len(engine.customers)
        # An overload would always be preferred to leaving a customer out.
        if self.overload_price < inf and not engine.solution.absent_count:
            target = K.get("feas", 0.3)
            scarce = tally.feasible_steps < target * tally.steps
            factor = K.get("pf", 1.03)
            self.overload_price *= factor if scarce else 1 / factor
            self.overload_price = min(max(self.overload_price, 1e-2 * scales.kg), 1e6 * scales.kg)
            settings.overload_price = self.overload_price
        return True
