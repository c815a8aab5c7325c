"""A step of ruin, recreate and acceptance, and a burst of many with one pair of operators."""

from math import inf, log

from alns_gvrp.kernel.compatibility import delivery_of, request_of
from alns_gvrp.kernel.data import NONE
from alns_gvrp.search.lns import state
from alns_gvrp.search.lns.acceptance import is_accepted
from alns_gvrp.search.lns.feasibility import drop_idle_visits, restore
from alns_gvrp.search.lns.recreate import insert_greedily, insert_randomly, sort_pending
from alns_gvrp.search.lns.ruin import remove_station, remove_strings
from alns_gvrp.search.lns.solution import UNASSIGNED
from alns_gvrp.search.lns.state import Search
from alns_gvrp.search.lns.two_opt_star import exchange_ends
from alns_gvrp.search.lns.vehicles import swap_vehicle, take_spare_vehicle

# Seeds come from so many customers that are numbered in a row, and so lie close. As that stretch
# sweeps over the map, what a step reads is still in the processor's cache from the last.
_STRETCH = 64


def _draw_missing(search: Search) -> int:
    """An unassigned request that should be served, or NONE if a few draws find none."""
    solution = search.solution
    if solution.missing:
        for _ in range(20):
            request = solution.unassigned[search.rng.below(solution.unassigned_count)]
            if search.problem.sites[request].importance:
                return request
    return NONE


def _draw_seed(search: Search) -> int:
    """The customer to ruin around: often one that is missing, or on a route with an excess."""
    solution, rng, missing = search.solution, search.rng, _draw_missing(search)
    if missing != NONE and rng.chance(0.5):
        return missing
    if not solution.violated.is_clear and rng.chance(0.5):
        for _ in range(min(3 * solution.route_count, 300)):
            route = solution.routes[rng.below(solution.slots)]
            if route.size and not route.is_feasible:
                stop = route.visits[rng.below(route.size - 2)]
                if search.edit.may_move(stop):
                    return stop.site
    seeds = search.settings.seeds if len(search.settings.seeds) else solution.requests
    search.sweep += 1
    seed = seeds[(search.sweep // 2 + rng.below(_STRETCH)) % len(seeds)]
    partner = delivery_of(search.problem, seed)
    return partner if partner != NONE and rng.chance(0.5) else seed


def _ruin(search: Search, seed: int) -> bool:
    operator, minor = search.settings.ruin, search.params.minor_ruin
    if operator == state.TWO_OPT_STAR:
        return exchange_ends(search, seed)
    if operator == state.VEHICLE and not swap_vehicle(search, seed):
        return False
    if operator == state.STATION:
        seed = remove_station(search, seed)
    if operator != state.VEHICLE or search.rng.chance(minor):
        share = 1.0 if operator == state.STRING else minor
        remove_strings(search, seed, share * search.settings.removals)
    return True


def _tidy(search: Search) -> bool:
    """Close up the ruined routes, and take out what they no longer need."""
    rng = search.rng
    prunes, downsizes = rng.chance(0.5), rng.chance(0.5) and search.settings.ruin != state.VEHICLE
    for change in search.edit.changes:
        route, attempts = change.route, search.params.most_ejected
        if not restore(search, change.slot, rng.below(route.size), False, attempts):
            return False
        if route.refills > 0 and prunes:
            drop_idle_visits(search, route)
        if route.size and downsizes and len(search.problem.vehicles) > 1:
            take_spare_vehicle(search, change.slot)
    return True


def _take_up_unassigned(search: Search, seed: int) -> None:
    """Some of those near the seed, and some of the missing wherever they are."""
    edit, route_of, most = search.edit, search.solution.route_of, search.params.most_taken_up
    count = 1 + search.rng.below(2 * most)
    for customer in search.near(seed):
        is_wanted = edit.taken_up_count < count and (customer == seed or search.rng.chance(0.7))
        if route_of[customer] == UNASSIGNED and is_wanted:
            edit.take_up(request_of(search.problem, customer))
    for _ in range(most - edit.taken_up_count):
        request = _draw_missing(search)
        if request != NONE and route_of[request] == UNASSIGNED:
            edit.take_up(request)


def _recreate(search: Search) -> bool:
    if search.penalties.waiting < inf and not search.rng.chance(search.params.rare):
        search.patient_penalties.waiting *= search.params.patient_weight
    sort_pending(search)
    is_random = search.settings.recreate == state.RANDOM
    is_whole = insert_randomly(search) if is_random else insert_greedily(search)
    search.patient_penalties = search.penalties
    return is_whole


def _record(search: Search) -> None:
    """Note what an accepted step gained, and pool its routes if the plan is a good one."""
    gain = search.slack() - search.threshold
    search.tally.gain += min(max(gain, 0.0), 1e3 * search.settings.temperature)
    if search.solution.cost < search.best.cost + search.settings.pool_margin:
        for change in search.edit.changes:
            if change.route.cost != change.saved.cost and change.route.is_feasible:
                search.pool.add(change.route, search.solution.cost)


def _step(search: Search) -> None:
    solution, edit = search.solution, search.edit
    # The threshold is drawn first, so that the recreate can give up once it is passed.
    search.threshold = -search.settings.temperature * log(1.0 - search.rng.uniform())
    seed = _draw_seed(search)
    accepted = _ruin(search, seed) and _tidy(search)
    search.tally.idle_steps += not (accepted or edit.count)
    if accepted and solution.unassigned_count:
        _take_up_unassigned(search, seed)
    taken_up = edit.taken_up[: edit.taken_up_count]
    accepted = accepted and _recreate(search) and is_accepted(search)
    for change in edit.changes:
        search.work += 10 + change.saved.size
    if accepted:
        _record(search)
        edit.commit()
    else:
        edit.undo()
    for request in taken_up:
        if solution.route_of[request] < 0 and search.problem.sites[request].importance:
            edit.unassigned_penalty[request] += search.settings.unassigned_rise


def apply_penalties(search: Search) -> None:
    """Charge the routes the penalties that Python has set."""
    solution = search.solution
    search.penalties = search.patient_penalties = search.settings.penalties
    if not solution.violated.is_clear:
        for route in solution.routes[: solution.slots]:
            rise = route.excess.price(search.penalties) - route.penalty
            route.estimate, route.cost = route.estimate + rise, route.cost + rise
            route.penalty, solution.cost = route.penalty + rise, solution.cost + rise


def keep_best(search: Search) -> None:
    for shelf in (search.best, search.latest):
        if shelf.is_beaten_by(search.solution):
            search.work += 2 * len(search.solution.requests)
            shelf.save(search.solution)


def run_burst(search: Search) -> None:
    solution, tally, end = search.solution, search.tally, search.work + search.settings.work
    tally.steps = tally.idle_steps = tally.gain = next_keep = 0
    tally.violated.reset()
    apply_penalties(search)
    while search.work < end:
        _step(search)
        search.work += 100
        tally.steps += 1
        tally.violated.count(solution.violated, 1.0)
        # Keeping a large plan at every new best would cost more than the steps between them.
        is_news = search.best.is_beaten_by(solution) or search.latest.is_beaten_by(solution)
        if is_news and search.work >= next_keep:
            keep_best(search)
            next_keep = search.work + 20 * max(len(solution.requests) - 300, 0)
        is_complete = not solution.missing and solution.violated.is_clear
        if search.settings.stops_when_complete and is_complete:
            break
    keep_best(search)
