"""How often is everyone served, on fresh instances that are built around a plan that does so?

A run succeeds once it serves all at no more than the planted cost, and then ends early.

python -m scripts.serve_everyone
"""

from statistics import median

import click
from loky import get_reusable_executor

from alns_gvrp import solve
from alns_gvrp.search.warm_up import warm_up
from tests.support.planted import KINDS, planted

_MARGINS = {"tiles": 0.005}  # its planted plan is an optimum


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("kinds", nargs=-1, type=click.Choice(list(KINDS)))
@click.option("--time-limit", default=10.0)
@click.option("--first-seed", default=1000, help="Of the instances. Tuning used those below 20.")
@click.option("--count", default=20, type=click.IntRange(1))
@click.option("--jobs", default=1, type=click.IntRange(1), help="Runs at once.")
def main(kinds: tuple[str, ...], time_limit: float, first_seed: int, count: int, jobs: int) -> None:
    warm_up()
    pool = get_reusable_executor(jobs, initializer=warm_up)
    click.echo("| kind | all served | at no more than the planted cost | median seconds |")
    click.echo("| --- " * 4 + "|")
    for kind in kinds or KINDS:
        runs = [pool.submit(run, kind, first_seed + each, time_limit) for each in range(count)]
        served, cheap, seconds = zip(*(each.result() for each in runs), strict=True)
        click.echo(
            f"| `{kind}` | {sum(served)} of {count} | {sum(cheap)} | {median(seconds):.1f} |"
        )


def run(kind: str, seed: int, time_limit: float) -> tuple[bool, bool, float]:
    instance, reference = planted(kind, seed)
    target = reference.objective * (1 + _MARGINS.get(kind, 1e-9))
    plan = solve(
        instance,
        time_limit=time_limit,
        threads=1,
        stop=lambda _rng, best, _current: best.objective() <= target,
    )
    assert plan.stats
    return not plan.unserved, not plan.unserved and plan.objective <= target, plan.stats.seconds


if __name__ == "__main__":
    main()
