"""One thread's compiled search, as Python sees it."""

from collections.abc import Iterable
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

from alns_gvrp.kernel.data import NONE, Problem, is_usual
from alns_gvrp.kernel.encoding.sites import split_importance
from alns_gvrp.kernel.route import Route
from alns_gvrp.kernel.stations.cache import VISITS_ROOM, Cache, Placement
from alns_gvrp.kernel.stations.candidates import MOST_CANDIDATES, Entry
from alns_gvrp.kernel.workspace import ALL_HARD
from alns_gvrp.search.lns import tasks
from alns_gvrp.search.lns.solution import Solution
from alns_gvrp.search.lns.state import PRICELESS, Search
from alns_gvrp.search.params import Params


class Tour(NamedTuple):
    """A route by numbers: its depot, then every stop before its end."""

    vehicle: int
    sites: tuple[int, ...]
    cost: float = nan  # if not known
    is_relaxed: bool = False


class Snapshot(NamedTuple):
    missing: float  # the importance of the requests left out
    cost: float
    tours: tuple[Tour, ...]

    @property
    def rank(self) -> tuple[float, float]:
        """The lesser is the better."""
        return self.missing, self.cost


class Engine:
    """Holds the memory of a search, and carries solutions in and out of it."""

    def __init__(self, problem: Problem, params: Params, seed: int = 0) -> None:
        self.problem, self.params, self.sites = problem, params, np.asarray(problem.sites)
        customers = np.arange(problem.first_customer, problem.first_station)
        self.requests = customers[self.sites["pickup_at"][customers] == NONE]
        self.fleet: Any = problem.vehicles["count"]
        self.search = _new_search(problem, params, seed)
        self.settings, self.solution = self.search.settings, self.search.solution
        self.prizes = np.where(self.sites["prize"] < inf, self.sites["prize"], 0.0)
        self.search.has_optional = bool((self.sites["prize"] < inf).any())
        self.own_fleet, self._crowded, self._searched = self.fleet, 0, problem
        self._is_usual = is_usual(problem)
        self.focus(self.requests, self.fleet)
        self.harden()

    def find_neighbours(self, known: Any = None) -> Any:
        """A row for each customer: itself, then the nearest others. Engines share them."""
        customers = self.problem.first_station - self.problem.first_customer
        self.search.neighbour_count = width = min(customers, self.params.neighbours)
        self.search.neighbours = _integers((customers, width)) if known is None else known
        if known is None:
            self.run(tasks.FIND_NEIGHBOURS)
        return self.search.neighbours

    def focus(self, requests: Any, fleet: Any) -> None:
        """Suit the search to a part of the instance."""
        self.size = len(requests) + int((self.sites["deliver_to"][requests] != NONE).sum())
        self.search.types = np.flatnonzero(fleet).tolist()
        self.forget_best()

    def use(self, problem: Problem) -> None:
        """Search a variant of the problem, or the problem again. A solution must be loaded next."""
        if problem is not self._searched:
            self._searched = self.search.problem = problem
            self._is_usual = is_usual(problem)
            self._forget_stations()

    def load(self, tours: Iterable[Tour], requests: Any = None, fleet: Any = None) -> None:
        """Continue from `tours`. A search of part of a plan names its requests and its fleet."""
        if requests is not None:
            self.solution.requests = requests
            self.own_fleet = self.fleet if fleet is None else fleet
            self.forget_best()
        self.solution.spare = self.own_fleet.copy()
        self._hand_over(tours)
        self.run(tasks.LOAD)
        self._crowded = (self.solution.arena.size + len(self.solution.arena.stops)) // 2

    def run(self, task: int, first: int = 0, count: int = 0) -> None:
        tasks.run(self.search, task, first, count, is_usual=self._is_usual)

    def burst(self) -> None:
        self.run(tasks.BURST)
        if self.solution.arena.size > self._crowded:
            self.load(self.current().tours)  # packs the routes' memory again

    def best(self) -> Snapshot:
        return _snapshot(self.search.best)

    def ruin_around(self, customers: Any) -> None:
        """Only these are seeds of a ruin, or all if there are none."""
        self.settings.seeds = customers

    def watch_latest(self) -> None:
        self.search.latest.missing = self.search.latest.cost = inf

    def latest(self) -> Snapshot:
        """The best solution since `watch_latest`."""
        return _snapshot(self.search.latest)

    def current(self) -> Snapshot:
        self.run(tasks.SAVE)
        return _snapshot(self.search.exchange)

    def routes(self) -> Any:
        """The records of the present routes."""
        slots = np.asarray(self.solution.routes)[: self.solution.slots]
        return slots[slots["size"] > 0]

    def pooled(self, most: int, fleet: Any = None) -> list[Tour]:
        """The routes that were met in the best plans, of the types in `fleet`."""
        tours: Any = self.search.pool.tours[: self.search.pool.count]
        tours = tours if fleet is None else tours[fleet[tours["vehicle"]] > 0]
        return _tours(tours[np.argsort(tours["plan_cost"], kind="stable")[:most]], self.search.pool)

    def polish(self, tour: Tour, budget: int, subset_branches: int = 0) -> None:
        """Make it `search.refuelled`, with exact fuels and times, and `budget` for its stations."""
        self.search.branch_budget = budget
        self._hand_over([tour])
        self.run(tasks.POLISH, 0, subset_branches)

    def harden(self) -> None:
        """Allow no excess, and no request left out. A solution must be loaded next."""
        if self.search.penalties.time < inf:
            self._forget_stations()
        self.settings.penalties, self.settings.route_limit = ALL_HARD, self.size
        self.settings.unassigned_rise, self.settings.stops_when_complete = 0.0, False
        self.search.smoothing.is_on = self.settings.keeps_routes = False
        self.search.latest.missing = -inf  # which no solution beats
        self.ruin_around(())
        self.raise_prizes(0.0)

    def raise_prizes(self, bonus: Any) -> None:
        """Make leaving out an optional customer that much dearer, and any other priceless."""
        penalties = PRICELESS * self.sites["importance"] + self.prizes + bonus * (self.prizes > 0)
        self.search.edit.unassigned_penalty = penalties

    def penalise_unassigned(self, penalty: float) -> None:
        """Let a customer be left out at this cost. A priority counts as a few more customers."""
        priorities, customers = split_importance(self.problem)
        weights = customers + self.params.priority_weight * priorities
        self.search.edit.unassigned_penalty = penalty * weights + self.prizes

    def forget_best(self) -> None:
        self.search.best.missing, self.search.best.cost, self.search.best.count = inf, inf, 0

    def _forget_stations(self) -> None:
        keys = self.search.cache.placements["key"]
        keys[keys != 0] = 0  # pages never written take no memory

    def _hand_over(self, tours: Iterable[Tour]) -> None:
        exchange: Any = self.search.exchange
        rows, sites = [], list[int]()
        for tour in tours:
            rows.append((tour.vehicle, len(sites), len(tour.sites), *tour[2:], 0, 0.0))
            sites += tour.sites
        exchange.tours[: len(rows)], exchange.sites[: len(sites)] = rows, sites
        exchange.count, exchange.used = len(rows), len(sites)


