"""The benchmark's command line."""

import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import click

from alns_gvrp.search.warm_up import warm_up
from scripts.benchmark import results
from scripts.benchmark.cases import SETS, Case, repriced_best
from scripts.benchmark.runs import Run, run_all
from scripts.benchmark.summary import label, print_summary

_PATH = click.Path(path_type=Path)


def _list_of(kind: Any) -> Callable[[click.Context, click.Parameter, Any], Any]:
    return lambda ctx, param, text: text and [kind(item, param, ctx) for item in text.split(",")]


@click.command(context_settings={"show_default": True, "max_content_width": 100})
@click.option("--data", type=_PATH, default=".", envvar="ALNS_GVRP_DATA", help="The public data.")
@click.option("--set", "sets", required=True, callback=_list_of(click.Choice(list(SETS))),
              help=f"Any of {', '.join(SETS)}, with commas between.")  # fmt: skip
@click.option("--solvers", callback=_list_of(click.Choice(["ours", "pyvrp", "ortools"])),
              help="Any of ours, pyvrp, ortools; by default all that suit the set.")  # fmt: skip
@click.option("--time", "limits", default="10", callback=_list_of(click.FLOAT), help="S[,S].")
@click.option("--threads", default="1", callback=_list_of(click.IntRange(1)), help="Ours: N[,N].")
@click.option("--seeds", default=3, help="Run seeds 0 to N - 1.")
@click.option("--only", default="", help="A regular expression that instance names must contain.")
@click.option("--jobs", default=1, type=click.IntRange(1), help="Runs at once, on separate cores.")
@click.option("--csv", "csv_path", type=_PATH, help="Append each run to this file.")
@click.option(
    "--best-from", type=_PATH, multiple=True, help="Earlier results to measure gaps from."
)
@click.option("--records", type=_PATH, default="records", help="For plans below the best known.")
def main(
    data: Path,
    sets: list[str],
    solvers: list[str] | None,
    limits: list[float],
    threads: list[int],
    seeds: int,
    only: str,
    jobs: int,
    csv_path: Path | None,
    best_from: tuple[Path, ...],
    records: Path,
) -> None:
    """Run the solvers in turn on each instance, check every plan, and print the gaps.

    Imports, compilation, reading and building a peer's model are outside the clock. Exits with 1
    if a plan breaks a rule or undercuts a proven optimum.
    """
    core_sets = _core_sets(jobs, max(threads))
    earlier = results.load(best_from)
    runs = [
        Run(case, solver, limit, count, seed, records)
        for case, limit, seed in product(_cases(sets, data, only), limits, range(seeds))
        for solver in solvers or SETS[case.set][1]
        for count in (threads if solver == "ours" else [1])
        # No peer models the E-VRPTW or the G-VRP, and OR-Tools has no seed to vary.
        if solver == "ours" or case.kind != "refuelling"
        if solver != "ortools" or seed == 0
    ]
    warm_up()
    done = []
    for result in run_all(runs, core_sets):
        done.append(result)
        if csv_path:
            results.append(csv_path, result)
        outcome = result.fault or f"{result.value:.2f} with {result.vehicles} vehicles"
        what = f"{result.instance} {label(result)} seed {result.seed}"
        print(f"[{len(done)}/{len(runs)}] {what}: {outcome}", file=sys.stderr)
    print_summary(done, earlier)
    if bugs := [r for r in done if r.fault.startswith("bug") or (r.proven and r.beats_best)]:
        lines = (f"{r.instance} {r.solver}: {r.fault or 'below the proven optimum'}" for r in bugs)
        raise click.ClickException("\n".join(lines))


def _cases(sets: Sequence[str], data: Path, only: str) -> Iterator[Case]:
    for name in sets:
        cases = [case for case in SETS[name][0](name, data) if re.search(only, case.name)]
        if not cases:
            raise click.UsageError(f"no instance of {name} found: look at --data and --only")
        for case in cases:
            yield replace(case, best=repriced_best(case)) if case.kind == "vrplib" else case


def _core_sets(jobs: int, size: int) -> list[list[int]]:
    pinnable = hasattr(os, "sched_getaffinity")
    cores = sorted(os.sched_getaffinity(0) if pinnable else range(os.cpu_count() or 1))
    if jobs * size > len(cores):
        raise click.UsageError(f"--jobs and --threads need {jobs * size} of {len(cores)} cores")
    return [cores[job * size : (job + 1) * size] for job in range(jobs)]


if __name__ == "__main__":
    main()
