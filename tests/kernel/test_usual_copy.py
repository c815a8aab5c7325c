"""The copy of the kernel that knows only the usual rules."""

from dataclasses import replace
from unittest.mock import patch

import pytest

from alns_gvrp import Break, Customer, Depot, Instance, InternalError, Period, Travel, Vehicle
from alns_gvrp.kernel.data import is_usual
from alns_gvrp.kernel.encoding.problem import Encoding
from tests.support.kernel import search

VAN = Vehicle("van", count=None, capacity=9, cost_per_km=1, cost_per_hour=20, max_duration=21600)
USUAL = Instance(
    depots=[Depot("depot", x=0, y=0)],
    customers=[
        Customer(f"c{n}", x=n * 7 % 31, y=n * 11 % 37, demand=1 + n % 3, latest=3600 + 300 * n)
        for n in range(40)
    ],
    vehicles=[VAN, replace(VAN, id="truck", capacity=15, fixed_cost=20)],
    travel=Travel(speed_kmh=60),
)
UNUSUAL = {
    "traffic": replace(USUAL, travel=Travel(speed_kmh=60, traffic=[Period(0, 9000, 0.9)])),
    "a break": replace(USUAL, vehicles=[VAN, replace(VAN, id="b", breaks=[Break(600, 9000)])]),
    "reloads": replace(USUAL, vehicles=[replace(VAN, reload_depots=["depot"], fixed_cost=50)]),
}


def routes(instance, by_usual_copy):
    with patch("alns_gvrp.search.engine.is_usual", return_value=by_usual_copy):
        return search(instance, 30).routes


def fits(instance):
    return is_usual(Encoding(instance, instance.objective).problem)


def test_both_copies_make_the_same_plan():
    assert fits(USUAL) and routes(USUAL, True) == routes(USUAL, False)


@pytest.mark.parametrize("rule", UNUSUAL)
def test_any_other_rule_goes_to_the_general_copy(rule):
    assert not fits(UNUSUAL[rule])


def test_the_usual_copy_has_indeed_lost_the_other_rules():
    with pytest.raises(InternalError):
        routes(UNUSUAL["traffic"], True)
