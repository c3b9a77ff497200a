import itertools

import milkshed
from support.maps import crowded_plan


def test_a_site_keeps_its_colour_whichever_sites_are_open(example):
    sets = (["S1", "S2"], ["S2", "S6", "S8"], example.sites["id"])
    first, *others = (milkshed.site_colours([milkshed.solve(example, sites=sites)]) for sites in sets)
    assert others == [first, first]
    assert len(set(first.values())) == 9


def test_neighbouring_catchments_differ_among_many_plants(shared):
    plan = milkshed.solve(milkshed.load_study(shared / "studies/estonia"), method="drop", max_capacity=200)
    colours, zones = milkshed.site_colours([plan]), milkshed.plan_zones(plan).catchments.to_crs("EPSG:3301")
    borders = [
        (one.site, other.site)
        for one, other in itertools.combinations(zones.itertuples(), 2)
        if (one.geometry.boundary & other.geometry.boundary).length > 2000
    ]
    assert len(borders) > 40
    assert [pair for pair in borders if colours[pair[0]] == colours[pair[1]]] == []


def test_neighbours_are_not_of_one_hue_and_keep_their_colours_in_a_comparison(tmp_path):
    crowded = crowded_plan(tmp_path)
    colours, sites = milkshed.site_colours([crowded]), crowded.sites
    pinks = {"#cc6677", "#882255", "#aa4499"}
    side_by_side = [
        *zip(sites, sites[3:], strict=False),
        *(sites[row : row + 2] for row in range(11) if row % 3 < 2),
    ]
    assert [pair for pair in side_by_side if {colours[site] for site in pair} <= pinks] == []
    dearer = milkshed.solve(crowded.study, crowded.measured, sites=sites[::3])
    assert milkshed.site_colours([dearer, crowded]) == colours
