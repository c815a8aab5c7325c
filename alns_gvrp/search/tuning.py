"""The search's parameters, chosen from the kind of problem. Users never set them."""

from __future__ import annotations

from typing import Any

import numpy as np

from alns_gvrp.kernel.problem import Problem
from alns_gvrp.kernel.workspace import EXACT, FAST
from alns_gvrp.search.budget import Budget
from alns_gvrp.search.steps.state import Search, Settings

# Up to so many customers, stations are placed exactly inside the search, part of the time.
TINY = 16
# Up to so many, a run is dozens of brief coolings, each with its own heat and prices.
BRIEF = 32
# Beyond this, some route is nearly always infeasible, so bending hard windows does not pay.
SMALL = 300
_BURST = 300_000  # units of work: a millisecond or two


def size_of(problem: Problem) -> int:
    return problem.first_station - problem.first_customer


def apply_settings(search: Search) -> None:
    settings, problem = search.settings, search.space.problem
    settings.work = _BURST
    settings.removals, settings.blink = 10.0, 0.01
    settings.pool_trials = size_of(problem) <= TINY
    search.space.branch_budget = 200_000


def burst_work(budget: Budget, share: float) -> int:
    """For a cycle of this share. Where nothing counts bursts, longer ones spend less on Python."""
    if budget.time_limit is None or budget.counts_iterations:
        return _BURST
    return int(_BURST * min(max(share * budget.time_limit / 2, 1.0), 4.0))


def vary_settings(settings: Settings, rng: np.random.Generator) -> None:
    """On a tiny instance every move can be afforded, and the rare ones find the optimum."""
    settings.effort = EXACT if rng.random() < 0.4 else FAST
    settings.blink = 0.3 * rng.random() ** 2
    settings.removals = 10 ** rng.uniform(0.2, 1.0)


def destroy_priors(problem: Problem) -> dict[str, float]:
    """Each destroy operator's share of the work, before the weights adapt."""
    vehicles: Any = problem.vehicles
    choices = len(vehicles) > 1 or (vehicles["last_depot"] > vehicles["first_depot"]).any()
    direction_matters = problem.fuelled or not problem.symmetric
    return {
        "string": 10.0,
        "random": 0.5,
        "related": 0.5,
        "worst": 0.5,
        "route": 0.5,
        "station": 1.5 if len(problem.stations) else 0.0,
        "vehicle": (4.0 if size_of(problem) <= TINY else 1.5)
        if choices
        else 0.2 * direction_matters,
        "tails": 2.0,
    }


def repair_priors(problem: Problem) -> dict[str, float]:
    tiny = size_of(problem) <= TINY
    stations = 3.0 if tiny or not problem.soft else 0.7
    return {
        "greedy": 10.0,
        "regret": 0.5,
        "stations": stations if len(problem.stations) else 0.0,
        "scatter": 3.0 if tiny else 0.0,
    }


def cycle_count(problem: Problem, steps: float) -> int:
    """How many coolings to make of so many steps. More steps make them both more and longer."""
    rugged = len(problem.stations) and not problem.soft  # range and hard windows wall plans in
    ample = (3 if rugged or size_of(problem) <= BRIEF else 10) * max(size_of(problem), 15) ** 2
    return max(int((steps / ample) ** 0.75), 1)


def temperatures(problem: Problem, steps: float) -> tuple[float, float]:
    """The first and last of a cooling of so many steps, in arc costs.

    A short cooling has no time to order what heat would melt. A plan of a hundred passes
    through its best while still warm, and a tiny one has the time to freeze.
    """
    size = size_of(problem)
    hot = 4.0 * min(steps / size / 3000, 1.0) ** 0.25
    cold = 0.02 if size <= BRIEF else min(max(15 / size, 0.01), 0.3)
    return hot, min(cold, hot)
