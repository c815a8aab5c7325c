"""The end of a step: vehicles, stations and a real schedule for the routes that it touched."""

from math import inf

from alns_gvrp.kernel.data import FAST
from alns_gvrp.kernel.route import Route
from alns_gvrp.kernel.stations.placement import refuel
from alns_gvrp.search.lns.edit import Change
from alns_gvrp.search.lns.feasibility import adopt_refuelled, true_cost
from alns_gvrp.search.lns.state import PRICELESS, STATIONS_KEPT, Search
from alns_gvrp.search.lns.vehicles import choose_vehicles


def places_stations(search: Search) -> bool:
    """Whether the step's routes get their stations anew. An EXACT effort always looks."""
    keeps = search.settings.recreate == STATIONS_KEPT or not len(search.problem.stations)
    return search.settings.effort != FAST or not keeps


def _best_case(search: Search, route: Route) -> float:
    """The least that the route is likely to cost once its stations are chosen."""
    if search.settings.effort != FAST or route.estimate == inf or route.lacking:
        return 0.5 * (route.vehicle.fixed_cost + route.vehicle.least_per_km * route.km)
    return route.estimate - search.settings.station_gain


def _keep_stations(search: Search, change: Change) -> None:
    route, priced = change.route, change.saved
    if not route.is_same(priced):
        true_cost(search, route)
        priced = search.refuelled
    route.cost, route.penalty, route.excess = priced.cost, priced.penalty, priced.excess


def _choose_stations(search: Search, change: Change, room: float) -> bool:
    route, cutoff = change.route, change.route.cost + room
    route.cost = refuel(search, route, search.settings.effort, cutoff)
    if not route.cost < cutoff:
        return False
    route.penalty, route.excess = search.refuelled.penalty, search.refuelled.excess
    is_stale = search.constructs or route.estimate == inf
    return not (is_stale or search.has_new_stations) or adopt_refuelled(search, change.slot)


def settle(search: Search) -> bool:
    """Give the touched routes their true costs, for as long as the step may still be accepted."""
    places = places_stations(search)
    for change in search.edit.changes:
        if change.route.size and places:
            change.route.cost, change.route.is_settled = _best_case(search, change.route), True
    for change in search.edit.changes:
        route = change.route
        if route.size and (places or not route.is_settled):
            room = search.slack()
            if room <= 0.0 or (places and not _choose_stations(search, change, room)):
                return False
            if not places:
                _keep_stations(search, change)
        route.is_settled = True
        if search.settings.pool_trials and route.is_feasible:
            search.pool.add(route, search.solution.cost)
    return search.slack() > 0.0


def _frees_falsely(search: Search) -> bool:
    """Whether the step closes a route at a penalty, which could never pay for opening it again."""
    edit, settings = search.edit, search.settings
    if not (settings.guards_fleet or settings.keeps_routes):
        return False
    freed, is_broken = 0, not search.solution.violated.is_clear
    for change in edit.changes:
        freed += (change.saved.size > 0) - (change.route.size > 0)
        is_broken |= change.route.size > 0 and not change.route.is_feasible
    unassigned = search.solution.unassigned_count + edit.pending_count - edit.taken_up_count
    is_false = (settings.guards_fleet and is_broken) or (settings.keeps_routes and unassigned > 0)
    return freed > 0 and is_false


def is_accepted(search: Search) -> bool:
    """Whether the step, with the best vehicles and its true costs, is within its threshold."""
    if search.edit.unassigned_change > 0.5 * PRICELESS:
        return False
    if len(search.problem.vehicles) > 1 and not search.blinks():
        choose_vehicles(search)
    return settle(search) and not _frees_falsely(search)
