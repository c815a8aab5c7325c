"""A first plan by savings (Clarke and Wright, 1964): routes join end to end, the best saving first.

Greedy insertion lays long routes around the depot, and a short search has no time to turn them
towards it. These point the right way from the start.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from alns_gvrp.kernel.encoding.locality import finite
from alns_gvrp.kernel.encoding.problem import Encoding
from alns_gvrp.search.engine import Engine, Tour


def savings_tours(encoding: Encoding, engine: Engine, longest: Tour) -> list[Tour]:
    """With the vehicle and the depot of a `longest` tour that can be driven, and no more stops.

    Of all rules they heed only the capacity. Loading them mends the rest.
    """
    depot, capacity = longest.sites[0], engine.problem.vehicles["hold"]["capacity"][longest.vehicle]
    sites = range(len(engine.sites))
    links: list[list[int]] = [[] for _ in sites]
    # These three are kept up for the ends of a route alone.
    far_end, loads, sizes = list(sites), engine.sites["demand"].tolist(), [1] * len(sites)
    for one, other in _by_saving(encoding, engine.search.neighbours, depot):
        if len(links[one]) < 2 and len(links[other]) < 2 and far_end[one] != other:
            load, size = loads[one] + loads[other], sizes[one] + sizes[other]
            if load <= capacity and size < len(longest.sites):
                links[one].append(other)
                links[other].append(one)
                first, last = far_end[one], far_end[other]
                far_end[first], far_end[last] = last, first
                loads[first], loads[last], sizes[first], sizes[last] = load, load, size, size
    ends = [site for site in engine.requests.tolist() if len(links[site]) < 2]
    firsts = sorted((end for end in ends if end <= far_end[end]), key=lambda end: -sizes[end])
    kept = firsts[: engine.fleet[longest.vehicle]]
    return [Tour(longest.vehicle, (depot, *_chain(links, first))) for first in kept]


def _by_saving(encoding: Encoding, neighbours: Any, depot: int) -> Iterable[tuple[int, int]]:
    """Pairs of neighbours. As in Paessens (1988), an arc that leads outwards counts as shorter."""

    def km(origins: Any, targets: Any) -> Any:
        return finite(encoding.legs(origins, targets)[0])

    ones, others = np.broadcast_arrays(neighbours[:, :1], neighbours[:, 1:])
    ones, others = ones[ones < others], others[ones < others]
    out = km(depot, np.arange(len(encoding.order)))
    savings = np.maximum(out[ones], out[others]) - km(ones, others)
    order = np.argsort(-savings, kind="stable")
    return zip(ones[order].tolist(), others[order].tolist(), strict=True)


def _chain(links: list[list[int]], first: int) -> list[int]:
    chain = [first]
    while onward := [site for site in links[chain[-1]] if site not in chain[-2:]]:
        chain += onward
    return chain
