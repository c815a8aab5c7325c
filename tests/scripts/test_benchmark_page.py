"""The manual's benchmark figures are those of the runs that the repository keeps."""

import pytest

from scripts.benchmark import page, results
from scripts.benchmark.results import Result


@pytest.mark.parametrize("name", ["README.md", "docs/benchmarks.md"])
def test_the_tables_are_those_of_the_stored_runs(name):
    text, tables = (page.ROOT / name).read_text("utf-8"), page.tables(results.load([page.RUNS]))
    assert page.filled(text, tables) == text != page.filled(text, dict.fromkeys(tables, ""))


def test_a_gap_has_its_spread_and_hides_no_run():
    def run(instance, seed, value, vehicles=2):
        how = "schneider-large", instance, "tune", "ours", "", 1, 20, seed
        return Result(*how, 100, 0, 2, value, vehicles, fault="" if value else "timed out")

    runs = [run("a", 0, 101), run("b", 0, 102), run("a", 1, 104), run("b", 1, 90, vehicles=3)]
    shown = "2.33% (1.50 to 4.00), more vehicles in 1 of 5, no plan in 1 of 5"
    assert page._gap([*runs, run("c", 1, None, None)]) == shown


def test_a_rerun_of_ours_keeps_every_run_of_a_peer_as_it_was(tmp_path):
    lines = page.RUNS.read_text("utf-8").splitlines(keepends=True)
    (copy := tmp_path / "runs.csv").write_text("".join(lines), "utf-8")
    page.forget(copy, keep_peers=True)
    theirs = [line for line in lines if ",ours," not in line]
    assert copy.read_text("utf-8") == "".join(theirs) and 1 < len(theirs) < len(lines)
