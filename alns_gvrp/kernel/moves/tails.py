"""Whether one route's head could go on with another's tail, as in 2-opt*."""

from alns_gvrp.kernel.compatibility import pairs_on_board, strangers
from alns_gvrp.kernel.resources.load import joined_overload
from alns_gvrp.kernel.resources.timeline import joined_timing
from alns_gvrp.kernel.route import Route


def can_follow(one: Route, last: int, other: Route, first: int) -> bool:
    """Whether the other's stops from `first` on are in time after the one's up to `last`."""
    if not one.problem.timed:  # and its labels are not worth fetching
        return True
    warp = one.times[last].head.warp + other.times[first].tail.warp
    return joined_timing(one, last, other, first).warp <= warp


def nearly_fits(one: Route, last: int, other: Route, first: int) -> bool:
    """Whether each rule would hold once a customer or so had left the joined route."""
    if strangers(one.vehicle, other, first, 3) > 2 or pairs_on_board(one, last) > 1:
        return False
    most = one.timing.overwork + one.times[one.size - 1].head.busy / one.customers
    is_too_long = joined_timing(one, last, other, first).overwork > most
    return not is_too_long and joined_overload(one, last, other, first) <= 1.0
