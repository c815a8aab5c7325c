"""The course of a search: construct a plan, then run the phases that `tuning` lists."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf, nan

import numpy as np

from alns_gvrp.kernel.encoding.problem import Encoding
from alns_gvrp.model.diagnose.reasons import proved_reasons
from alns_gvrp.model.diagnose.shortest_paths import Work
from alns_gvrp.search.annealing import Annealing, Relaxation
from alns_gvrp.search.breeding import breed
from alns_gvrp.search.decomposition import Part, independent_parts
from alns_gvrp.search.ejection import GuidedEjection
from alns_gvrp.search.engine import Tour
from alns_gvrp.search.lns import tasks
from alns_gvrp.search.neighbourhood import sort_by_time
from alns_gvrp.search.parallel import cool
from alns_gvrp.search.phases import Breed, Cool, Eject, Minimise, Phase, Recombine, Relax
from alns_gvrp.search.population import Member
from alns_gvrp.search.savings import savings_tours
from alns_gvrp.search.scales import Scales, depot_km, lone_costs, measure
from alns_gvrp.search.set_partitioning import recombine
from alns_gvrp.search.team import Team
from alns_gvrp.search.tuning import Tuning

_CHUNK = 250  # requests constructed between two chances to hear Ctrl-C


def construct(encoding: Encoding, team: Team, start: list[Tour]) -> bool:
    """Complete `start` by greedy insertion: by importance, then the furthest from a depot.

    Other starts are tried where they suit, and the best is kept. Returns whether that keeps to all
    priced windows.
    """
    engine = team.leader.engine
    tuning = Tuning(encoding, Part(engine.requests, engine.fleet), team.workers)
    if tuning.ranks_neighbours_by_time():
        sort_by_time(encoding, engine.search.neighbours)
    tuning.set_up(engine, Scales(arc=1e30))
    importance = engine.sites["importance"][engine.requests]
    requests = engine.requests[np.lexsort((-depot_km(encoding, engine.requests), -importance))]

    def insert_all(tours: Sequence[Tour]) -> None:
        engine.load(tours, requests)
        for first in range(0, len(requests), _CHUNK):
            engine.run(tasks.CONSTRUCT, first, _CHUNK)

    def is_hurried() -> bool:
        return team.budget.seconds > engine.params.rare * (team.budget.time_limit or inf)

    punctual = None
    try:
        if tuning.constructs_punctually() and not start:
            engine.use(encoding.punctual.problem)
            insert_all([])
            tours, is_whole = _unpriced(engine.current().tours), not engine.solution.missing
            engine.use(encoding.problem)
            insert_all(tours)
            team.gather()
            punctual = team.best if is_whole else None
        if not (punctual and is_hurried()):
            insert_all(start)
            team.gather()
        if tuning.constructs_by_savings() and team.best.tours and not (start or is_hurried()):
            longest = max(team.best.tours, key=lambda tour: len(tour.sites))
            insert_all(savings_tours(encoding, engine, longest))
    finally:
        team.gather()
    team.report()
    return team.best is punctual


def improve(encoding: Encoding, team: Team, can_be_punctual: bool) -> None:
    """Give each independent part its share of the budget, lap after lap."""
    budget, engine = team.budget, team.leader.engine
    if team.leader.spent >= 1 or not engine.fleet.any():
        return
    whole = Part(np.setdiff1d(engine.requests, _hopeless(encoding, team)), engine.fleet)
    parts = [whole]
    if not team.leader.has_own_moves:
        parts = independent_parts(encoding, whole, team.best.tours)
    while len(whole.requests):
        left = len(whole.requests)
        for part in parts:
            share = len(part.requests) / left
            with budget.portion(team.leader.iterations, share), team.focus(part):
                strategy = Strategy(encoding, team, part)
                if share := can_be_punctual * strategy.tuning.punctual_share():
                    Strategy(encoding.punctual, team, part).search(share)
                    strategy.finish()
                else:
                    strategy.search(1.0)
            left -= len(part.requests)
        if not budget.next_lap():
            return
        can_be_punctual = False


def _hopeless(encoding: Encoding, team: Team) -> list[int]:
    """Customers that provably cannot be served, on whom no steps are to be spent."""
    instance, engine = encoding.instance, team.leader.engine
    unassigned = np.asarray(engine.solution.unassigned)[: engine.solution.unassigned_count]
    missing = encoding.order[unassigned[engine.sites["prize"][unassigned] == inf]]
    customers = [instance.customers[index - len(instance.depots)] for index in missing]
    work = Work(engine.params.rare * (team.budget.time_limit or inf))
    return [encoding.number[id] for id in proved_reasons(instance, customers, work)]


def _unpriced(tours: Sequence[Tour]) -> list[Tour]:
    """For another problem than the one that they were priced in."""
    return [tour._replace(cost=nan) for tour in tours]


class Strategy:
    """The search of one part. Shares of the budget are shares of that part's portion."""

    def __init__(self, encoding: Encoding, team: Team, part: Part) -> None:
        self._encoding, self._team, self._part = encoding, team, part
        self._leader, self._engine = team.leader, team.leader.engine
        self.tuning = Tuning(encoding, part, team.workers)
        self._scales, self._misses, self._first_iteration = Scales(), 0, team.leader.iterations
        self._founders: list[Member] = []
        self._won: Sequence[Tour] | None = None  # by the last `Minimise`, for the next cooling

    def search(self, share: float) -> None:
        leader, tuning = self._leader, self.tuning
        if leader.spent >= 1:
            return
        self._measure()
        begin, steps = leader.spent, leader.steps
        self._run([tuning.descent()])
        steps_in_all = max((leader.steps - steps) / max(leader.spent - begin, 1e-9), 1000.0)
        self._measure()
        if self._team.best.missing:
            if tuning.ranks_neighbours_by_time(is_hard_to_serve=True):
                sort_by_time(self._encoding, self._engine.search.neighbours)
            self._run(tuning.serving())
            self._measure()
        steps_left = share * steps_in_all * max(1 - leader.spent, 1e-3)
        self._run(tuning.improving(self._scales, share, steps_left, not self._team.best.missing))

    def finish(self) -> None:
        """Go on from the plan that a search without priced windows has left."""
        self._resume(_unpriced(self._team.best.tours))
        self._team.gather()
        self._measure()
        self._run(self.tuning.afterglow(self._scales))

    def _run(self, phases: Sequence[Phase]) -> None:
        for phase in phases:
            begin = self._leader.spent
            if begin >= 1:
                return
            end = begin + phase.share * (1 - begin) if phase.share < 1 - 1e-9 else 1.0
            is_missing = self._team.best.missing > 0
            match phase:
                case Eject() if is_missing:
                    self._eject(inf, end, phase.is_slow)
                case Relax() if is_missing:
                    self._relax(phase, begin, end)
                case Minimise() if not is_missing:
                    self._minimise(phase, end)
                case Cool():
                    self._cool(phase, begin, end)
                case Breed():
                    self._breed(phase, end)
                case Recombine() if phase.is_persistent or self._misses < 2:
                    self._recombine(phase, end - begin)

    def _resume(self, tours: Sequence[Tour]) -> None:
        """Put every worker on `tours`, with all rules hard."""
        self._team.regions = 1
        for worker in self._team.workers:
            worker.engine.use(self._encoding.problem)
            worker.engine.harden()
            worker.engine.load(tours, *self._part)

    def _measure(self) -> None:
        """Take the scales from the best plan, and set up the steps by them."""
        for worker in self._team.workers:  # a plan is loaded as it will be searched
            self.tuning.set_up(worker.engine, self._scales)
        self._resume(self._team.best.tours)
        self._scales = measure(self._encoding, self._engine)
        for worker in self._team.workers:
            self.tuning.set_up(worker.engine, self._scales)
            worker.use(self.tuning.operators(self._scales))

    def _recombine(self, phase: Recombine, share: float) -> None:
        self._resume(self._team.best.tours)
        done = inf if phase.is_persistent else self._leader.iterations - self._first_iteration
        tours = recombine(self._team, self._part.fleet, share, done)
        self._misses += set(tours) == set(self._team.best.tours)
        self._resume(tours)
        self._team.gather()

    def _relax(self, phase: Relax, begin: float, end: float) -> None:
        self.tuning.has_relaxed = True
        self._resume(self._team.best.tours)
        relaxations = [Relaxation(phase, self._scales, begin, end) for _ in self._team.workers]
        self._team.round(relaxations, end)

    def _eject(self, fewest: float, end: float, is_slow: bool = False) -> Sequence[Tour] | None:
        """The smallest complete solution that the workers reach, down to `fewest` routes."""
        self._resume(self._team.best.tours)
        patience = max(end - self._leader.spent, 1e-9)
        runs = [GuidedEjection(self._scales, fewest, patience, is_slow) for _ in self._team.workers]
        self._team.round(runs, end)
        whole = [run.smallest for run in runs if run.smallest]
        return min(whole, key=lambda each: (len(each.tours), each.cost)).tours if whole else None

    def _minimise(self, phase: Minimise, end: float) -> None:
        fleet = len(self._team.best.tours)
        fewest = max(fleet - phase.most_closed, 1)
        smallest = self._eject(fewest, end, is_slow=self._scales.fleet_first)
        if smallest and (len(smallest) < fleet or phase.most_closed > 1):
            self._won = smallest

    def _cool(self, phase: Cool, begin: float, end: float) -> None:
        team, won, self._won = self._team, self._won, None
        start = won or team.best.tours
        self._resume(start)
        is_held = won is not None or (phase.holds_fleet and not team.best.missing)
        if is_held:
            phase = replace(phase, smooths=phase.smooths_held_fleet)
        annealing = Annealing(phase, self._scales, begin, end, len(start) if is_held else None)
        if phase.raises_prizes:
            annealing.bonuses = lone_costs(self._encoding, self._scales)
        work = team.budget.burst_work(self._engine.params.burst_work, end - begin)
        for worker in team.workers:
            worker.engine.settings.work = work
        cool(self._encoding, team, self._part, annealing)
        for engine in (worker.engine for worker in team.workers):
            if 0 <= engine.search.latest.missing < inf:
                self._founders.append(Member(engine, engine.latest()))

    def _breed(self, phase: Breed, end: float) -> None:
        team, founders = self._team, self._founders
        self._resume(team.best.tours)
        while len(founders) < 2 or team.best.rank < min(each.rank for each in founders):
            founders.append(Member(self._engine, team.best))
        for worker in team.workers:
            worker.engine.settings.work = self._engine.params.burst_work
        breed(team, founders, phase, self._scales, end)
