"""The small files that were once misread or refused, and Norway's register as it is published."""

import csv

import pytest
import shapely

import milkshed
from milkshed import InputError, init_study, load_study, solve


@pytest.fixture
def cases(shared):
    return shared / "cases" / "files"


def expected_of(cases, name):
    with (cases.parent / "expected.csv").open(encoding="utf-8") as file:
        return next(row for row in csv.DictReader(file) if row["case"] == f"files/{name}")


@pytest.mark.parametrize(
    "name",
    [
        *(
            "degrees-minutes-seconds",
            "wkt-column",
            "kml",
            "geojson-four-numbers",
            "rows-to-leave-out",
            "pounds",
        ),
        *("table-empty-for-no-route", "table-na-for-no-route", "table-of-all-points", "table-plants-down"),
    ],
)
def test_the_longest_haul(cases, name):
    expected, plan = expected_of(cases, name), solve(load_study(cases / name))
    assert float(expected["longest_km_from"]) <= plan.longest_km <= float(expected["longest_km_to"])


@pytest.mark.parametrize(
    "name", ["cows-as-tonnes", "zone-by-row", "table-in-metres", "table-zero-for-no-route"]
)
def test_the_warning(cases, name):
    study, expected = load_study(cases / name), expected_of(cases, name)["message_has"]
    assert expected in "\n".join(study.warnings)
    assert expected in "\n".join(solve(study).warnings)


def test_pounds_and_rows_to_leave_out(cases):
    assert load_study(cases / "pounds").farms["supply"].sum() == pytest.approx(10, abs=1e-3)
    assert load_study(cases / "rows-to-leave-out").warnings == (
        'farms.csv: 6 rows read. Left out: 1 with another value in "kind"; 1 with no supply; '
        "1 with no place (4 t/day); 1 repeating an id. Kept: 2 farms, 10 t/day.",
    )


def test_curved_farms(cases):
    import geopandas

    farms = load_study(cases / "curved-farm").farms
    shapes = geopandas.read_file(cases / "curved-farm" / "farms.gpkg").geometry.to_numpy()
    assert shapely.contains_xy(shapes, farms["lon"], farms["lat"]).tolist() == [True] * 3


def test_curved_land(cases):
    import geopandas

    zones = milkshed.plan_zones(solve(load_study(cases / "curved-land")))
    catchments = geopandas.GeoSeries(zones.catchments.geometry, crs=4326)
    assert catchments.to_crs(2157).area.sum() / 1e6 == pytest.approx(173, rel=0.1)


def test_a_state_called_id_is_no_header(cases):
    with pytest.raises(InputError, match='Its headers are "Project", "State", "Cows", "Town"'):
        load_study(cases / "header-below-a-state")


def started(cases, name, folder, **settings):
    files = {key: cases / name / f"{key}.csv" for key in ("farms", "sites")}
    return init_study(folder, **files, settings=settings)


def test_rows_with_no_unique_id_are_numbered(cases, tmp_path):
    study = load_study(started(cases, "no-unique-id", tmp_path).folder)
    assert study.names("farm") == {"1": "Oak Dairy", "2": "Oak Dairy"}
    assert study.names("site") == {"71": "Westby"}


def test_every_header_is_shown(cases, tmp_path):
    with pytest.raises(InputError, match=r'"Note 20", "Herd"\..*supply_unit = "cows"'):
        started(cases, "many-headers", tmp_path)


def test_owners_and_phones_can_be_kept_out_of_what_is_shared(cases, tmp_path):
    study = started(cases, "owners-and-phones", tmp_path / "all", **{"roads.straight_lines": 1.3})
    assert 'show your own columns "Owner", "Phone"' in "\n".join(study.reading_notes)
    assert 'will see "Owner" and "Phone". To show only other columns, set show = []' in study.warnings[0]
    plan = solve(milkshed.save_study(study.with_settings({"read.farms.show": "[]"})))
    assert plan.study.farms["Phone"].tolist() == ["555-0100", "555-0101"]
    files = [
        *milkshed.export_plan(plan, tmp_path / "plan.csv"),
        *milkshed.export_plan(plan, tmp_path / "plan.geojson"),
    ]
    assert not [file for file in files if b"555-01" in file.read_bytes()]
    assert "555-01" not in str(milkshed.plan_scene(plan))
    assert "555-01" in str(milkshed.plan_scene(solve(study)))


def test_norway_as_published(shared):
    study = load_study(shared / "studies" / "norway-as-published")
    assert (len(study.farms), round(study.farms["supply"].sum(), 2)) == (6003, 4190.47)
    assert study.left_out["reason"].value_counts().to_dict() == {
        "with no supply": 254,
        "not in register.csv": 210,
        "at 0,0": 10,
        "repeating an id, added to its first row": 1,
    }
    assert study.farms["name"][0] == "SØRGÅRD 0002913"
    plan = solve(study)
    assert plan.uncollected["tonnes"].sum() < 0.03 * 4190.47
    with (shared / "studies" / "expected.csv").open(encoding="utf-8") as file:
        tidied = next(row for row in csv.DictReader(file) if row["study"] == "norway")
    assert plan.total_cost == pytest.approx(float(tidied["total_cost"]), rel=0.05)
    assert "Kartverket" in plan.measured.credit
    assert "OpenStreetMap" not in plan.measured.credit
