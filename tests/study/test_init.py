"""Previewing a planner's files, and making a study of them."""

from pathlib import Path

import pytest

from milkshed import InputError, init_study, load_study, preview_table, save_study
from support.roads import Roads
from support.studies import DISTANCES, FARMS, SITES, contents, farm_layer, write_study, write_workbook

MESSY = "Talud 2026\nName;Latitude;Longitude;Milk (kg/day)\nMõntu;57,95;22,11;5 500\nKärla;58,33;22,26;800\n"


@pytest.fixture
def files(tmp_path):
    (tmp_path / "talud.csv").write_bytes(MESSY.encode("cp1257"))
    (tmp_path / "sites.csv").write_text(SITES, encoding="utf-8")
    return {"farms": tmp_path / "talud.csv", "sites": tmp_path / "sites.csv"}


def test_a_study_from_two_files_says_how_they_were_read(tmp_path, files):
    study = init_study(tmp_path / "new", **files)
    assert study.farms[["id", "supply", "lon"]].to_numpy().tolist() == [
        ["Mõntu", 5.5, 22.11],
        ["Kärla", 0.8, 22.26],
    ]
    notes = "\n".join(study.reading_notes)
    for expected in (
        "2 farms, 6.3 t/day",
        "semicolons",
        "header is row 2",
        'id is the column "Name"',
        "from kg/day",
    ):
        assert expected in notes
        assert expected in study.path.read_text("utf-8")
    assert 'which gives "Mõntu". If that is wrong, change encoding' in study.warnings[0]
    assert (study.folder / "talud.csv").read_bytes() == files["farms"].read_bytes()


def test_placeholders_are_pointed_out_until_they_are_replaced(tmp_path, files):
    study = load_study(init_study(tmp_path / "new", **files).folder)
    assert study.warnings == (
        "These costs are placeholders: plant.fixed_cost, haul.cost_per_t_km. Put your own in study.toml.",
    )
    study = save_study(study.with_settings({"plant.fixed_cost": 9}))
    text = study.path.read_text("utf-8")
    assert text.count("PLACEHOLDER") == 1
    study.path.write_text(text.replace("0.04", "0.05"), encoding="utf-8")
    assert load_study(study.folder).warnings == ()


def test_given_settings_and_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    farm_layer().to_file("f.shp")
    for name, text in {"a/t.csv": SITES, "b/t.csv": DISTANCES}.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text, encoding="utf-8")
    settings = {
        "name": 'A "b"\\',
        "inputs.distances": "b/t.csv",
        "plant.fixed_cost": 0,
        "haul.cost_per_t_km": "0.5",
    }
    study = init_study("new", farms="f.shp", sites="a/t.csv", settings=settings)
    assert (study.name, study.settings.plant.fixed_cost, study.warnings) == ('A "b"\\', 0, ())
    assert (len(study.farms), len(study.sites), len(study.distances)) == (3, 2, 4)
    assert all(file.parent == study.folder for file in study.input_files())


def test_roads_stay_where_they_are(tmp_path, files):
    settings = {"inputs.roads": tmp_path / "roads.osm"}
    with pytest.raises(InputError, match="no such file"):
        init_study(tmp_path / "new", **files, settings=settings)
    (tmp_path / "roads.osm").write_text(SITES, encoding="utf-8")
    with pytest.raises(InputError, match=r"roads\.osm"):
        init_study(tmp_path / "new", **files, settings=settings)
    Roads((22.1, 57.94)).grid(2, 2, spacing=2).save(tmp_path / "roads.osm")
    assert init_study(tmp_path / "new", **files, settings=settings).settings.inputs.roads == "../roads.osm"


def test_nothing_is_written_for_a_bad_table_or_over_a_study(tmp_path, files):
    init_study(tmp_path, **files)
    files["farms"].write_text(FARMS + "Total,,,,15.75\n", encoding="utf-8")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="already holds a study"):
        init_study(tmp_path, **files)
    with pytest.raises(InputError, match=r"(?s)totals row.*--set"):
        init_study(tmp_path / "new", **files)
    assert contents(tmp_path) == before
    assert not (tmp_path / "new").exists()


def test_a_preview_leads_step_by_step_to_a_study(tmp_path, files):
    rows = [["Talu", "lon", "lat", "Toodang"], ["A", 22, 58, 4], ["B", 22.1, 58.1, 5]]
    book = write_workbook(tmp_path / "b.xlsx", Mai=rows, Juuni=rows[:2])
    first = preview_table(book, "farms")
    assert first.sheets == ("Mai", "Juuni")
    assert "Which one is meant" in first.faults[0]
    second = preview_table(book, "farms", sheet="Mai")
    assert (second.headers, second.rows[0]) == (tuple(rows[0]), ("A", "22", "58", "4"))
    assert (second.columns["lon"], second.columns["supply"], len(second.faults)) == ("lon", None, 1)
    assert second.points["lat"].tolist() == [58, 58.1]
    third = preview_table(book, "farms", sheet="Mai", columns={"id": "Talu", "supply": "Toodang"})
    assert not third.faults
    study = init_study(tmp_path / "new", farms=book, sites=files["sites"], settings=third.settings)
    assert study.farms["supply"].tolist() == [4, 5]


def test_a_preview_never_raises(tmp_path, files):
    assert "no such file" in preview_table(tmp_path / "gone.csv", "sites").faults[0]
    assert "Name an encoding" in preview_table(files["farms"], "farms", encoding="?").faults[0]


def test_roads_on_a_mapped_drive_keep_the_drives_name(tmp_path, files, monkeypatch):
    """On Windows, resolving Z:/roads.osm gives a network path."""
    (tmp_path / "Z").mkdir()
    roads, resolve = tmp_path / "Z" / "roads.osm", Path.resolve
    Roads((22.1, 57.94)).grid(2, 2, spacing=2).save(roads)
    on_share = Path("//localhost/share/roads.osm")
    monkeypatch.setattr(
        Path, "resolve", lambda path, **more: on_share if path == roads else resolve(path, **more)
    )
    study = init_study(tmp_path / "new", **files, settings={"inputs.roads": roads})
    assert study.settings.inputs.roads == roads.as_posix()


@pytest.mark.parametrize(
    ("more", "expected"),
    [({"haul.limit_minutes": 60}, "needs a driving time"), ({"plan.rounds": True}, "between farms")],
)
def test_a_table_that_cannot_serve_the_settings_is_refused(tmp_path, more, expected):
    write_study(tmp_path, distances=DISTANCES)
    settings = {"inputs.distances": tmp_path / "distances.csv", **more}
    with pytest.raises(InputError, match=expected):
        init_study(
            tmp_path / "new", farms=tmp_path / "farms.csv", sites=tmp_path / "sites.csv", settings=settings
        )
    assert not (tmp_path / "new").exists()


def test_places_are_found_though_a_table_needs_none(tmp_path):
    write_study(tmp_path, farms="id,supply,shape\nF1,1,POINT (22.11 57.95)\n", distances=DISTANCES)
    settings = {"inputs.distances": tmp_path / "distances.csv"}
    study = init_study(
        tmp_path / "new", farms=tmp_path / "farms.csv", sites=tmp_path / "sites.csv", settings=settings
    )
    assert study.farms["lon"].tolist() == [22.11]
