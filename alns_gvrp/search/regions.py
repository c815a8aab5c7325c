"""Cutting a plan into regions that threads can improve at the same time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from alns_gvrp.model.instance import Instance
from alns_gvrp.model.travel import legs
from alns_gvrp.search.engine import Tour

# A smaller region would leave too few moves that stay inside it.
_LEAST_CUSTOMERS = 160
_LEAST_ROUTES = 8


class Region(NamedTuple):
    tours: Sequence[Tour]
    members: Any  # its customers
    fleet: Any  # the vehicles that it may use, by type


def region_count(customers: int, routes: int, threads: int) -> int:
    return max(min(threads, customers // _LEAST_CUSTOMERS, routes // _LEAST_ROUTES), 1)


def divide(
    instance: Instance, tours: Sequence[Tour], fleet: Any, count: int, rng: np.random.Generator
) -> list[Region]:
    """Regions of whole routes, cut differently each time. Spare vehicles are shared out."""
    first_station = len(instance.depots) + len(instance.customers)

    def in_use(some: Sequence[Tour]) -> Any:
        return np.bincount([tour.vehicle for tour in some], minlength=len(fleet))

    spare = fleet - in_use(tours)
    regions = []
    for turn, own in zip(rng.permutation(count), _bisect(instance, tours, count, rng), strict=True):
        members = [site for tour in own for site in tour.sites[1:] if site < first_station]
        regions.append(Region(own, members, in_use(own) + (spare + turn) // count))
    return regions


def _bisect(
    instance: Instance, tours: Sequence[Tour], count: int, rng: np.random.Generator
) -> list[Sequence[Tour]]:
    """Sort routes by which of two random ones they are nearer, which needs no coordinates."""
    if count == 1:
        return [tours]
    samples = np.array(
        [[t.sites[1 + (len(t.sites) - 1) * k // 4] for k in (1, 2, 3)] for t in tours]
    )
    poles = rng.choice(samples[:, 1], 2, replace=False)
    km = [np.minimum(legs(instance, pole, samples)[0], 1e30).sum(axis=1) for pole in poles]
    ordered = [tours[index] for index in np.argsort(km[0] - km[1], kind="stable")]
    half = count // 2
    cut = len(tours) * half // count
    first = _bisect(instance, ordered[:cut], half, rng)
    return first + _bisect(instance, ordered[cut:], count - half, rng)
