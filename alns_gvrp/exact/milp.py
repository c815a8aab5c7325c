"""Solve the arc MILP with HiGHS.

HiGHS can go many seconds without looking at its clock or at an interrupt. So it runs in its own
process, which reports each better plan and bound as a line of JSON and can be ended at any moment.
"""

from __future__ import annotations

import json
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf, isclose
from time import monotonic
from typing import IO, Any

import highspy

from alns_gvrp.exact.arc_model import ArcModel
from alns_gvrp.exact.incumbent import GaveUp, Incumbent
from alns_gvrp.exact.problem import Tour
from alns_gvrp.exact.schedule import tour_cost

_GAP = 1e-7


def settle_round(incumbent: Incumbent) -> None:
    """Leave the incumbent with the best plan of its round, if the round has one."""
    fleets = [fleet for depots in incumbent.problem.fleets for fleet in depots]
    job = incumbent.problem, incumbent.max_stations_in_a_row, incumbent.round
    with _worker(job, incumbent.deadline) as lines:
        for line in lines:
            if not line.endswith(b"\n"):
                break
            news = json.loads(line)
            if "tours" in news:
                tours = [
                    Tour(fleets[k], tuple(sites), tuple(tanks)) for k, sites, tanks in news["tours"]
                ]
                # Priced again, since HiGHS allows itself more slack than `check` does.
                if (cost := sum(map(tour_cost, tours))) < inf:
                    incumbent.offer(tours, cost)
            if "proved" in news:
                _confirm(incumbent, news["proved"])
                return
            incumbent.bound = max(incumbent.bound, news.get("bound", 0.0))
    incumbent.tick()
    raise GaveUp("HiGHS stopped without an answer")


def _confirm(incumbent: Incumbent, optimum: float) -> None:
    """Believe HiGHS only if its optimum is the price of the best plan, or there is neither."""
    if not isclose(optimum, incumbent.cost_to_beat, rel_tol=1e-6, abs_tol=1e-8):
        incumbent.bound = 0.0
        raise GaveUp("HiGHS's optimum is not the price of the best plan, so rounding has misled it")


@contextmanager
def _worker(job: object, deadline: float) -> Iterator[IO[bytes]]:
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,  # Ctrl-C is for the parent alone
    )
    assert process.stdin and process.stdout
    alarm = threading.Timer(min(deadline - monotonic() + 0.01, threading.TIMEOUT_MAX), process.kill)
    try:
        alarm.start()
        with suppress(BrokenPipeError):
            pickle.dump(job, process.stdin)
            process.stdin.flush()
        yield process.stdout
    finally:
        alarm.cancel()
        process.kill()
        process.communicate()


def _work() -> None:
    problem, max_stations_in_a_row, most_unserved = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    model = ArcModel(problem, max_stations_in_a_row, most_unserved)
    fleets = [flow.fleet for flow in model.flows]
    unit = model.program.cost_unit()
    solver = model.program.highs(unit)
    solver.setOptionValue("presolve", "off")  # it takes longer on this model than it saves
    solver.setOptionValue("mip_rel_gap", _GAP)
    solver.setOptionValue("mip_abs_gap", 1e-10)
    solver.setOptionValue("mip_feasibility_tolerance", 1e-8)
    reported = 0.0

    def report(**news: object) -> None:
        print(json.dumps(news), flush=True)

    def report_plan(solution: Any) -> None:
        tours = model.tours(list(solution))
        report(tours=[(fleets.index(tour.fleet), tour.sites, tour.tanks) for tour in tours])

    def report_bound(event: Any) -> None:
        nonlocal reported
        if reported < event.data_out.mip_dual_bound < inf:
            reported = event.data_out.mip_dual_bound
            report(bound=reported * unit)

    solver.cbMipImprovingSolution.subscribe(lambda event: report_plan(event.data_out.mip_solution))
    solver.cbMipInterrupt.subscribe(report_bound)
    solver.run()
    status = solver.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        report_plan(solver.getSolution().col_value)
        report(proved=solver.getInfo().mip_dual_bound * unit)
    elif status == highspy.HighsModelStatus.kInfeasible:
        report(proved=inf)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the parent's end of the pipe closes
    os._exit(1)


if __name__ == "__main__":
    _work()
