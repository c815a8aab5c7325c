"""One run: a solver on an instance, in a process of its own on cores of its own."""

import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue

from alns_gvrp import Instance, InternalError, Plan, Progress, check, solve, write
from alns_gvrp.search.warm_up import warm_up
from scripts.benchmark.cases import Case
from scripts.benchmark.linear import Answer
from scripts.benchmark.results import Result

_TRACE_POINTS = 60


@dataclass(frozen=True)
class Run:
    case: Case
    solver: str
    time_limit: float
    threads: int
    seed: int
    records: Path  # where a plan below the best known value is kept


def run_all(runs: Sequence[Run], core_sets: Sequence[Sequence[int]]) -> Iterator[Result]:
    """Yield the results in order, with one run at a time on each set of cores."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__])
    free: SimpleQueue[Sequence[int]] = SimpleQueue()
    for cores in core_sets:
        free.put(cores)

    def in_new_process(run: Run) -> Result:
        cores = free.get()
        try:
            with ProcessPoolExecutor(1, context, _pin, (cores,)) as process:
                return process.submit(measure, run).result()
        finally:
            free.put(cores)

    with ThreadPoolExecutor(len(core_sets)) as slots:
        yield from slots.map(in_new_process, runs)


def _pin(cores: Sequence[int]) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, cores)


def measure(run: Run) -> Result:
    case, instance = run.case, run.case.instance()
    try:
        answer = _ours(run, instance) if run.solver == "ours" else _peer(run, instance)
        plan, fault = _checked(case, instance, answer.plan)
    except InternalError as error:
        answer, plan, fault = Answer(None, 0), None, f"bug: {error}"
    value = None
    if plan:
        value = plan.totals.distance if case.kind == "refuelling" else plan.objective
    stats = answer.plan.stats if answer.plan else None
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    result = Result(
        set=case.set,
        instance=case.name,
        solver=run.solver,
        time_limit=run.time_limit,
        threads=run.threads,
        seed=run.seed,
        value=value,
        vehicles=len(plan.routes) if plan else None,
        best=case.best,
        fleet=case.fleet,
        proven=case.proven,
        seconds=round(answer.seconds, 3),
        steps=stats.steps if stats and run.solver == "ours" else None,
        peak_mb=peak >> (20 if sys.platform == "darwin" else 10),
        fault=fault,
        trace=_thinned(answer.trace) if plan and case.kind != "refuelling" else [],
    )
    if plan and result.beats_best:
        run.records.mkdir(parents=True, exist_ok=True)
        write(plan, run.records / f"{case.name}-{len(plan.routes)}-{value:.2f}.json")
    return result


def _ours(run: Run, instance: Instance) -> Answer:
    trace: list[tuple[float, float]] = []

    def record(now: Progress) -> None:
        if not now.unserved and (not trace or now.objective < trace[-1][1]):
            trace.append((time.perf_counter() - start, now.objective))

    warm_up()
    start = time.perf_counter()
    plan = solve(
        instance, time_limit=run.time_limit, seed=run.seed, threads=run.threads, on_progress=record
    )
    seconds = time.perf_counter() - start
    return Answer(plan, seconds, [*trace, (seconds, plan.objective)])


def _peer(run: Run, instance: Instance) -> Answer:
    peer = import_module(f"scripts.benchmark.with_{run.solver}")
    answer: Answer = peer.run(run.case, instance, run.time_limit, run.seed)
    if answer.plan is None:
        return answer
    if run.case.kind == "bi-fuel":
        # Outside the peer's clock, our solver chooses the best stations, fuels and times for the
        # peer's routes. It also places the customers that the peer left out or put on a route
        # that no refuelling can save, which can only help the baseline.
        return Answer(solve(instance, initial=answer.plan, iterations=0, threads=1), answer.seconds)
    # The peer's units are a multiple of ours.
    scale = check(instance, answer.plan).objective / answer.trace[-1][1] if answer.trace else 1
    return Answer(answer.plan, answer.seconds, [(at, cost * scale) for at, cost in answer.trace])


def _checked(case: Case, instance: Instance, plan: Plan | None) -> tuple[Plan | None, str]:
    """The plan as `check` prices it, or the reason why it does not count."""
    if plan is None:
        return None, "no plan"
    verdict = check(instance, plan)
    served = sum(stop.kind == "customer" for route in verdict.plan.routes for stop in route.stops)
    if served != (wanted := case.served or len(instance.customers)):
        return None, f"serves {served} of {wanted}"
    if not verdict.ok:
        return None, f"bug: {verdict.violations[0]}"
    return verdict.plan, ""


def _thinned(trace: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Keep the first point, and the last of each step on a logarithmic time axis."""
    kept = trace[:2]
    for point in trace[2:]:
        if point[0] < kept[-2][0] * 1000 ** (1 / _TRACE_POINTS):
            kept.pop()
        kept.append(point)
    return [(round(seconds, 3), round(cost, 2)) for seconds, cost in kept]
