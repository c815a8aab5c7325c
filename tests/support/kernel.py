"""Ways into the compiled code, and the plain check as the judge of what comes out."""

import math
import random
from itertools import product

from alns_gvrp.kernel.build import build_problem
from alns_gvrp.model.check import check
from alns_gvrp.model.plan import Plan
from alns_gvrp.search import tuning
from alns_gvrp.search.engine import Engine, Tour, survey
from alns_gvrp.search.plans import Finisher, to_bare_route

RULES = [
    {"waiting": waiting, "fuel_switch": switch, "consumption": use, "windows": windows}
    for waiting, switch, use, windows in product(
        (True, False), ("anywhere", "stops"), ("physics", "datasheet"), ("soft", "hard", "mixed")
    )
]


def rule_name(rules):
    return "-".join(map(str, rules.values()))


def engine_for(instance, seed=0):
    problem = build_problem(instance, instance.objective)
    engine = Engine(problem, survey(problem), seed)
    tuning.apply_settings(engine.search)
    return engine


def finisher_for(instance):
    return Finisher(instance, instance.objective, engine_for(instance))


def station_numbers(instance):
    return range(len(instance.sites) - len(instance.stations), len(instance.sites))


def random_tour(instance, rng: random.Random, customers, refills=0.35):
    """Some customers in a random order, on a random vehicle, with stations here and there."""
    number = rng.randrange(len(instance.vehicles))
    home, first = instance.vehicles[number].depot, len(instance.depots)
    sites = [rng.randrange(first) if home is None else instance.site_index[home]]
    for customer in [*rng.sample(range(first, first + len(instance.customers)), customers), None]:
        for station in rng.sample(station_numbers(instance), len(instance.stations)):
            if rng.random() < refills:
                sites.append(station)
        sites += [customer] * (customer is not None)
    return Tour(number, tuple(sites))


def checked_cost(instance, route):
    """What `check` says one route costs; infinite if it breaks a rule other than capacity."""
    verdict = check(instance, Plan(routes=(route,)))
    broken = {violation.rule for violation in verdict.violations} - {"missing", "capacity"}
    return math.inf if broken else verdict.objective


def plain_cost(instance, tour):
    """The tour's cost with the fuels and times that the plain check chooses for itself."""
    return checked_cost(instance, to_bare_route(instance, tour))


def fits(instance, tour):
    load = sum(getattr(instance.sites[site], "demand", 0) for site in tour.sites)
    return load <= instance.vehicles[tour.vehicle].capacity
