"""Numbering customers so that neighbours on the map are neighbours in memory.

A step reads distances between customers that lie close together. In the order of the user's file,
nearly each of those reads would miss the processor's cache.
"""

import numpy as np
from numpy.typing import NDArray

from alns_gvrp.model.instance import Instance
from alns_gvrp.model.travel import legs

_FITS_IN_CACHE = 200  # customers
_LARGEST_COPY = 4000  # sites of a matrix that the user gave
_CLUSTER = 12  # customers that need no order among themselves


def order_by_locality(instance: Instance) -> NDArray[np.intp]:
    """The indices of all sites, with the customers in another order where that pays."""
    count, first, travel = len(instance.customers), len(instance.depots), instance.travel_of(None)
    order = np.arange(len(instance.sites))
    has_matrix = travel.distance_km is not None or travel.duration_s is not None
    if count > _FITS_IN_CACHE and not (has_matrix and len(order) > _LARGEST_COPY):
        order[first : first + count] = _bisect(instance, order[first : first + count])
    return order


def finite(km: NDArray[np.float64]) -> NDArray[np.float64]:
    """A missing road becomes a very long one, so that two can be subtracted."""
    return np.minimum(km, 1e30)


def _bisect(instance: Instance, sites: NDArray[np.intp]) -> NDArray[np.intp]:
    """Sort by which of two far-apart sites is nearer, which needs no coordinates, and halve."""
    if len(sites) <= _CLUSTER:
        return sites

    def km_from(origin: int) -> NDArray[np.float64]:
        return finite(legs(instance, origin, sites)[0])

    from_one = km_from(sites[km_from(sites[0]).argmax()])
    from_other = km_from(sites[from_one.argmax()])
    halves = np.array_split(sites[np.argsort(from_one - from_other, kind="stable")], 2)
    return np.concatenate([_bisect(instance, half) for half in halves])
