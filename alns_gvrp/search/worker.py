"""One thread of the search: the `alns` loop, in which an iteration is a compiled burst."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

import numpy as np
from alns import ALNS

from alns_gvrp.search import tuning
from alns_gvrp.search.budget import Budget
from alns_gvrp.search.engine import Engine
from alns_gvrp.search.steps.burst import DESTROYS, REPAIRS
from alns_gvrp.search.weights import GainPerWork

# In the objective that `alns` sees, a customer left out outweighs any plan's cost.
_ABSENCE = 1e15


@dataclass(frozen=True)
class State:
    """What `alns` holds. The routes themselves stay in the engine."""

    value: float
    gain: float = 0.0

    @classmethod
    def of(cls, absent: int, cost: float, gain: float = 0.0) -> State:
        return cls(cost + _ABSENCE * absent, gain)

    def objective(self) -> float:
        return self.value


class Phase(Protocol):
    def steer(self, worker: Worker, spent: float) -> bool:
        """Set the engine up for the next burst. False if the phase is over."""


class Worker:
    def __init__(
        self,
        engine: Engine,
        budget: Budget,
        rng: np.random.Generator,
        own_moves: dict[str, Callable[[Worker], float]],
    ) -> None:
        self.engine, self.budget, self.rng = engine, budget, rng
        self.iterations = self.steps = 0
        self.watch: Callable[[], None] = lambda: None
        self.has_own_moves = bool(own_moves)
        problem = engine.search.space.problem
        self._tiny = engine.size <= tuning.TINY
        destroys = {k: prior for k, prior in tuning.destroy_priors(problem).items() if prior}
        repairs = {k: prior for k, prior in tuning.repair_priors(problem).items() if prior}
        self._alns = ALNS(rng)
        for name in destroys:
            self._add(self._alns.add_destroy_operator, name, self._destroy, DESTROYS.index(name))
        for name, move in own_moves.items():
            self._add(self._alns.add_destroy_operator, name, self._own_move, move)
        for name in repairs:
            self._add(self._alns.add_repair_operator, name, self._repair, REPAIRS.index(name))
        priors = [*destroys.values(), *[1.0] * len(own_moves)]
        self.weights = GainPerWork(priors, list(repairs.values()))

    @property
    def spent(self) -> float:
        return self.budget.spent(self.iterations)

    def run(self, phase: Phase, until: float) -> None:
        """Iterate until the phase is over, or the share `until` of the budget is spent."""

        def stop(rng: np.random.Generator, best: State, current: State) -> bool:
            spent = self.spent
            if spent >= min(until, 1.0) or not phase.steer(self, spent):
                return True
            self.watch()
            return self.budget.halted

        # Each step inside a burst has already been accepted or undone by annealing.
        self._alns.iterate(self._state(0.0), self.weights, lambda *_: True, stop)

    @staticmethod
    def _add(add: Any, name: str, method: Callable[..., State], which: object) -> None:
        operator: Any = partial(method, which)
        operator.__name__ = name
        add(operator)

    def _state(self, gain: float) -> State:
        best = self.engine.search.best
        return State.of(best.absent, best.cost, gain)

    def _destroy(self, operator: int, state: State, rng: np.random.Generator) -> State:
        self.engine.settings.destroy = operator
        return State(state.value)

    def _own_move(self, move: Callable[[Worker], float], *_: object) -> State:
        return self._state(move(self))

    def _repair(self, operator: int, state: State, rng: np.random.Generator) -> State:
        engine = self.engine
        engine.settings.repair = operator
        if self._tiny:
            tuning.vary_settings(engine.settings, rng)
        engine.burst()
        self.iterations += 1
        tally = engine.search.tally
        self.steps += tally.steps - tally.idle_steps
        return self._state(state.gain + tally.gain)
