"""Putting one request into the solution: where it adds least, or in a route of its own.

The position that the labels rank first is taken at once. Only if the route's new labels then belie
that price are the best few positions evaluated, and compared.
"""

from math import inf

from alns_gvrp.kernel.compatibility import request_size
from alns_gvrp.kernel.data import ESTIMATE, EXACT, FAST, NONE
from alns_gvrp.kernel.evaluator import evaluate, refresh, set_backward_labels
from alns_gvrp.kernel.moves.routes import least_lone_cost, rank_route, serve_alone
from alns_gvrp.kernel.moves.single import rank_with_stations
from alns_gvrp.kernel.native.layout import Array
from alns_gvrp.kernel.ranking import Insertion
from alns_gvrp.kernel.route import Route
from alns_gvrp.kernel.stations.placement import refuel
from alns_gvrp.search.lns.feasibility import refresh_refuelled, true_cost
from alns_gvrp.search.lns.solution import EXCLUDED
from alns_gvrp.search.lns.state import Search

_RECENT = 12  # routes of this step that are tried wherever they lie
_DRY = 5  # positions out of range that are tried with a station


def _list_routes(search: Search, near: Array[int]) -> int:
    """Put into `nearby` the slots of those customers and of this step, each once. Returns how many.

    In three passes, none of which waits for what it has itself just written.
    """
    nearby, firsts, edit = search.nearby, search.first_listed, search.edit
    size = count = 0
    for neighbour in near:
        nearby[size], size = search.solution.route_of[neighbour], size + 1
    for change in edit.log[max(edit.count - _RECENT, 0) : edit.count]:
        nearby[size], size = change.slot, size + 1
    for index in range(size - 1, -1, -1):
        firsts[nearby[index] - EXCLUDED] = index
    firsts[0] = firsts[1] = firsts[2] = NONE  # for those on no route
    for index, slot in enumerate(nearby[:size]):
        nearby[count] = slot
        count += firsts[slot - EXCLUDED] == index
    return count


def _rank_listed(search: Search, request: int, count: int, limit: float) -> None:
    solution = search.solution
    search.dry.reset(_DRY, limit)
    for slot in search.nearby[:count]:
        if solution.routes[slot].size:
            rank_route(search, solution.spare, solution.routes[slot], slot, request)
    for insertion in search.dry.best[: search.dry.count]:
        if insertion.cost < search.found.cutoff:
            rank_with_stations(search, search.candidates, insertion)


def _rank_insertions(search: Search, request: int, limit: float, width: int) -> None:
    """Rank up to `width` insertions that seem to cost less than `limit`.

    They are sought on the routes of the request's neighbours and of this step, or else on all.
    """
    solution, near = search.solution, search.near(request)
    count = _list_routes(search, near[1 : len(near)])
    search.found.reset(width, limit)
    search.work += len(near) // 2 + 2 * count
    _rank_listed(search, request, count, limit)
    chance = search.params.rare if solution.missing else search.params.blink
    if not search.found.count and (search.constructs or search.rng.chance(chance)):
        for slot in range(solution.slots):
            search.nearby[slot] = slot
        search.work += 2 * solution.slots
        _rank_listed(search, request, solution.slots, limit)


def _worth(search: Search, route: Route) -> float:
    """The route's estimate as insertions are compared: smoothed, and patient with waiting."""
    patience = search.penalties.waiting - search.patient_penalties.waiting
    forgiven = patience * route.excess.waiting if search.penalties.waiting < inf else 0.0
    return search.smoothed(route) - forgiven


