"""Is bi-fuel worth it?"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

from alns_gvrp.model.errors import InputError
from alns_gvrp.model.instance import Instance
from alns_gvrp.model.plan import Plan
from alns_gvrp.model.values import amount, checked, optional, positive
from alns_gvrp.model.variants import ObjectiveLike, configure
from alns_gvrp.report.text import counted, fixed, trimmed
from alns_gvrp.studies.figures import fleet_fuels, gain_in_words, saving, scenario, titled
from alns_gvrp.studies.jobs import is_better
from alns_gvrp.studies.runner import Options, open_runner
from alns_gvrp.studies.scenarios import solve_scenarios
from alns_gvrp.studies.study import Study

BI_FUEL = "bi-fuel"


def compare(
    instance: Instance,
    *,
    conversion_price: float | None = None,
    working_days: float = 250,
    objective: ObjectiveLike | None = None,
    fuels: str | Iterable[str] | None = None,
    **options: Unpack[Options],
) -> Study:
    """The bi-fuel plan beside the best plan on each single fuel.

    The scenarios are named `bi-fuel` and by each fuel's id. `conversion_price` is what a second
    tank costs for one vehicle; with it comes the payback time, at `working_days` such days a year.
    """
    instance = configure(instance, objective=objective, fuels=fuels)
    singles = _single_fuels(instance)
    conversion_price = checked("the conversion price", conversion_price, optional(amount))
    working_days = checked("the number of working days", working_days, positive)
    if working_days > 366:
        raise InputError(f"a year has no {working_days:g} working days")

    variants = [instance, *(configure(instance, fuels=[fuel]) for fuel in singles)]
    with open_runner(**options) as runner:
        both, *alone = solve_scenarios(variants, lambda i, j: True, runner)

    converted = _vehicles_with_two_tanks(instance, both)
    outlay = None if conversion_price is None else conversion_price * converted
    blank = dict.fromkeys(("saving", "saving_percent", "payback_years"))
    scenarios, findings = [scenario(BI_FUEL, both, instance, **blank)], []
    for fuel, plan in zip(singles, alone, strict=True):
        lost = _types_without(fuel, instance, both)
        years = None if lost else _payback_years(both, plan, outlay, working_days)
        scenarios.append(scenario(fuel, plan, instance, **saving(both, plan), payback_years=years))
        finding = f"Against {fuel} alone, bi-fuel {gain_in_words(both, plan)}."
        if lost and is_better(both, plan):
            finding += f" The fleets differ too: {', '.join(lost)} cannot run on {fuel}."
        if outlay is not None and years is not None:
            finding += (
                f" Converting {counted(converted, 'vehicle')} for {fixed(outlay)} pays back in"
                f" {fixed(years, 1)} years of {trimmed(working_days)} working days."
            )
        findings.append(finding)
    if both.unserved:
        findings.append(f"Even bi-fuel leaves {counted(len(both.unserved), 'customer')} unserved.")

    return Study(
        kind="compare",
        title=titled("Bi-fuel against each single fuel", instance),
        scenarios=tuple(scenarios),
        findings=tuple(findings),
        summary={"converted_vehicles": converted, "outlay": outlay, "working_days": working_days},
        instance=instance,
    )


def _single_fuels(instance: Instance) -> list[str]:
    ids = [fuel.id for fuel in fleet_fuels(instance)]
    if len(ids) < 2:
        has = f"tanks only for {ids[0]}" if ids else "no tanks"
        raise InputError(f"compare needs a fleet with two fuels, and this one has {has}")
    if BI_FUEL in ids:
        raise InputError(f"compare names a scenario {BI_FUEL!r}: give that fuel another id")
    return ids


def _vehicles_with_two_tanks(instance: Instance, plan: Plan) -> int:
    types = {vehicle.id for vehicle in instance.vehicles if len(vehicle.tanks) > 1}
    return sum(route.vehicle in types for route in plan.routes)


def _types_without(fuel: str, instance: Instance, plan: Plan) -> list[str]:
    """The vehicle types in `plan` that the scenario of this single fuel has to do without."""
    used = {route.vehicle for route in plan.routes}
    return [v.id for v in instance.vehicles if v.id in used and v.tanks and fuel not in v.tanks]


def _payback_years(both: Plan, single: Plan, outlay: float | None, days: float) -> float | None:
    daily = saving(both, single)["saving"]
    if outlay is None or daily is None or not is_better(both, single):
        return None
    return outlay / (daily * days)
