"""`init`, and a planner's first day with the project that it writes."""

import contextlib
import json

import pytest
from openpyxl import load_workbook

from tests.support.command import invoke


def run(folder, *arguments):
    with contextlib.chdir(folder):
        return invoke(*arguments)


@pytest.fixture
def project(tmp_path):
    assert run(tmp_path, "init", "new/project").exit_code == 0
    return tmp_path / "new" / "project"


def test_first_plan(tmp_path):
    """The command that `init` prints gives a map and sheets, with refills and a switch of fuel."""
    printed = run(tmp_path, "init", "demo").stdout.splitlines()[-1].split()
    assert printed[:2] == ["alns-gvrp", "solve"]
    result = run(tmp_path, *printed[1:], "-o", "plan.json", "--iterations", 500, "--threads", 1)
    assert result.exit_code == 0, result.stderr
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert plan["totals"]["refills"] > 0
    assert plan["totals"]["fuel"]["cng"] > plan["totals"]["fuel"]["gasoline"] > 0
    assert "Sleepy Otter Bakery" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    book = load_workbook(tmp_path / "drivers.xlsx")
    assert any("Sleepy Otter Bakery" in str(row) for sheet in book for row in sheet.values)


def test_overwrites_nothing(tmp_path):
    """With one of its files present it writes none, and other files are no obstacle."""
    (tmp_path / "stations.csv").write_text("mine")
    result = run(tmp_path, "init", ".")
    assert result.exit_code == 2
    assert "already has stations.csv" in result.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"stations.csv": "mine"}
    (tmp_path / "stations.csv").rename(tmp_path / "notes.txt")
    assert run(tmp_path, "init", ".").exit_code == 0


def test_folder_is_a_file(tmp_path):
    """A folder that cannot be made is bad input."""
    (tmp_path / "taken").write_text("mine")
    result = run(tmp_path, "init", "taken")
    assert result.exit_code == 2
    assert "cannot write a project there" in result.stderr


def test_boston(project, public_data):
    """The fleet moved to Boston serves all 137 unedited rows, with the 8 public CNG stations."""
    path, field = project / "instance.toml", public_data / "field"
    text = path.read_text().replace("lat = 41.632", "lat = 42.33").replace("-93.585", "-71.07")
    path.write_text(text.replace("count = 4", "count = 25"))
    result = run(
        project,
        *("solve", path, "--iterations", 100, "-o", "plan.json", "--column", "demand=bus_riders"),
        *("--customers", field / "boston_schools_riders.csv"),
        *("--stations", field / "afdc_ma_all_fuels.csv"),
    )
    assert result.exit_code == 0, result.stderr
    notes = " ".join(result.stderr.split())
    assert "kept 8 of 4,216 stations" in notes
    assert "4 private" in notes
    assert "'#N/A (2)'" in notes
    routes = json.loads((project / "plan.json").read_text())["routes"]
    served = {stop["id"] for r in routes for stop in r["stops"] if stop["kind"] == "customer"}
    assert len(served) == 137


def test_boston_without_demand(project, public_data):
    """The published list has no demand, and the message lists what it has."""
    schools = public_data / "field" / "boston_schools.csv"
    result = run(project, "solve", "instance.toml", "--customers", schools)
    assert result.exit_code == 2
    columns = "'name', 'id', 'address', 'zip', 'longitude', 'latitude'"
    assert f"no demand column. Its columns are {columns}" in " ".join(result.stderr.split())
