"""How to search an instance: the one place that reads its size and its switches.

It sets up the steps, and makes the list of phases.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, inf
from typing import Any

from alns_gvrp.kernel.data import FAST, NONE
from alns_gvrp.kernel.encoding import coverage
from alns_gvrp.kernel.encoding.problem import Encoding
from alns_gvrp.search.decomposition import Part
from alns_gvrp.search.engine import Engine
from alns_gvrp.search.lns import state
from alns_gvrp.search.phases import Breed, Cool, Eject, Minimise, Operators, Phase, Recombine, Relax
from alns_gvrp.search.scales import Scales
from alns_gvrp.search.worker import Worker

# As SISR weights them.
_ORDERS = [state.SHUFFLED] * 4 + [state.LARGEST] * 4 + [state.FURTHEST] * 2 + [state.NEAREST]
_WINDOW_ORDERS = [state.NARROWEST] * 2 + [state.EARLIEST, state.LATEST]
_RECOMBINING = (0.4, 0.7, 0.85, 1.0)  # the shares of the budget after which to
_MOST_ROUNDS, _MOST_COMPETING_ROUNDS = 100, 5


class Tuning:
    """For one part of an instance."""

    def __init__(self, encoding: Encoding, part: Part, workers: Sequence[Worker]) -> None:
        params, self._rng, self._threads = workers[0].engine.params, workers[0].rng, len(workers)
        self._encoding, self._problem, self._params = encoding, encoding.problem, params
        self._sites: Any = self._problem.sites[part.requests]
        self._types: Any = self._problem.vehicles[part.fleet > 0]
        self.has_relaxed = False  # whether it took that to serve everyone
        self._size = len(part.requests) + int((self._sites["deliver_to"] != NONE).sum())
        self._is_tiny, self._is_small = self._size <= params.tiny, self._size <= 2 * params.tiny
        self._is_huge = self._size > 4 * params.large
        self._is_mixed = len(set(self._types["hold"]["capacity"])) > 1
        depots = self._types["last_depot"] - self._types["first_depot"] + 1
        self._has_choice = depots.sum() > 1  # of type or of depot
        self._has_optional = bool((self._sites["prize"] < inf).any())
        demand = self._sites["demand"][self._sites["prize"] == inf].sum()
        room = (self._types["hold"]["capacity"] * part.fleet[part.fleet > 0]).sum()
        self._is_overbooked = demand > room and "reload_depots" not in encoding.rules
        forbids_waiting = not encoding.instance.rules.waiting and self._sites["opens"].any()
        # Without leave to wait, a route that loses a customer is seldom still feasible.
        self._relaxed = ["load", "distance", "waiting"] if forbids_waiting else ["load", "distance"]

    def ranks_neighbours_by_time(self, is_hard_to_serve: bool = False) -> bool:
        """Where idling costs wages or vehicles, customers a long wait apart are no neighbours."""
        types = self._types
        is_paid = (types["fixed_cost"] > 0) | (types["per_second"] > 0)
        is_dear = is_paid | (types["max_duration"] < inf)
        return self._problem.windowed and (is_hard_to_serve or bool(is_dear.any()))

    def constructs_punctually(self) -> bool:
        """Greedy insertion would fill a route until any more lateness is dear, and be stuck."""
        return self._problem.soft and not self._is_small

    def constructs_by_savings(self) -> bool:
        """They know of one type and one depot, and of no order among the customers."""
        is_ordered = self._problem.windowed or self._problem.pairs
        return self._size > self._params.large and not (is_ordered or self._has_choice)

    def set_up(self, engine: Engine, scales: Scales) -> None:
        """Set how the engine makes its steps."""
        search, settings, params = engine.search, engine.settings, self._params
        is_curved = self._problem.curved and not self._is_small
        # Skills leave a customer fewer of the routes around it, so a step must look further.
        exclusion = min(scales.exclusion, params.most_exclusion)
        # Priced earliness rules out few positions, which doubles the work on a route. So does
        # a plan too large for the processor's cache.
        work = min(self._problem.stop_work * (1 + self._is_huge), 4) * (1 + is_curved)
        settings.granularity = round(params.granularity / work**0.5 * exclusion)
        settings.longest_string = params.removals * self._weave(scales)
        settings.removals = settings.longest_string * exclusion**0.5
        settings.effort, settings.work, settings.blink = FAST, params.burst_work, params.blink
        settings.orders = _ORDERS + _WINDOW_ORDERS * self._problem.windowed
        settings.pool_trials = search.pool.keeps_orders or self._is_tiny
        settings.arc = scales.arc
        # Curves make stations too slow to place on the mere chance of a gain.
        settings.station_gain = 0.0 if is_curved else params.station_gain * scales.arc
        search.found.spread = inf if is_curved else scales.arc
        # A fixed cost pays for much excess, and a short cooling's penalty cannot catch up.
        settings.guards_fleet = self._is_small and scales.fixed > scales.variable
        is_labelled = self._problem.convex or self._encoding.rules <= coverage.LABELLED
        search.trusts_labels = is_labelled and not self._is_small
        search.clocks.is_patient = self._is_small

    def operators(self, scales: Scales) -> Operators:
        exactly = self._problem.fuelled or not self._problem.convex
        return Operators(self._ruins(scales), self._recreates(scales), self._is_tiny, exactly)

    def descent(self) -> Cool:
        """It shows the scales of the instance, and how many steps the budget gives."""
        return Cool(self._params.descent_share, self._params.coldest, self._params.coldest)

    def serving(self) -> list[Phase]:
        """Turns of two ways to serve everyone, with most of each turn for the better one.

        That is ejection among hard windows. Relaxing is for packing loads, and for rules that a
        part of a feasible route may break: forbidden waiting, and missing roads.
        """
        params, problem = self._params, self._problem
        if self._is_tiny:
            return []
        ejects = problem.windowed and not (problem.missing_road or "waiting" in self._relaxed)
        ejecting = 1 - params.rare if ejects else params.rare
        phases: list[Phase] = []
        turn, left = params.first_serving_share, params.serving_share
        while left > 0:
            turn = turn if left > 2 * turn else left
            phases += [Eject(ejecting * turn, bool(phases)), self._relax((1 - ejecting) * turn)]
            left -= turn
            # Each turn starts from the best plan, which is what a long ejection has to get out of.
            turn = left if ejects else 2 * turn
        return _in_turn(phases, 1.0)

    def punctual_share(self) -> float:
        """The share of the budget without priced windows, if the best start has no use for them.

        They slow a step, which a large instance cannot afford, and curves slow it twice as much.
        """
        large = self._params.large / (2 if self._problem.curved else 1)
        return 1 - self._params.rare if self._size > large else 0.0

    def improving(self, scales: Scales, share: float, steps: float, is_whole: bool) -> list[Phase]:
        """For that share of what is left, with so many steps on each thread.

        Where they are more than one cooling needs, and all are served, they go into a population.
        But long coolings do better on a very large instance, and within the least possible fleet.
        """
        params = self._params
        ample = params.cycle_steps * max(self._size, params.tiny) ** 2
        is_ample = steps * self._threads > max(ample, params.ample_steps * self._size)
        is_dear = scales.fixed > params.urgent_fixed_cost * scales.variable
        is_urgent = is_dear and not self._has_optional
        # Where no saving on the road is worth a vehicle, that may take as long as all the rest.
        is_first = scales.fleet_first and not self._is_small
        minimise = Minimise(1.0 if is_first else params.minimisation_share, inf)
        phases: list[Phase] = [minimise] if is_urgent else []
        suits = not (self._is_small or self._size > 2 * params.large or scales.fleet_first)
        if is_ample and is_whole and suits:
            phases += self._population(scales, steps, is_urgent)
        else:
            ample /= params.rugged_heat if self._is_small else 1  # it freezes early
            phases += self._cycles(scales, steps, max(int((steps / ample) ** 0.75), 1), is_urgent)
        if (heat := scales.road / scales.arc) < params.coldest:  # no heat so far has felt a km
            hot, cold = params.warm * heat, params.coldest * heat
            phases.append(Cool(params.minimisation_share, hot, cold))
        elif not isinstance(phases[-1], Cool):  # this takes up the time that is left
            phases.append(self.descent())
        return _in_turn(phases, sum(phase.share for phase in phases) / share)

    def afterglow(self, scales: Scales) -> list[Phase]:
        """The end of a cooling, in which priced windows are let go."""
        cool = self._cooling(scales, 1.0, self._params.ample_steps * self._size)
        hot, cold = cool.cold * self._params.rugged_heat, cool.cold / self._params.rugged_heat
        return [Cool(1.0, min(self._params.warm, hot), cold, cool.penalties, regions=cool.regions)]

    def _weave(self, scales: Scales) -> float:
        """Among windows, long routes run through each other, and take more to pull apart.

        This factor is for the strings and the heat of a plan that is too large for a population.
        """
        params = self._params
        if not (self._problem.windowed and scales.routes and self._size > 2 * params.large):
            return 1.0
        length = self._size / scales.routes / params.long_route
        return min(max(length, 1.0), params.rugged_heat**0.5)

    def _cycles(self, scales: Scales, steps: float, count: int, is_urgent: bool) -> list[Phase]:
        params, phases = self._params, list[Phase]()
        recombines = self._size <= min(params.large, params.long_route * scales.routes)
        for number in range(count):
            cool = self._cooling(scales, 1 / count, steps / count)
            if self._is_tiny and number % 2:
                phases.append(self._relax(1 / count))
                cool = replace(cool, raises_prizes=False)
            phases += [*self._minimising(number, cool, is_urgent), replace(cool, pools=recombines)]
            if recombines and any(number < moment * count <= number + 1 for moment in _RECOMBINING):
                phases.append(Recombine(min(params.partition_share, 0.5 / count), self._is_tiny))
        return phases

    def _population(self, scales: Scales, steps: float, is_urgent: bool) -> list[Phase]:
        """Short coolings found it. Its size is the cube root of the children that can be had."""
        params, phases = self._params, list[Phase]()
        children = steps * self._threads / params.child_steps
        count = ceil(children ** (1 / 3) / self._threads)
        share = params.founding_share / count
        cool = self._cooling(scales, share, share * steps, founds=True)
        for number in range(count):
            phases += [*self._minimising(number, cool, is_urgent), cool]
            if number % 2:  # which types are thrifty is only an estimate
                phases[-1] = replace(cool, thrifty=inf)
            elif not (scales.fixed or self._is_mixed):
                # A route's way from the depot and back is a fixed cost too, but cannot be smoothed.
                penalties = dict.fromkeys(cool.penalties, params.low_penalty ** self._rng.random())
                phases[-1] = replace(cool, penalties=penalties, is_lenient=True)
        penalties = dict.fromkeys(cool.penalties, params.low_penalty)
        rounds = ceil(children**0.5) if self._threads > 1 else 1
        return [
            *phases,
            Breed(1 - params.founding_share, params.warm, cool.cold, penalties, rounds),
        ]

    def _minimising(self, number: int, cool: Cool, is_urgent: bool) -> list[Phase]:
        """Annealing seldom frees a vehicle, so every second cooling begins by trying to."""
        is_due = number > 0 and number % 2 != is_urgent
        if not is_due or cool.ejects or self._has_optional or self._is_tiny:
            return []
        return [Minimise(self._params.minimisation_share * cool.share, 1)]

    def _ruins(self, scales: Scales) -> dict[str, float]:
        params = self._params
        ruins = {"string": 1.0, "two_opt_star": params.two_opt_star_prior}
        if self._size > 4 * params.long_route * scales.routes:  # strings cannot untangle those
            ruins["two_opt_star"] *= 4
        # Without a choice only the direction changes, which shows 2-opt* a route's other end.
        ruins["vehicle"] = params.side_ruin_prior * (1.0 if self._has_choice else params.rare)
        if len(self._problem.stations) or "reload_depots" in self._encoding.rules:
            ruins["station"] = params.side_ruin_prior
        return ruins

    def _recreates(self, scales: Scales) -> dict[str, float]:
        problem, params = self._problem, self._params
        recreates = {"greedy": 1.0}
        if len(problem.stations):
            # Placing stations is slow under these rules, and seldom needed between long legs.
            is_slow = not problem.convex or self._types["priced"].any()
            short = max(params.long_route * scales.routes, params.removals * scales.refills)
            if (is_slow or self._size > short) and not self._is_small:
                recreates["stations_kept"] = params.stations_kept_prior
        if self._is_tiny:
            recreates["random"] = params.two_opt_star_prior
        return recreates

    def _relax(self, share: float) -> Relax:
        """Where not all can fit, the whole phase goes into choosing whom to leave out."""
        penalties = dict.fromkeys([*self._relaxed, "time"], self._params.low_penalty)
        return Relax(share, penalties, 1.0 if self._is_overbooked else self._params.shedding_share)

    def _cooling(self, scales: Scales, share: float, steps: float, founds: bool = False) -> Cool:
        params, problem = self._params, self._problem
        penalty = params.first_penalty
        if self._is_small:
            # A penalty has no time to adapt, and too low a one traps the search in an excess.
            penalty *= (penalty / params.low_penalty) ** self._rng.uniform(-1, 1)
        penalties = dict.fromkeys(self._relaxed, penalty)
        counts_only = scales.fleet_first and (self._is_small or not self._is_mixed)
        holds_fleet = counts_only and not self._has_optional
        is_medium = not self._is_small and self._size <= params.large
        # Within the least fleet, a plan that has taken on time warp seldom gets rid of it.
        ejects = holds_fleet and is_medium and problem.windowed and not problem.soft
        may_warp = founds or (is_medium and not ejects)
        if self.has_relaxed or (may_warp and problem.convex and not problem.soft):
            penalties["time"] = params.low_penalty if scales.fleet_first else params.first_penalty
        has_too_large = (self._types["hold"]["capacity"] > scales.thrifty).any()
        smooths = (scales.fixed > 0 or has_too_large) and not self._is_small
        regions = max(min(self._threads, self._size // params.region_customers), 1)
        # Each round is long enough to dwarf the cost of meeting.
        meetings = steps / (params.removals * (self._size + 3 * params.region_customers))
        most_meetings = _MOST_ROUNDS if regions > 1 else _MOST_COMPETING_ROUNDS
        return Cool(
            share,
            *self._temperatures(scales, steps),
            penalties,
            rounds=1 + int(min(meetings, most_meetings)) if self._threads > 1 and not founds else 1,
            regions=1 if founds else regions,
            founds=founds,
            raises_prizes=self._has_optional,
            holds_fleet=holds_fleet,
            ejects=ejects,
            # Once the number of vehicles is settled, smoothing can help only with their types.
            smooths=smooths and (self._is_mixed or not scales.fleet_first),
            smooths_held_fleet=smooths and self._is_mixed,
            thrifty=scales.thrifty,
        )

    def _temperatures(self, scales: Scales, steps: float) -> tuple[float, float]:
        """A short cooling has no time to recover from much heat, nor for the last small gains.

        A plan of a hundred customers passes through its best while still warm.
        """
        params, problem = self._params, self._problem
        if self._is_small:  # at times hot enough to open and close whole routes
            heat = (1 + scales.route / scales.arc) ** self._rng.random()
            return params.warm * heat, params.coldest
        haste = min(steps / self._size / params.ample_steps, 1.0) ** params.haste_exponent
        # Savings lay out thousands of customers better than a short cooling could do again.
        hot = params.hot * haste ** (1 + (self._is_huge and self.constructs_by_savings()))
        cold = max(params.cold_customers / self._size, params.coldest) / haste
        # Breaks, traffic and priced windows tie a route's customers to each other.
        if not problem.convex or (self._is_mixed and not problem.soft):
            hot *= params.rugged_heat
        else:  # and long routes are slow to find their places among each other
            length = self._size / max(scales.routes, 1) / params.long_route
            hot *= max(min(length, scales.routes, params.rugged_heat), 1.0)
            hot *= self._weave(scales)
        if not problem.convex or problem.soft:
            cold *= params.rugged_heat
        return hot, min(cold, params.warm, hot)


def _in_turn(phases: list[Phase], whole: float) -> list[Phase]:
    """Turn shares of the `whole` into shares of what the earlier phases have left."""
    turns = []
    for phase in phases:
        turns.append(replace(phase, share=min(phase.share / max(whole, 1e-12), 1.0)))
        whole -= phase.share
    return turns
