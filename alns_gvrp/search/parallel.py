"""One cooling on all threads. They take a region each of a large plan, or else compete."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from alns_gvrp.kernel.encoding.locality import finite
from alns_gvrp.kernel.encoding.problem import Encoding
from alns_gvrp.search.annealing import Annealing
from alns_gvrp.search.decomposition import Part
from alns_gvrp.search.engine import Engine, Tour
from alns_gvrp.search.team import Team

_LEAST_ROUTES = 8  # of a region


class Region(NamedTuple):
    tours: Sequence[Tour]
    requests: Any
    fleet: Any  # the vehicles that it may use, by type


def cool(encoding: Encoding, team: Team, part: Part, annealing: Annealing) -> None:
    """Anneal from the leader's solution, meeting between rounds."""
    engine, phase = team.leader.engine, annealing.phase
    whole = Region(engine.current().tours, *part)
    count = min(phase.regions, len(whole.tours) // _LEAST_ROUTES)
    if count < 1 or team.best.missing or engine.solution.missing or team.leader.has_own_moves:
        count = 1
    phase = replace(phase, pools=phase.pools and count == 1)
    annealings = [replace(annealing, phase=phase) for _ in team.workers]

    for done, until in enumerate(np.linspace(annealing.begin, annealing.end, phase.rounds + 1)[1:]):
        if done:
            tours = tuple(t for worker in team.winners() for t in worker.engine.current().tours)
            whole = whole._replace(tours=tours)
        regions = [whole]
        if 1 < count <= len(whole.tours):
            regions = _divide(encoding, engine, whole, count, team.leader.rng)
        team.regions = len(regions)
        for number, worker in enumerate(team.workers if done or count > 1 else ()):
            region = regions[number % len(regions)]
            worker.engine.load(*region)
            if annealing.route_limit and count > 1:
                annealings[number].route_limit = len(region.tours)
        team.round(annealings, until)
        if team.budget.halted:
            return


def _divide(
    encoding: Encoding, engine: Engine, whole: Region, count: int, rng: np.random.Generator
) -> list[Region]:
    """Regions of whole routes, cut differently each time. Spare vehicles are shared out."""

    def in_use(tours: Sequence[Tour]) -> Any:
        return np.bincount([tour.vehicle for tour in tours], minlength=len(whole.fleet))

    parts, region_of = _bisect(encoding, whole.tours, count, rng), np.full(len(engine.sites), -1)
    for number, tours in enumerate(parts):
        region_of[[site for tour in tours for site in tour.sites]] = number
    # An unassigned request goes with its nearest neighbour that has a route.
    unassigned = whole.requests[region_of[whole.requests] < 0]
    around = region_of[engine.search.neighbours[unassigned - engine.problem.first_customer]]
    region_of[unassigned] = around[np.arange(len(around)), (around >= 0).argmax(axis=1)] % count
    spare, turns = whole.fleet - in_use(whole.tours), rng.permutation(count)
    fleets = (in_use(tours) + (spare + turns[n]) // count for n, tours in enumerate(parts))
    requests = (whole.requests[region_of[whole.requests] == n] for n in range(count))
    return list(map(Region, parts, requests, fleets))


def _bisect(
    encoding: Encoding, tours: Sequence[Tour], count: int, rng: np.random.Generator
) -> list[Sequence[Tour]]:
    """Sort routes by which of two random ones they are nearer, which needs no coordinates."""
    if count == 1:
        return [tours]
    sites = [[t.sites[1 + (len(t.sites) - 1) * k // 4] for k in (1, 2, 3)] for t in tours]
    samples = np.array(sites)
    poles = rng.choice(samples[:, 1], 2, replace=False)
    km = [finite(encoding.legs(pole, samples)[0]).sum(axis=1) for pole in poles]
    ordered = [tours[index] for index in np.argsort(km[0] - km[1], kind="stable")]
    half = count // 2
    cut = len(tours) * half // count
    first = _bisect(encoding, ordered[:cut], half, rng)
    return first + _bisect(encoding, ordered[cut:], count - half, rng)
