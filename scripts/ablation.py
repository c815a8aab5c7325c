"""Switch off each operator in turn, and print how much dearer the plans become.

python -m scripts.ablation data/tight-large/tight-100-*.json --operators tails,random+worst
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from statistics import fmean, stdev
from unittest.mock import patch

import click

from alns_gvrp import Instance, Plan, read, solve
from alns_gvrp.kernel.problem import Problem
from alns_gvrp.search import tuning
from alns_gvrp.search.steps.burst import DESTROYS, REPAIRS

Priors = Callable[[Problem], dict[str, float]]


def without(priors: Priors, operators: list[str]) -> Priors:
    return lambda problem: priors(problem) | dict.fromkeys(operators, 0.0)


def plans(instances: list[Instance], off: list[str], iterations: int, seeds: int) -> list[Plan]:
    with (
        patch.object(tuning, "destroy_priors", without(tuning.destroy_priors, off)),
        patch.object(tuning, "repair_priors", without(tuning.repair_priors, off)),
    ):
        return [
            solve(instance, iterations=iterations, seed=seed, threads=1)
            for instance in instances
            for seed in range(seeds)
        ]


def change(found: list[Plan], usual: list[Plan], by_distance: bool) -> str:
    """The mean rise, without runs that differ by a fixed cost, which would drown it."""

    def value(plan: Plan) -> float:
        return plan.totals.distance if by_distance else plan.objective

    def comparable(plan: Plan, other: Plan) -> bool:
        assert plan.instance
        free = not any(vehicle.fixed_cost for vehicle in plan.instance.vehicles)
        return free or len(plan.routes) == len(other.routes)

    pairs = list(zip(found, usual, strict=True))
    extra = sum(len(plan.routes) - len(other.routes) for plan, other in pairs)
    rises = [100 * (value(a) / value(b) - 1) for a, b in pairs if comparable(a, b)]
    if len(rises) < 2:
        return f"{extra:+d} vehicles"
    error = stdev(rises) / len(rises) ** 0.5
    return f"{fmean(rises):+.3f}% +- {error:.3f} on {len(rises)} runs, {extra:+d} vehicles"


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--iterations", default=1000)
@click.option("--seeds", type=click.IntRange(min=2), default=3)
@click.option("--operators", default=",".join(DESTROYS + REPAIRS), help="A+B is both at once.")
@click.option("--by-distance", is_flag=True, help="Compare distance, where the fleet comes first.")
def main(
    files: tuple[Path, ...], iterations: int, seeds: int, operators: str, by_distance: bool
) -> None:
    groups = {group: group.split("+") for group in operators.split(",")}
    if unknown := {name for names in groups.values() for name in names} - {*DESTROYS, *REPAIRS}:
        raise click.UsageError(f"there is no operator {', '.join(sorted(unknown))}")
    instances = [read(file) for file in files]
    usual = plans(instances, [], iterations, seeds)
    for group, names in groups.items():
        found = plans(instances, names, iterations, seeds)
        click.echo(f"without {group:9} {change(found, usual, by_distance)}")


if __name__ == "__main__":
    main()
