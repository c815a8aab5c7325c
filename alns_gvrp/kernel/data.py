"""An instance as compiled code sees it. Every cost is already weighted by the objective."""

from math import inf

from alns_gvrp.kernel.native.layout import Array, Struct, usually
from alns_gvrp.kernel.tanks import Pump, Tank
from alns_gvrp.kernel.travel import Roads, Traffic

NONE = -1
DEPOT, CUSTOMER, STATION = range(3)
# How hard an evaluation tries. ESTIMATE goes by labels, and lets fuel switch anywhere. FAST makes
# a real schedule, with heuristics for the fuels and short lists of stations. EXACT uses none.
ESTIMATE, FAST, EXACT = range(3)

# The rate of a hard bound. It is finite so that zero times it is zero.
HARD = 1e30
# Slack for rounding errors, relative to a tank or a cost.
TOLERANCE = 1e-10


class Window(Struct):
    opens: float
    closes: float


class Site(Struct):
    kind: int
    demand: float  # in the first measure, which is kg if any order has a weight
    pickup: float
    service: float  # the least that any vehicle takes
    opens: float  # hard bounds on the start of service
    closes: float
    earliest: float  # priced bounds
    latest: float
    early_rate: float  # per second
    late_rate: float
    release: float
    first_window: int  # where there are several, their run in `Problem.windows`
    windows: int
    deliver_to: int  # of a pair's pickup; otherwise NONE
    pickup_at: int  # of a pair's delivery; otherwise NONE
    delivers: bool  # it has a demand
    collects: bool  # it has a pickup for the depot
    on_board: bool  # its demand was loaded before the day was replanned
    unattended: bool  # a break may overlap the filling
    home: int  # the type that had it in the plan being changed, or NONE
    rank: int  # its place on a locked route, from 1; otherwise 0
    prize: float  # infinite unless the customer is optional
    importance: float  # what leaving it out counts for, ahead of any cost

    def window_cost(self, start: float) -> float:
        early = self.early_rate * over(self.earliest, start)
        return early + self.late_rate * over(start, self.latest)


class Stay(Struct):
    """The time that one type of vehicle spends at a site."""

    service: float
    with_setup: float

    def after(self, km: float) -> float:
        return self.with_setup if km else self.service


class Goods(Struct):
    """What changes hands at a site, in one measure."""

    demand: float
    pickup: float  # for the depot
    transfer: float  # of a pair: loaded if positive, unloaded if negative


class Hold(Struct):
    """A vehicle's room in one measure."""

    capacity: float
    carried: float  # on board from the start until the first depot
    weight: float  # one over a typical order, which makes measures comparable

    def overload(self, load: float) -> float:
        return self.weight * over(load, self.capacity)


class Break(Struct):
    duration: float
    earliest: float
    latest: float
    from_departure: bool
    windows: Array[Window]  # one at least
    holds: Array[Hold]  # what may be on board while it is taken, or none
    holds_before: Array[Hold]  # and if it is had off duty, before the departure
    holds_after: Array[Hold]  # or after the end


class Stint(Struct):
    """The most driving, or time, between two breaks that recur."""

    length: float = inf
    first: float = inf  # what is left of that at the departure
    rest: float  # the length of the break


class Vehicle(Struct):
    """A type of vehicle. The primary tank holds the cheaper fuel; the secondary may have size 0.

    "Energy" is fuel measured in units of the primary tank. A limit that is not set is infinite.
    """

    number: int
    roads: Roads
    count: int
    first_depot: int
    last_depot: int
    end: int  # NONE: the depot that it left
    reload_depots: Array[int] = usually(())
    max_reloads: float
    serves: Array[bool]  # by site: where it may call. At a depot that is to reload
    stays: Array[Stay]  # by site
    underway: bool = usually(False)  # it was on the road when the day was replanned
    first_trip: Array[bool]  # then, by site, whom the trip that it is on can still take
    has_collected: bool  # on that trip
    has_delivered: bool

    hold: Hold  # the first of `holds`
    holds: Array[Hold]
    first_roomier: int  # before this place in `types_by_room`, none has more in any measure
    max_distance: float
    max_stops: float
    opens: float
    closes: float
    latest_departure: float
    max_duration: float
    max_driving: float
    overtime_after: float
    breaks: Array[Break] = usually(())
    has_timed_break: bool = usually(False)  # the first is set by the clock, and labels follow it
    timed_break: Break
    has_stints: bool = usually(False)
    wheel_stint: Stint = Stint()
    work_stint: Stint = Stint()
    shareable: float = usually(0.0)  # its longest break, if it can take one at some pump

    fixed_cost: float
    per_km: float
    per_second: float
    per_overtime_second: float
    per_driving_second: float
    unpaid_rate: float = usually(0.0)  # taken off `per_second` during a customer's service
    wait_rate: float  # HARD when waiting is not allowed
    road_per_km: float  # no kilometre costs less, with its fuel but without the pay
    km_per_cost: float  # one over that
    least_per_km: float  # the same with the pay
    fuel_per_km: float  # at half load
    usual_per_km: float  # with that fuel and the pay

    primary: Tank
    secondary: Tank
    dual: bool = usually(False)
    whole_arcs: bool  # it switches fuel only at stops
    partial: bool = usually(False)  # the amount of a refill is a decision
    slow_pumps: bool = usually(False)  # the time of a refill depends on its amount
    priced: bool  # some station has a price of its own for its fuels
    exchange: float  # the most energy that a unit of secondary fuel ever gives
    exchange_doubt: float  # by what share it may give less; zero if both fuels follow load alike
    energy_price: float  # at the fuels' own prices, no unit of energy costs less
    premium: float  # what a unit of energy costs more when it comes from the secondary tank
    rebate: float  # the most that a cheap station takes off `energy_price`
    primary_rebate: float  # and off a unit of energy that is bought for each tank
    secondary_rebate: float
    fuel_group: int  # shared by the types that can share their lists of stations
    pumps: Array[Pump]  # by site

    def end_from(self, depot: int) -> int:
        return depot if self.end == NONE else self.end

    def is_based_at(self, depot: int) -> bool:
        return self.first_depot <= depot <= self.last_depot

    def pay(self, duration: float, driving: float) -> float:
        overtime = self.per_overtime_second * over(duration, self.overtime_after)
        return self.per_second * duration + overtime + self.per_driving_second * driving

    def beyond_limits(self, duration: float, driving: float) -> float:
        """Seconds beyond the limits of a shift."""
        return over(duration, self.max_duration) + over(driving, self.max_driving)


