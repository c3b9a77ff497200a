import itertools

import milkshed


def test_a_site_keeps_its_colour_whichever_sites_are_open(example):
    sets = (["S1", "S2"], ["S2", "S6", "S8"], example.sites["id"])
    first, *others = (milkshed.site_colours([milkshed.solve(example, sites=sites)]) for sites in sets)
    assert others == [first, first]
    assert len(set(first.values())) == 9


def test_neighbouring_catchments_differ_among_many_plants(shared, tmp_path):
    plan = milkshed.solve(milkshed.load_study(shared / "studies/estonia"), method="drop", max_capacity=200)
    colours, zones = milkshed.site_colours([plan]), milkshed.plan_zones(plan).catchments.to_crs("EPSG:3301")
    borders = [
        (one.site, other.site)
        for one, other in itertools.combinations(zones.itertuples(), 2)
        if (one.geometry.boundary & other.geometry.boundary).length > 2000
    ]
    assert len(borders) > 40
    assert [pair for pair in borders if colours[pair[0]] == colours[pair[1]]] == []
    assert milkshed.write_map(plan, tmp_path / "map.html").stat().st_size < 10_000_000
