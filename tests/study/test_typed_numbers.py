"""Numbers as people type them, and the settings that a message names."""

import pytest

from milkshed import InputError, parse_column, parse_number, parse_numbers, settings_named
from support.studies import small_study


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("60\u202f000", 60_000),
        ("60.000,5", 60_000.5),
        ("1.000.000", 1e6),
        ("0.050", 0.05),
        ("\u22121,5", -1.5),
        ("2e3", 2000),
    ],
)
def test_one_number(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["60.000", "60,000", "1,234", "12 t", "nan", "1e999", "1,2,3"])
def test_what_is_not_one_number(text):
    with pytest.raises(InputError, match=f'Fixed cost: "{text}"'):
        parse_number(text, "Fixed cost")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0,05 0,1", [0.05, 0.1]),
        ("0,05, 0,1", [0.05, 0.1]),
        ("0.05,0.1", [0.05, 0.1]),
        ("1,05", [1.05]),
        ("100 200 300", [100, 200, 300]),
        ("60 000 70 000", [60_000, 70_000]),
        ("60,000.00", [60_000]),
        ("0,30,45", [0, 30, 45]),
        ("", []),
    ],
)
def test_lists(text, values):
    assert parse_numbers(text) == values


def test_pasted_cells_are_evidence_for_each_other():
    assert parse_column(["60.000", "1.200.000"]) == [60_000, 1_200_000]
    assert parse_column(["22,485"], largest=180) == [22.485]
    for cells in (["60.000", "5"], ["152.000", "133.417"]):
        with pytest.raises(InputError, match="two ways"):
            parse_column(cells)


def test_the_settings_of_a_message():
    text = 'Farm "limit_km" has 3 plants. '
    text += 'Add cost_per_t_km under [haul], or set decimal = "," under [read.sites].'
    assert [(each.key, text[each.start : each.end], each.value) for each in settings_named(text)] == [
        ("haul.cost_per_t_km", "cost_per_t_km under [haul]", None),
        ("read.sites.decimal", 'decimal = "," under [read.sites]', ","),
    ]


def test_a_lone_comma_in_a_list_can_be_refused():
    assert parse_numbers("1,5") == [1, 5]
    with pytest.raises(InputError, match=r"Write 1\.5 for one number, or 1; 5 for two"):
        parse_numbers("1,5", strict=True)


def test_a_list_that_may_be_one_grouped_number_is_refused_when_strict():
    with pytest.raises(InputError, match=r"Write 1250\.5 for one number, or 1; 250\.5 for two"):
        parse_numbers("1 250.5", strict=True)


def test_settings_given_as_text(tmp_path):
    study = small_study(tmp_path)
    typed = {"plant.fixed_cost": "60 000", "haul.cost_per_t_km": "0,05", "roads.route": '"practical"'}
    new = study.with_settings(typed | {"limits.rows": "1 000", "name": "1,5"}).settings
    assert (new.plant.fixed_cost, new.haul.cost_per_t_km, new.roads.route) == (60_000, 0.05, "practical")
    assert (new.limits.rows, new.name) == (1000, "1,5")
    with pytest.raises(InputError, match="two ways"):
        study.with_settings({"plant.fixed_cost": "60,000"})
