"""Workers that search side by side, and the best solution among them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from math import inf
from typing import Any, TypeVar

from alns.stop import NoImprovement

from alns_gvrp.search.budget import Budget
from alns_gvrp.search.engine import Snapshot
from alns_gvrp.search.progress import Progress
from alns_gvrp.search.worker import State, Worker

T = TypeVar("T")

_REPORT_EVERY = 0.05  # seconds


class Team:
    """The first worker runs on the caller's thread, and so do all of the caller's callbacks.

    Workers meet only between rounds, so a run limited by iterations repeats exactly.
    """

    def __init__(
        self,
        workers: Sequence[Worker],
        budget: Budget,
        on_progress: Callable[[Progress], object] | None = None,
        stop: Callable[..., bool] | None = None,
    ) -> None:
        self.workers, self.leader, self.budget = workers, workers[0], budget
        self.best = Snapshot(len(self.leader.engine.customers), 0.0, ())
        self.set_aside = 0  # customers proved impossible, whom no worker counts as absent
        self.regions = 1  # worker `n` holds region `n % regions` of the plan
        self._on_progress = on_progress
        self._criteria = [] if stop is None else [stop]
        self._criteria += [] if budget.patience is None else [NoImprovement(budget.patience)]
        self._next_report = 0.0
        self._threads = ThreadPoolExecutor(len(workers))
        self.leader.watch = self._watch

    def round(self, job: Callable[[Worker], object]) -> None:
        """Have every worker do `job`, and take note of the best that any has found."""
        futures: list[Future[object]] = []
        try:
            futures.extend(self._threads.submit(job, worker) for worker in self.workers[1:])
            job(self.leader)
        except BaseException:
            self.budget.halted = True
            raise
        finally:
            self._await(futures)
            self.gather()

    def aside(self, job: Callable[[], T]) -> T:
        """Run a job that cannot hear Ctrl-C, on another thread. It should watch `budget.halted`."""
        future = self._threads.submit(job)
        self._await([future])
        return future.result()

    def winners(self) -> list[Worker]:
        """For each region, the worker that has found its best solution."""

        def rank(worker: Worker) -> tuple[int, float]:
            return worker.engine.search.best.absent, worker.engine.search.best.cost

        return [
            min(self.workers[region :: self.regions], key=rank) for region in range(self.regions)
        ]

    def gather(self) -> None:
        parts = [worker.engine.best() for worker in self.winners()]
        absent, cost = sum(part.absent for part in parts), sum(part.cost for part in parts)
        if (absent, cost) < self.best[:2] and cost < inf:
            self.best = Snapshot(absent, cost, tuple(t for part in parts for t in part.tours))

    def close(self) -> None:
        self.budget.halted = True
        self._threads.shutdown(wait=False)

    def report(self) -> None:
        if self._on_progress is None:
            return
        absent, cost, vehicles = self._standing()
        self._next_report = self.budget.seconds + _REPORT_EVERY
        progress = Progress(
            seconds=self.budget.seconds,
            fraction=min(max(self.leader.spent, 0.0), 1.0),
            iterations=self.leader.iterations,
            steps=sum(worker.steps for worker in self.workers),
            objective=cost,
            unserved=absent + self.set_aside,
            vehicles=vehicles,
        )
        self._on_progress(progress)

    def _standing(self) -> tuple[int, float, int]:
        """The absent customers, cost and routes of the best solution that the leader knows."""
        best = self.best.absent, self.best.cost, len(self.best.tours)
        own = self.leader.engine.search.best
        return min(best, (own.absent, own.cost, own.count)) if self.regions == 1 else best

    def _watch(self) -> None:
        if self._criteria:
            best = State.of(*self._standing()[:2])
            self.budget.halted |= any(stop(self.leader.rng, best, best) for stop in self._criteria)
        if self._on_progress and self.budget.seconds >= self._next_report:
            self.report()

    def _await(self, futures: Sequence[Future[Any]]) -> None:
        try:
            while wait(futures, _REPORT_EVERY).not_done:
                self.report()
        except BaseException:
            self.budget.halted = True
            wait(futures, 0.5)
            raise
        for future in futures:
            future.result()
