"""How far apart sites are, and how long the drive takes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True, kw_only=True)
class Travel:
    """Matrices in the order depots, customers, stations, or the means to work them out.

    Without `distance_km`, distances come from the places: straight lines for `x` and `y`, great
    circles times `detour_factor` for `lat` and `lon`. Without `duration_s`, durations come from
    `speed_kmh`. An infinite entry in either matrix means that there is no road. `rounding`
    applies to distances: to the nearest whole number, or down to one decimal for "dimacs".
    """

    speed_kmh: float | None = None
    distance_km: NDArray[np.float64] | None = None
    duration_s: NDArray[np.float64] | None = None
    detour_factor: float = 1.3
    rounding: Literal["none", "nearest", "dimacs"] = "none"
