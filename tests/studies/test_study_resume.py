"""An interrupted study resumes, and never from the results of another."""

import json
from dataclasses import replace

import numpy as np
import pytest

from alns_gvrp import InputError, Interrupted, Travel, compare, solve_seeds
from alns_gvrp.studies import runner

QUICK = {"iterations": 10, "threads": 1}


@pytest.fixture
def jobs_done(monkeypatch):
    """The jobs that are really worked on."""
    jobs, work = [], runner.work
    monkeypatch.setattr(runner, "work", lambda job: jobs.append(job) or work(job))
    return jobs


def test_an_interrupted_study_goes_on_where_it_stopped(fifty, jobs_done, cache_folder):
    """No job is done twice, the result is that of an unbroken run, and the cache is left empty."""
    unbroken = compare(fifty, **QUICK)
    needed = len(jobs_done)
    jobs_done.clear()

    def press_ctrl_c(stage, done, total):
        if len(jobs_done) == 4:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted):
        compare(fifty, on_progress=press_ctrl_c, **QUICK)
    assert len(list(cache_folder.iterdir())) == 4
    assert compare(fifty, **QUICK) == unbroken
    assert len(jobs_done) == needed
    assert not list(cache_folder.iterdir())


def test_nothing_kept_is_used_for_another_instance_or_other_settings(example, jobs_done, tmp_path):
    """Each change, down to one entry of the matrix, means a new search. No change means none."""
    km = np.array(example.travel.distance_km)
    km[7, 8] += 1e-9
    first, *others = example.customers
    changes = [
        (example, {}),
        (replace(example, travel=Travel(speed_kmh=40, distance_km=km)), {}),
        (replace(example, travel=replace(example.travel, rounding="nearest")), {}),
        (replace(example, customers=[replace(first, latest=25999), *others]), {}),
        (replace(example, rules=replace(example.rules, waiting=True)), {}),
        (example, {"objective": "transport"}),
        (example, {"fuels": "cng"}),
        (example, {"iterations": 11}),
        (example, {"patience": 5}),
        (example, {"time_limit": 100}),
        (example, {"seeds": [1]}),
    ]
    for _ in range(2):
        for instance, options in changes:
            solve_seeds(instance, resume=tmp_path, **{"seeds": [0], **QUICK, **options})
        assert len(jobs_done) == len(changes)


@pytest.mark.parametrize("damage", ["cut short", "cheaper", "no object", "other stop"])
def test_a_damaged_file_is_searched_again(example, jobs_done, tmp_path, damage):
    """What is kept is checked like any other plan."""
    plan = solve_seeds(example, [0], resume=tmp_path, **QUICK)
    (file,) = tmp_path.glob("*.json")
    text = file.read_text()
    damaged = {
        "cut short": text[:100],
        "cheaper": json.dumps({**json.loads(text), "objective": 1.0}),
        "no object": "[]",
        "other stop": text.replace('"c1"', '"c2"'),
    }
    file.write_text(damaged[damage])
    assert solve_seeds(example, [0], resume=tmp_path, **QUICK) == plan
    assert len(jobs_done) == 2


def test_a_study_needs_no_cache_folder(example, cache_folder, tmp_path):
    """A cache that cannot be made costs only the resuming. A named folder must be usable."""
    (blocked := tmp_path / "cache").write_text("a file in the way")
    assert not solve_seeds(example, [0], **QUICK).unserved
    with pytest.raises(InputError, match="cannot keep scenarios here"):
        solve_seeds(example, [0], resume=blocked, **QUICK)
