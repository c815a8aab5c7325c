"""The best plan so far, the best bound so far, and the clock."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from time import monotonic
from typing import NamedTuple

from alns_gvrp.exact.problem import Problem, Tour


class OutOfTime(Exception):
    """The time limit has passed."""


class GaveUp(Exception):
    """A method cannot finish its proof. The message says why."""


class Best(NamedTuple):
    unserved: int
    cost: float
    tours: tuple[Tour, ...]


class Incumbent:
    """Both methods prove in rounds: the best plan that leaves out no customer, then one, and so on.

    So serving comes before cost without a penalty whose size could be wrong. `round` is the number
    that may be left out, all smaller numbers being refuted, and `bound` holds for that round.
    """

    def __init__(
        self, problem: Problem, deadline: float, max_stations_in_a_row: int | None
    ) -> None:
        self.problem, self.max_stations_in_a_row = problem, max_stations_in_a_row
        self.deadline = deadline
        self.best = Best(len(problem.customers), 0.0, ())
        self.round, self.bound, self.proved = 0, 0.0, False

    @property
    def cost_to_beat(self) -> float:
        return self.best.cost if self.best.unserved <= self.round else inf

    def offer(self, tours: Sequence[Tour], cost: float) -> None:
        customers = self.problem.customers
        served = sum(site in customers for tour in tours for site in tour.sites)
        offered = Best(len(customers) - served, cost, tuple(tours))
        if offered[:2] < self.best[:2]:
            self.best = offered

    def next_round(self) -> None:
        self.bound = 0.0
        self.round += 1

    def tick(self) -> None:
        if monotonic() >= self.deadline:
            raise OutOfTime
