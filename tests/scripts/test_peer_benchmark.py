"""The benchmark judges fairly: it re-checks plans, and its peers solve the same problem."""

import subprocess
import sys
from dataclasses import replace

import pytest

from alns_gvrp import EXAMPLE, Plan, Route, Stop, check, read, solve
from alns_gvrp.search.warm_up import warm_up
from scripts.benchmark import results, runs
from scripts.benchmark.cases import Case
from scripts.benchmark.chart import chart
from scripts.benchmark.linear import Answer
from scripts.generate import generate
from tests.support.command import ROOT

pytest.importorskip("pyvrp", reason="needs the extra `bench`")

# Two vehicles are needed. Pairing the neighbours costs 2 x (30 + 40 + 50) = 240.
SQUARE = """NAME : square
TYPE : CVRP
DIMENSION : 5
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 2
NODE_COORD_SECTION
1 50 50
2 80 50
3 80 90
4 20 50
5 20 10
DEMAND_SECTION
1 0
2 1
3 1
4 1
5 1
DEPOT_SECTION
1
-1
EOF
"""


def benchmark(folder, *flags):
    warm_up()
    line = [sys.executable, "-m", "scripts.benchmark", "--data", folder, "--seeds", "1"]
    line += ["--csv", folder / "runs.csv", "--records", folder / "records", *flags]
    done = subprocess.run(line, cwd=ROOT, capture_output=True, text=True)
    assert (folder / "runs.csv").exists(), done.stderr
    return done, results.load([folder / "runs.csv"])


def test_all_solvers_find_the_optimum_and_beat_a_poor_record(tmp_path):
    """The stored routes are re-priced, not believed, and a better plan is kept and charted."""
    (folder := tmp_path / "vrplib/cvrp").mkdir(parents=True)
    (folder / "square.vrp").write_text(SQUARE)
    (folder / "square.sol").write_text("Route #1: 1 2\nRoute #2: 3\nRoute #3: 4\nCost 1\n")
    done, rows = benchmark(tmp_path, "--set", "cvrp", "--time", "0.5")
    assert done.returncode == 0, done.stderr
    assert [(row.solver, row.value, row.best) for row in rows] == [
        (solver, 240, 120 + 60 + 100) for solver in ("ours", "pyvrp", "ortools")
    ]
    assert [row.trace[-1][1] for row in rows] == [240] * 3
    assert (tmp_path / "records/square-2-240.00.json").exists()
    lines = chart([replace(row, best=200) for row in rows]).axes[0].lines
    assert [line.get_ydata()[-1] for line in lines] == pytest.approx([20] * 3)


def test_a_value_below_a_proven_optimum_fails(tmp_path, public_data):
    """With the optimum of c101C5 overstated, the true one is reported as a bug."""
    (folder := tmp_path / "schneider").mkdir()
    (folder / "c101C5.txt").write_bytes((public_data / "schneider/c101C5.txt").read_bytes())
    best_known = "instance,vehicles,distance,proven_optimal\nc101C5,2,300,yes\n"
    (folder / "best-known.csv").write_text(best_known)
    done, _ = benchmark(tmp_path, "--set", "schneider-small", "--time", "0.3")
    assert done.returncode == 1
    assert "below the proven optimum" in done.stderr


def test_bi_fuel_baselines_give_valid_plans(tmp_path):
    """After refuelling, both peers' plans serve everyone and pass the check."""
    flags = "--set", "tight-large", "--only", "50-101", "--solvers", "pyvrp,ortools"
    _, rows = benchmark(tmp_path, *flags, "--time", "1")
    assert [row.fault for row in rows] == ["", ""]


def test_a_plan_that_drops_customers_has_no_value(tmp_path, monkeypatch):
    """A cheap plan does not count unless it is complete."""
    stops = tuple(map(Stop, ["depot", "c5", "depot"]))
    fewer = Plan(routes=(Route("I", stops),))
    monkeypatch.setattr(runs, "_ours", lambda *_: Answer(fewer, seconds=1))
    case = Case("own", "example", "bi-fuel", EXAMPLE)
    result = runs.measure(runs.Run(case, "ours", 1, threads=1, seed=0, records=tmp_path))
    assert (result.value, result.fault) == (None, "serves 1 of 5")


def test_generated_customers_can_all_be_served():
    """Even a full-weight order in the far corner, with no station on the way."""
    content = generate(customers=30, stations=0)
    content["customers"][0] |= {"x": 0, "y": 0, "demand": 440}
    plan = solve(read(content), iterations=0)
    assert check(read(content), plan).ok
    assert not plan.unserved
