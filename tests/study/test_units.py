"""The planner's units, against conversions worked out by hand."""

import random

import numpy as np
import pytest

import milkshed
from milkshed.study.display_units import Units


def units(example, **display):
    return Units(example.with_settings({f"display.{key}": value for key, value in display.items()}).settings)


def test_a_study_that_chooses_nothing_shows_tonnes_a_day(example):
    shown = units(example)
    assert (shown.cost.text(1782.3312), shown.milk.text(257.1)) == ("1782.33 rub/day", "257.1 t/day")
    assert shown.yearly.cost.text(1782.3312) == "445,583 rub/year"  # 250 working days
    assert shown.in_litres.price.text(3.8084) == "0.00392 rub/l"


@pytest.mark.parametrize(
    ("milk", "period", "supply", "price"),
    [
        ("kg", "day", "10,300 kg/day", "0.309 rub/kg"),
        ("Liters", "day", "10,000 l/day", "0.318 rub/l"),
        ("litres", "year", "2.50 million l/year", "0.318 rub/l"),
        ("pounds", "day", "22,708 lb/day", "0.140 rub/lb"),
        ("tonnes", "year", "2,575 t/year", "309.00 rub/t"),
    ],
)
def test_conversions(example, milk, period, supply, price):
    shown = units(example, milk=milk, period=period)
    assert (shown.milk.text(10.3), shown.price.text(309)) == (supply, price)
    assert shown.milk.factor * shown.price.factor == pytest.approx(shown.cost.factor)


def test_supply_that_is_read_by_the_year_is_shown_as_it_was_read(example):
    study = example.with_settings(
        {"read.farms.supply_unit": "l/year", "display.milk": "litres", "display.period": "year"}
    )
    shown = Units(study.settings).milk
    assert [shown.to_field(supply) for supply in study.farms["supply"]] == example.farms["supply"].tolist()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (999_400, "999,400"),
        (999_999.7, "1.00 million"),
        (-2.5e9, "−2.50 billion"),
        (-1e-9, "0.00"),
        (0.0042, "0.0042"),
    ],
)
def test_rounding(example, value, text):
    assert units(example).cost.number(value) == units(example).cost.number(np.float64(value)) == text


def test_a_column_has_one_format(example):
    cost, rng = units(example, period="year").cost, random.Random(1)
    for _ in range(300):
        scale = 10 ** rng.uniform(-5, 9)
        cells = cost.column([scale * 10 ** rng.uniform(-2, 1) for _ in range(5)])
        assert (
            len({(len(cell.split()[0].partition(".")[2]), cell.endswith("million")) for cell in cells}) == 1
        )
        assert any(cell.strip("0.") for cell in cells)


def test_a_field_that_is_left_alone_changes_nothing(example):
    milk = units(example, milk="pounds", period="year").milk
    assert milk.from_field(milk.to_field(7.99999871233), was=7.99999871233) == 7.99999871233
    assert milk.to_field(milk.from_field(1_234_567)) == 1_234_567
    assert milk.to_field(0) == 0


def test_a_setting_has_the_unit_of_what_it_measures(example):
    shown = units(example, milk="litres", period="year")
    expected = {
        "plant.fixed_cost": "rub/year",
        "plant.unit_cost": "rub/l",
        "plant.max_capacity": "l/year",
        "plant.build_cost": "rub",
        "haul.cost_per_t_km": "rub/l·km",
        "haul.limit_km": "km",
        "tanker.capacity_t": "l",
        "tanker.cost_per_km": "rub/km",
        "roads.tanker_weight_t": "",
    }
    assert {key: shown.of_setting(key).label for key in expected} == expected


def test_an_unknown_unit_is_refused(example):
    with pytest.raises(milkshed.InputError, match="litres"):
        units(example, milk="gallons")
