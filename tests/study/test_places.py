"""Coordinates: other systems, other hemispheres, and the usual slips."""

import numpy as np
import pytest

from support.studies import FARMS, SITES, delimited, farm_layer, refusal, small_study

PLACES = [[22.11, 57.95], [22.39, 58.31], [23.1, 58.5]]
WAIKATO = [[175.28, -37.79], [175.47, -37.89], [175.53, -37.65]]
CORK = [[-8.47, 51.9], [-8.27, 52.14], [-8.64, 52.13]]


def tables(places, header=("lon", "lat"), site_places=None):
    return {
        "farms": delimited([["id", "supply", *header], *([n, 1, *place] for n, place in enumerate(places))]),
        "sites": delimited([["id", "lon", "lat"], ["S", *(site_places or places)[0]]]),
    }


def projected(places, crs):
    layer = farm_layer(tables(places)["farms"]).to_crs(crs)
    return layer.get_coordinates().to_numpy().tolist()


@pytest.mark.parametrize(
    ("places", "crs", "header"),
    [
        (PLACES, "EPSG:3301", ("X", "Y")),
        (PLACES, "3857", ("lon", "lat")),
        (PLACES, "+proj=utm +zone=34 +datum=WGS84", ("x", "y")),
        (WAIKATO, "EPSG:2193", ("Easting", "Northing")),
        (CORK, "epsg:2157", ("x (m)", "y (m)")),
        (CORK, "WGS 84", ("x", "y")),
    ],
)
def test_columns_in_any_system(tmp_path, places, crs, header):
    files = tables(projected(places, int(crs) if crs.isdigit() else crs), header, places)
    study = small_study(tmp_path, toml=f'[read.farms]\ncrs = "{crs}"', **files)
    np.testing.assert_allclose(study.farms[["lon", "lat"]], places, atol=1e-7)
    assert study.farm_extras == study.warnings == ()


def test_a_published_point(tmp_path):
    # The origin of L-EST97 is at 24 E, 57°31'03.19415" N.
    files = tables([[500_000, 6_375_000]], ("x", "y"), PLACES)
    farm = small_study(tmp_path, toml='[read.farms]\ncrs = "EPSG:3301"', **files).farms.loc[0]
    assert (farm["lon"], farm["lat"]) == pytest.approx((24, 57 + 31 / 60 + 3.19415 / 3600), abs=1e-7)


def swapped(places):
    return [place[::-1] for place in places]


@pytest.mark.parametrize(
    ("files", "crs", "expected"),
    [
        (tables(swapped(WAIKATO)), None, "row 2: latitude and longitude look swapped"),
        (tables(swapped(PLACES), site_places=PLACES), None, "latitude and longitude look swapped"),
        (tables([*PLACES, [58.3, 22.4]]), None, "row 5: latitude and longitude look swapped"),
        (tables([*CORK, [8.5, 52]]), None, "row 5: a minus sign looks wrong"),
        (tables([*WAIKATO, [175.3, 37.8]]), None, "row 5: the latitude's sign looks wrong"),
        (tables([[8.47, 51.9]], site_places=CORK), None, "lack a minus sign"),
        (tables([[411080, 6458020]]), None, "411080, 6458020 looks like metres, not degrees. Set crs"),
        (tables([[411080, 6458020]], ("x", "y")), None, "looks like metres, not degrees. Set crs"),
        (tables([[183.5, -44]]), None, "lon is from -180 to 180"),
        (tables([[179.9, -16.8], [-179.9, -16.8]]), None, "crosses the date line"),
        (tables([[6458020, 411080]], ("x", "y")), "EPSG:3301", "x and y look swapped"),
        (tables([[411080, 6458020]], ("x", "y")), "EPSG:27700", "far outside"),
        (tables(PLACES), "EPSG:3301", "look like degrees"),
        (tables(PLACES), "EPSG:999999", "is not known"),
        (tables(PLACES), "Estonia", "is not known"),
    ],
)
def test_slips_are_named(tmp_path, files, crs, expected):
    assert expected in refusal(tmp_path, toml=f'[read.farms]\ncrs = "{crs}"' if crs else "", **files)


def test_the_remedy_for_a_swap_works(tmp_path):
    files = tables(swapped(WAIKATO), site_places=WAIKATO)
    remedy = 'columns = { lon = "lat", lat = "lon" }'
    assert remedy in refusal(tmp_path, **files)
    study = small_study(tmp_path, toml=f"[read.farms]\n{remedy}", **files)
    assert study.farms[["lon", "lat"]].to_numpy().tolist() == WAIKATO


def test_a_study_across_greenwich_and_the_equator(tmp_path):
    places = [[-0.2, 0.1], [0.2, -0.1], [0, 0.1], [0.1, 0]]
    assert small_study(tmp_path, **tables(places)).farms[["lon", "lat"]].to_numpy().tolist() == places


