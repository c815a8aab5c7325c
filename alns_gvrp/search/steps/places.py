"""Finding the few cheapest places for one customer, by constant-time estimates."""

from math import inf

from alns_gvrp.kernel.compiling import compiled, inlined
from alns_gvrp.kernel.estimates import fuel_change, other_change, plot_detour
from alns_gvrp.kernel.problem import distance, duration
from alns_gvrp.kernel.route import Route
from alns_gvrp.kernel.shortlist import shortlist
from alns_gvrp.search.steps.chance import uniform
from alns_gvrp.search.steps.journal import overload_cost
from alns_gvrp.search.steps.neighbours import neighbours_of
from alns_gvrp.search.steps.state import NOWHERE, Search
from alns_gvrp.search.steps.swaps import best_vehicle, rough_cost


@compiled
def _note(
    search: Search, cost: float, where: tuple[int, int, int], station: int, station_first: bool
) -> None:
    """Add a place, given as slot, vehicle and position, to the cheapest few."""
    places = search.places
    index = min(places.count, places.width - 1)
    places.count = index + 1
    while index and places.best[index - 1].cost > cost:
        places.best[index] = places.best[index - 1]
        index -= 1
    place = places.best[index]
    place.slot, place.vehicle, place.position = where
    place.cost, place.station, place.station_first = cost, station, station_first
    if places.count == places.width:
        places.cutoff = places.best[places.count - 1].cost
    places.cutoff = min(places.cutoff, cost + search.settings.tune[1] * search.settings.hope)


@compiled
def _appraise_stations(
    search: Search, route: Route, where: tuple[int, int, int], surcharge: float
) -> None:
    """Try the place with a refill just before the customer, and just after."""
    space, places, detour = search.space, search.places, search.places.detour
    problem, position = space.problem, where[2]
    for first in (True, False):
        origin = route.stops[position].site if first else detour.customer
        target = detour.customer if first else route.stops[position + 1].site
        stations = shortlist(problem, space.shortlists, route.vehicle, origin, target)
        for index in range(min(len(stations), int(search.settings.tune[2]))):
            station = stations[index]
            if station in (origin, target):
                continue
            space.work += 25
            plot_detour(problem, route, detour, station, first)
            cost = surcharge + fuel_change(space, route, detour)
            if cost < places.cutoff + route.timing_cost:
                cost += other_change(problem, route, detour, places.cutoff - cost)
                if cost < places.cutoff:
                    _note(search, cost, where, station, first)


@compiled
def _appraise(search: Search, route: Route, where: tuple[int, int, int], surcharge: float) -> None:
    space, places, detour = search.space, search.places, search.places.detour
    detour.position = where[2]
    space.work += 25
    plot_detour(space.problem, route, detour, NOWHERE, False)
    fuel = fuel_change(space, route, detour)
    cost = surcharge + (fuel if fuel < inf else 0.0)
    cost += other_change(space.problem, route, detour, places.cutoff - cost)
    if cost < places.cutoff and uniform(search.chance) >= search.settings.blink:
        if fuel < inf:
            _note(search, cost, where, NOWHERE, False)
        else:
            _appraise_stations(search, route, where, surcharge)


@compiled
def _scan_positions(search: Search, slot: int, vehicle: int, surcharge: float) -> None:
    problem, places, route = search.space.problem, search.places, search.solution.routes[slot]
    customer, stops, kind = places.detour.customer, route.stops, problem.vehicles[vehicle]
    site, timed, first = problem.sites[customer], problem.timed, 0
    while timed and first < route.size - 2 and stops[first + 1].due < site.hard_open + site.service:
        first += 1
    back = distance(problem, customer, stops[first].site)
    for position in range(first, route.size - 1):
        stop, following = stops[position], stops[position + 1]
        if timed and stop.ready > site.hard_close:
            break
        there = back if problem.symmetric else distance(problem, stop.site, customer)
        back = distance(problem, customer, following.site)
        cost = surcharge + kind.least_per_km * (there + back - following.km)
        if problem.soft:
            apart = route.outlook[position].before.cost + route.outlook[position + 1].after.cost
            cost += apart - route.timing_cost
        search.space.work += 2
        if not cost < places.cutoff:
            continue
        if timed:
            lead = duration(problem, stop.site, customer, there)
            trail = site.service + duration(problem, customer, following.site, back)
            start = max(stop.ready + lead, site.hard_open)
            if start > site.hard_close or start + trail > following.due:
                continue
            cost = surcharge + kind.per_km * (there + back - following.km)
            cost += kind.per_second * (lead + trail - following.seconds)
        if problem.detailed:
            _appraise(search, route, (slot, vehicle, position), surcharge)
        elif cost < places.cutoff and uniform(search.chance) >= search.settings.blink:
            _note(search, cost, (slot, vehicle, position), NOWHERE, False)


@inlined
def _scan(search: Search, slot: int, demand: float) -> None:
    """Look at a route, unless it has been, or making room in it would cost too much."""
    problem, places, route = search.space.problem, search.places, search.solution.routes[slot]
    if places.scanned[slot] == places.round or not route.size:
        return
    places.scanned[slot] = places.round
    vehicle, load, surcharge = route.vehicle, route.load + demand, 0.0
    if load > problem.vehicles[vehicle].capacity:
        if len(problem.vehicles) > 1:
            search.space.work += 2 * len(problem.vehicles)
            vehicle, surcharge = best_vehicle(search, route, load)
            surcharge -= rough_cost(search, route.vehicle, route, route.load)
        else:
            surcharge = overload_cost(search, vehicle, load)
            surcharge -= overload_cost(search, vehicle, route.load)
    if surcharge < places.cutoff:
        _scan_positions(search, slot, vehicle, surcharge)


@compiled
def find_places(search: Search, customer: int, limit: float, width: int, barred: int) -> None:
    """Fill `search.places` with up to `width` that cost less than `limit`, outside one slot."""
    places, solution, journal = search.places, search.solution, search.journal
    places.count, places.width, places.cutoff = 0, width, limit
    places.detour.customer = customer
    places.round = (places.round + 1) & 0x7FFFFFFF
    if barred != NOWHERE:
        places.scanned[barred] = places.round
    demand = search.space.problem.sites[customer].demand
    nearest, reach = neighbours_of(search, customer), search.settings.reach
    if 2 * solution.slots > reach:
        for index in range(1, min(reach, len(nearest))):
            slot = solution.route_of[nearest[index]]
            if slot != NOWHERE:
                _scan(search, slot, demand)
        search.space.work += reach
    for index in range(max(journal.count - 12, 0), journal.count):
        _scan(search, journal.slots[index], demand)
    if 2 * solution.slots <= reach or (
        not places.count and (search.careful or uniform(search.chance) < search.settings.far_look)
    ):
        search.space.work += 2 * solution.slots
        for slot in range(solution.slots):
            _scan(search, slot, demand)
