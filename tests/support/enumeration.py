"""Every plan of a five-customer instance, priced from the file's numbers and nothing else.

It shares no code with the package. It knows the rules of the paper's example: a distance matrix,
no waiting, one fuel an arc, soft windows, an unpaid driver and one vehicle of each type.
"""

from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product


def undominated(points):
    """Points of three costs that no other point matches or beats, in rising order."""
    front = []
    for point in sorted({tuple(round(cost, 7) for cost in point) for point in points}):
        if not any(kept[1] <= point[1] and kept[2] <= point[2] for kept in front):
            front.append(point)
    return front


class Enumeration:
    """Routes make at most `refills` station visits, in any gaps of any order of customers."""

    def __init__(self, content, refills=2):
        self.content = content
        self.sites = [*content["depots"], *content["customers"], *content["stations"]]
        self.customers = range(1, 1 + len(content["customers"]))
        stations = range(self.customers.stop, len(self.sites))
        self.optimum = cache(self._optimum)
        self.routes = {}  # (vehicle, customers) -> stations -> costs
        for size in range(1, len(self.customers) + 1):
            for order in permutations(self.customers, size):
                for stops in self._with_stations(order, stations, refills):
                    self._add(frozenset(order), stops)

    def _optimum(self, stations):
        return min(map(sum, self.costs(stations)))

    def costs(self, stations=None):
        """Transport, service and emission cost of the plans that use only these stations."""

        @cache
        def of_route(vehicle, customers):
            if not customers:
                return [(0, 0, 0)]
            options = self.routes.get((vehicle, customers), {})
            allowed = [used for used in options if stations is None or used <= set(stations)]
            return undominated(cost for used in allowed for cost in options[used])

        fleet = range(len(self.content["vehicles"]))
        for drivers in product(fleet, repeat=len(self.customers)):
            loads = [frozenset(c for c in self.customers if drivers[c - 1] == v) for v in fleet]
            for routes in product(*map(of_route, fleet, loads)):
                yield tuple(map(sum, zip(*routes, strict=True)))

    @staticmethod
    def _with_stations(order, stations, most):
        for count in range(most + 1):
            for gaps in combinations_with_replacement(range(len(order), -1, -1), count):
                for visits in product(stations, repeat=count):
                    stops = list(order)
                    for gap, station in zip(gaps, visits, strict=True):
                        stops.insert(gap, station)
                    if all(a != b for a, b in pairwise(stops)):
                        yield [0, *stops, 0]

    def _add(self, customers, stops):
        matrix = self.content["travel"]["distance_km"]
        km = [matrix[a][b] for a, b in pairwise(stops)]
        service = self._service(stops, km)
        if service is None:
            return
        demands = [self.sites[stop].get("demand", 0) for stop in stops]
        loads = [sum(demands[arc + 1 :]) for arc in range(len(km))]
        used = frozenset(self.sites[stop]["id"] for stop in stops if stop >= self.customers.stop)
        for number, vehicle in enumerate(self.content["vehicles"]):
            if loads[0] <= vehicle["capacity"] and (fuel := self._fuel(vehicle, stops, km, loads)):
                transport = vehicle["fixed_cost"] + vehicle["cost_per_km"] * sum(km) + fuel[0]
                options = self.routes.setdefault((number, customers), {})
                options.setdefault(used, []).append((transport, service, fuel[1]))

    def _service(self, stops, km):
        """The least penalty. It is convex in the departure time, so one of its corners wins."""
        depot, rules = self.sites[0], self.content["rules"]
        elapsed, windows = 0, []
        for stop, distance in zip(stops[1:], km, strict=True):
            site = self.sites[stop]
            elapsed += 3600 * distance / self.content["travel"]["speed_kmh"]
            if "demand" in site:
                windows.append((site["earliest"] - elapsed, site["latest"] - elapsed))
            elapsed += site.get("service", 0)
        first, last = depot["open"], depot["close"] - elapsed
        corners = [first, last, *(corner for window in windows for corner in window)]
        penalties = [
            sum(
                rules["early_cost_per_hour"] * max(0, earliest - departure)
                + rules["late_cost_per_hour"] * max(0, departure - latest)
                for earliest, latest in windows
            )
            for departure in corners
            if first <= departure <= last
        ]
        return min(penalties) / 3600 if penalties else None

    def _fuel(self, vehicle, stops, km, loads):
        """Price and emission cost. CNG is both cheaper and cleaner, and stations sell only it."""
        cng, gasoline = self.content["fuels"]
        body, speed = vehicle["consumption"], self.content["travel"]["speed_kmh"] / 3.6
        joules = [
            (body["alpha"] * (body["curb_weight"] + load) + body["beta"] * speed**2) * 1000 * length
            for load, length in zip(loads, km, strict=True)
        ]
        per_m3, per_litre = (f["energy_kwh"] * 3.6e6 * f["efficiency"] for f in (cng, gasoline))
        ends = [at for at, stop in enumerate(stops) if stop not in self.customers]
        on_cng = sum(
            _most_that_fits(tuple(joules[begin:end]), vehicle["tanks"]["cng"] * per_m3)
            for begin, end in pairwise(ends)
        )
        m3, litres = on_cng / per_m3, (sum(joules) - on_cng) / per_litre
        if litres > vehicle["tanks"]["gasoline"]:
            return None
        return [m3 * cng[key] + litres * gasoline[key] for key in ("price", "emission_cost")]


@cache
def _most_that_fits(arcs, room):
    if sum(arcs) <= room:
        return sum(arcs)
    subsets = (subset for size in range(len(arcs)) for subset in combinations(arcs, size))
    return max(total for total in map(sum, subsets) if total <= room)
