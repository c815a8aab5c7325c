"""Set the search beside the exact solver on one random instance."""

import math

from alns_gvrp import InternalError, solve, solve_exact
from tests.support.generate import random_instance


def agreement_instance(seed):
    """Three to seven customers, and one to three stations."""
    return random_instance(seed, customers=3 + seed % 5, stations=1 + seed % 3)


def compare_solvers(seed, iterations):
    """A verdict, "agree" if all is well, and the two plans in a line each."""
    instance = agreement_instance(seed)
    try:
        proved = solve_exact(instance)
        found = solve(instance, iterations=iterations, seed=0, threads=1)
    except InternalError as error:
        return "a plan fails the check", f"  {error}"
    detail = f"  exact: {_outline(proved)}\n  solve: {_outline(found)}"
    if proved.status not in ("optimal", "infeasible"):
        return "exact has no proof", detail
    if len(found.unserved) == len(proved.unserved) and math.isclose(
        found.objective, proved.objective, rel_tol=1e-6, abs_tol=1e-8
    ):
        return "agree", detail
    worse = (len(found.unserved), found.objective) > (len(proved.unserved), proved.objective)
    return "solve is worse" if worse else "exact is wrong", detail


def _outline(plan):
    routes = (f"{r.vehicle}: {' '.join(stop.id for stop in r.stops)}" for r in plan.routes)
    return f"{plan.objective:.6f}, {len(plan.unserved)} unserved, {' | '.join(routes)}"
