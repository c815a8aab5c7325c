"""Choosing operators by what they gain for their work."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from alns.select.OperatorSelectionScheme import OperatorSelectionScheme

_MEMORY = 0.9
# However an operator does, it keeps between these multiples of its prior share.
_LEAST, _MOST = 0.3, 3.0


class _Wheel:
    def __init__(self, priors: Sequence[float]) -> None:
        self.priors = list(priors)
        self.merits = [1.0] * len(priors)
        self.usual = 0.0

    def spin(self, draw: float) -> int:
        weights = [
            prior * min(max(merit, _LEAST), _MOST)
            for prior, merit in zip(self.priors, self.merits, strict=True)
        ]
        draw *= sum(weights)
        for index, weight in enumerate(weights):
            draw -= weight
            if draw < 0:
                return index
        return 0

    def reward(self, index: int, gain: float) -> None:
        # Gains shrink as the search cools, so each is judged against the recent ones.
        self.usual += (1 - _MEMORY) / 2 * (gain - self.usual)
        if self.usual > 0:
            merit = min(gain / self.usual, 2 * _MOST)
            self.merits[index] += (1 - _MEMORY) * (merit - self.merits[index])


class GainPerWork(OperatorSelectionScheme):  # type: ignore[misc]
    """Roulette wheels, rewarded by the cost that a burst's accepted steps saved.

    Bursts are equal in work, not in seconds, so that seeded runs repeat.
    """

    def __init__(self, destroy_priors: Sequence[float], repair_priors: Sequence[float]) -> None:
        super().__init__(len(destroy_priors), len(repair_priors))
        self.destroy, self.repair = _Wheel(destroy_priors), _Wheel(repair_priors)

    def __call__(self, rng: np.random.Generator, best: Any, current: Any) -> tuple[int, int]:
        return self.destroy.spin(rng.random()), self.repair.spin(rng.random())

    def update(self, candidate: Any, destroy: int, repair: int, outcome: Any) -> None:
        self.destroy.reward(destroy, candidate.gain)
        self.repair.reward(repair, candidate.gain)
