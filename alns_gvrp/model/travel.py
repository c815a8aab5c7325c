"""How far apart sites are, and how long the drive takes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from alns_gvrp.model.errors import InputError
from alns_gvrp.model.matrix import Floats, frozen_matrix
from alns_gvrp.model.values import one_of, optional, positive, settle

if TYPE_CHECKING:
    from alns_gvrp.model.instance import Instance

EARTH_RADIUS_KM = 6371.0088

Indices = int | slice | list[int] | NDArray[np.intp]


@dataclass(frozen=True, kw_only=True, eq=False)
class Travel:
    """Matrices in the order depots, customers, stations, or the means to work them out.

    Without `distance_km`, distances come from the places: straight lines for `x` and `y`, great
    circles times `detour_factor` for `lat` and `lon`. Without `duration_s`, durations come from
    `speed_kmh`. A matrix may be given as nested lists; None or infinity in either means that there
    is no road. `rounding` applies to distances: to the nearest whole number, or down to one
    decimal for "dimacs".
    """

    speed_kmh: float | None = None
    distance_km: NDArray[np.float64] | None = None
    duration_s: NDArray[np.float64] | None = None
    detour_factor: float = 1.3
    rounding: Literal["none", "nearest", "dimacs"] = "none"

    def __post_init__(self) -> None:
        settle(
            self,
            "travel",
            speed_kmh=optional(positive),
            distance_km=optional(frozen_matrix),
            duration_s=optional(frozen_matrix),
            detour_factor=positive,
            rounding=one_of("none", "nearest", "dimacs"),
        )
        if self.speed_kmh is None and self.duration_s is None:
            raise InputError("travel: give speed_kmh or a duration_s matrix")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Travel):
            return NotImplemented
        pairs: Any = ((self.distance_km, other.distance_km), (self.duration_s, other.duration_s))
        return self._settings() == other._settings() and all(
            mine is theirs or np.array_equal(mine, theirs) for mine, theirs in pairs
        )

    def __hash__(self) -> int:
        return hash(self._settings())

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Arrays come out of a pickle or a deep copy writable.
        self.__dict__.update(state)
        for matrix in (self.distance_km, self.duration_s):
            if matrix is not None:
                matrix.flags.writeable = False

    def _settings(self) -> tuple[object, ...]:
        return self.speed_kmh, self.detour_factor, self.rounding


def leg(instance: Instance, i: int, j: int) -> tuple[float, float]:
    """Km and seconds from site `i` to site `j`: infinite where there is no road, zero to itself."""
    if i == j:
        return 0.0, 0.0
    km, seconds = legs(instance, i, j)
    return float(km), float(seconds)


def legs(instance: Instance, origins: Indices, destinations: Indices) -> tuple[Floats, Floats]:
    """Km and seconds for many legs at once. The two indices pair up as in `matrix[i, j]`."""
    travel = instance.travel
    if travel.distance_km is not None:
        km = travel.distance_km[origins, destinations]
    else:
        first, second = instance._coordinates
        ends = first[origins], second[origins], first[destinations], second[destinations]
        if instance.depots[0].lat is None:
            km = _straight_line(*ends)
        else:
            km = _great_circle(*ends) * travel.detour_factor
    if travel.rounding == "nearest":
        km = np.floor(km + 0.5)
    elif travel.rounding == "dimacs":
        km = np.floor(km * 10) / 10
    if travel.duration_s is None:
        assert travel.speed_kmh is not None
        return km, km / travel.speed_kmh * 3600
    seconds = travel.duration_s[origins, destinations]
    no_road = np.isinf(km) | np.isinf(seconds)
    return np.where(no_road, math.inf, km), np.where(no_road, math.inf, seconds)


def _straight_line(x1: Floats, y1: Floats, x2: Floats, y2: Floats) -> Floats:
    across, up = x2 - x1, y2 - y1
    return np.sqrt(across * across + up * up)


def _great_circle(lat1: Floats, lon1: Floats, lat2: Floats, lon2: Floats) -> Floats:
    """The haversine formula, which needs no special case at the 180th meridian."""
    north, east = np.sin(np.radians(lat2 - lat1) / 2), np.sin(np.radians(lon2 - lon1) / 2)
    haversine = north**2 + np.cos(np.radians(lat1)) * np.cos(np.radians(lat2)) * east**2
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
    return km
