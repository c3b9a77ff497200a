"""The cost curve and the accounts, against the figures that the paper prints."""

from dataclasses import replace

import pandas as pd
import pytest

from milkshed import InputError, fit_cost_curve, load_study, plan_accounts, solve
from support.plans import EXAMPLE

SIZES = [50, 100, 200, 400]


@pytest.fixture(scope="module")
def example():
    return load_study(EXAMPLE)


def test_table_1s_totals_give_the_papers_curve():
    curve = fit_cost_curve(pd.DataFrame({"capacity": SIZES, "total_per_t": [8.27, 5.02, 3.06, 2.19]}))
    assert (round(curve.unit_cost, 2), round(curve.fixed_cost, 2)) == (1.37, 348.17)
    assert curve.correlation == pytest.approx(0.9991, abs=5e-5)
    assert [round(curve.cost_per_t(size), 2) for size in SIZES] == [8.33, 4.85, 3.11, 2.24]


def test_capital_and_processing_are_fitted_together_and_apart():
    curve = fit_cost_curve(EXAMPLE / "cost_table.csv")
    fits = [(each.unit_cost, each.fixed_cost) for each in (curve, curve.capital, curve.processing)]
    assert fits == [
        pytest.approx(pair, rel=3e-4) for pair in [(1.374, 347.58), (5.096, 1627.1), (0.6096, 103.51)]
    ]
    assert (
        fit_cost_curve(EXAMPLE / "cost_table.csv", capital_charge=0).fixed_cost == curve.processing.fixed_cost
    )


def test_a_flat_table_has_no_fixed_cost():
    curve = fit_cost_curve(pd.DataFrame({"capacity": [1, 2, 7], "total_per_t": 0.1}))
    assert (curve.unit_cost, curve.fixed_cost, curve.correlation) == pytest.approx((0.1, 0, 1))


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"capacity": [5, 5], "total_per_t": [1, 2]}, "two or more"),
        ({"capacity": [0, 5], "total_per_t": [1, 2]}, "above 0"),
        ({"capacity": [1, 5], "capital_per_t": [1, 2]}, "total_per_t"),
        ({"capacity": [1, 5], "total_per_t": [1, "x"]}, 'total_per_t is "x"'),
    ],
)
def test_a_table_that_cannot_be_fitted_says_why(columns, words):
    with pytest.raises(InputError, match=words):
        fit_cost_curve(pd.DataFrame(columns))


def test_the_table_stands_in_for_missing_costs_only(example):
    assert solve(example).plant_cost == pytest.approx(1337.5)
    fitted = example.with_settings({"plant.fixed_cost": None, "plant.unit_cost": None})
    assert solve(fitted).plant_cost == pytest.approx(1.374 * 468 + 347.58 * 2, abs=0.1)
    with pytest.raises(InputError, match="negative"):
        solve(replace(fitted, cost_table=pd.DataFrame({"capacity": [1, 2], "total_per_t": [1, 2]})))


def test_a_plant_outside_the_fitted_range_is_warned_of(example):
    assert solve(example).warnings == ()
    (warning,) = solve(example, plants=9).warnings
    assert "50 to 400" in warning
    assert "Kärla (25.0)" in warning


@pytest.mark.parametrize(
    ("plants", "haul", "per_shift", "plant_cost", "within_2_percent", "saving", "payback"),
    [
        (9, 229.9, 26, 3774.7, (4.28e6, 36.5, 2.58, 3.07), None, None),
        (4, 332.2, 58.5, 2033.8, (2.20e6, 18.9, 1.52, 2.23), 5.02, 3.8),
        (3, 387.7, 78, 1685.7, (1.79e6, 15.3, 1.29, 2.12), 5.13, 3.0),
        (2, 446.3, 117, 1337.5, (1.40e6, 11.9, 1.07, 2.02), 5.23, 2.3),
    ],
)
def test_tables_2_and_4_given_the_papers_haul_costs(
    example, plants, haul, per_shift, plant_cost, within_2_percent, saving, payback
):
    accounts = plan_accounts(replace(solve(example, plants=plants), haul_cost=haul))
    assert accounts.mean_intake_per_shift == pytest.approx(per_shift)
    assert accounts.plant_cost == pytest.approx(plant_cost, abs=0.05)
    ours = (accounts.capital, accounts.capital_per_t, accounts.processing_per_t, accounts.running_per_t)
    assert ours == pytest.approx(within_2_percent, rel=0.02)
    if saving:
        assert accounts.saving_per_t == pytest.approx(saving, rel=0.02)
        assert accounts.payback_years == pytest.approx(payback, rel=0.02)


def test_accounts_add_up_to_the_plans_own_costs(example):
    plan = solve(example.with_settings({"plant.fixed_cost": 900}))
    accounts = plan_accounts(plan)
    assert (0.15 * accounts.capital_per_t + accounts.running_per_t) * 468 == pytest.approx(plan.total_cost)


def test_what_the_study_does_not_give_is_left_out(example):
    accounts = plan_accounts(solve(replace(example, cost_table=None)))
    assert (accounts.capital, accounts.processing_per_t, accounts.payback_years) == (None, None, None)
    assert accounts.saving_per_t == pytest.approx(7.25 - 1782.33 / 468, abs=1e-4)
    assert (
        plan_accounts(solve(example.with_settings({"economics.baseline_cost_per_t": 1}))).payback_years
        is None
    )
    dry = plan_accounts(solve(example.with_farms(example.farms.assign(supply=0.0))))
    assert (dry.plants, dry.total_cost, dry.total_per_t) == (0, 0, None)
