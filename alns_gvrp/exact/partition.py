"""The best split of the customers among the vehicles, pricing only the routes that could matter.

Vehicles choose a set in turn. The choices are searched best first, guided by the bounds of
`Bounds`, and a set's `RouteSearch` runs only while its choice is the most promising of all.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush
from itertools import count
from math import inf

import numpy as np

from alns_gvrp.exact.bounds import Bounds, subset_sums
from alns_gvrp.exact.incumbent import GaveUp, Incumbent
from alns_gvrp.exact.labelling import SAME_COST, RouteSearch
from alns_gvrp.exact.problem import Floats, Tour
from alns_gvrp.exact.tanks import tanks_of

_TABLE_ENTRIES = 8_000_000  # spent on time cells, over all fleets
_MOST_CELLS = 512
_MOST_LABELS = 2_000_000  # about 1 GB


@dataclass(frozen=True)
class _State:
    """The vehicles before `turn` drive `tours` for `cost`, and the set `left` remains."""

    turn: int
    left: int
    cost: float
    tours: tuple[Tour, ...]


@dataclass(frozen=True)
class _Choice:
    """The vehicle in turn serves `customers`. `others` holds its next choices, best first."""

    state: _State
    bounds: Bounds
    customers: int
    rest: float
    others: Iterator[tuple[Bounds, int, float]] | None


class Partition:
    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent = incumbent
        problem = incumbent.problem
        customers, fleets = problem.customers, problem.fleets
        entries = len(customers) * sum(map(len, fleets)) << len(customers)
        cells = min(max(_TABLE_ENTRIES // max(entries, 1), 1), _MOST_CELLS)
        self.vehicles: list[list[Bounds]] = []  # one for each vehicle, with its choice of depots
        for depots in fleets:
            bounds = [Bounds(fleet, customers, cells, incumbent.tick) for fleet in depots]
            self.vehicles += [bounds] * problem.most_routes(depots[0].vehicle)
        self._tanks = {fleet: tanks_of(fleet) for depots in fleets for fleet in depots}
        self._searches: dict[tuple[Bounds, int], RouteSearch] = {}
        self._labels = 0
        self._serial = count()

    def settle_round(self) -> None:
        """Leave the incumbent with the best plan of its round, if the round has one."""
        incumbent = self.incumbent
        self._rest = self._rest_costs()
        self._queue: list[tuple[float, int, int, _Choice]] = []
        self._reached: dict[tuple[int, int], float] = {}
        self._reach(_State(0, (1 << len(incumbent.problem.customers)) - 1, 0.0, ()))
        while self._queue and self._queue[0][0] < incumbent.cost_to_beat * (1 - SAME_COST):
            incumbent.bound = max(incumbent.bound, self._queue[0][0])
            incumbent.tick()
            self._follow(heappop(self._queue)[-1])

    def _rest_costs(self) -> list[Floats]:
        """For each turn, a bound on what the later vehicles pay for each set left to them."""
        sizes = subset_sums([1] * len(self.incumbent.problem.customers))
        tables = [np.where(sizes <= self.incumbent.round, 0.0, inf)]
        for turn in range(len(self.vehicles) - 1, 0, -1):
            depots, later = self.vehicles[turn], tables[-1]
            if len(tables) > 1 and depots is self.vehicles[turn + 1] and later is tables[-2]:
                tables.append(later)  # one more vehicle of this type was of no use last time
                continue
            routes = np.min([bounds.route_cost for bounds in depots], axis=0)
            table = np.minimum(later, cheapest_splits(routes, later, self.incumbent.tick))
            tables.append(later if np.allclose(table, later, rtol=1e-14, atol=0) else table)
        return tables[::-1]

    def _reach(self, state: _State) -> None:
        """Queue the best choice of the vehicle in turn, and of each later type in its place."""
        self.incumbent.offer(state.tours, state.cost)
        for turn in range(state.turn, len(self.vehicles)):
            if turn > state.turn and self.vehicles[turn] is self.vehicles[turn - 1]:
                continue
            if state.left and state.cost < self._reached.get((turn, state.left), inf):
                self._reached[turn, state.left] = state.cost
                here = _State(turn, state.left, state.cost, state.tours)
                self._queue_next(here, self._choices(here))

    def _choices(self, state: _State) -> Iterator[tuple[Bounds, int, float]]:
        depots = self.vehicles[state.turn]
        bits = [1 << bit for bit in range(state.left.bit_length()) if state.left >> bit & 1]
        sets = subset_sums(bits).astype(int)
        rest = self._rest[state.turn][state.left ^ sets]
        costs = np.concatenate([bounds.route_cost[sets] + rest for bounds in depots])
        hopeful = np.flatnonzero(state.cost + costs < self.incumbent.cost_to_beat)
        depot, position = np.divmod(hopeful[np.argsort(costs[hopeful], kind="stable")], len(sets))
        self._labels += 4 + len(hopeful) // 20  # about the memory that these choices take
        chosen = map(depots.__getitem__, depot)
        return zip(chosen, map(int, sets[position]), map(float, rest[position]), strict=True)

    def _queue_next(self, state: _State, choices: Iterator[tuple[Bounds, int, float]]) -> None:
        if first := next(choices, None):
            bounds, customers, rest = first
            self._push(_Choice(state, *first, choices), bounds.route_cost.item(customers) + rest)

    def _push(self, choice: _Choice, ahead: float) -> None:
        left = (choice.state.left ^ choice.customers).bit_count()
        heappush(self._queue, (choice.state.cost + ahead, left, next(self._serial), choice))

    def _follow(self, choice: _Choice) -> None:
        """Work on the choice's route for a while, and move on to the next vehicle if it is done."""
        state, search = choice.state, self._search(choice.bounds, choice.customers)
        if choice.others:
            self._queue_next(state, choice.others)
        self._labels -= search.size()
        until = self.incumbent.cost_to_beat - state.cost - choice.rest
        for _ in range(50):
            if search.done or search.bound >= until:
                break
            search.step()
        self._labels += search.size()
        if self._labels > _MOST_LABELS:
            raise GaveUp("the enumeration reached its memory limit")
        if search.tour:
            tours, cost = (*state.tours, search.tour), state.cost + search.cost
            self.incumbent.offer(tours, cost)
            if search.done:
                self._reach(_State(state.turn + 1, state.left ^ choice.customers, cost, tours))
        if not search.done:
            again = _Choice(state, choice.bounds, choice.customers, choice.rest, None)
            self._push(again, search.bound + choice.rest)

    def _search(self, bounds: Bounds, customers: int) -> RouteSearch:
        if (bounds, customers) not in self._searches:
            self._searches[bounds, customers] = RouteSearch(
                bounds, self._tanks[bounds.fleet], customers, self.incumbent.max_stations_in_a_row
            )
        return self._searches[bounds, customers]


def cheapest_splits(first: Floats, second: Floats, tick: Callable[[], None]) -> Floats:
    """For each set, the least of `first[part] + second[set - part]` over its parts.

    NumPy takes every split of the low eight bits at once, and Python those of the others.
    """
    low = min(len(first), 256)
    wholes, parts = _splits(low)
    others, starts = wholes ^ parts, np.searchsorted(wholes, np.arange(low))
    first, second = first.reshape(-1, low), second.reshape(-1, low)
    result = np.full_like(first, inf)
    high_wholes, high_parts = _splits(len(first))
    possible = first.min(axis=1)[high_parts] + second.min(axis=1)[high_wholes ^ high_parts] < inf
    for whole, part in zip(high_wholes[possible], high_parts[possible], strict=True):
        sums = first[part].take(parts) + second[whole ^ part].take(others)
        np.minimum(result[whole], np.minimum.reduceat(sums, starts), out=result[whole])
        tick()
    return result.ravel()


@cache
def _splits(sets: int) -> tuple[np.ndarray, ...]:
    """Every set below `sets` paired with each of its parts, in the order of the sets."""
    masks = np.arange(sets)
    return np.nonzero(masks[:, None] & masks == masks)
