"""The one entry from Python into compiled code, which keeps the compilation short."""

from functools import partial
from math import inf

from alns_gvrp.kernel.data import EXACT, FAST
from alns_gvrp.kernel.evaluator import evaluate, refresh
from alns_gvrp.kernel.fuel.subsets import FEW_BRANCHES
from alns_gvrp.kernel.native.loader import EntryPoint
from alns_gvrp.kernel.stations.placement import refuel
from alns_gvrp.search.lns.acceptance import settle
from alns_gvrp.search.lns.feasibility import adopt_refuelled, restore
from alns_gvrp.search.lns.neighbours import find_neighbours
from alns_gvrp.search.lns.recreate import insert_greedily
from alns_gvrp.search.lns.shelf import Packed
from alns_gvrp.search.lns.solution import UNASSIGNED
from alns_gvrp.search.lns.state import GREEDY, STATIONS_KEPT, Search
from alns_gvrp.search.lns.step import keep_best, run_burst

FIND_NEIGHBOURS, LOAD, CONSTRUCT, BURST, SAVE, POLISH = range(6)


def _load_tour(search: Search, tour: Packed) -> None:
    """Add a tour. One of unknown cost is refuelled, and loses customers until it can be driven."""
    slot = search.solution.free_slot()
    route = search.solution.routes[slot]
    search.exchange.unpack(search.problem, tour, search.draft)
    refresh(search, search.draft)
    if not search.edit.adopt(slot, search.draft):
        return
    if tour.cost == tour.cost and not tour.is_relaxed and route.estimate < inf:
        route.cost, route.penalty, route.is_settled = tour.cost, 0.0, True
        return route.excess.reset()
    for _ in range(2):
        for effort in (FAST, EXACT):
            is_drivable = route.size > 0 and refuel(search, route, effort, inf) < inf
            if is_drivable and adopt_refuelled(search, slot):
                return
        restore(search, slot, route.size, False, 2 * route.size)
    for stop in route.visits:
        search.solution.route_of[stop.site] = UNASSIGNED
    search.solution.release(route)


def _load(search: Search) -> None:
    """Replace the solution by the tours in `search.exchange`. All vehicles are spare already."""
    search.solution.clear(search.problem)
    for tour in search.exchange.tours[: search.exchange.count]:
        _load_tour(search, tour)
    search.edit.pending_count = 0
    for request in search.solution.requests:
        if search.solution.route_of[request] < 0:
            search.edit.leave_out(request)
    search.edit.commit()


def _construct(search: Search, first: int, count: int) -> None:
    """Insert those of `count` requests from `first` that are unassigned, in their order.

    They go in by the labels: with stations last, or else as they are needed. Whatever is left then
    goes in with care.
    """
    requests, search.threshold, search.constructs = search.solution.requests, inf, True
    for attempt in range(3):
        for request in requests[first : min(first + count, len(requests))]:
            if search.solution.route_of[request] == UNASSIGNED:
                search.edit.take_up(request)
        search.settings.recreate = STATIONS_KEPT if attempt else GREEDY
        search.careful = attempt == 2
        search.ignores_range = not attempt and len(search.problem.stations) > 0
        insert_greedily(search)
        search.ignores_range = False
        if settle(search):
            search.edit.commit()
        else:
            search.edit.undo()
    search.careful = search.constructs = False


def _polish(search: Search, subset_branches: int) -> None:
    """Leave the one tour in `search.refuelled`, with exact stations, fuel shares and times."""
    search.exchange.unpack(search.problem, search.exchange.tours[0], search.refuelled)
    if len(search.problem.stations) and search.branch_budget:
        refuel(search, search.refuelled, EXACT, inf)
    search.subsets.branch_limit = max(subset_branches, FEW_BRANCHES)
    evaluate(search, search.refuelled, EXACT)
    search.subsets.branch_limit = FEW_BRANCHES


@partial(EntryPoint, has_usual_copy=True)
def run(search: Search, task: int, first: int, count: int) -> None:
    if task in (LOAD, POLISH):
        search.penalties = search.patient_penalties = search.settings.penalties
    if task == FIND_NEIGHBOURS:
        find_neighbours(search)
    elif task == LOAD:
        _load(search)
    elif task == CONSTRUCT:
        _construct(search, first, count)
    elif task == BURST:
        run_burst(search)
    elif task == SAVE:
        search.exchange.save(search.solution)
    elif task == POLISH:
        _polish(search, count)
    if task in (LOAD, CONSTRUCT):
        keep_best(search)
