"""One cooling on all threads. They take a region each of a large plan, or else compete."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alns_gvrp.model.instance import Instance
from alns_gvrp.search.annealing import Annealing
from alns_gvrp.search.regions import Region, divide, region_count
from alns_gvrp.search.team import Team
from alns_gvrp.search.worker import Worker


def cool(instance: Instance, team: Team, phase: Annealing, steps: float) -> None:
    """Anneal from the leader's solution for about `steps` a thread, meeting between rounds."""
    engine, threads = team.leader.engine, len(team.workers)
    members, tours = engine.solution.members, engine.current().tours
    count = region_count(engine.size, len(tours), threads)
    if team.best.absent or team.leader.has_own_moves:
        count = 1
    rounds = 1
    if threads > 1:  # each long enough to dwarf the cost of meeting
        rounds += int(min(steps / (5000 + 10 * engine.size), 60 if count > 1 else 5))
    phases = {w: replace(phase, pooling=phase.pooling and count == 1) for w in team.workers}

    for done, until in enumerate(np.linspace(phase.begin, phase.end, rounds + 1)[1:]):
        if done:
            tours = tuple(t for worker in team.winners() for t in worker.engine.current().tours)
        regions = [Region(tours, members, engine.fleet)]
        if 1 < count <= len(tours):
            regions = divide(instance, tours, engine.fleet, count, team.leader.rng)
        team.regions = len(regions)
        for number, worker in enumerate(team.workers if done or count > 1 else ()):
            region = regions[number % len(regions)]
            worker.engine.load(*region)
            if phase.route_limit and count > 1:
                phases[worker].route_limit = len(region.tours)

        def anneal(worker: Worker, until: float = until) -> None:
            worker.run(phases[worker], until)

        team.round(anneal)
        if team.budget.halted:
            return
