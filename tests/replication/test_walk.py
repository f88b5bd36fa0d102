from collections import Counter
from itertools import pairwise, product
from math import prod

import pytest

from slowfade.model.simulation import interval
from slowfade.replication.computations.walk import Walk


def test_the_distribution_matches_an_enumeration_of_all_paths():
    walk, expected = Walk(0.7, 2), Counter()
    for path in product([-2, -1, 1, 2], repeat=4):
        turns = prod(0.7 if a * b > 0 else 0.3 for a, b in pairwise(path))
        expected[sum(path)] += turns / 2 / 2**4
    assert walk.distribution(4) == pytest.approx([expected[x] for x in walk.positions(4)])


@pytest.mark.parametrize("walk", [Walk(0.2, 1), Walk(0.5, 3), Walk(0.8, 4)])
def test_variance_by_formula_by_distribution_and_by_simulation(walk):
    assert walk.distribution(60) @ walk.positions(60) ** 2 == pytest.approx(walk.variance(60))
    assert walk.variance(10**5) / 10**5 == pytest.approx(walk.limit_variance_per_step, rel=1e-3)
    mean, margin = interval(walk.simulate(60, 20_000, seed=0) ** 2, 0.999)
    assert abs(mean - walk.variance(60)) < margin


def test_the_papers_formula_is_right_only_for_unit_steps():
    unit, wide = Walk(0.8, 1), Walk(0.8, 4)
    assert unit.paper_variance_per_step == pytest.approx(unit.limit_variance_per_step)
    assert (wide.paper_variance_per_step, wide.limit_variance_per_step) == pytest.approx(
        (10, 26.25)
    )
