"""Sizes, seasons and the sites that farms name: read, checked, edited and saved."""

import pandas as pd
import pytest

import milkshed
from milkshed import InputError, load_study, save_study
from support.studies import FARMS, SITES, refusal, small_study

SIZES = "size,capacity,fixed_cost,unit_cost,site\nSmall,50,281,,\nAs it is,20,100,2,pöide\n"


def with_column(header, *cells, farms=FARMS):
    return "".join(
        f"{line},{cell}\n" for line, cell in zip(farms.splitlines(), (header, *cells), strict=True)
    )


def sized(folder, sizes=SIZES):
    (folder / "sizes.csv").write_text(sizes, encoding="utf-8")
    return {"inputs": 'sizes = "sizes.csv"'}


def test_sizes(tmp_path):
    study = small_study(tmp_path, **sized(tmp_path))
    assert study.sizes.to_numpy().tolist() == [
        ["Small", 50, 281, 0, 0, ""],
        ["As it is", 20, 100, 2, 0, "S2"],
    ]
    assert save_study(study.with_sites(study.sites[:1])).sizes["size"].tolist() == ["Small"]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("small,9,1,1,", 'row 4: the size "small" is repeated from row 2'),
        ("As it is,9,1,1,S2", 'the size "As it is" is repeated for "S2"'),
        ("Big,9,1,1,Poide", 'No site has the id or name "Poide". Did you mean "Pöide"?'),
        ("Total,70,381,2,", "row 4: this looks like a totals row"),
        ("Big,0,1,1,", "row 4: capacity is 0"),
        ("Big,9,,1,", "row 4: fixed_cost is empty"),
    ],
)
def test_bad_sizes(tmp_path, row, expected):
    assert expected in refusal(tmp_path, **sized(tmp_path, f"{SIZES}{row}\n"))


def test_sizes_can_be_added_kept_in_a_scenario_saved_and_removed(tmp_path):
    plain = small_study(tmp_path)
    study = plain.with_sizes(
        pd.DataFrame({"size": ["Big"], "capacity": [90], "fixed_cost": [5], "site": ["Pöide"]})
    )
    milkshed.save_scenario(study, "sized")
    assert milkshed.load_scenario(plain, "sized").same_content(study)
    saved = save_study(study)
    assert saved.same_content(study)
    larger = save_study(study.with_sizes(study.sizes.assign(capacity=99)).rebased(saved))
    assert load_study(tmp_path).sizes["capacity"].tolist() == [99]
    assert save_study(plain.rebased(larger)).sizes is None


@pytest.mark.parametrize("header", ["current_site", "Current site"])
def test_farms_name_sites_by_id_or_name(tmp_path, header):
    study = small_study(tmp_path, farms=with_column(header, "S1", "", "pöide"))
    assert (study.current_sites, study.locked_sites) == ({"F1": "S1", "F3": "S2"}, {})
    assert study.farm_extras == study.warnings == ()
    renamed = save_study(study.with_sites(study.sites.assign(name=["Pöide", "East"])))
    assert renamed.current_sites == study.current_sites
    with pytest.raises(InputError, match='current_site of "F1": No site has the id or name "S1"'):
        study.with_sites(study.sites[1:])


@pytest.mark.parametrize(
    ("cells", "sites", "expected"),
    [
        (["S1", "Nowhere", ""], SITES, 'locked_site of "F2": No site has the id or name "Nowhere"'),
        (["", "S9", ""], SITES, 'No site has the id or name "S9"'),
        (
            ["Pöide", "", ""],
            SITES + "S3,Pöide,23,58\n",
            'Several sites are called "Pöide". Use an id: S2, S3.',
        ),
    ],
)
def test_a_study_with_an_unknown_site_opens_with_its_fault(tmp_path, cells, sites, expected):
    (fault,) = small_study(tmp_path, farms=with_column("locked_site", *cells), sites=sites).faults
    assert expected in fault


def test_columns_that_only_have_the_names_stay_the_users(tmp_path):
    farms = with_column(
        "Locked site", "yes", "no", "", farms=with_column("current_site", "by the river", "", "")
    )
    study = small_study(tmp_path, farms=farms, sites=with_column("build_cost", "high", "9", farms=SITES))
    assert (study.farm_extras, study.current_sites, study.faults) == (("current_site", "Locked site"), {}, ())
    assert [warning.count("is kept as a column of your own") for warning in study.warnings] == [1, 1]


