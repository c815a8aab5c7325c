"""Steering simulated annealing, in which rules may be broken at a penalty."""

from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np

from alns_gvrp.search.engine import Engine
from alns_gvrp.search.penalties import Penalties, adapting_pace
from alns_gvrp.search.phases import Cool, Relax
from alns_gvrp.search.scales import Scales


def progress(spent: float, begin: float, end: float) -> float:
    """From 0 to 1 between two shares of the budget."""
    return min(max((spent - begin) / max(end - begin, 1e-12), 0.0), 1.0)


@dataclass
class Annealing:
    """One thread's state in a cooling."""

    phase: Cool
    scales: Scales
    begin: float
    end: float
    route_limit: int | None = None
    bonuses: Any = None  # by site, while prizes are raised: what a route for it alone would cost
    _penalties: Penalties = field(init=False)
    _least_penalties: Any = None  # by site, for leaving a customer out
    _drift: int = 0
    _is_watched: bool = False

    def __post_init__(self) -> None:
        self._penalties = Penalties(self.phase.penalties)

    def steer(self, engine: Engine, spent: float) -> bool:
        phase, scales = self.phase, self.scales
        settings, params = engine.settings, engine.params
        done = progress(spent, self.begin, self.end)
        settings.temperature = scales.arc * phase.hot * (phase.cold / phase.hot) ** done
        has_left_start = done > 0.5 if phase.founds else phase.ejects and done > params.rare
        if has_left_start and not self._is_watched:
            engine.watch_latest()
            self._is_watched = True
        # The routes of plans within a small share of the best are pooled.
        settings.pool_margin = params.rare * scales.arc * engine.size if phase.pools else -inf
        # Heat would undo a hard-won fleet. Once cool, a route opens only if it really pays.
        is_limited = scales.fleet_first or done < params.smoothing_share
        settings.route_limit = self.route_limit if is_limited and self.route_limit else engine.size
        if phase.smooths:
            self._smooth(engine, 1 - done / params.smoothing_share)
        if self.bonuses is not None:
            self._raise_prizes(engine, 1 - 2 * done / params.smoothing_share)
        if phase.ejects and self.route_limit and done < params.smoothing_share:
            self._eject(engine)
        elif settings.keeps_routes:
            self._stop_ejecting(engine)
        elif not engine.solution.missing:  # else breaking a rule would always be preferred
            self._penalise(engine, done / params.smoothing_share)
        return True

    def _eject(self, engine: Engine) -> None:
        """What it costs to leave a customer out rises while it waits, and sinks while none does."""
        params, settings, arc = engine.params, engine.settings, self.scales.arc
        if not settings.keeps_routes:
            engine.penalise_unassigned(params.unassigned_penalty * arc)
            self._least_penalties = np.array(engine.search.edit.unassigned_penalty)
        elif not engine.solution.missing:
            penalties: Any = engine.search.edit.unassigned_penalty
            penalties -= params.rare * (penalties - self._least_penalties)
        settings.keeps_routes = True
        settings.unassigned_rise = arc * params.unassigned_rise / params.roughening
        self._penalties.adapt(engine)
        self._penalties.apply(engine, self.scales)

    def _stop_ejecting(self, engine: Engine) -> None:
        """Go on from the best plan that this cooling has had with everyone in it, if any."""
        engine.settings.keeps_routes, engine.settings.unassigned_rise = False, 0.0
        engine.raise_prizes(0.0)
        engine.load((engine.best() if engine.search.latest.missing else engine.latest()).tours)

    def _penalise(self, engine: Engine, rise: float) -> None:
        """Lenient penalties `rise` to a low one, whatever is broken meanwhile. Then they adapt."""
        phase, params = self.phase, engine.params
        if phase.is_lenient and rise < 1:
            for kind, first in phase.penalties.items():
                self._penalties[kind] = first * (params.low_penalty / first) ** rise
        else:
            was_feasible = self._penalties.adapt(engine)
            self._drift = 0 if was_feasible or phase.founds else self._drift + 1
        self._penalties.apply(engine, self.scales)
        is_adrift = self._drift * adapting_pace(engine) > params.longest_drift
        if is_adrift and engine.search.best.cost < inf:
            engine.load(engine.best().tours)
            self._drift = 0

    def _smooth(self, engine: Engine, left: float) -> None:
        """A type counts as full at a size that follows its capacity, and shrinks to nothing."""
        params, smoothing = engine.params, engine.search.smoothing
        smoothing.is_on = left > 0 and engine.solution.route_count > 0
        if smoothing.is_on:
            capacities = engine.problem.vehicles["hold"]["capacity"]
            room = np.clip(capacities, 1e-9, 1e9) ** params.smoothing_exponent
            served = engine.solution.routes["customers"][: engine.solution.slots].sum()
            usual = served / (room @ (engine.own_fleet - engine.solution.spare))
            smoothing.full_sizes = params.smoothed_size * left * usual * room
            smoothing.weight = 1 + (params.smoothed_weight - 1) * left
            waste = np.maximum(1 - self.phase.thrifty**params.smoothing_exponent / room, 0.0)
            smoothing.surcharges = params.smoothed_weight * left * self.scales.route * waste

    def _raise_prizes(self, engine: Engine, left: float) -> None:
        """Optional customers may pay for a route only together, so at first each pays for one.

        Once the bonus is gone, so are the routes that cost more than their prizes.
        """
        arc = self.scales.arc
        engine.raise_prizes(arc * ((1 + 2 * self.bonuses / arc) ** max(left, 0.0) ** 2 - 1))
        if left <= 0:
            self.bonuses, worth = None, engine.search.edit.unassigned_penalty
            engine.load(t for t in engine.current().tours if t.cost < worth[list(t.sites)].sum())


class Relaxation:
    """Places everyone, and keeps a violation worth a few temperatures, like any other cost.

    Leaving a customer out costs a whole order too many. At the end that falls and the penalties
    soar, so that what cannot be served is shed.
    """

    def __init__(self, phase: Relax, scales: Scales, begin: float, end: float) -> None:
        self._scales, self._begin, self._end = scales, begin, end
        self._held, self._shedding = Penalties(phase.penalties), phase.shedding

    def steer(self, engine: Engine, spent: float) -> bool:
        params, scales, held = engine.params, self._scales, self._held
        done = progress(spent, self._begin, self._end)
        heat = params.hot * (params.relaxed_cold / params.hot) ** done
        engine.settings.temperature = scales.arc * heat
        shedding = progress(done, 1 - self._shedding, 1.0)
        for kind in held:
            # Warp and waiting get one price, or the search would only trade one for the other.
            if kind in ("time", "waiting"):
                held[kind] = params.relaxed_warp
            elif not shedding:
                held.hold(engine, kind, params.violation * scales.arc)
        soaring = {kind: each * params.soaring**shedding for kind, each in held.items()}
        Penalties(soaring).apply(engine, scales)
        least = params.first_penalty + scales.route / scales.arc
        highest = max(*soaring.values(), least)
        engine.penalise_unassigned(scales.arc * highest * (least / highest) ** shedding)
        return engine.search.best.missing > 0
