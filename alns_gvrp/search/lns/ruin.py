"""Ruin operators, which take customers out of their routes around a seed customer."""

from alns_gvrp.kernel.data import CUSTOMER, NONE
from alns_gvrp.search.lns.state import Search


def _remove_string(search: Search, customer: int, longest: float) -> None:
    """Eject a string through the customer. Half the time it is split by a stretch that stays."""
    rng, route = search.rng, search.solution.routes[search.solution.route_of[customer]]
    stops, spared = route.size - 2, 0
    length = min(1 + int(rng.uniform() * min(stops, longest)), stops)
    if 1 < length < stops and rng.chance(0.5):
        spared = 1
        while length + spared < stops and not rng.chance(search.params.split_end):
            spared += 1
    position, span = route.position_of(customer), length + spared
    lowest, highest = max(1, position - span + 1), min(position, stops - span + 1)
    first = lowest + rng.below(highest - lowest + 1)
    cut = first + 1 + rng.below(length - 1)
    search.edit.eject_run(route, first, cut)
    search.edit.eject_run(route, cut + spared, first + span)


def remove_strings(search: Search, seed: int, removals: float) -> None:
    """Strings from neighbouring routes, as in SISR (Christiaens and Vanden Berghe, 2020)."""
    solution, edit = search.solution, search.edit
    usual_size = (len(solution.requests) - solution.unassigned_count) / max(solution.route_count, 1)
    longest = min(search.settings.longest_string, usual_size)
    least, most = search.params.least_strings, 4.0 * removals / (1.0 + longest)
    strings = int(least + search.rng.uniform() * max(most - least, 0.0))
    for customer in search.neighbours_of(seed):
        slot = solution.route_of[customer]
        # With fewer routes than strings, a route gives several.
        if slot >= 0 and (not edit.is_touched[slot] or edit.count >= solution.route_count):
            _remove_string(search, customer, longest)
            strings -= 1
            if not strings:
                return


def remove_station(search: Search, seed: int) -> int:
    """The refill or reload nearest the seed on its route, and the customers around it.

    Returns one of those as a new seed.
    """
    slot, edit, rng = search.solution.route_of[seed], search.edit, search.rng
    if slot >= 0 and search.solution.routes[slot].refills:
        route = search.solution.routes[slot]
        at, visit = route.position_of(seed), -route.size
        for position in range(1, route.size - 1):
            if route.stops[position].kind != CUSTOMER and abs(position - at) < abs(visit - at):
                visit = position
        edit.touch(slot).stops[visit].site = NONE
        edit.eject_run(route, visit - rng.below(4), visit + 1 + rng.below(4))
    return edit.pending[0] if edit.pending_count else seed
