"""How the penalties answer a burst."""

from types import SimpleNamespace

import pytest

from alns_gvrp.kernel.penalties import Excess
from alns_gvrp.search.params import Params
from alns_gvrp.search.penalties import Penalties

STEP = Params().penalty_step


@pytest.mark.parametrize(
    ("customers", "overloaded", "steps"),
    [(200, 0, -1), (200, 5, 1), (3000, 0, -0.1), (3000, 1, 1), (3000, 5, 4.5), (3000, 99, 9)],
)
def test_on_a_large_map_they_sink_slowly_and_rise_with_each_route(customers, overloaded, steps):
    tally = SimpleNamespace(steps=100, violated=Excess(load=100.0 * bool(overloaded)))
    engine = SimpleNamespace(
        size=customers,
        params=Params(),
        search=SimpleNamespace(tally=tally),
        solution=SimpleNamespace(violated=Excess(load=overloaded)),
    )
    penalties = Penalties(load=10.0)
    penalties.adapt(engine)
    assert penalties["load"] == pytest.approx(10 * STEP**steps)
