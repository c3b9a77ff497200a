import numpy as np
import pytest

from milkshed.siting.transport import transport
from support.problems import cost_of_sites, make_problem, random_problem


def test_transport_agrees_with_a_linear_program():
    solved = 0
    for seed in range(400):
        problem = random_problem(seed, **({"farms": 30, "sites": 9} if seed % 4 == 0 else {}))
        sites = [j for j in range(len(problem.fixed_cost)) if (seed + j) % 7]
        expected = cost_of_sites(problem, sites)
        hint = transport(problem, range(len(problem.fixed_cost))) if seed % 2 else None
        found = transport(problem, sites, like=hint)
        assert (found is None) == (expected is None), seed
        if found:
            solved += 1
            assert found.total_cost == pytest.approx(expected, rel=1e-8), seed
    assert 150 < solved < 400


@pytest.mark.parametrize(("excess", "fits"), [(0, True), (5e-10, True), (5e-9, False)])
def test_sizes_are_met_to_a_billionth(excess, fits):
    supply = np.array([1 / 3, 1 / 3, 1 / 3, 1]) * (1 + excess)
    problem = make_problem(supply, [[1, 2, np.inf]] * 4, max_capacity=1)
    assert (transport(problem, [0, 1, 2]) is not None) == fits


def test_a_kilogram_is_kept_beside_a_million_tonnes():
    problem = make_problem([1e6, 0.001 / 3], [[1, 2], [1, 5]], max_capacity=[0.001, np.inf])
    found = transport(problem, [0, 1])
    assert found.intake[0] == pytest.approx(0.001, rel=1e-8)
    assert found.flow_site[found.flow_farm == 1].tolist() == [0]


def test_decimal_tonnes_stay_as_typed():
    found = transport(make_problem([5.3, 2.1], [[1, 2], [1, 9]], max_capacity=[4.4, 10]), [0, 1])
    assert found.flow_tonnes.tolist() == [2.3, 3.0, 2.1]


def test_rounding_splits_no_farm():
    problem = make_problem([1 / 3] * 6, [[1, 2]] * 3 + [[1, 3]] * 3, max_capacity=1)
    assert transport(problem, [0, 1]).flow_site.tolist() == [1, 1, 1, 0, 0, 0]
