"""The best plan that can be put together from routes already seen: set partitioning by HiGHS."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

from alns_gvrp.search.engine import Snapshot, Tour
from alns_gvrp.search.team import Team
from alns_gvrp.search.tuning import TINY

_MOST_CUSTOMERS = 500
_LONGEST_ROUTES = 25  # customers on average; longer routes hardly ever fit together
_MOST_POOLED, _MOST_BRANCHED = 5000, 1500
_MOMENTS = (0.4, 0.7, 0.85, 1.0)  # shares of the budget


class _Effort(NamedTuple):
    seconds: float
    pooled: int  # routes in the relaxation
    branched: int  # of those, routes in the integer programme
    thorough: bool  # whether HiGHS may run its costly heuristics


class Recombiner:
    """Decides when a partition is worth its time, and makes it."""

    def __init__(self, team: Team) -> None:
        self._team, self._engine = team, team.leader.engine
        self._misses = 0
        self.share = 0.0 if team.budget.time_limit is None else 0.04  # of the time, for each

    def is_useful(self) -> bool:
        most = min(_MOST_CUSTOMERS, _LONGEST_ROUTES * len(self._team.best.tours))
        return self._engine.size <= most and self._misses < 2

    def is_due(self, begin: float, end: float) -> bool:
        """Whether one should follow a cycle that spans these shares of the budget."""
        return self.is_useful() and any(begin < moment <= end for moment in _MOMENTS)

    def recombine(self) -> list[Tour]:
        team, budget, engine = self._team, self._team.budget, self._engine
        effort = _Effort(np.inf, _MOST_POOLED, _MOST_BRANCHED, thorough=True)
        if budget.time_limit is not None:
            left = budget.time_limit - budget.seconds
            effort = effort._replace(seconds=min(self.share * budget.time_limit, left))
        elif engine.size > TINY:
            # A clock would spoil repeating, so the model is kept small beside the search instead.
            done = team.leader.iterations
            effort = _Effort(
                np.inf, min(done, _MOST_POOLED), min(done // 10, _MOST_BRANCHED), False
            )
        most = effort.pooled // len(team.workers)
        pool = [tour for worker in team.workers for tour in worker.engine.pooled(most)]
        customers = range(engine.customers[0], engine.customers[-1] + 1)
        tours = team.aside(
            lambda: partition(
                team.best, pool, customers, engine.fleet, effort, lambda: budget.halted
            )
        )
        gained = sum(tour.cost for tour in tours) < team.best.cost * (1 - 1e-9)
        self._misses += not gained and engine.size > TINY
        return tours


def partition(
    start: Snapshot,
    pool: Sequence[Tour],
    customers: range,
    fleet: Sequence[int],
    effort: _Effort,
    should_stop: Callable[[], bool],
) -> list[Tour]:
    """Routes from `pool` that serve the customers of `start` for no more than it costs.

    The relaxation's reduced costs pick the routes that can matter, and only those are branched on.
    """
    seconds = effort.seconds
    if seconds <= 0 or not pool:
        return list(start.tours)
    tours = [*start.tours, *pool]
    highs = _relaxation(tours, len(start.tours), customers, fleet)
    highs.setOptionValue("time_limit", seconds)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return list(start.tours)
    reduced = np.array(highs.getSolution().col_dual)
    gap = start.cost / _unit(start.tours) - highs.getObjectiveValue()
    if gap < 1e-7:
        return list(start.tours)
    reduced[: len(start.tours)] = -np.inf
    kept = np.argsort(reduced, kind="stable")[: max(effort.branched, len(start.tours))]
    tours = [tours[index] for index in kept if reduced[index] < gap]
    seconds -= highs.getRunTime()

    highs = _relaxation(tours, len(start.tours), customers, fleet)
    columns = np.arange(len(tours), dtype=np.int32)
    highs.changeColsIntegrality(len(tours), columns, np.ones(len(tours), np.uint8))
    highs.setSolution(len(tours), columns, (columns < len(start.tours)).astype(float))
    highs.setOptionValue("time_limit", max(seconds, 0.0))
    highs.setOptionValue("mip_max_nodes", 200 if effort.thorough else 20)
    for heuristic in ("rins", "rens", "root_reduced_cost"):
        highs.setOptionValue(f"mip_heuristic_run_{heuristic}", effort.thorough)
    highs.setOptionValue("mip_rel_gap", 1e-7)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt() if should_stop() else None)
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return list(start.tours)
    return [tour for tour, x in zip(tours, highs.getSolution().col_value, strict=True) if x > 0.5]


def _unit(tours: Sequence[Tour]) -> float:
    """Costs are scaled to about 1,000 a route, whatever the currency."""
    return sum(tour.cost for tour in tours) / len(tours) / 1000 or 1.0


def _relaxation(
    tours: Sequence[Tour], in_start: int, customers: range, fleet: Sequence[int]
) -> Any:
    """A row for each customer, then one for each vehicle type."""
    entries = [
        [site - customers.start for site in tour.sites if site in customers]
        + [len(customers) + tour.vehicle]
        for tour in tours
    ]
    served = np.zeros(len(customers) + len(fleet))
    served[[row for rows in entries[:in_start] for row in rows[:-1]]] = 1.0
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(tours), len(served)
    model.col_cost_ = np.array([tour.cost for tour in tours]) / _unit(tours[:in_start])
    model.col_lower_, model.col_upper_ = np.zeros(len(tours)), np.full(len(tours), np.inf)
    model.row_lower_, model.row_upper_ = served, np.append(served[: len(customers)], fleet)
    model.a_matrix_.start_ = np.cumsum([0, *map(len, entries)])
    model.a_matrix_.index_ = np.concatenate(entries)
    model.a_matrix_.value_ = np.ones(sum(map(len, entries)))
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("presolve", "off")
    highs.passModel(model)
    return highs
