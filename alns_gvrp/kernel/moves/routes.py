"""Moves that concern a whole route: which one may take a customer, and its vehicle."""

from math import inf

from alns_gvrp.kernel import compatibility
from alns_gvrp.kernel.compatibility import delivery_of, may_serve, may_take_over, request_size
from alns_gvrp.kernel.data import NONE, Problem, Vehicle, over
from alns_gvrp.kernel.moves.pair import rank_pair_positions
from alns_gvrp.kernel.moves.single import rank_positions
from alns_gvrp.kernel.native.layout import Array, inlined
from alns_gvrp.kernel.penalties import charge
from alns_gvrp.kernel.resources.load import least_overload, overload_left_to_positions
from alns_gvrp.kernel.resources.timeline import fits_shift, standing_pay
from alns_gvrp.kernel.route import Route
from alns_gvrp.kernel.workspace import Workspace


@inlined
def vehicle_cost(space: Workspace, vehicle: Vehicle, route: Route, customer: int) -> float:
    """The part of a route's cost that tells types apart, with one more customer unless NONE."""
    excess = least_overload(vehicle, route, route.depot if customer == NONE else customer)
    size = route.customers + (0 if customer == NONE else request_size(space.problem, customer))
    fixed = vehicle.fixed_cost - space.smoothing.discount(vehicle, size)
    fixed += standing_pay(vehicle, route)
    return fixed + vehicle.usual_per_km * route.km + charge(space.penalties.load, excess)


def best_vehicle(
    space: Workspace, spare: Array[int], route: Route, customer: int
) -> tuple[Vehicle, float]:
    """The cheapest of the route's own type and those to `spare`, with its `vehicle_cost`."""
    problem, best = space.problem, route.vehicle
    least = vehicle_cost(space, best, route, customer)
    if best.underway:
        return best, least
    space.work += len(spare)
    first = 0 if customer == NONE else best.first_roomier  # one more customer needs more room
    for number in problem.types_by_room[first : len(spare)]:
        if spare[number] <= 0 or number == route.vehicle.number:
            continue
        vehicle = problem.vehicles[number]
        is_cheap = vehicle.fixed_cost + vehicle.usual_per_km * route.km < least
        is_able = customer == NONE or may_serve(problem, vehicle, customer)
        if (is_cheap or space.smoothing.is_on) and is_able:
            cost = vehicle_cost(space, vehicle, route, customer)
            if cost < least and fits_shift(vehicle, route) and may_take_over(vehicle, route):
                best, least = vehicle, cost
    return best, least


@inlined
def rank_route(space: Workspace, spare: Array[int], route: Route, slot: int, customer: int) -> None:
    """Rank a route's positions for the customer, unless making room there would cost too much."""
    problem, own, chosen = space.problem, route.vehicle, route.vehicle
    if not may_serve(problem, own, customer):
        return
    penalty = space.penalties.load
    excess, added = least_overload(own, route, customer), request_size(problem, customer)
    surcharge = space.smoothing.discount(own, route.customers)
    surcharge -= space.smoothing.discount(own, route.customers + added)
    if excess and len(spare) > 1:
        chosen, surcharge = best_vehicle(space, spare, route, customer)
        surcharge -= vehicle_cost(space, own, route, NONE)
    elif excess:
        surcharge += charge(penalty, excess - least_overload(own, route, 0))
    if route.customers + 1 >= own.max_stops:
        surcharge += charge(penalty, min(over(route.customers + added, own.max_stops), added))
    surcharge += problem.visit_price(chosen, customer)
    if added == 2:
        surcharge += problem.visit_price(chosen, delivery_of(problem, customer))
    if surcharge < space.found.cutoff:
        if excess:
            surcharge -= charge(penalty, overload_left_to_positions(chosen, route, customer))
        insertion = space.insertion
        insertion.customer, insertion.delivery = customer, delivery_of(problem, customer)
        insertion.route, insertion.slot, insertion.vehicle = route, slot, chosen
        insertion.surcharge, insertion.via = surcharge, NONE
        if added == 2:
            rank_pair_positions(space, insertion)
        else:
            rank_positions(space, insertion)


def least_lone_cost(problem: Problem, vehicle: Vehicle, depot: int, customer: int) -> float:
    """A bound on a route for this customer alone, if the roads allow no short cut."""
    is_too_large = vehicle.hold.overload(problem.sites[customer].demand) > 0.0
    if is_too_large or not may_serve(problem, vehicle, customer):
        return inf
    km = vehicle.roads.km_via(depot, customer, vehicle.end_from(depot))
    return vehicle.fixed_cost + (vehicle.least_per_km * km if km < inf else 0.0)


def serve_alone(route: Route, customer: int) -> None:
    """Complete a route that has just been started."""
    problem, vehicle = route.problem, route.vehicle
    if len(vehicle.reload_depots) and not compatibility.fits_trip(problem, vehicle, customer, True):
        route.append(vehicle.reload_depots[0])
    route.append(customer)
    if delivery_of(problem, customer) != NONE:
        route.append(delivery_of(problem, customer))
    route.end()