def _evaluate_finalists(search: Search, limit: float) -> tuple[int, float]:
    """Evaluate them in full while they can still win. The winner is left in `search.draft`."""
    trial, slot = search.trial, NONE
    for index, insertion in enumerate(search.found.best[: search.found.count]):
        if insertion.cost >= limit:
            break
        route = insertion.route
        trial.copy_stops(route)
        insertion.apply(trial)
        is_dry = evaluate(search, trial, ESTIMATE) == inf and trial.lacking > 0.0
        # A pair or a reload was ranked without a station, which it may need.
        if is_dry and index == 0 and trial.size > route.size + 1 and len(search.problem.stations):
            refuel(search, trial, FAST, route.estimate + limit)
            trial.copy_stops(search.refuelled)
            evaluate(search, trial, ESTIMATE)
        cost = _worth(search, trial) - _worth(search, route)
        if cost < limit and search.careful:
            trial.cost, trial.is_settled = true_cost(search, trial), True
        if cost < limit and trial.cost < inf:
            search.draft.copy(trial)
            slot, limit = insertion.slot, cost
    if slot != NONE:
        set_backward_labels(search, search.draft)
    return slot, limit


def _lone_cost(search: Search, request: int, limit: float) -> float:
    """Serve the request alone on `search.refuelled`, which has just been started."""
    lone = search.refuelled
    serve_alone(lone, request)
    if not (search.careful or (len(search.problem.stations) and not search.ignores_range)):
        return refresh(search, lone)
    cost = refuel(search, lone, search.settings.effort, limit)
    if cost == inf and limit >= search.edit.unassigned_penalty[request]:
        cost = refuel(search, lone, EXACT, inf)
    return cost if cost < limit and refresh_refuelled(search) else inf


def _opens_route(search: Search, request: int, limit: float) -> bool:
    """Whether a route of its own costs less than `limit`. If so it is left in `search.draft`."""
    problem, found = search.problem, False
    short_cuts = search.settings.effort == EXACT and not problem.roads.metric
    for number in search.types:
        vehicle = problem.vehicles[number]
        off = search.smoothing.discount(vehicle, request_size(problem, request))
        if vehicle.fixed_cost - off >= limit or not search.may_open(vehicle):
            continue
        for depot in range(vehicle.first_depot, vehicle.last_depot + 1):
            least = least_lone_cost(problem, vehicle, depot, request) - off
            if (least < limit or (short_cuts and least < inf)) and not search.blinks():
                search.refuelled.start(problem, vehicle, depot)
                cost = _lone_cost(search, request, limit + off) - off
                if cost < limit:
                    search.draft.copy(search.refuelled)
                    limit, found = cost, True
    return found


def _insert_in_place(search: Search, insertion: Insertion) -> bool:
    """False, with the route as it was, if the insertion costs far more than it seemed to."""
    route = search.edit.touch(insertion.slot)
    vehicle, most = route.vehicle, insertion.cost + search.found.spread
    before, is_as_priced = _worth(search, route), False
    search.solution.count_vehicle(route, -1)
    if search.edit.make_room(route, route.size + 2):
        insertion.apply(route)
        refresh(search, route)
        is_as_priced = _worth(search, route) - before < most
        if not is_as_priced:
            insertion.retract(route, vehicle)
    if is_as_priced:
        search.edit.locate(insertion.customer, insertion.slot)
    else:
        refresh(search, route)
    search.solution.count_vehicle(route, 1)
    return is_as_priced


def insert(search: Search, request: int, limit: float) -> bool:
    """Insert the request where it adds least, provided that is less than `limit`."""
    found = search.found
    if search.trusts_labels and not search.careful:
        _rank_insertions(search, request, limit, 1)
        if _opens_route(search, request, found.best[0].cost if found.count else limit):
            return search.edit.adopt(search.solution.free_slot(), search.draft)
        if not found.count or _insert_in_place(search, found.best[0]):
            return found.count > 0
    width = len(found.best) if search.careful else search.params.finalists
    _rank_insertions(search, request, limit, width)
    slot, limit = _evaluate_finalists(search, limit)
    if _opens_route(search, request, limit):
        slot = search.solution.free_slot()
    return slot != NONE and search.edit.adopt(slot, search.draft)
