"""The search and the exact solver share no pricing code, so each is a witness for the other."""

import pytest

from tests.support.agreement import compare_solvers
from tests.support.generate import FEATURES, random_features

SEEDS = range(40)


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_and_exact_agree(seed):
    """Both serve as many customers at the same cost."""
    verdict, detail = compare_solvers(seed, iterations=300)
    assert verdict == "agree", detail


def test_the_seeds_range_over_every_rule():
    """Every value of every feature of the generator comes up among the seeds."""
    drawn = {pair for seed in SEEDS for pair in random_features(seed).items()}
    assert drawn == {(name, value) for name, values in FEATURES.items() for value in values}
