"""Distances and driving times."""

from math import asin, floor, inf, sqrt

from alns_gvrp.kernel.native.layout import Array, Struct, inlined, usually

UNROUNDED, NEAREST, DIMACS = range(3)


class Point(Struct):
    """Kilometres in the plane, or a point on the unit sphere."""

    x: float
    y: float
    z: float


class Roads(Struct):
    """A road network as one kind of vehicle drives it."""

    key: int  # equal where arcs and stays take equally long
    tabulated: int  # the first so many sites are in `distances`; the others have `points`
    open_end: int  # the site past the last, where an open route ends. It is next to all others
    distances: Array[float]
    durations: Array[float]  # a flat matrix, or empty
    pace: float  # seconds per km, or with `durations` a factor on them
    tolls: Array[float] = usually(())  # a flat matrix, or empty
    dearest_toll: float = usually(0.0)  # the most that a detour saves on them
    toll_per_km: float  # on the arcs between neighbours
    points: Array[Point]
    diameter: float  # of the globe, detours included; zero in the plane
    rounding: int
    symmetric: bool
    metric: bool  # a detour never saves distance, time or tolls

    def squared_chord(self, origin: int, target: int) -> float:
        one, other = self.points[origin], self.points[target]
        dx, dy, dz = one.x - other.x, one.y - other.y, one.z - other.z
        return dx * dx + dy * dy + dz * dz

    @inlined
    def km(self, origin: int, target: int) -> float:
        """Infinite where there is no road."""
        if max(origin, target) < self.tabulated:
            return self.distances[origin * self.tabulated + target]
        if max(origin, target) == self.open_end:
            return 0.0
        km = sqrt(self.squared_chord(origin, target))
        if self.diameter:
            km = self.diameter * asin(min(0.5 * km, 1.0))
        if self.rounding == NEAREST:
            return floor(km + 0.5)
        return floor(10.0 * km) / 10.0 if self.rounding == DIMACS else km

    def km_via(self, origin: int, via: int, target: int) -> float:
        return self.km(origin, via) + self.km(via, target)

    def seconds(self, origin: int, target: int, km: float) -> float:
        """Without traffic."""
        if len(self.durations) and max(origin, target) < self.open_end:
            return self.durations[origin * self.open_end + target] * self.pace
        return km * self.pace

    def toll(self, origin: int, target: int) -> float:
        is_tolled = len(self.tolls) and max(origin, target) < self.open_end
        return self.tolls[origin * self.open_end + target] if is_tolled else 0.0

    def toll_via(self, origin: int, via: int, target: int) -> float:
        return self.toll(origin, via) + self.toll(via, target)

    @inlined
    def arc(self, origin: int, target: int) -> tuple[float, float]:
        km = self.km(origin, target)
        return km, self.seconds(origin, target, km)


class Period(Struct):
    """A stretch of time with one level of traffic. It lasts until the next."""

    start: float
    speed_factor: float
    progress: float  # free-flow seconds of road that can be covered from time zero to `start`


class Traffic(Struct):
    """Speed changes in mid-arc, at each period's edge (Ichoua, Gendreau and Potvin, 2003)."""

    periods: Array[Period] = usually(())  # from time zero on without gaps, or none

    def period_at(self, time: float) -> int:
        index = len(self.periods) - 1
        while index and self.periods[index].start > time:
            index -= 1
        return index

    def _progress_at(self, time: float) -> float:
        period = self.periods[self.period_at(time)]
        return period.progress + (time - period.start) * period.speed_factor

    def _time_at(self, progress: float) -> float:
        index = len(self.periods) - 1
        while index and self.periods[index].progress > progress:
            index -= 1
        period = self.periods[index]
        return period.start + (progress - period.progress) / period.speed_factor

    @inlined
    def drive(self, time: float, seconds: float) -> float:
        """The arrival after `seconds` of free-flow road; with negative seconds, the departure."""
        if len(self.periods) and seconds and time < inf:
            return self._time_at(self._progress_at(time) + seconds)
        return time + seconds

    def road_between(self, begin: float, end: float) -> float:
        """The seconds of free-flow road that are covered between two times."""
        if len(self.periods):
            return self._progress_at(end) - self._progress_at(begin)
        return end - begin
