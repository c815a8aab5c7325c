"""Operators that users write in Python."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import log
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from alns_gvrp.model.errors import InputError
from alns_gvrp.model.instance import Instance
from alns_gvrp.model.plan import Route

if TYPE_CHECKING:
    from alns_gvrp.search.worker import Worker

Operator: TypeAlias = Callable[[list[Route], np.random.Generator], Iterable[Route]]
"""Takes the current routes, whose stops hold ids only, and returns changed ones.

The search puts back any customer that is left out, chooses stations, fuels and times for the
routes that changed, and accepts or rejects the result as it does its own steps.
"""


def apply_operator(instance: Instance, operator: Operator, worker: Worker) -> float:
    """Try the operator on the worker's solution, and return what it gained."""
    from alns_gvrp.search.plans import to_bare_route, to_tours
    from alns_gvrp.search.steps import tasks

    engine = worker.engine
    before = engine.current()
    changed = operator([to_bare_route(instance, tour) for tour in before.tours], worker.rng)
    routes = list(changed) if isinstance(changed, Iterable) else [changed]
    if not all(isinstance(route, Route) for route in routes):
        raise InputError(f"the operator {operator!r} must return a list of Route objects")
    known = {tour[:2]: tour for tour in before.tours}
    engine.load(known.get(tour[:2], tour) for tour in to_tours(instance, routes))
    engine.run(tasks.CONSTRUCT, 0, len(engine.customers))
    after = engine.current()
    allowance = -engine.settings.temperature * log(1 - worker.rng.random())
    if (
        after[:2] > (before.absent, before.cost + allowance)
        or engine.solution.overloaded
        or engine.solution.warped
    ):
        engine.load(before.tours)
        return 0.0
    return max(before.cost - after.cost, 0.0)
