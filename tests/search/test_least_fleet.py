"""Where a vehicle costs more than any saving on the road."""

from dataclasses import replace

import pytest

from alns_gvrp import Rules
from alns_gvrp.search.ejection import GuidedEjection
from tests.support.kernel import search
from tests.support.planted import no_waiting

VANS = 12


def with_dear_vans(seed):
    """Short routes among narrow windows. `VANS` are known to do, and there are more."""
    instance = no_waiting(seed, vehicles=VANS, stops=6)[0]
    vans = [replace(van, count=None, fixed_cost=1e5) for van in instance.vehicles]
    return replace(instance, vehicles=vans, rules=Rules())


def test_ejection_does_not_save_a_van_by_leaving_its_customers_out(monkeypatch):
    unused, steer = [], GuidedEjection.steer

    def watched(self, engine, spent):
        if self.smallest and engine.solution.missing:
            unused.append(engine.settings.route_limit - engine.solution.route_count)
        return steer(self, engine, spent)

    monkeypatch.setattr(GuidedEjection, "steer", watched)
    search(with_dear_vans(0), 300)
    assert unused and not any(unused)


@pytest.mark.parametrize("seed", range(3))
def test_the_planted_fleet_is_reached_with_everyone_served(seed):
    plan = search(with_dear_vans(seed), 600)
    assert not plan.unserved and len(plan.routes) <= VANS
