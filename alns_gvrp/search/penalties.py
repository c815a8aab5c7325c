"""Penalties that adapt, so that a set share of steps ends feasible (Vidal et al., 2012)."""

from math import inf

from alns_gvrp.kernel.penalties import Excess
from alns_gvrp.search.engine import Engine
from alns_gvrp.search.scales import Scales

# Bounds that keep the figures finite while a rule is always kept, or never.
_LOWEST, _HIGHEST = 0.1, 1e9


def adapting_pace(engine: Engine) -> float:
    """1, or less where a burst sees only a small part of the map."""
    return min(max(engine.params.large / engine.size, engine.params.rare), 1.0)


class Penalties(dict[str, float]):
    """By kind of `Excess`, in arcs: for a typical order, or an arc's time or length, too many.

    A kind that is left out is hard.
    """

    def apply(self, engine: Engine, scales: Scales) -> None:
        units = 1.0, scales.seconds, scales.seconds, scales.km
        for kind, unit in zip(Excess.layout, units, strict=True):
            setattr(engine.settings.penalties, kind, self.get(kind, inf) * scales.arc / unit)

    def hold(self, engine: Engine, kind: str, wanted: float) -> None:
        """Move one part of the way to where a route that breaks its rule pays `wanted`."""
        excess = engine.solution.routes["excess"][kind][: engine.solution.slots]
        penalty, factor = getattr(engine.settings.penalties, kind), 0.5
        if excess.any() and penalty < inf:
            factor = wanted / (penalty * excess[excess > 0].mean())
        moved = self[kind] * factor**engine.params.rare
        self[kind] = min(max(moved, engine.params.low_penalty), _HIGHEST)

    def adapt(self, engine: Engine) -> bool:
        """Raise or lower each by a step. Returns whether the last burst was ever feasible.

        On a large map, one that sinks while an easy part is searched lets many routes overflow in
        the next. So there it sinks slowly, and rises by a step for each route that breaks its rule.
        """
        tally, params, pace = engine.search.tally, engine.params, adapting_pace(engine)
        shares = {kind: getattr(tally.violated, kind) / max(tally.steps, 1) for kind in self}
        for kind, violated in shares.items():
            routes = min(getattr(engine.solution.violated, kind), 1 / params.rare)
            steps = max(routes * (1 - pace), 1) if violated > 1 - params.feasible_share else -pace
            self._scale(kind, params.penalty_step**steps)
        return max(shares.values(), default=0.0) < 1

    def judge(self, engine: Engine) -> None:
        """After a search too short to adapt in. Three of four are to end within each rule."""
        for kind in self:
            is_broken = getattr(engine.solution.violated, kind)
            self._scale(kind, engine.params.penalty_step ** (3 if is_broken else -1))

    def _scale(self, kind: str, factor: float) -> None:
        self[kind] = min(max(self[kind] * factor, _LOWEST), _HIGHEST)
