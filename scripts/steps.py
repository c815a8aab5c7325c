"""How fast is a step, beside a Python loop and as instances grow?

python -m scripts.steps
"""

from __future__ import annotations

import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

import click
import numpy as np
from alns import ALNS
from alns.accept import HillClimbing
from alns.select import RouletteWheel
from alns.stop import MaxRuntime
from highspy import Highs

from alns_gvrp import Progress, read, solve
from alns_gvrp.search.lns import tasks
from alns_gvrp.search.warm_up import warm_up
from alns_gvrp.search.worker import State

INSTANCES = Path(__file__).resolve().parent.parent / "data" / "tight-large"


def idle_loop_rate(seconds: float) -> float:
    """Iterations a second of `alns` with operators that do nothing."""

    def nothing(state: State, rng: np.random.Generator) -> State:
        return state

    loop = ALNS(np.random.default_rng(0))
    loop.add_destroy_operator(nothing)
    loop.add_repair_operator(nothing)
    wheel = RouletteWheel([5, 2, 1, 0.5], 0.8, 1, 1)
    result = loop.iterate(State(1.0), wheel, HillClimbing(), MaxRuntime(seconds))
    return len(result.statistics.runtimes) / result.statistics.total_runtime


def step_rate(name: str, seconds: float) -> float:
    """Steps a second of a whole run. Prints where its time went."""
    instance = read(INSTANCES / f"{name}.json")
    spent = {"kernel": 0.0, "HiGHS": 0.0}
    reports: list[Progress] = []

    def timed(where: str, function: Any) -> Any:
        def call(*arguments: Any, **named: Any) -> Any:
            started = time.perf_counter()
            result = function(*arguments, **named)
            spent[where] += time.perf_counter() - started
            return result

        return call

    with (
        patch.object(tasks, "run", timed("kernel", tasks.run)),
        patch.object(Highs, "run", timed("HiGHS", Highs.run)),
        patch("alns_gvrp.search.solve.warm_up"),
    ):
        stats = solve(instance, time_limit=seconds, threads=1, on_progress=reports.append).stats
    assert stats
    click.echo(
        f"{name}: {stats.steps / stats.seconds:,.0f} steps a second, "
        f"{spent['kernel'] / stats.seconds:.1%} of the time in the kernel "
        f"and {spent['HiGHS'] / stats.seconds:.1%} in HiGHS, "
        f"first plan after {reports[0].seconds:.2f} s, ended after {stats.seconds:.2f} s"
    )
    return stats.steps / stats.seconds


@click.command(help=__doc__)
@click.option("--time", "seconds", type=float, default=10.0, show_default=True)
def main(seconds: float) -> None:
    warm_up()
    idle = idle_loop_rate(seconds / 2)
    click.echo(f"idle alns loop: {idle:,.0f} iterations a second")
    small, large = (step_rate(name, seconds) for name in ("tight-100-103", "tight-1000-111"))
    click.echo(f"steps for each idle iteration: {small / idle:.2f}")
    click.echo(f"cost of a step at 1,000 customers beside 100: {small / large:.2f}")


if __name__ == "__main__":
    main()
