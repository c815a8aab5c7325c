"""Rerun every figure of docs/benchmarks.md, and write the tables there and in the README."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import click

from scripts.benchmark import results
from scripts.benchmark.__main__ import main as benchmark
from scripts.benchmark.cases import OWN_DATA
from scripts.benchmark.chart import gap_chart
from scripts.benchmark.summary import Runs, bars, comparisons, grouped, label, mean, table

ROOT = OWN_DATA.parent
RUNS = OWN_DATA / "benchmark-runs.csv"
SEEDS = 3


class Row(NamedTuple):
    work: str
    customers: str
    set: str
    seconds: float
    files: str = ""  # a regular expression
    peers: tuple[str, ...] = ()
    settings: int = 1  # how many of a peer's to try
    sample: int = 1000  # the most files


_X = "-n(120|167|214|261|308|367|459|573|716|895)-"
_GROCERIES = "-n(202|221|261|304|484|504)-"
_MIXED = "X(134|186|242|298|384|524|685|895)-"
_WINDOWS = "^(C1_10_2|C2_10_4|R1_10_6|R2_10_8|RC1_10_10|RC2_10_3)$"
ROWS = (
    Row("capacities", "119 to 894", "cvrp", 10, _X, ("ails", "filo2"), settings=2),
    Row("capacities", "119 to 894", "cvrp", 60, _X, ("ails",)),
    Row("capacities", "7,000 and 15,000", "large", 60, "Antwerp2|Brussels1", ("filo2",)),
    Row("mixed fleets", "133 to 894", "hfvrp", 10, _MIXED, ("pyvrp",)),
    Row("time windows", "1,000", "vrptw", 10, _WINDOWS, ("pyvrp",)),
    Row("pickup and delivery", "100", "li-lim-100", 3, "", ("vroom",), sample=8),
    Row("bi-fuel", "100 and 200", "tight-large", 5, "-(102|105)$", ("pyvrp",), settings=5),
    Row("groceries on real roads", "202 to 504", "ortec", 30, _GROCERIES),
    Row("electric, with windows", "100", "schneider-large", 20, sample=12),
    Row("charging curves", "10 to 320", "montoya", 2),
    Row("charging curves", "10 and 20", "montoya", 2, "c[12]0s"),
    Row("real days", "200 to 1,000", "real-days", 10),
)


def tables(everything: Runs) -> dict[str, str]:
    """By the name that marks its place in a page."""
    groups = comparisons(everything)
    *public, (_, days) = (
        (row, [r for r in groups[row.set, row.seconds] if re.search(row.files, r.instance)])
        for row in ROWS
    )
    head = ["problem", "customers", "files", "time", "alns-gvrp", "peers"]
    lines = [(row, _line(row, runs), _ours(runs)) for row, runs in public]
    return {
        "headline": table(head, [line for row, line, _ in lines if row.peers]),
        "gaps": table(
            [*head, "our worst file", "our runs that reach the best"],
            [[*line, _worst(ours), _reached(ours)] for _, line, ours in lines],
        ),
        "days": table(
            ["day", "cost", "lowest", "highest", "steps a second"],
            [_day(*each) for each in sorted(grouped(days, lambda r: r.instance).items())],
        ),
    }


def filled(page: str, found: dict[str, str]) -> str:
    """A table stands between `<!-- NAME -->` and `<!-- end -->`."""
    place = re.compile(rf"(<!-- ({'|'.join(found)}) -->).*?(<!-- end -->)", re.DOTALL)
    return place.sub(lambda match: f"{match[1]}\n\n{found[match[2]]}\n\n{match[3]}", page)


def _ours(runs: Runs) -> Runs:
    return [r for r in runs if r.solver == "ours"]


def _line(row: Row, runs: Runs) -> list[str]:
    peers = grouped((r for r in runs if r.solver != "ours"), label)
    files, theirs = len({r.instance for r in runs}), (f"{n} {_gap(r)}" for n, r in peers.items())
    size = [row.work, row.customers, str(files), f"{row.seconds:g} s"]
    return [*size, _gap(_ours(runs)), "; ".join(theirs)]


def _gap(runs: Runs) -> str:
    """With the lowest and the highest mean of a seed, and the runs that have no gap."""
    by_seed = [mean(r.gap for r in own) for own in grouped(runs, lambda r: r.seed).values()]
    text = f"{mean(r.gap for r in runs):z.2f}%"
    if len(by_seed) > 1:
        text += f" ({min(by_seed):z.2f} to {max(by_seed):z.2f})"
    others = {
        "more vehicles": sum(r.extra_vehicles > 0 for r in runs),
        "fewer vehicles": sum(r.extra_vehicles < 0 for r in runs),
        "no plan": sum(bool(r.fault) for r in runs),
    }
    return text + "".join(f", {what} in {n} of {len(runs)}" for what, n in others.items() if n)


def _worst(runs: Runs) -> str:
    by_file = grouped((r for r in runs if r.gap is not None), lambda r: r.instance)
    return f"{max(mean(r.gap for r in own) for own in by_file.values()):z.2f}%"


def _reached(runs: Runs) -> str:
    return f"{sum(r.reaches_best for r in runs)} of {len(runs)}"


def _day(name: str, runs: Runs) -> Sequence[str]:
    if fault := next((r.fault for r in runs if r.fault), ""):
        return f"`{name}`", fault, "", "", ""
    costs = [r.value or 0.0 for r in runs]
    speed = round(mean((r.steps or 0) / (r.seconds or 1) for r in runs), -2)
    return f"`{name}`", *(f"{n:,.0f}" for n in (mean(costs), min(costs), max(costs), speed))


@click.command(help=__doc__)
@click.option("--data", required=True, envvar="ALNS_GVRP_DATA", help="The public data.")
@click.option("--filo2", required=True, help="FILO2's executable.")
@click.option("--ails", required=True, help="AILS-II's jar.")
@click.option("--jobs", default=2, show_default=True, help="Runs at once, on separate cores.")
@click.option("--resume", is_flag=True, help="Go on with a run that was cut short.")
@click.option("--keep-peers", is_flag=True, help="Keep the peers' runs, and repeat only ours.")
def main(resume: bool, keep_peers: bool, **given: object) -> None:
    def run(row: Row, *flags: str) -> None:
        options = given | {"set": row.set, "time": row.seconds, "only": row.files, "seeds": SEEDS}
        options |= {"solvers": ",".join(["ours", *row.peers]), "csv": RUNS}
        options |= {"settings": row.settings, "sample": row.sample}
        options |= {"grace": 20 + row.seconds}  # FILO2's trials come before its run
        line = [*(f"--{name}={value}" for name, value in options.items()), *flags]
        benchmark.main(line, standalone_mode=False)

    for row in ROWS:  # a missing set shows now, and not after an hour
        run(row, "--dry-run")
    if not resume:
        forget(RUNS, keep_peers)
    for row in ROWS:
        run(row, "--resume")
    write(results.load([RUNS]))


def forget(path: Path, keep_peers: bool) -> None:
    kept = [r for r in results.load([path]) if r.solver != "ours"] if keep_peers else []
    path.unlink(missing_ok=True)
    for result in kept:
        results.append(path, result)


def write(everything: Runs) -> None:
    found = tables(everything)
    for path in (ROOT / "docs/benchmarks.md", ROOT / "README.md"):
        path.write_text(filled(path.read_text("utf-8"), found), "utf-8")
    gap_chart(bars(everything)).savefig(ROOT / "docs/images/gap.png", dpi=150)


if __name__ == "__main__":
    main()
