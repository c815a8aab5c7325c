"""Fixed-cost smoothing: while the search is hot, a route with few customers pays part of its cost.

A fixed cost is saved only when the last customer goes, and a larger vehicle pays only once it is
full, so no small step leads to either. With a discount that falls as a route grows, each customer
bears a share. It steers moves and acceptance, and is never part of a route's cost.
"""

from alns_gvrp.kernel.native.compiling import inlined
from alns_gvrp.kernel.native.layout import Array, Struct
from alns_gvrp.kernel.route import Route


class Smoothing(Struct):
    is_on: bool
    fixed_costs: Array[float]  # by type
    full_sizes: Array[float]  # by type: the customers from which on nothing is taken off


@inlined
def discount(smoothing: Smoothing, vehicle: int, customers: int) -> float:
    if not (smoothing.is_on and customers):
        return 0.0
    shortfall = max(1.0 - customers / smoothing.full_sizes[vehicle], 0.0)
    return smoothing.fixed_costs[vehicle] * shortfall * shortfall


@inlined
def discount_of(smoothing: Smoothing, route: Route) -> float:
    return discount(smoothing, route.vehicle, route.customers)


@inlined
def smoothed(smoothing: Smoothing, route: Route) -> float:
    """The route's estimate, less its discount."""
    return route.estimate - discount_of(smoothing, route)