class Problem(Struct):
    """Sites are numbered depots first, then customers, then stations, then the open end."""

    sites: Array[Site]
    first_customer: int
    first_station: int
    stations: Array[int] = usually(())
    windows: Array[Window] = usually(())
    measures: int
    goods: Array[Goods]  # by site, then measure
    vehicles: Array[Vehicle]
    types_by_room: Array[int]  # the smallest first
    roads: Roads  # for telling which customers are neighbours
    traffic: Traffic
    stop_work: int  # what a stop adds to the count of work in an evaluation
    change_cost: float = usually(0.0)  # of serving an order away from its `home`
    # The km of excess that an arc without a road counts as; zero if none is.
    missing_road: float = usually(0.0)
    # The least price of lateness, where time labels carry it; otherwise zero.
    late_rate: float = usually(0.0)

    # Work that an instance does not need is switched off.
    timed: bool  # time is bounded or paid
    windowed: bool  # some customer has a window
    duration_matters: bool  # waiting is paid, limited or forbidden
    soft: bool = usually(False)  # earliness or lateness has a price
    # Labels cannot carry that price, so each route keeps the curves of `schedule.convex`.
    curved: bool = usually(False)
    releases: bool = usually(False)
    # There is more to a load than one sum: pickups, reloads or measures.
    varying_load: bool = usually(False)
    pairs: bool = usually(False)
    restricted: bool = usually(False)  # `compatibility` has something to check
    backhauls_last: bool = usually(False)
    lone_backhauls: bool
    fuelled: bool = usually(False)  # some vehicle burns fuel, or there are stations

    # Which shortcuts are safe. `encoding.coverage` lists the rules that each one covers.
    plain: bool = usually(True)  # an insertion's price is in its distance and its time
    convex: bool = usually(True)  # the cost of a schedule is convex in its times
    labels_suffice: bool  # no way to refuel is better than those that labelling finds

    def visit_price(self, vehicle: Vehicle, number: int) -> float:
        """What a stop adds wherever on a route it is. A pair pays for a change at its pickup."""
        if not (self.change_cost or vehicle.unpaid_rate):
            return 0.0
        site = self.sites[number]
        is_changed = site.home not in (NONE, vehicle.number) and site.pickup_at == NONE
        unpaid = vehicle.unpaid_rate * vehicle.stays[number].service * (site.kind == CUSTOMER)
        return self.change_cost * is_changed - unpaid


def is_usual(problem: Problem) -> bool:
    """Whether the copy of the code that knows only the usual values is right for it."""
    return Problem.are_usual(problem._memory) and Vehicle.are_usual(problem.vehicles)


def first_open(windows: Array[Window], time: float) -> Window:
    """The first that has not closed, or else the last."""
    index = 0
    while index < len(windows) - 1 and windows[index].closes < time:
        index += 1
    return windows[index]


def over(amount: float, limit: float) -> float:
    return max(amount - limit, 0.0)


def margin_below(cost: float) -> float:
    """What a new cost must beat to count as better."""
    return cost - TOLERANCE * 0.01 * abs(cost) if cost < inf else inf


def grace(time: float) -> float:
    """Seconds by which rounding errors may carry a start past a hard bound."""
    return 1e-8 + 4e-15 * abs(time)
