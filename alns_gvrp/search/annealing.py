"""The main phase: simulated annealing, in which hard rules may bend at a price that adapts."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from alns_gvrp.search.engine import Engine
from alns_gvrp.search.scales import Scales
from alns_gvrp.search.worker import Worker

_FEASIBLE_SHARE = 0.25  # of steps, which the prices aim for
_PRICE_STEP = 1.03
_LONGEST_DRIFT = 60  # bursts without a feasible solution, before going back to the best
_POOL_MARGIN = 0.1  # in arc costs for each customer


@dataclass
class Annealing:
    """Cools from `hot` to `cold` between two shares of the budget. Figures are in `scales`."""

    scales: Scales
    begin: float
    end: float
    hot: float
    cold: float
    overload_price: float = inf
    warp_price: float = inf
    adapts: bool = True  # if not, the prices stay put however infeasible the solution is
    pooling: bool = False
    route_limit: int | None = None
    _drift: int = 0

    def steer(self, worker: Worker, spent: float) -> bool:
        engine, scales, settings = worker.engine, self.scales, worker.engine.settings
        done = min(max((spent - self.begin) / max(self.end - self.begin, 1e-12), 0.0), 1.0)
        settings.temperature = scales.arc * self.hot * (self.cold / self.hot) ** done
        settings.pool_margin = _POOL_MARGIN * scales.arc * engine.size if self.pooling else -1.0
        # Heat would undo a hard-won fleet. Once cool, a route opens only if it really pays.
        limited = self.route_limit and (scales.fleet_first or done < 0.6)
        settings.route_limit = self.route_limit if limited and self.route_limit else engine.size
        # Bending a rule would always be preferred to leaving a customer out.
        if not engine.solution.absent_count:
            if self.adapts:
                self._adapt(engine)
            settings.overload_price = self.overload_price * scales.kg
            settings.warp_price = self.warp_price * scales.second
        return True

    def _adapt(self, engine: Engine) -> None:
        tally = engine.search.tally
        steps, overloaded, warped = tally.steps, tally.overloaded_steps, tally.warped_steps
        self.overload_price = _adapted(self.overload_price, overloaded, steps)
        self.warp_price = _adapted(self.warp_price, warped, steps)
        self._drift = self._drift + 1 if steps in (overloaded, warped) else 0
        if self._drift > _LONGEST_DRIFT and engine.search.best.cost < inf:
            engine.load(engine.best().tours)
            self._drift = 0


def _adapted(price: float, infeasible: int, steps: int) -> float:
    if price == inf:
        return inf
    price *= _PRICE_STEP if infeasible > (1 - _FEASIBLE_SHARE) * steps else 1 / _PRICE_STEP
    return min(max(price, 0.1), 1e6)
