"""The course of a search: construct, shrink the fleet, then anneal and recombine in cycles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from alns_gvrp.model.instance import Instance
from alns_gvrp.model.reasons import proved_reasons
from alns_gvrp.model.travel import legs
from alns_gvrp.search import shrinking, tuning
from alns_gvrp.search.annealing import Annealing
from alns_gvrp.search.engine import Tour
from alns_gvrp.search.partition import partition
from alns_gvrp.search.regions import Region, divide, region_count
from alns_gvrp.search.scales import measure
from alns_gvrp.search.steps import tasks
from alns_gvrp.search.team import Team
from alns_gvrp.search.tuning import K

_CHUNK = 250  # customers constructed between two chances to hear Ctrl-C


def log(*a):
    if K.get("log"):
        print(*[round(x, 2) if isinstance(x, float) else x for x in a], flush=True)


class Strategy:
    def __init__(self, instance: Instance, team: Team) -> None:
        self.instance, self.team, self.budget = instance, team, team.budget
        self.leader, self.engine = team.leader, team.leader.engine
        self.members: Any = self.engine.customers
        self.size = len(self.members)
        self.step_rate = 0.0  # steps that the whole budget would give one worker
        self.misses = 0  # partitions that found nothing

    def construct(self, start: list[Tour]) -> None:
        """Complete `start` by greedy insertion, the customers furthest from a depot first."""
        customers = self.engine.customers
        remoteness = np.full(len(customers), inf)
        for depot in range(len(self.instance.depots)):
            remoteness = np.minimum(remoteness, legs(self.instance, depot, customers)[0])
        self._construct(start, customers[np.argsort(-remoteness, kind="stable")])
        self.team.report()

    def improve(self) -> None:
        if self.leader.spent >= 1 or not self._set_aside_hopeless():
            return
        self._settle_down()
        number = 0
        while True:
            while self.leader.spent < 1:
                self._cycle(number)
                number += 1
            if self.budget.halted or not self.budget.endless:
                return
            self.budget.lap += 1

    def _construct(self, start: Sequence[Tour], order: Any) -> None:
        self.engine.load(start, order)
        try:
            for first in range(0, len(order), _CHUNK):
                self.engine.run(tasks.CONSTRUCT, first, _CHUNK)
        finally:
            self.team.gather()

    def _set_aside_hopeless(self) -> int:
        """Spend no steps on customers that provably cannot be served. Returns how many remain."""
        instance, team, solution = self.instance, self.team, self.engine.solution
        absent: Any = np.asarray(solution.absent)[: solution.absent_count]
        reasons = proved_reasons(instance, [instance.sites[site] for site in absent])  # type: ignore[misc]
        self.members = np.setdiff1d(self.members, [instance.site_index[id] for id in reasons])
        team.best = team.best._replace(absent=team.best.absent - len(reasons))
        team.set_aside = len(reasons)
        self._resume(team.best.tours)
        return len(self.members)

    def _resume(self, tours: Sequence[Tour], route_limit: int | None = None) -> None:
        """Put every worker on `tours`, under the plain rules."""
        self.team.regions = 1
        for worker in self.team.workers:
            shrinking.relax(worker.engine, route_limit)
            worker.engine.load(tours, self.members)

    def _settle_down(self) -> None:
        """A short descent, after which the plan's costs are a fair guide to the scales."""
        begin = self.leader.spent
        end = begin + K.get("settle", 0.01) * (1 - begin)
        descent = Annealing(measure(self.instance, self.engine), begin, 1.0, 0.05, 0.05)
        self.team.round(lambda worker: worker.run(replace(descent), end))
        self.scales = measure(self.instance, self.engine)
        self.step_rate = max(self.leader.steps / max(self.leader.spent - begin, 1e-9), 1000.0)
        self.dominance = self.scales.fixed / max(self.scales.variable, 1e-300)
        for worker in self.team.workers:
            worker.engine.settings.holds_fleet = self.dominance > K.get('hold', 1.0)
        log("settled", self.budget.seconds, self.team.best[:2], len(self.team.best.tours), self.step_rate)

    def _shrink(self, share: float, fewest: float) -> Sequence[Tour] | None:
        """The smallest complete solution that the workers reach, down to `fewest` routes."""
        team, begin = self.team, self.leader.spent
        phases = {w: shrinking.Shrinking(self.scales, fewest, share) for w in team.workers}
        team.round(lambda worker: worker.run(phases[worker], min(begin + 1.2 * share, 1.0)))
        whole = [(len(p.smallest.tours), p.smallest, p.reached) for p in phases.values() if p.smallest]
        if not whole:
            return None
        _, smallest, reached = min(whole)
        log("shrunk", self.budget.seconds, smallest[:2], len(smallest.tours))
        return smallest.tours

    def _choose_start(self, number: int, share: float) -> int | None:
        """Put the workers on a cycle's first solution, and return its limit on routes.

        Annealing seldom frees a vehicle or places a hard customer, so every other cycle begins
        by trying to. Where fixed costs dominate, that is the first.
        """
        best, left = self.team.best, 1 - self.leader.spent
        self._resume(best.tours)
        start, urgent = None, best.absent or self.dominance > 1
        if urgent and not number:
            fewest = 1 if self.dominance > 1 else inf
            start = self._shrink((0.1 if self.size <= tuning.TINY else K.get("fleet", 0.25)) * left, fewest)
        elif self.size > tuning.TINY and number % 2 != bool(urgent):
            start = self._shrink(K.get("retry", 0.15) * share, inf if best.absent else len(best.tours) - 1)
        self._resume(start or best.tours)
        if start and len(start) <= len(best.tours) - bool(number) and not best.absent:
            return len(start)
        return len(best.tours) if self.dominance > 10 and not best.absent else None

    def _cycle(self, number: int) -> bool:
        """One cooling, as long as the instance needs, then the best mix of the routes seen."""
        begin, scales = self.leader.spent, self.scales
        wanted = K.get("cycle", .5) * max(self.size, 15) ** 2 * 20 / self.step_rate
        share = (1 - begin) / max(int((1 - begin) / wanted), 1)
        end = begin + share if begin + share < 0.9999 else 1.0
        route_limit = self._choose_start(number, share)
        if self.leader.spent > begin + share / 2:
            end = min(self.leader.spent + share, 1.0)
        steps_each = self.step_rate * share / self.size
        hot = K.get("hot", 3.0) * min(steps_each / 3000, 1.0) ** K.get("hotp", 0.25)
        if self.size <= 2 * tuning.TINY:
            hot = 0.5 * (1 + (scales.fixed + scales.variable) / scales.arc) ** self.leader.rng.random()
        pooling = self.size <= min(K.get("spmax", 500), 25 * len(self.team.best.tours)) and self.misses < 2
        recombines = pooling and any(begin < mark <= end for mark in K.get("marks", (0.4, 0.7, 0.85, 1.0)))
        spare = K.get("sp", 0.04) * recombines * (self.budget.time_limit is not None)
        last = end == 1.0
        if last:
            end -= min(spare, share / 2)
        problem = self.engine.search.space.problem
        warps = problem.timed and not problem.soft and tuning.TINY < self.size <= K.get('warpmax', 300)
        prices = K.get("price", 3.0), K.get("warp", 3.0) if warps else inf
        begin = min(self.leader.spent, end - 1e-9)
        self._cool(Annealing(scales, begin, end, hot, min(max(K.get("cold", 15) / self.size, 0.01), 0.3), *prices, pooling, route_limit, self.dominance > 10), steps_each)
        log("cycle", self.budget.seconds, self.engine.search.best.cost, self.engine.search.best.count, self.team.best[:2], "hot", hot, "price", self.engine.settings.overload_price / scales.kg, "warp", self.engine.settings.warp_price/scales.second, "pool", self.engine.search.pool.count, np.round(self.leader.weights.destroy.merits, 1), np.round(self.leader.weights.repair.merits, 1))
        if recombines and self.team.best.tours and not self.budget.halted:
            self._recombine(spare)
        return last

    def _cool(self, phase: Annealing, steps_each: float) -> None:
        """Anneal in rounds. Threads take a region each if the plan is large, and else compete."""
        team, tours = self.team, self.engine.current().tours
        count = region_count(len(self.members), len(tours), len(team.workers))
        if team.best.absent or (phase.pooling and self.size <= 300):
            count = 1
        if count > 1:
            phase = replace(phase, pooling=False)
        rounds = 1
        if len(team.workers) > 1:
            length = steps_each * self.size  # in steps
            rounds = int(min(length / (5000 + 5 * self.size), 60 if count > 1 else K.get("rounds", 8))) + 1
        phases = {worker: replace(phase) for worker in team.workers}
        for done, until in enumerate(np.linspace(phase.begin, phase.end, rounds + 1)[1:]):
            if done:
                tours = tuple(t for worker in team.winners() for t in worker.engine.current().tours)
            if done or count > 1:
                self._hand_out(tours, count)
            if phase.route_limit and count > 1:
                for worker, own in phases.items():
                    own.route_limit = worker.engine.solution.route_count
            team.round(lambda worker, until=until: worker.run(phases[worker], until))
            if self.budget.halted:
                return

    def _hand_out(self, tours: Sequence[Tour], count: int) -> None:
        count = self.team.regions = max(min(count, len(tours)), 1)
        regions = [Region(tours, self.members, self.engine.fleet)]
        if count > 1:
            regions = divide(self.instance, tours, self.engine.fleet, count, self.leader.rng)
        for number, worker in enumerate(self.team.workers):
            worker.engine.load(*regions[number % count])

    def _recombine(self, share: float) -> None:
        team, budget = self.team, self.budget
        most = K.get("pool", 5000) // len(team.workers)
        pool = [tour for worker in team.workers for tour in worker.engine.pooled(most)]
        seconds = inf
        if budget.time_limit is not None:
            seconds = min(share * budget.time_limit, budget.time_limit - budget.seconds)
        customers = range(self.engine.customers[0], self.engine.customers[-1] + 1)
        arguments = team.best, pool, customers, self.engine.fleet, seconds, lambda: budget.halted
        self._resume(team.aside(lambda: partition(*arguments)))
        before = team.best
        team.gather()
        self.misses += team.best is before and self.size > tuning.TINY
        log("partition", budget.seconds, team.best[:2])
