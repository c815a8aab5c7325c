"""Switch off each operator in turn, and print how much dearer the plans become.

python -m scripts.ablation data/tight-large/tight-100-*.json
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from statistics import fmean, stdev
from unittest.mock import patch

import click

from alns_gvrp import Instance, read, solve
from alns_gvrp.kernel.problem import Problem
from alns_gvrp.search import tuning
from alns_gvrp.search.steps.burst import DESTROYS, REPAIRS

Priors = Callable[[Problem], dict[str, float]]


def without(priors: Priors, operator: str) -> Priors:
    return lambda problem: {**priors(problem), operator: 0.0}


def costs(instances: list[Instance], operator: str, seconds: float, seeds: int) -> list[float]:
    with (
        patch.object(tuning, "destroy_priors", without(tuning.destroy_priors, operator)),
        patch.object(tuning, "repair_priors", without(tuning.repair_priors, operator)),
    ):
        return [
            solve(instance, time_limit=seconds, seed=seed, threads=1).objective
            for instance in instances
            for seed in range(seeds)
        ]


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--time", "seconds", type=float, default=1.0)
@click.option("--seeds", type=click.IntRange(min=2), default=2)
@click.option("--operators", default=",".join(DESTROYS + REPAIRS))
def main(files: tuple[Path, ...], seconds: float, seeds: int, operators: str) -> None:
    instances = [read(file) for file in files]
    usual = costs(instances, "", seconds, seeds)
    for operator in operators.split(","):
        pairs = zip(costs(instances, operator, seconds, seeds), usual, strict=True)
        rises = [100 * (cost / reference - 1) for cost, reference in pairs]
        error = stdev(rises) / len(rises) ** 0.5
        click.echo(f"without {operator:9} {fmean(rises):+.3f}% +- {error:.3f}")


if __name__ == "__main__":
    main()
