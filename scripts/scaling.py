"""Time and peak memory of reading, checking and reporting, at 1,000 and 10,000 customers.

python -m scripts.scaling
"""

import json
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from alns_gvrp import check, read, read_plan, write
from scripts.generate import generate

SIZES = {1000: 25, 10_000: 200}  # customers, and their stations
WRITTEN = (".json", ".csv", ".xlsx", ".html", ".png")


def prepare(folder: Path, customers: int) -> None:
    from alns_gvrp import solve  # here, so that Numba's memory counts towards no other job

    content = generate(customers=customers, stations=SIZES[customers])
    (folder / "instance.json").write_text(json.dumps(content))
    write(solve(read(content), iterations=100, threads=1), folder / "plan.json")


def measure(folder: Path, job: str) -> str:
    """The CPU seconds of one job, with the imports it needs, and the peak memory of its process."""
    work: Callable[[], object] = partial(read, folder / "instance.json")
    if job != "read the instance":
        instance, work = read(folder / "instance.json"), partial(read_plan, folder / "plan.json")
    if job == "check":
        work = partial(check, instance, read_plan(folder / "plan.json"))
    elif job.startswith("write"):
        plan = check(instance, read_plan(folder / "plan.json")).plan
        work = partial(write, plan, folder / f"out{job.removeprefix('write ')}")
    start = time.process_time()
    work()
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{seconds:.2f} s, {peak >> (20 if sys.platform == 'darwin' else 10)} MB"


def main() -> None:
    jobs = ["read the instance", "read the plan", "check", *(f"write {kind}" for kind in WRITTEN)]
    print("| | " + " | ".join(f"{size:,} customers" for size in SIZES) + " |")
    print("| --- " * (1 + len(SIZES)) + "|")
    with (
        tempfile.TemporaryDirectory() as root,
        ProcessPoolExecutor(1, max_tasks_per_child=1) as new,
    ):
        folders = [Path(root, str(size)) for size in SIZES]
        for folder, size in zip(folders, SIZES, strict=True):
            os.mkdir(folder)
            new.submit(prepare, folder, size).result()
        for job in jobs:
            cells = (new.submit(measure, folder, job).result() for folder in folders)
            print(f"| {job} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
