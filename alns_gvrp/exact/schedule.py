"""The cheapest times and fuel for a fixed tour, as a linear program."""

from __future__ import annotations

from itertools import pairwise
from math import inf

import highspy

from alns_gvrp.exact.problem import HOUR, Tour
from alns_gvrp.exact.program import Linear, Program, total
from alns_gvrp.model.plan import Route, Stop


def tour_cost(tour: Tour) -> float:
    """Infinite if no schedule keeps the rules."""
    schedule = _Schedule(tour)
    solution = schedule.solve()
    return inf if solution is None else total(schedule.program.costs).value(solution)


def scheduled(tour: Tour) -> Route:
    """The route of a feasible tour. Of its cheapest schedules, the shortest, then the earliest."""
    schedule = _Schedule(tour)
    program, cheapest = schedule.program, schedule.solve()
    assert cheapest is not None
    cost = total(program.costs)
    if cost.terms and (least := cost.value(cheapest)) > 0:
        program.at_most(1e3 / least * cost, 1e3)  # large, so that the row's tolerance is small
    else:
        program.at_most(1e6 * cost, 0.0)
    program.costs = [schedule.starts[-1] - 0.999 * schedule.starts[0]]
    solution = schedule.solve() or cheapest

    sites = tour.fleet.problem.instance.sites
    stops = (
        Stop(
            sites[site].id,
            start.value(solution),
            {
                fuel: units
                for fuel, burn in zip(tour.fleet.fuel_ids, burns, strict=False)
                if (units := burn.value(solution)) > 1e-12 * sum(b.value(solution) for b in burns)
            },
        )
        for site, start, burns in zip(tour.sites, schedule.starts, schedule.burns, strict=True)
    )
    return Route(tour.fleet.vehicle.id, tuple(stops))


class _Schedule:
    """For each stop, when service `starts` and what each tank `burns` on the way there."""

    def __init__(self, tour: Tour) -> None:
        self.tour, self.fleet, self.problem = tour, tour.fleet, tour.fleet.problem
        self.program = Program()
        self.program.costs.append(self.fleet.fixed_cost)
        self.burns: list[list[Linear]] = [[]]
        self.starts = [self._start(site) for site in tour.sites]
        self._add_times(self._add_fuel())

    def solve(self) -> list[float] | None:
        solver = self.program.highs(self.program.cost_unit())
        solver.setOptionValue("presolve", "off")
        solver.setOptionValue("dual_feasibility_tolerance", 1e-10)
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return list(solver.getSolution().col_value)

    def _start(self, site: int) -> Linear:
        program, window = self.program, self.problem.windows[site]
        start = program.variable("start")
        program.at_most(window.hard_open, start)
        program.at_most(start, window.hard_close)
        for rate, edge, sign in (
            (window.early_cost_per_hour, window.earliest, -1.0),
            (window.late_cost_per_hour, window.latest, 1.0),
        ):
            if rate and abs(edge) < inf:
                missed = program.variable("missed")
                program.at_most(sign * (start - edge), missed)
                program.costs.append(rate / HOUR * missed)
        return start

    def _add_fuel(self) -> list[Linear]:
        """Keep each tank above zero. Returns the seconds spent pumping at each stop."""
        fleet, program, sites = self.fleet, self.program, self.tour.sites
        nothing = Linear({})
        drawn = [nothing for _ in fleet.sizes]
        pumping = [nothing]
        for arc, (origin, target) in enumerate(pairwise(sites)):
            load = sum(self.problem.demand[site] for site in sites[arc + 1 :])
            if fleet.splits_arcs:
                first = program.variable("share", 1.0)
                shares = [first, 1.0 - first]
            else:
                shares = [nothing + (tank == self.tour.tanks[arc]) for tank in range(len(drawn))]
            burns = [fleet.burn(t, origin, target, load) * share for t, share in enumerate(shares)]
            self.burns.append(burns)
            for tank, burn in enumerate(burns):
                program.costs.append(fleet.prices[tank] * burn)
                drawn[tank] += burn
                scale = 1e2 / (fleet.sizes[tank] or 1.0)  # a tolerance relative to the tank
                program.at_most(scale * drawn[tank], scale * fleet.sizes[tank])
            pumps = fleet.pumps.get(target, {})
            pumping.append(total(seconds * drawn[tank] for tank, seconds in pumps.items()))
            drawn = [nothing if tank in pumps else units for tank, units in enumerate(drawn)]
        return pumping

    def _add_times(self, pumping: list[Linear]) -> None:
        problem, program = self.problem, self.program
        follows = program.at_most if problem.instance.rules.waiting else program.equal
        for arc, (origin, target) in enumerate(pairwise(self.tour.sites)):
            busy = problem.service[origin] + problem.seconds.item(origin, target)
            follows(self.starts[arc] + pumping[arc] + busy, self.starts[arc + 1])
            program.costs.append(self.fleet.km_cost * problem.km.item(origin, target))
        program.costs.append(self.fleet.wage * (self.starts[-1] - self.starts[0]))
