"""Everything that one thread's search reads and writes."""

from math import inf

from alns_gvrp.kernel.data import Vehicle, over
from alns_gvrp.kernel.native.layout import Array, Ref, Struct, room
from alns_gvrp.kernel.penalties import Excess
from alns_gvrp.kernel.route import Route
from alns_gvrp.kernel.stations.refuelling import Refuelling
from alns_gvrp.search.lns.edit import Edit
from alns_gvrp.search.lns.rng import Rng
from alns_gvrp.search.lns.shelf import Pool, Shelf
from alns_gvrp.search.lns.solution import Solution
from alns_gvrp.search.params import Params

RUINS = ("string", "two_opt_star", "vehicle", "station")
RECREATES = ("greedy", "random", "stations_kept")
STRING, TWO_OPT_STAR, VEHICLE, STATION = range(len(RUINS))
GREEDY, RANDOM, STATIONS_KEPT = range(len(RECREATES))
# The orders in which a recreate takes its requests.
SHUFFLED, LARGEST, FURTHEST, NEAREST, NARROWEST, EARLIEST, LATEST = range(7)
# What a unit of importance left out costs: more than any route. Sums of a power of two stay exact.
PRICELESS = 2.0**600


class Settings(Struct):
    """What Python sets between bursts."""

    ruin: int
    recreate: int
    effort: int
    work: int  # the length of a burst
    seeds: Array[int]
    removals: float
    longest_string: float
    blink: float
    granularity: int
    orders: Array[int]  # one is drawn for each recreate
    arc: float  # the cost of a typical arc
    temperature: float
    penalties: Excess
    station_gain: float
    route_limit: int
    guards_fleet: bool  # a route may be closed only while the solution is feasible
    keeps_routes: bool  # or only by a step that leaves no request unassigned
    unassigned_rise: float  # in a request's penalty, with each step that fails to place it
    stops_when_complete: bool
    pool_margin: float = -inf  # routes of plans this close to the best are pooled
    pool_trials: bool  # pool every route evaluated, accepted or not


class Tally(Struct):
    """What the last burst achieved."""

    steps: int
    idle_steps: int  # of those, the ones that found nothing to try
    violated: Excess  # the steps that ended with each kind of excess
    gain: float


class Search(Refuelling):
    params: Params
    settings: Settings
    rng: Rng
    sweep: int  # counts the seeds drawn
    tally: Tally
    neighbours: Array[int]  # `neighbour_count` for each customer
    neighbour_count: int
    has_optional: bool
    types: Array[int]  # of vehicle, which this search may use

    solution: Ref[Solution]
    edit: Edit
    threshold: float  # the step is accepted if it adds less than this to the penalised cost
    constructs: bool  # nothing is overlooked, and the recreate never gives up
    careful: bool  # whether each insertion must leave a route that is surely feasible

    nearby: Array[int] = room()  # slots to scan
    first_listed: Array[int] = room()  # by slot: its first place among those
    keys: Array[float] = room()  # scratch, for sorting
    draft: Route  # a second one to work in, beside `trial`

    best: Shelf
    latest: Shelf  # the best since Python began to watch, however poor
    exchange: Shelf  # to and from Python
    pool: Pool

    def neighbours_of(self, customer: int) -> Array[int]:
        """The customer itself, then the others by rising distance."""
        first = (customer - self.problem.first_customer) * self.neighbour_count
        return self.neighbours[first : first + self.neighbour_count]

    def near(self, customer: int) -> Array[int]:
        return self.neighbours_of(customer)[: min(self.settings.granularity, self.neighbour_count)]

    def blinks(self) -> bool:
        """Whether to overlook an option, which keeps a greedy recreate from always ending alike."""
        return not self.constructs and self.rng.chance(self.settings.blink)

    def draw_type(self) -> Vehicle:
        return self.problem.vehicles[self.types[self.rng.below(len(self.types))]]

    def draw_depot(self, vehicle: Vehicle) -> int:
        return vehicle.first_depot + self.rng.below(vehicle.last_depot - vehicle.first_depot + 1)

    def may_open(self, vehicle: Vehicle) -> bool:
        has_spare = self.solution.spare[vehicle.number] > 0
        return has_spare and self.solution.route_count < self.settings.route_limit

    def discount(self, route: Route) -> float:
        return self.smoothing.discount(route.vehicle, route.customers)

    def smoothed(self, route: Route) -> float:
        return route.estimate - self.discount(route)

    def slack(self) -> float:
        """How much more the step may add to the penalised cost and still be accepted."""
        added = 0.0
        for change in self.edit.changes:
            route, saved = change.route, change.saved
            added += route.cost - saved.cost
            if not route.is_settled:  # most of what the labels missed before, they will miss again
                added += over(saved.cost - saved.estimate, self.settings.arc)
            added += self.discount(saved) - self.discount(route)
        return self.threshold - self.edit.unassigned_change - added if added < inf else -inf
