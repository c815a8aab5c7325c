"""The instances that the studies are tried on."""

import json
from pathlib import Path

import pytest

from alns_gvrp import read
from tests.support.enumeration import Enumeration

DATA = Path(__file__).resolve().parents[2] / "data"


@pytest.fixture(autouse=True)
def cache_folder(tmp_path, monkeypatch):
    """Where an unfinished study is kept, in place of the user's own cache folder."""
    monkeypatch.setattr("alns_gvrp.studies.kept._cache_root", lambda: tmp_path / "cache")
    return tmp_path / "cache" / "studies"


@pytest.fixture(scope="session")
def own_data():
    return DATA


@pytest.fixture(scope="session")
def example():
    return read(DATA / "paper" / "example.json")


@pytest.fixture(scope="session")
def fifty():
    """Fifty customers with tanks that bind: short searches end far apart."""
    return read(DATA / "tight-large" / "tight-50-101.json")


@pytest.fixture(scope="session")
def fast_example():
    """The example at 70 km/h, where one filling is too little, and all of its plans."""
    content = json.loads((DATA / "paper" / "example.json").read_text())
    content["travel"]["speed_kmh"] = 70
    return read(content), Enumeration(content)
