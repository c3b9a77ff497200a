"""Seeded tests of the table reader: it gives the table that was meant, or a message."""

import random

import pytest

from milkshed import InputError
from milkshed.study.reading.attempt import try_points
from milkshed.study.reading.points import Needs
from milkshed.study.settings.inputs import FarmOptions, Limits
from support.studies import AWKWARD_NAMES, FARMS, delimited, farm_layer, write_workbook

LANGUAGES = [
    ((22, 58), ["Mõntu", "Pöide", "Kärla", "Süda", "Ansi", "Šaraž"], ["cp1257", "cp1252", "cp775"]),
    ((24, 55), ["Šiauliai", "Panevėžys", "Biržai", "Kaunas", "Plungė"], ["cp1257"]),
    ((37, 55), ["Рассвет", "Заря", "Путь Ильича", "СПК Луч", "Ёлочка"], ["cp1251", "cp866"]),
    ((19, 47), ["Győr", "Pécs", "Hűvös", "Eger"], ["cp1250", "cp852"]),
    ((-3, 48), ["Trégor", "Lozère", "Besançon", "Brest"], ["cp1252", "cp850", "mac_roman"]),
    ((175, -38), ["Ōtorohanga", *(name for name in AWKWARD_NAMES if name[0] != "'")], ["utf-8"]),
]
HEADERS = [
    ["id", "ID", "Farm ID"],
    ["name", "Farm name"],
    ["supply", "Milk (t/day)"],
    ["lon", "Longitude"],
    ["LAT"],
]


def read(path):
    return try_points(path, "farms", FarmOptions(), Limits(), Needs()).checked()


def random_file(rng):
    """A table, and its bytes as some spreadsheet might save them."""
    (lon, lat), names, code_pages = rng.choice(LANGUAGES)
    delimiter, decimal = rng.choice(
        [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), (",", ",")]
    )
    group = rng.choice(["", "", " ", "\u00a0", ",."[decimal == ","]])
    points, scale = rng.choice([0, 1, 3]), rng.choice([10, 3000, 2e6])
    farms = [
        [
            f"{number:03}",
            rng.choice(names),
            round(rng.random() * scale, points),
            *(round(centre + rng.random(), rng.choice([3, 4])) for centre in (lon, lat)),
        ]
        for number in range(rng.randint(1, 12))
    ]

    def written(cell):
        if isinstance(cell, str):
            return cell
        return f"{cell:,}".removesuffix(".0").translate({ord(","): group, ord("."): decimal})

    order, margin = rng.sample(range(5), 5), [""] * rng.choice([0, 0, 2])
    rows = [[rng.choice(each) for each in HEADERS], *([written(cell) for cell in farm] for farm in farms)]
    rows = [[*margin, *(row[at] for at in order)] for row in rows]
    for _ in range(rng.randint(0, 2)):
        rows.insert(rng.randint(0, len(rows)), rng.choice([[], [""] * 5]))
    title = rng.choice([[], [["Milk; 2026, draft"]], [["Name", "Mari"], ["Date", "5.1.2026"]]])
    text = delimited(
        [*title, *rows], delimiter, lineterminator=rng.choice(["\n", "\r\n"]), quoting=rng.randint(0, 1)
    )
    return farms, text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", *code_pages]))


def test_a_table_is_read_as_meant_or_refused_as_ambiguous(tmp_path):
    path, understood = tmp_path / "farms.csv", 0
    for seed in range(600):
        farms, content = random_file(random.Random(seed))
        path.write_bytes(content)
        try:
            frame = read(path)
        except InputError as error:
            assert all("ambiguous" in fault or "cannot be told" in fault for fault in error.faults), seed
        else:
            assert frame.to_numpy().tolist() == farms, seed
            understood += 1
    assert understood > 540


@pytest.mark.parametrize("extension", ["csv", "xlsx", "geojson", "gpkg", "shp", "dbf"])
def test_damaged_bytes_give_a_message_or_a_usable_table(tmp_path, extension):
    damaged = tmp_path / f"farms.{extension}"
    path = damaged.with_suffix(".shp") if extension == "dbf" else damaged
    if extension == "csv":
        path.write_text(FARMS, encoding="utf-8")
    elif extension == "xlsx":
        write_workbook(path, A=[line.split(",") for line in FARMS.splitlines()])
    else:
        farm_layer().to_file(path)
    whole, refused = damaged.read_bytes(), 0
    spots = [at for at, byte in enumerate(whole) if byte]
    for seed in range(100):
        rng, content = random.Random(seed), bytearray(whole)
        for at in rng.sample(spots, rng.randint(1, 1 + len(spots) // 100)):
            content[at] = rng.choice([*b'\0\n",;.-e9[{', rng.randrange(256)])
        damaged.write_bytes(content)
        try:
            frame = read(path)
        except InputError as error:
            assert str(error).startswith(path.name), seed
            refused += 1
        else:
            assert frame["id"].is_unique, seed
            assert (frame["supply"] >= 0).all(), seed
            assert frame["lat"].between(-90, 90).all(), seed
    assert refused
