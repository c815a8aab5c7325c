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
        print(*a, flush=True)


class Strategy:
    def __init__(self, instance: Instance, team: Team) -> None:
        self.instance, self.team = instance, team
        self.leader, self.engine = team.leader, team.leader.engine
        self.size = len(self.engine.customers)
        self.members: Any = self.engine.customers

    def construct(self, start: list[Tour]) -> None:
        """Complete `start` by greedy insertion, the customers furthest from a depot first."""
        customers, engine = self.engine.customers, self.engine
        depots = np.arange(len(self.instance.depots))[:, None]
        remoteness = legs(self.instance, depots, customers)[0].min(axis=0)
        engine.load(start, customers[np.argsort(-remoteness, kind="stable")])
        try:
            for first in range(0, self.size, _CHUNK):
                engine.run(tasks.CONSTRUCT, first, _CHUNK)
        finally:
            self.team.gather()
        self.team.report()
        log("constructed", self.team.budget.seconds, self.team.best[:2], len(self.team.best.tours))

    def improve(self) -> None:
        if self.leader.spent >= 1:
            return
        self._set_aside_hopeless()
        if not len(self.members):
            return
        self._settle_down()
        self._shrink()
        while True:
            while self.leader.spent < 1:
                self._cycle()
            if self.team.budget.halted or not self.team.budget.endless:
                return
            self.team.budget.lap += 1

    def _set_aside_hopeless(self) -> None:
        """Spend no steps on customers that provably cannot be served."""
        first = len(self.instance.depots)
        absent = np.asarray(self.engine.solution.absent)[: self.engine.solution.absent_count]
        reasons = proved_reasons(
            self.instance, [self.instance.customers[c - first] for c in absent]
        )
        hopeless = [self.instance.site_index[customer] for customer in reasons]
        self.members = np.setdiff1d(self.engine.customers, hopeless)
        self.team.best = self.team.best._replace(absent=self.team.best.absent - len(hopeless))
        self.team.set_aside = len(hopeless)
        self._resume(self.team.best.tours)

    def _resume(self, tours: Any) -> None:
        self.team.regions = 1
        for worker in self.team.workers:
            worker.engine.settings.overload_price = inf
            worker.engine.load(tours, self.members)

    def _anneal(self, phase: Annealing, until: float) -> None:
        self.team.round(lambda worker: worker.run(replace(phase), until))

    def _settle_down(self) -> None:
        """A short descent, after which the plan's costs are a fair guide to the scales."""
        begin = self.leader.spent
        end = begin + K.get("settle", 0.01) * (1 - begin)
        self._anneal(Annealing(measure(self.instance, self.engine), begin, 1.0, 0.05, 0.05), end)
        self.scales = measure(self.instance, self.engine)
        self.step_rate = self.leader.steps / max(self.leader.spent - begin, 1e-9)
        log(
            "settled",
            self.team.budget.seconds,
            self.team.best[:2],
            len(self.team.best.tours),
            self.scales,
            self.step_rate,
        )

    def _shrink(self) -> None:
        scales, team = self.scales, self.team
        dominance = scales.fixed / max(scales.variable, 1e-300)
        closes = dominance > K.get("dom", 1.0)
        if not (closes or team.best.absent):
            return
        share = K.get("fleet", 0.5) if dominance > 10 else K.get("fleet2", 0.1)
        if self.size <= tuning.TINY:
            share = 0.1
        phases = {worker: shrinking.Shrinking(scales, closes, share) for worker in team.workers}
        until = self.leader.spent + 1.2 * share * (1 - self.leader.spent)
        try:
            team.round(lambda worker: worker.run(phases[worker], until))
        finally:
            for worker in team.workers:
                shrinking.relax(worker.engine)
        whole = [phase.smallest for phase in phases.values() if phase.smallest]
        start = min(whole, key=lambda each: (len(each.tours), each.cost), default=team.best)
        self._resume(start.tours)
        log("shrunk", team.budget.seconds, team.best[:2], start[:2], len(start.tours))

    def _cycle(self) -> None:
        """One cooling, as long as the instance needs, then the best mix of the routes seen."""
        begin, rng = self.leader.spent, self.leader.rng
        wanted = K.get("cycle", 1.0) * max(self.size, 10) ** 2 * 60 / max(self.step_rate, 1.0)
        share = (1 - begin) / max(int((1 - begin) / wanted), 1)
        steps_each = self.step_rate * share / self.size
        hot = K.get("hot", 3.0) * min(steps_each / 3000, 1.0) ** K.get("hotp", 0.25)
        if self.size <= 2 * tuning.TINY:
            hot = (
                0.5
                * (1 + (self.scales.fixed + self.scales.variable) / self.scales.arc) ** rng.random()
            )
        recombines = tuning.TINY < self.size <= K.get("spmax", 0) and not self.team.best.absent
        if self.size <= tuning.TINY:
            recombines = begin + share > 0.999 and bool(self.team.best.tours)
        end = begin + share * (1 - K.get("sp", 0.1) * recombines)
        if self.team.budget.time_limit is None:
            end = begin + share
        price = K.get("price", 3.0) * self.scales.kg
        phase = Annealing(self.scales, begin, end, hot, K.get("cold", 0.02), price, recombines)
        self._cool(phase, steps_each)
        log(
            "cycle",
            self.team.budget.seconds,
            self.team.best[:2],
            len(self.team.best.tours),
            "hot",
            hot,
            "price",
            self.engine.settings.overload_price / self.scales.kg,
            "pool",
            self.engine.search.pool.count,
            np.round(self.leader.weights.destroy.merits, 1),
            np.round(self.leader.weights.repair.merits, 1),
        )
        if recombines and not self.team.budget.halted:
            self._recombine(share * K.get("sp", 0.1))
        self._resume(self.team.best.tours)

    def _cool(self, phase: Annealing, steps_each: float) -> None:
        """Anneal in rounds. Threads take a region each if the plan is large, and else compete."""
        team, tours = self.team, self.engine.current().tours
        count = region_count(len(self.members), len(tours), len(team.workers))
        if team.best.absent or phase.pooling:
            count = 1
        rounds = 1
        if len(team.workers) > 1:
            length = steps_each * self.size  # in steps
            rounds = int(min(length / (5000 + 5 * self.size), 60 if count > 1 else 8)) + 1
        phases = {worker: replace(phase) for worker in team.workers}
        for done, until in enumerate(np.linspace(phase.begin, phase.end, rounds + 1)[1:]):
            if done:
                tours = tuple(t for worker in team.winners() for t in worker.engine.current().tours)
            if done or count > 1:
                self._hand_out(tours, count)
            team.round(lambda worker, until=until: worker.run(phases[worker], until))
            if team.budget.halted:
                return

    def _hand_out(self, tours: Sequence[Tour], count: int) -> None:
        count = self.team.regions = max(min(count, len(tours)), 1)
        regions = [Region(tours, self.members, self.engine.fleet)]
        if count > 1:
            regions = divide(self.instance, tours, self.engine.fleet, count, self.leader.rng)
        for number, worker in enumerate(self.team.workers):
            worker.engine.load(*regions[number % count])

    def _recombine(self, share: float) -> None:
        team, budget = self.team, self.team.budget
        pool = [
            t
            for worker in team.workers
            for t in worker.engine.pooled(K.get("pool", 6000) // len(team.workers))
        ]
        seconds = inf if budget.time_limit is None else 0.8 * share * budget.time_limit
        customers = range(self.engine.customers[0], self.engine.customers[-1] + 1)
        tours = team.aside(
            lambda: partition(
                team.best, pool, customers, self.engine.fleet, seconds, lambda: budget.halted
            )
        )
        self._resume(tours)
        team.gather()
        log("partition", budget.seconds, team.best[:2])
