"""Maps as PNG, PDF and SVG."""

import re
from xml.etree import ElementTree

import matplotlib.image
import numpy as np
import pytest
from matplotlib.figure import Figure

import milkshed
from milkshed.output.pictures.drawing import draw_map
from support.maps import SEASONS, rounds_plan
from support.pages import AWKWARD


def texts(path):
    return [text.text for text in ElementTree.parse(path).iterfind(".//{*}text")]


def test_a_picture_has_its_title_legend_scale_and_credit(example, tmp_path):
    found = " ".join(texts(milkshed.write_map(milkshed.solve(example), tmp_path / "map.svg")))
    for expected in (
        "2 plants: Kuressaare and Pöide",
        "1782.33",
        "Plant, sized by intake",
        "10 km",
        "© OpenStreetMap",
    ):
        assert expected in found
    assert "modelled" in found


def test_the_suffix_chooses_the_format(example, tmp_path):
    plan = milkshed.solve(example)
    pdf = milkshed.write_map(plan, tmp_path / "map.PDF").read_bytes()
    assert pdf.startswith(b"%PDF") and len(re.findall(rb"/Type\s*/Page\b", pdf)) == 1
    colours = milkshed.site_colours([plan]) | {"S1": "#ff0000"}
    pixels = matplotlib.image.imread(milkshed.write_map(plan, tmp_path / "map.png", colours=colours))
    red, green, blue = np.moveaxis(pixels[..., :3], 2, 0)
    assert 0.05 < ((red > 0.95) & (green < 0.75) & (abs(green - blue) < 0.03)).mean() < 0.25  # its catchment
    with pytest.raises(milkshed.InputError, match=r"\.png, \.pdf or \.svg"):
        milkshed.write_map(plan, tmp_path / "map.jpg")
    assert not (tmp_path / "map.jpg").exists()


def test_the_scale_bar_is_true(example):
    plan, figure = milkshed.solve(example), Figure((8, 6))
    draw_map(figure, plan)
    axes = figure.axes[-1]
    [bar] = [line for line in axes.lines if len(line.get_xdata()) == 4]
    [km] = [float(text.get_text()[:-3]) for text in axes.texts if re.fullmatch(r"\d+ km", text.get_text())]
    kuressaare, poide = axes.collections[-1].get_offsets()[[0, -1]]
    plants = example.sites.set_index("id").loc[["S1", "S2"], ["lon", "lat"]].to_numpy()
    apart_km = np.hypot(*(np.diff(plants, axis=0)[0] * (np.cos(np.radians(58.4)), 1))) * 111.4
    assert np.hypot(*(kuressaare - poide)) / np.ptp(bar.get_xdata()) * km == pytest.approx(apart_km, rel=0.01)


def test_names_stay_text_in_a_picture(awkward, tmp_path):
    plan = milkshed.solve(awkward, sites=awkward.sites["id"])
    assert set(AWKWARD) <= set(texts(milkshed.write_map(plan, tmp_path / "map.svg")))


def test_a_picture_says_which_season_it_shows_and_why_there_is_no_plan(example, tmp_path):
    plan = milkshed.solve(example.with_settings({"seasons": SEASONS}))
    assert "The map shows Winter." in texts(
        milkshed.write_map(plan.in_season("Winter"), tmp_path / "map.svg")
    )
    found = texts(milkshed.write_map(milkshed.solve(example, sites=["S1"]), tmp_path / "map.svg"))
    assert {"No plan exists", "Farm that cannot be served"} <= set(found)


def test_a_picture_numbers_the_rounds(tmp_path):
    found = texts(milkshed.write_map(rounds_plan(tmp_path), tmp_path / "map.svg"))
    assert {"1", "2", "Round, along its roads"} <= set(found)