@pytest.mark.parametrize(
    ("header", "cells"), [("locked_site", ["S2", "Valio", "Tere"]), ("Locked site", ["S2", "S2", "Valio"])]
)
def test_a_column_that_only_partly_names_sites_may_be_older_than_its_meaning(tmp_path, header, cells):
    study = small_study(tmp_path, farms=with_column(header, *cells))
    assert (study.farm_extras, study.locked_sites, study.faults) == ((header,), {}, ())
    assert 'not used in planning, since it has "Valio"' in study.warnings[0]


def test_a_dash_names_no_site_and_an_edit_cannot_disown_the_column(tmp_path):
    study = small_study(tmp_path, farms=with_column("locked_site", "-", "Pöide", "n/a"))
    assert (study.locked_sites, study.warnings) == ({"F2": "S2"}, ())
    with pytest.raises(InputError, match='No site has the id or name "Pöide"'):
        study.with_sites(study.sites[:1])


@pytest.mark.parametrize("cell", [-5, '"1,200"'])
def test_a_one_off_cost_that_cannot_be_read_stays_the_users(tmp_path, cell):
    study = small_study(tmp_path, sites=with_column("Close cost", cell, 3, farms=SITES))
    assert (study.site_extras, "kept as a column of your own" in study.warnings[0]) == (("Close cost",), True)


def season(name, days, supply):
    return f'[[seasons]]\nname = "{name}"\ndays = {days}\n{supply}\n'


def test_seasons_by_factor_and_by_column_in_the_unit_of_supply(tmp_path):
    toml = (
        '[read.farms]\nsupply_unit = "kg/day"\n'
        + season("A", 200, "factor = 0.5")
        + season("B", 165, 'column = "june"')
    )
    study = small_study(tmp_path, farms=with_column("June", 9000, 0, 3000), toml=toml)
    assert study.season_supplies.tolist() == [[0.00275, 0.004, 0.001125], [9, 0, 3]]
    assert (study.season_columns, study.farm_extras, study.warnings) == (("June",), (), ())

    edited = save_study(study.with_farms(study.farms.assign(June=[7, 0, 3])))
    without = edited.with_settings({"seasons": None})
    assert (without.season_supplies, without.farms["June"].tolist()) == (None, ["7000", "0", "3000"])
    assert save_study(without).with_settings({"seasons": study.settings.seasons}).same_content(edited)


def test_with_seasons_alone_the_supply_is_their_mean(tmp_path):
    toml = season("A", 100, 'column = "Summer"') + season("B", 200, 'column = "Winter"')
    study = small_study(tmp_path, farms="id,lon,lat,Summer,Winter\nF,22,58,9,3\n", toml=toml)
    assert study.farms["supply"].tolist() == [5]
    assert "The seasons add up to 300 days" in study.warnings[0]


@pytest.mark.parametrize(
    ("toml", "expected"),
    [
        (season("A", 365, 'column = "July"'), 'the season "A" needs one column "July"'),
        (season("A", 365, 'column = "June"'), 'row 3: June is "dry"'),
        (season("A", 0, ""), "is 0. It must be more than 0"),
        ('[[seasons]]\nname = "A"', "Add days under [[seasons]]"),
    ],
)
def test_bad_seasons(tmp_path, toml, expected):
    assert expected in refusal(tmp_path, farms=with_column("June", 1, "dry", 2), toml=toml)


@pytest.mark.parametrize(
    ("sites", "changes", "expected"),
    [
        (
            with_column("max_capacity", 5, 9, farms=SITES),
            {"plant.max_capacity": 7},
            "plant.max_capacity has no effect",
        ),
        (SITES, {"read.farms.kg_per_litre": 1}, "read.farms.kg_per_litre does not change the plan"),
        (SITES, {"tanker.capacity_t": 9}, "tanker.capacity_t has no effect without plan.rounds"),
        (SITES, {"roads.straight_lines": 1.3, "roads.ferries": True}, "roads.ferries has no effect"),
        (SITES + "S3,PÖIDE,23,58\n", {}, 'the same name: "Pöide" (S2 and S3)'),
    ],
)
def test_cautions(tmp_path, sites, changes, expected):
    (warning,) = small_study(tmp_path, sites=sites).with_settings(changes).warnings
    assert expected in warning
