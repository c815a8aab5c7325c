"""The arc MILP: the paper's model, corrected and rewritten as flows.

Load, fuel and time travel along the arcs and vanish on those not driven, so no row needs a big M.
Vehicles of one type and depot share their variables, so there is no symmetry among them. Times are
in hours, loads in parts of the most a vehicle carries, and fuel in parts of the tank.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, permutations
from math import inf

import numpy as np

from alns_gvrp.exact.network import Arc, Node, arcs_of
from alns_gvrp.exact.problem import HOUR, Fleet, Problem, Tour, shortest
from alns_gvrp.exact.program import Linear, Program, total


class ArcModel:
    """The cheapest plan that leaves out at most `most_unserved` customers."""

    def __init__(self, problem: Problem, max_stations_in_a_row: int, most_unserved: int) -> None:
        self.problem, self.program = problem, Program()
        self.flows: list[_Flows] = []
        for number, depots in enumerate(problem.fleets, 1):
            flows = [
                _Flows(self.program, fleet, f"v{number}d{fleet.depot + 1}", max_stations_in_a_row)
                for fleet in depots
            ]
            most = problem.most_routes(depots[0].vehicle)
            self.program.at_most(total(flow.routes for flow in flows), most)
            self.flows += flows
        self._serve_customers(most_unserved)
        self._forbid_small_subtours()

    def tours(self, solution: Sequence[float]) -> list[Tour]:
        return [tour for flow in self.flows for tour in flow.tours(solution)]

    def _serve_customers(self, most_unserved: int) -> None:
        program, unserved = self.program, []
        for number, site in enumerate(self.problem.customers, 1):
            unserved.append(
                program.variable(f"unserved_c{number}", min(most_unserved, 1), whole=True)
            )
            program.equal(total(flow.visits(site) for flow in self.flows) + unserved[-1], 1.0)
        program.at_most(total(unserved), most_unserved)
        # A knapsack on whole vehicles, from which HiGHS derives the least fleet.
        heaviest = max((flow.fleet.most_load for flow in self.flows), default=0.0) or 1.0
        demands = (self.problem.demand[site] / heaviest for site in self.problem.customers)
        program.at_most(
            total(demand * (1.0 - out) for demand, out in zip(demands, unserved, strict=True)),
            total(flow.fleet.most_load / heaviest * flow.routes for flow in self.flows),
        )

    def _forbid_small_subtours(self) -> None:
        """Cuts that the flows imply only in whole numbers, on variables good to branch on."""
        customers, program = self.problem.customers, self.program
        ways = defaultdict(list)
        for flow in self.flows:
            for arc, driven in flow.driven.items():
                ways[arc.since, arc.head.site].append(driven)
        follows = {}
        for i, j in permutations(customers, 2):
            name = f"next_c{customers.index(i) + 1}_c{customers.index(j) + 1}"
            follows[i, j] = program.variable(name, 1.0, whole=True)
            program.equal(follows[i, j], total(ways[i, j]))
        for size in range(2, len(customers) + 1 if len(customers) <= 8 else 4):
            for group in combinations(customers, size):
                program.at_most(total(follows[pair] for pair in permutations(group, 2)), size - 1)


class _Flows:
    """The variables and rows of one fleet. A vehicle with no tank has one that burns nothing."""

    def __init__(
        self, program: Program, fleet: Fleet, name: str, max_stations_in_a_row: int
    ) -> None:
        self.program, self.fleet, self.problem, self.name = program, fleet, fleet.problem, name
        self.arcs = arcs_of(fleet, max_stations_in_a_row)
        self.into: dict[Node, list[Arc]] = defaultdict(list)
        self.out_of: dict[Node, list[Arc]] = defaultdict(list)
        for arc in self.arcs:
            self.into[arc.head].append(arc)
            self.out_of[arc.tail].append(arc)
        self.stops = [node for node in {**self.into, **self.out_of} if node.site != fleet.depot]
        self.tanks = range(len(fleet.sizes) or 1)

        self._add_routes()
        self._add_loads()
        pumping = self._add_fuel()
        self._add_times(pumping, max_stations_in_a_row)

    def visits(self, site: int) -> Linear:
        return total(self.driven[arc] for arc in self.arcs if arc.head.site == site)

    def tours(self, solution: Sequence[float]) -> Iterator[Tour]:
        driven = [arc for arc in self.arcs if self.driven[arc].value(solution) > 0.5]
        onward = {arc.tail: arc for arc in driven}
        whole_arcs = self.fleet.sizes and not self.fleet.splits_arcs
        for first in (arc for arc in driven if arc.tail.site == self.fleet.depot):
            path = [first]
            while path[-1].head.site != self.fleet.depot:
                path.append(onward[path[-1].head])
            shares = [[share[arc].value(solution) for share in self.shares] for arc in path]
            tanks = tuple(row.index(max(row)) if whole_arcs else None for row in shares)
            yield Tour(self.fleet, (first.tail.site, *(arc.head.site for arc in path)), tanks)

    def _variables(self, kind: str, most: float = inf, *, whole: bool = False) -> dict[Arc, Linear]:
        prefix = f"{kind}_{self.name}_"
        return {a: self.program.variable(prefix + a.name, most, whole=whole) for a in self.arcs}

    def _entering(self, node: Node, flow: Mapping[Arc, Linear]) -> Linear:
        return total(flow[arc] for arc in self.into[node])

    def _leaving(self, node: Node, flow: Mapping[Arc, Linear]) -> Linear:
        return total(flow[arc] for arc in self.out_of[node])

    def _add_routes(self) -> None:
        """`shares[tank][arc]` is the part of the arc driven on that tank."""
        program, fleet = self.program, self.fleet
        self.driven = self._variables("drive", 1.0, whole=True)
        self.shares = [self.driven]
        if len(self.tanks) == 2:
            first = self._variables("on1", 1.0, whole=not fleet.splits_arcs)
            self.shares = [first, {arc: self.driven[arc] - first[arc] for arc in self.arcs}]
            for arc in self.arcs:
                program.at_most(first[arc], self.driven[arc])

        self.routes = program.variable(
            f"routes_{self.name}", len(self.problem.customers), whole=True
        )
        program.equal(self.routes, self.visits(fleet.depot))
        program.costs.append(fleet.fixed_cost * self.routes)
        for arc, driven in self.driven.items():
            program.costs.append(
                fleet.km_cost * self.problem.km.item(arc.tail.site, arc.head.site) * driven
            )
        for node in self.stops:
            visited = self._entering(node, self.driven)
            program.equal(visited, self._leaving(node, self.driven))
            if node.site in self.problem.customers:
                program.at_most(visited, self.routes)  # a cut: no tenth of a fixed cost

    def _add_loads(self) -> None:
        """`loads[tank][arc]` is the load times the tank's share of the arc."""
        program, fleet = self.program, self.fleet
        demand = [kg / (fleet.most_load or 1.0) for kg in self.problem.demand]
        self.loads = [self._variables(f"load{tank + 1}") for tank in self.tanks]
        for load, share in zip(self.loads, self.shares, strict=True):
            for arc in self.arcs:
                room = 0.0 if arc.head.site == fleet.depot else 1 - demand[arc.since]
                program.at_most(load[arc], room * share[arc])
                if demand[arc.head.site]:
                    program.at_most(demand[arc.head.site] * share[arc], load[arc])
        aboard = {arc: total(load[arc] for load in self.loads) for arc in self.arcs}
        self._deliver(aboard, demand)

        customers = [node for node in self.stops if node.site in self.problem.customers]
        if any(demand[node.site] < 1e-3 for node in customers):
            # The load alone would let customers who order next to nothing form a loop of their own.
            each = [float(site in self.problem.customers) for site in range(len(demand))]
            self._deliver(self._carried("calls", len(customers)), each)
        if fleet.splits_arcs:
            least, most = fleet.exchange_rates(0, 1)
            if least < most * (1 - 1e-9):
                self._tie_load_to_share(customers, demand)

    def _carried(self, kind: str, most: float) -> dict[Arc, Linear]:
        flow = self._variables(kind)
        for arc in self.arcs:
            room = 0.0 if arc.head.site == self.fleet.depot else most
            self.program.at_most(flow[arc], room * self.driven[arc])
        return flow

    def _deliver(self, flow: Mapping[Arc, Linear], amounts: Sequence[float]) -> None:
        for node in self.stops:
            dropped = amounts[node.site] * self._entering(node, self.driven)
            self.program.equal(self._entering(node, flow) - self._leaving(node, flow), dropped)

    def _tie_load_to_share(self, customers: list[Node], demand: list[float]) -> None:
        """Make load times share exact, which matters only if the fuels are not proportional.

        Each order is aboard or not, and a product with a 0 or 1 is linear (McCormick).
        """
        program, parts = self.program, defaultdict(list)
        for node in customers:
            aboard = self._carried(f"has{node.name}", 1.0)
            self._deliver(aboard, [float(site == node.site) for site in range(len(demand))])
            for arc, product in self._variables(f"has{node.name}on1").items():
                program.at_most(product, aboard[arc])
                program.at_most(product, self.shares[0][arc])
                program.at_most(aboard[arc] - product, self.shares[1][arc])
                parts[arc].append(demand[node.site] * product)
        for arc in self.arcs:
            program.equal(self.loads[0][arc], total(parts[arc]))

    def _add_fuel(self) -> dict[Node, Linear]:
        """Keep each tank above zero. Returns the hours spent pumping at each node."""
        program, fleet = self.program, self.fleet
        pumping = {node: Linear({}) for node in self.stops}
        for tank, size in enumerate(fleet.sizes):
            # What the tank lacks at the start and at the end of each arc.
            before, after = self._variables(f"used{tank + 1}"), {}
            for arc in self.arcs:
                road = tank, arc.tail.site, arc.head.site
                burn = fleet.burn_empty.item(road) * self.shares[tank][arc]
                burn += fleet.burn_per_kg.item(road) * fleet.most_load * self.loads[tank][arc]
                program.costs.append(fleet.prices[tank] * burn)
                if arc.tail.site == fleet.depot or tank in fleet.pumps.get(arc.tail.site, ()):
                    program.equal(before[arc], 0.0)
                after[arc] = before[arc] + 1 / (size or 1.0) * burn
                program.at_most(after[arc], self.driven[arc] if size else 0.0)
            for node in self.stops:
                seconds_per_unit = fleet.pumps.get(node.site, {}).get(tank)
                if seconds_per_unit is None:
                    program.equal(self._entering(node, after), self._leaving(node, before))
                else:
                    pumping[node] += seconds_per_unit * size / HOUR * self._entering(node, after)
        return pumping

    def _add_times(self, pumping: dict[Node, Linear], max_stations_in_a_row: int) -> None:
        """`starts[arc]` is when service starts at the arc's head, counted from the opening."""
        program, problem, fleet = self.program, self.problem, self.fleet
        opening = problem.windows[fleet.depot].hard_open
        soonest, last = _time_limits(fleet, max_stations_in_a_row)
        starts, leaves = self._variables("start"), {}
        for arc, driven in self.driven.items():
            tail, head = arc.tail.site, arc.head.site
            drive = problem.seconds.item(tail, head)
            first = max(
                soonest[tail] + problem.service[tail] + drive, problem.windows[head].hard_open
            )
            program.at_most((first - opening) / HOUR * driven, starts[arc])
            program.at_most(starts[arc], (last[head] - opening) / HOUR * driven)
            leaves[arc] = starts[arc] - drive / HOUR * driven
            if tail == fleet.depot:
                program.costs.append(-fleet.wage * HOUR * leaves[arc])
            if head == fleet.depot:
                program.costs.append(fleet.wage * HOUR * starts[arc])

        follows = program.at_most if problem.instance.rules.waiting else program.equal
        for node in self.stops:
            start, visited = self._entering(node, starts), self._entering(node, self.driven)
            done = start + problem.service[node.site] / HOUR * visited + pumping[node]
            follows(done, self._leaving(node, leaves))
            window = problem.windows[node.site]
            for kind, rate, edge, sign in (
                ("early", window.early_cost_per_hour, window.earliest, -1.0),
                ("late", window.late_cost_per_hour, window.latest, 1.0),
            ):
                if rate and abs(edge) < inf:
                    missed = program.variable(f"{kind}_{self.name}_{node.name}")
                    program.at_most(sign * (start - (edge - opening) / HOUR * visited), missed)
                    program.costs.append(rate * missed)


def _time_limits(fleet: Fleet, max_stations_in_a_row: int) -> tuple[list[float], list[float]]:
    """For each site, the first and last time at which a best plan starts service there."""
    problem, depot = fleet.problem, fleet.depot
    day = problem.windows[depot]
    busy = np.where(fleet.usable, problem.seconds + np.array(problem.service)[:, None], inf)
    pumping = max(
        (sum(rate * fleet.sizes[t] for t, rate in pumps.items()) for pumps in fleet.pumps.values()),
        default=0.0,
    )
    arcs = (len(problem.customers) + 1) * (max_stations_in_a_row + 1)
    longest = arcs * (busy.max(initial=0.0, where=fleet.usable) + pumping)
    closing = min(day.hard_close, problem.last_opening + longest)
    np.fill_diagonal(busy, 0.0)
    # A site that cannot be reached needs finite limits too, and any that are empty will do.
    between = np.minimum(shortest(busy, range(len(busy))), closing + HOUR)
    soonest = np.maximum(day.hard_open + between[depot], [w.hard_open for w in problem.windows])
    last = np.minimum(closing - between[:, depot], [w.hard_close for w in problem.windows])
    return soonest.tolist(), last.tolist()
