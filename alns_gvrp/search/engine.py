"""One thread's compiled search, as Python sees it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from alns_gvrp.kernel.problem import UNROUNDED, Problem
from alns_gvrp.kernel.route import Outlook, Route, Stop, spare_route
from alns_gvrp.kernel.workspace import Workspace, longest_route, new_workspace
from alns_gvrp.search.steps import state, tasks
from alns_gvrp.search.steps.chance import Chance
from alns_gvrp.search.steps.insertion import FINALISTS

_NEIGHBOURS = 100
_POOL_ROUTES = 1 << 16
# Beyond these many sites a matrix falls out of the processor's cache, and measuring is quicker.
_MATRIX_IN_PLANE = 500
_MATRIX_ROUNDED = 1500
_MATRIX_ON_GLOBE = 4000


class Tour(NamedTuple):
    """A route by numbers: its depot, then its customers and stations."""

    vehicle: int
    sites: tuple[int, ...]
    cost: float = -1.0  # below zero if not known


class Snapshot(NamedTuple):
    """A solution. The lesser of two is the better."""

    absent: int
    cost: float
    tours: tuple[Tour, ...]


def survey(problem: Problem) -> NDArray[np.int32]:
    """Give the problem a matrix where that pays, and return each customer's neighbours."""
    sites, customers = len(problem.sites), problem.first_station - problem.first_customer
    search = state.Search(space=Workspace(problem=problem))
    limit = _MATRIX_IN_PLANE if problem.rounding == UNROUNDED else _MATRIX_ROUNDED
    limit = _MATRIX_ON_GLOBE if problem.diameter else limit
    if not len(problem.distances) and sites <= limit:
        search.keys = np.empty(sites * sites)  # type: ignore[assignment]
        tasks.run(search, tasks.TABULATE, 0, 0)
        problem.distances = search.keys
    width = min(customers, _NEIGHBOURS)
    neighbours = np.zeros(customers * width, np.int32)
    search = state.Search(
        space=Workspace(problem=problem),
        neighbours=neighbours,
        neighbour_count=width,
        keys=np.zeros(width),
    )
    tasks.run(search, tasks.FIND_NEIGHBOURS, 0, 0)
    return neighbours


class Engine:
    """Holds the memory of a search, and carries solutions in and out of it."""

    def __init__(self, problem: Problem, neighbours: NDArray[np.int32], seed: int) -> None:
        self.customers = np.arange(problem.first_customer, problem.first_station)
        self.size = len(self.customers)
        self.fleet: Any = np.asarray(problem.vehicles)["count"]
        self.search = _new_search(problem, neighbours, seed)
        self.settings = self.search.settings
        self.solution = self.search.solution
        self._fleet = self.fleet
        self._crowded = 0
        self.search.best.absent, self.search.best.cost = self.size + 1, inf

    def load(self, tours: Iterable[Tour], members: Any = None, fleet: Any = None) -> None:
        """Continue from `tours`. A search of part of a plan names its `members` and its `fleet`."""
        if members is not None:
            self.solution.members = members
            self._fleet = self.fleet if fleet is None else fleet
            self.search.best.absent, self.search.best.cost = self.size + 1, inf
        self.solution.garage = np.array(self._fleet)  # type: ignore[assignment]
        self._hand_over(tours)
        self.run(tasks.LOAD)
        arena = self.solution.arena
        self._crowded = (arena.used + len(arena.stops)) // 2

    def run(self, task: int, first: int = 0, count: int = 0) -> None:
        tasks.run(self.search, task, first, count)

    def burst(self) -> None:
        self.run(tasks.BURST)
        if self.solution.arena.used > self._crowded:
            self.load(self.current().tours)  # packs the routes' memory again

    def best(self) -> Snapshot:
        return _snapshot(self.search.best)

    def current(self) -> Snapshot:
        self.run(tasks.SAVE)
        return _snapshot(self.search.exchange)

    def pooled(self, most: int) -> list[Tour]:
        """The routes that were met in the best plans."""
        pool: Any = self.search.pool
        tours = pool.tours[: pool.count]
        return _tours(tours[np.argsort(tours["company"], kind="stable")[:most]], pool.sites)

    def polish(self, tour: Tour, budget: int, subset_branches: int = 0) -> None:
        """Put the tour into the workspace's `best`, with exact fuels and times.

        Its stations are chosen anew unless `budget`, the work allowed for that, is zero.
        """
        self.search.space.branch_budget = budget
        self._hand_over([tour])
        self.run(tasks.POLISH, 0, subset_branches)

    def harden(self) -> None:
        """Put no price on overload, time warp or absence. A solution must be loaded next."""
        if self.search.space.warp_price < inf:
            self.forget_refuelling()
        self.settings.overload_price = self.settings.warp_price = self.search.space.warp_price = inf
        self.settings.prices_absence, self.settings.urging = False, 0.0
        self.settings.route_limit = self.size
        np.asarray(self.search.absence_price).fill(state.PRICELESS)

    def forget_refuelling(self) -> None:
        np.asarray(self.search.space.memos)["key"] = 0

    def _hand_over(self, tours: Iterable[Tour]) -> None:
        exchange: Any = self.search.exchange
        count = used = 0
        for tour in tours:
            exchange.tours[count] = (tour.vehicle, used, len(tour.sites), tour.cost, 0, 0.0)
            exchange.sites[used : used + len(tour.sites)] = tour.sites
            count, used = count + 1, used + len(tour.sites)
        exchange.count, exchange.used = count, used


