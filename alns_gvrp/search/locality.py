"""Numbering customers so that neighbours on the map are neighbours in memory.

A step reads distances between customers that lie close together. In the order of the user's file,
nearly each of those reads would miss the processor's cache.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from alns_gvrp.model.instance import Instance
from alns_gvrp.model.travel import legs

_FITS_IN_CACHE = 200  # customers
_LARGEST_COPY = 4000  # sites of a matrix that the user gave
_CLUSTER = 12  # customers that need no order among themselves


def by_locality(instance: Instance) -> Instance:
    """The same instance with its customers in another order, where that pays."""
    count, first, travel = len(instance.customers), len(instance.depots), instance.travel
    matrices = {"distance_km": travel.distance_km, "duration_s": travel.duration_s}
    given = {name: matrix for name, matrix in matrices.items() if matrix is not None}
    if count <= _FITS_IN_CACHE or (given and len(instance.sites) > _LARGEST_COPY):
        return instance
    order = np.arange(len(instance.sites))
    customers = order[first : first + count] = _bisect(instance, order[first : first + count])
    for name, matrix in given.items():
        given[name] = matrix[np.ix_(order, order)]
        given[name].flags.writeable = False  # which spares a second copy
    return replace(
        instance,
        customers=[instance.customers[site - first] for site in customers],
        travel=replace(travel, **given),  # type: ignore[arg-type]
    )


def _bisect(instance: Instance, sites: NDArray[np.intp]) -> NDArray[np.intp]:
    """Sort by which of two far-apart sites is nearer, which needs no coordinates, and halve."""
    if len(sites) <= _CLUSTER:
        return sites

    def km_from(origin: int) -> NDArray[np.float64]:
        return np.minimum(legs(instance, origin, sites)[0], 1e30)

    from_one = km_from(sites[km_from(sites[0]).argmax()])
    from_other = km_from(sites[from_one.argmax()])
    halves = np.array_split(sites[np.argsort(from_one - from_other, kind="stable")], 2)
    return np.concatenate([_bisect(instance, half) for half in halves])
