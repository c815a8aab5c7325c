"""The search's parameters, chosen from the kind of problem. Users never set them."""

from __future__ import annotations

import json
import os
from typing import Any

import numpy as np

from alns_gvrp.kernel.problem import Problem
from alns_gvrp.kernel.workspace import EXACT, FAST
from alns_gvrp.search.steps.state import Search, Settings

K = json.loads(os.environ.get("TUNE", "{}"))

# Up to so many customers, stations are placed exactly inside the search, part of the time.
TINY = 16
BURST_WORK = 300_000  # about a millisecond


def apply_settings(search: Search) -> None:
    settings, problem = search.settings, search.space.problem
    settings.work = BURST_WORK
    settings.removals = K.get("removals", 10.0)
    settings.longest_string = K.get("longest", 10.0)
    settings.blink = K.get("blink", 0.01)
    settings.reach = K.get("reach", 24)
    settings.far_look = K.get("far", 0.1)
    settings.finalists = K.get("finalists", 3)
    settings.tune = np.array(
        [
            K.get("spare", 0.1),
            K.get("cut", 1e6),
            K.get("stw", 3),
            K.get("prune", 0.5),
            K.get("shrink", 0.5),
            K.get("absent", 4),
            K.get("aseed", 0.5),
        ],
        float,
    )
    settings.pool_trials = problem.first_station - problem.first_customer <= TINY
    settings.refits = len(problem.vehicles) > 1
    search.places.dry.width = K.get("dry", 4)
    search.space.fast_width = K.get("width", 4)
    search.space.branch_budget = K.get("bb", 200_000)


def vary_settings(settings: Settings, rng: np.random.Generator) -> None:
    """On a tiny instance every move can be afforded, and the rare ones find the optimum."""
    settings.effort = EXACT if rng.random() < 0.4 else FAST
    settings.blink = 0.3 * rng.random() ** 2
    settings.removals = 10 ** rng.uniform(0.2, 1.0)


def destroy_priors(problem: Problem) -> dict[str, float]:
    """Each destroy operator's share of the work, before the weights adapt."""
    vehicles: Any = problem.vehicles
    choices = len(vehicles) > 1 or (vehicles["last_depot"] > vehicles["first_depot"]).any()
    return {
        "string": K.get("string", 10.0),
        "random": K.get("random", 0.5),
        "related": K.get("related", 0.5),
        "worst": K.get("worst", 0.5),
        "route": K.get("route", 0.5),
        "station": K.get("station", 1.5) if len(problem.stations) else 0.0,
        "vehicle": K.get("vehicle", 1.5)
        if choices
        else 0.2 * (problem.fuelled or not problem.symmetric),
        "tails": K.get("tails", 1.0),
    }


def repair_priors(problem: Problem) -> dict[str, float]:
    tiny = problem.first_station - problem.first_customer <= TINY
    return {
        "greedy": 10.0,
        "regret": K.get("regret", 0.5),
        "stations": K.get("stations", 0.7 if problem.soft and not tiny else 3.0) if len(problem.stations) else 0.0,
        "scatter": 3.0 if tiny else 0.0,
    }
