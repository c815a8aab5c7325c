"""Gap against time: `python -m scripts.benchmark.chart RESULTS.csv... -o gap.png`."""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import NDArray

from scripts.benchmark.results import Result, load
from scripts.benchmark.summary import grouped, with_best_seen

_SOLVERS = {
    "ours": ("alns-gvrp", "#0b7a5c"),
    "pyvrp": ("PyVRP", "#3566b5"),
    "ortools": ("OR-Tools", "#c9771b"),
}
_TITLES = {"cvrp": "Capacities", "hfvrp": "Mixed fleet", "vrptw": "Time windows"}


def mean_gaps(runs: Sequence[Result], times: NDArray[np.float64]) -> NDArray[np.float64]:
    """The mean gap at each time; NaN until every run has a plan."""
    gaps = []
    for run in runs:
        at, costs = np.array([(0, np.nan), *run.trace]).T
        gaps.append(100 * (costs[np.searchsorted(at, times, "right") - 1] / run.best - 1))
    return np.mean(gaps, axis=0)


def _draw(axes: Axes, runs: Sequence[Result], name: str, colour: str) -> None:
    """Runs of several lengths show their results. Runs of one length show their course."""
    by_limit = grouped(runs, lambda r: r.time_limit)
    if len(by_limit) > 1:
        times = np.array(sorted(by_limit))
        gaps = np.array([np.mean([r.gap or 0 for r in by_limit[limit]]) for limit in times])
    else:
        times = np.geomspace(runs[0].time_limit / 50, runs[0].time_limit, 100)
        gaps = mean_gaps(runs, times)
        gaps[-1] = np.mean([r.gap or 0 for r in runs])
    marked = slice(None) if len(by_limit) > 1 else [-1]
    axes.plot(times, gaps, "o-", markevery=marked, color=colour, label=name, linewidth=2)
    axes.annotate(
        f"{gaps[-1]:.2f}%",
        (times[-1], gaps[-1]),
        xytext=(6, -3),
        textcoords="offset points",
        color=colour,
    )


def chart(results: Sequence[Result]) -> Figure:
    """One panel a set. A solver that left an instance without a plan has no line there."""
    sets = grouped((r for r in with_best_seen(results) if r.threads == 1), lambda r: r.set)
    figure = Figure(figsize=(3.6 * len(sets), 3.3), layout="constrained")
    panels = figure.subplots(1, len(sets), squeeze=False)[0]
    for axes, (name, runs) in zip(panels, sets.items(), strict=True):
        for solver, own in grouped(runs, lambda r: r.solver).items():
            if all(r.gap is not None for r in own):
                _draw(axes, own, *_SOLVERS[solver])
        axes.set(xscale="log", yscale="log", xlabel="seconds", title=_TITLES.get(name, name))
        for axis, unit in ((axes.xaxis, ""), (axes.yaxis, "%")):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(FuncFormatter(lambda value, _, unit=unit: f"{value:g}{unit}"))
            axis.set_minor_formatter(NullFormatter())
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
    panels[0].set_ylabel("mean gap to best known")
    legend = panels[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside upper center", ncols=3, frameon=False)
    return figure


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path))
@click.option("--set", "sets", multiple=True, help="Draw only this set. May be repeated.")
def main(files: tuple[Path, ...], output: Path, sets: tuple[str, ...]) -> None:
    """Draw the results in FILES."""
    chart([r for r in load(files) if r.set in sets or not sets]).savefig(output, dpi=150)


if __name__ == "__main__":
    main()