def test_what_is_only_doubtful_is_a_warning(tmp_path):
    study = small_study(tmp_path, farms=FARMS + "F4,Far,2.3,48.8,1\n", sites=SITES.replace("lon,lat", "X,Y"))
    assert "the place in row 5 is far off: over 500 km" in study.warnings[0]
    assert "x and y were read as longitude and latitude" in study.warnings[1]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (("lat", "lon"), ["51°54'18\"N", "8°28'12\"W"]),
        (("lat", "lon"), ["N 51° 54′ 18,0″", "W 8° 28′ 12″"]),
        (("lat", "lon"), ["51 54 18", "-8:28:12"]),
        (("lat", "lon"), ["51d54m18s", "8-28-12W"]),
        (("lat", "lon"), ["51°54.3'", "8.47° w"]),
        (("Lat (N)", "Long (W)"), ["51.905", "8.47"]),
        (("GPS",), ["51.905, -8.47"]),
        (("GPS",), ["8°28'12\"W 51°54'18\"N"]),
        (("GPS",), ["N51 54.3 W8 28.2"]),
        (("Lon/Lat",), ["-8,47; 51,905"]),
        (("geom",), ["SRID=4326;POINT Z (-8.47 51.905 12)"]),
        (("geom",), ["CURVEPOLYGON (CIRCULARSTRING (-8.4701 51.905, -8.4699 51.905, -8.4701 51.905))"]),
    ],
)
def test_places_as_people_write_them(tmp_path, header, cells):
    study = small_study(tmp_path, **tables([cells], header, CORK))
    np.testing.assert_allclose(study.farms[["lon", "lat"]], [[-8.47, 51.905]], atol=2e-5)
    assert study.farm_extras == ()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [(["51°54'N", "8°28'W"], "look swapped"), (["8°75'W", "51°54'N"], "Write a number in degrees")],
)
def test_angles_that_cannot_be(tmp_path, cells, expected):
    assert expected in refusal(tmp_path, **tables([cells], site_places=CORK))


def test_each_row_in_its_own_system(tmp_path):
    codes = [3301, 32634, 4326]
    rows = [[*projected([place], code)[0], code] for place, code in zip(PLACES, codes, strict=True)]
    files = tables(rows, ("x", "y", "System"), PLACES)
    study = small_study(tmp_path, toml='[read.farms]\ncolumns.crs = "System"', **files)
    np.testing.assert_allclose(study.farms[["lon", "lat"]], PLACES, atol=1e-7)
    files["farms"] = files["farms"].replace("32634", "99999")
    assert 'row 3: crs is "99999"' in refusal(tmp_path, toml='[read.farms]\ncolumns.crs = "System"', **files)


def test_a_column_of_other_zones_is_pointed_out(tmp_path):
    rows = [
        [*place, zone] for place, zone in zip(projected(PLACES, 32634), ["34V", "34V", "35V"], strict=True)
    ]
    study = small_study(
        tmp_path, toml="[read.farms]\ncrs = 32634", **tables(rows, ("x", "y", "UTM zone"), PLACES)
    )
    assert '"UTM zone" has 35 in 1 of the rows' in study.warnings[0]


def test_a_point_far_from_all_the_others(tmp_path):
    assert "row 5 is far off" in small_study(tmp_path, **tables([*PLACES, [28.3, 58.2]])).warnings[0]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (["Lat deg", "Lat min", "Lat sec", "Lon deg", "Lon min", "Lon sec"], [52, 30, 36, -7, 15, ""]),
        (["lat", "min", "N/S", "lon", "min", "E/W"], ["52.0", 30.6, "N", 7, 15, "W"]),
        (["lat", "lat_min", "lon", "hemisphere"], [52.51, 52.5, 7.25, "W"]),
        (["lat", "lon"], ["52.51 North", "7.25 west"]),
        (["place"], ["52°30'36\"N7°15'W"]),
        (["place"], ["52° 30' 36\" N 7° 15' W"]),
        (["place"], ["52.51,-7.25,120"]),
    ],
)
def test_degrees_in_several_columns_or_in_one(tmp_path, header, cells):
    farms = delimited([["id", "supply", *header], ["F", 1, *cells]])
    study = small_study(tmp_path, farms=farms, sites="id,lon,lat\nS,-7,52\n")
    assert study.farms[["lon", "lat"]].to_numpy().tolist() == [pytest.approx([-7.25, 52.51])]


@pytest.mark.parametrize(
    ("header", "cells"), [("min_capacity", (5, 90)), ("Second shift", (1, 2)), ("N/S", ("N", "S"))]
)
def test_another_column_after_the_degrees_is_no_part_of_them(tmp_path, header, cells):
    sites = delimited([["id", "lon", "lat", header], ["A", 22, 58, cells[0]], ["B", 23, 58, cells[1]]])
    study = small_study(tmp_path, farms="id,supply,lon,lat\nF,1,22,58\n", sites=sites)
    assert study.sites["lat"].tolist() == [58, 58]
