"""Tables of results: `python -m scripts.benchmark.summary RESULTS.csv...`."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import TypeVar

import click

from scripts.benchmark.results import Result, load

Key = TypeVar("Key", bound=Hashable)


def grouped(results: Iterable[Result], key: Callable[[Result], Key]) -> dict[Key, list[Result]]:
    groups = defaultdict(list)
    for result in results:
        groups[key(result)].append(result)
    return groups


def label(result: Result) -> str:
    return result.solver + (f" x{result.threads}" if result.threads > 1 else "")


def with_best_seen(results: Sequence[Result], others: Sequence[Result] = ()) -> list[Result]:
    """Where no value is published, measure gaps from the best that any of these runs found."""
    seen = grouped((r for r in [*results, *others] if r.value is not None), lambda r: r.instance)
    best = {name: min(r.value or 0 for r in runs) for name, runs in seen.items()}
    return [replace(r, best=r.best or best.get(r.instance)) for r in results]


def print_summary(results: Sequence[Result], others: Sequence[Result] = ()) -> None:
    groups = grouped(with_best_seen(results, others), lambda r: (r.set, r.time_limit))
    for (name, time_limit), runs in groups.items():
        print(f"\n{name}, {time_limit:g} s: mean value and gap to the best known")
        _print_instances(runs)
        for solver, own in grouped(runs, label).items():
            print(f"{solver}: {', '.join(_facts(own))}")
        _print_lead(runs)


def _mean(values: Iterable[float | None]) -> float:
    known = [value for value in values if value is not None]
    return fmean(known) if known else float("nan")


def _steps_per_second(runs: Sequence[Result]) -> float:
    return _mean(r.steps / r.seconds for r in runs if r.steps)


def _print_instances(results: Sequence[Result]) -> None:
    solvers = list(grouped(results, label))
    print(f"{'':22}{'best':>12}" + "".join(f"{s:>21}" for s in solvers) + f"{'steps/s':>10}")
    for name, runs in grouped(results, lambda r: r.instance).items():
        by_solver = grouped(runs, label)
        cells = "".join(f"{_cell(by_solver[solver]):>21}" for solver in solvers)
        speed = _steps_per_second(by_solver["ours"])
        print(f"{name:22}{_mean([runs[0].best]):12.2f}{cells}{speed:10,.0f}".replace("nan", "  -"))


def _cell(runs: Sequence[Result]) -> str:
    if fault := next((r.fault for r in runs if r.fault), ""):
        return fault[:20]
    extra = _mean(r.extra_vehicles for r in runs)
    gap = f"{extra:+.2g} veh" if extra else f"{_mean(r.gap for r in runs):.2f}%"
    return f"{_mean(r.value for r in runs):.2f} {gap:>8}"


def _facts(runs: Sequence[Result]) -> Iterable[str]:
    compared = sum(r.gap is not None for r in runs)
    yield f"mean gap {_mean(r.gap for r in runs):.3f}% on {compared} of {len(runs)} runs"
    if any(r.fleet for r in runs):
        matched = sum(r.value is not None and r.extra_vehicles <= 0 for r in runs)
        yield f"best-known fleet or fewer in {matched}"
    if proven := [r for r in runs if r.proven]:
        yield f"proven optimum in {sum(r.reaches_best for r in proven)} of {len(proven)}"
    yield f"best known reached in {sum(r.reaches_best for r in runs)}"
    if beaten := sum(r.beats_best for r in runs):
        yield f"beaten in {beaten}"
    if any(r.steps for r in runs):
        yield f"{_steps_per_second(runs):,.0f} steps/s"
    yield f"longest {max(r.seconds for r in runs):.2f} s"
    yield f"peak {max(r.peak_mb for r in runs):,} MB"


def _print_lead(results: Sequence[Result]) -> None:
    """Our mean cost over that of the better peer, instance by instance."""
    ratios = []
    for runs in grouped(results, lambda r: r.instance).values():
        solved = grouped((r for r in runs if r.value is not None), label)
        means = {solver: _mean(r.value for r in own) for solver, own in solved.items()}
        peers = [mean for solver, mean in means.items() if not solver.startswith("ours")]
        if peers and "ours" in means:
            ratios.append(means["ours"] / min(peers))
    if ratios:
        print(f"ours / the better peer: mean {fmean(ratios):.4f}, worst {max(ratios):.4f}")


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
def main(files: tuple[Path, ...]) -> None:
    """Print the tables for the results in FILES."""
    print_summary(load(files))


if __name__ == "__main__":
    main()