def _snapshot(shelf: Any) -> Snapshot:
    return Snapshot(shelf.missing, shelf.cost, tuple(_tours(shelf.tours[: shelf.count], shelf)))


def _tours(records: Any, shelf: Any) -> list[Tour]:
    rows, sites = records[["vehicle", "first", "size", "cost", "is_relaxed"]].tolist(), shelf.sites
    return [Tour(v, tuple(sites[at : at + size].tolist()), *rest) for v, at, size, *rest in rows]


def _integers(shape: Any) -> Any:
    return np.zeros(shape, np.int32)


def _new_search(problem: Problem, params: Params, seed: int) -> Search:
    # Room for every customer in one route, with stations and reloads between them.
    size = problem.measures * (3 * (problem.first_station - problem.first_customer) + 256)
    sites = len(problem.sites)
    search = Search(size, problem=problem, params=params, queue=_integers(sites))
    search.solution = search.edit.solution = Solution(size, arena=Route(16 * size))
    search.solution.route_of, search.solution.unassigned_at = _integers((2, sites))
    search.edit.arena, search.edit.longest = Route(16 * size), size
    search.rng.state, search.branch_budget = np.uint64(seed), params.branch_budget
    slots = 1 << min(max(sites.bit_length() + 9, 14), 18)  # of a hash table
    search.cache = Cache(placements=Placement.zeros(slots), visits=_integers(slots * VISITS_ROOM))
    search.candidates.entries = Entry.zeros(slots)
    search.candidates.stations = _integers(slots * MOST_CANDIDATES)
    return search
