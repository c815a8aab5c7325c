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
    warp_price: float = inf
    pooling: bool = False
    route_limit: int | None = None
    keeps_limit: bool = False  # if not, it is lifted once the search has cooled
    _adrift: int = 0  # bursts since the solution was last feasible

    def steer(self, worker: Worker, spent: float) -> bool:
        engine, scales = worker.engine, self.scales
        settings, tally = engine.settings, engine.search.tally
        done = min(max((spent - self.begin) / max(self.end - self.begin, 1e-12), 0.0), 1.0)
        settings.temperature = scales.arc * self.hot * (self.cold / self.hot) ** done
        scales.apply(engine)
        limited = self.route_limit and (self.keeps_limit or done < 0.6)
        settings.route_limit = self.route_limit if limited else len(engine.customers)
        settings.pool_margin = -1.0
        if self.pooling:
            settings.pool_margin = K.get("margin", 0.1) * scales.arc * len(engine.customers)
        # Breaking a rule would always be preferred to leaving a customer out.
        if engine.solution.absent_count and settings.overload_price == inf:
            return True
        self._adrift = self._adrift + 1 if max(tally.overloaded_steps, tally.warped_steps) == tally.steps else 0
        if self._adrift > K.get("adrift", 60) and engine.search.best.cost < inf:
            engine.load(engine.best().tours)
            self._adrift = 0
        if self.overload_price < inf:
            self.overload_price = _adapt(self.overload_price, tally.overloaded_steps, tally.steps)
            settings.overload_price = self.overload_price * scales.kg
        if self.warp_price < inf:
            self.warp_price = _adapt(self.warp_price, tally.warped_steps, tally.steps)
            settings.warp_price = self.warp_price * scales.second
        return True


def _adapt(price: float, infeasible: int, steps: int) -> float:
    """Raise a price while too few steps end feasible, and lower it while many do."""
    factor = K.get("pf", 1.03)
    price *= factor if infeasible > (1 - K.get("feas", 0.3)) * steps else 1 / factor
    return min(max(price, K.get("pmin", 0.1)), 1e6)