def _snapshot(tours: Any) -> Snapshot:
    return Snapshot(
        tours.absent, tours.cost, tuple(_tours(tours.tours[: tours.count], tours.sites))
    )


def _tours(records: NDArray[Any], sites: NDArray[np.int32]) -> list[Tour]:
    rows: Sequence[Any] = records[["vehicle", "first", "size", "cost"]].tolist()
    return [
        Tour(vehicle, tuple(sites[first : first + size].tolist()), cost)
        for vehicle, first, size, cost in rows
    ]


def _new_search(problem: Problem, neighbours: NDArray[np.int32], seed: int) -> state.Search:
    # NumPy's zeros take no memory until they are written, so the sizes here can be generous.
    sites, customers = len(problem.sites), problem.first_station - problem.first_customer
    slots, stops = customers + 2, 40 * customers + 4096

    def integers(count: int) -> NDArray[np.int32]:
        return np.zeros(count, np.int32)

    def arena() -> state.Arena:
        return state.Arena(stops=Stop.zeros(stops), outlook=Outlook.zeros(stops * problem.detailed))

    def tours(count: int, room: int) -> state.Tours:
        return state.Tours(tours=state.Tour.zeros(count), sites=integers(room))

    return state.Search(
        space=new_workspace(problem),
        chance=Chance(state=seed),
        settings=state.Settings(
            overload_price=inf, warp_price=inf, route_limit=slots, pool_margin=-1.0
        ),
        tally=state.Tally(),
        neighbours=neighbours,
        neighbour_count=len(neighbours) // max(customers, 1),
        solution=state.Solution(
            routes=Route.zeros(slots),
            route_of=integers(sites),
            absent=integers(slots),
            arena=arena(),
        ),
        journal=state.Journal(
            slots=integers(slots),
            saved=Route.zeros(slots),
            is_touched=np.zeros(slots, bool),
            arena=arena(),
        ),
        places=state.Places(
            found=state.Ranking(best=state.Place.zeros(FINALISTS), spread=inf),
            dry=state.Ranking(best=state.Place.zeros(5), width=5, spread=inf),
            nearby=integers(slots + 1),
            seen=integers(slots + 1),
        ),
        winner=spare_route(longest_route(problem)),
        lone=spare_route(3),
        pending=integers(slots + 64),
        keys=np.zeros(slots + 64),
        absence_price=np.full(sites, state.PRICELESS),
        best=tours(slots, stops),
        exchange=tours(slots, stops),
        pool=tours(_POOL_ROUTES, 24 * _POOL_ROUTES),
        pool_index=integers(2 * _POOL_ROUTES),
    )
