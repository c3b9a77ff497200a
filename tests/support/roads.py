"""Small made-up road networks and studies on them. Positions are (east, north) in km from an origin.

roads = Roads().way((0, 0), (5, 0), (5, 3)).way((5, 0), (9, 0), oneway="yes")
study = road_study(tmp_path, roads, farms={"A": (1, 0.1)}, sites={"S": (5, 3)}, limit_km=20)
"""

import bz2
import csv
import gzip
from itertools import pairwise
from math import cos, radians
from xml.sax.saxutils import quoteattr

import shapely
import tomlkit

from milkshed.study.load import load_study

KM_PER_DEGREE = 111.19508372
ESTONIA = (25.0, 58.5)
EQUATOR = (10.0, 0.0)  # where a km east is a km at every latitude that a test uses


class Roads:
    """Ways that pass through the same position share a node there, and so meet."""

    def __init__(self, origin=ESTONIA):
        self.origin = origin
        self.nodes = {}  # position: id
        self.node_tags = {}
        self.ways = []  # (positions, tags)

    def lon_lat(self, position):
        east, north = position[:2]
        lon = self.origin[0] + east / KM_PER_DEGREE / cos(radians(self.origin[1]))
        return round((lon + 180) % 360 - 180, 7), round(self.origin[1] + north / KM_PER_DEGREE, 7)

    def way(self, *positions, highway="unclassified", pieces=1, **tags):
        """Add a way, with each leg in `pieces` segments. Write `maxspeed__hgv` for maxspeed:hgv."""
        course = [positions[0]]
        for (x0, y0), (x1, y1) in pairwise(positions):
            shares = (step / pieces for step in range(1, pieces + 1))
            course += [
                (round(x0 + (x1 - x0) * share, 9), round(y0 + (y1 - y0) * share, 9)) for share in shares
            ]
        for position in course:
            self.nodes.setdefault(position, len(self.nodes) + 1)
        self.ways.append((course, _osm_tags({"highway": highway, **tags})))
        return self

    def ferry(self, *positions, **tags):
        return self.way(*positions, highway=None, **{"route": "ferry", "motor_vehicle": "yes", **tags})

    def tag_node(self, position, **tags):
        self.node_tags[position] = _osm_tags(tags)
        return self

    def grid(self, columns, rows, *, spacing=1, corner=(0, 0), **tags):
        """Add a street grid of this many blocks."""
        west, south = corner
        for row in range(rows + 1):
            y = south + row * spacing
            self.way((west, y), (west + columns * spacing, y), pieces=columns, **tags)
        for column in range(columns + 1):
            x = west + column * spacing
            self.way((x, south), (x, south + rows * spacing), pieces=rows, **tags)
        return self

    def xml(self):
        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        for position, id_ in self.nodes.items():
            lon, lat = self.lon_lat(position)
            tags = _tag_elements(self.node_tags.get(position, {}))
            lines.append(f'<node id="{id_}" lat="{lat:.7f}" lon="{lon:.7f}">{tags}</node>')
        for id_, (course, tags) in enumerate(self.ways, 1):
            members = "".join(f'<nd ref="{self.nodes[position]}"/>' for position in course)
            lines.append(f'<way id="{id_}">{members}{_tag_elements(tags)}</way>')
        return "\n".join([*lines, "</osm>\n"])

    def overpass_reply(self):
        elements = []
        for position, id_ in self.nodes.items():
            lon, lat = self.lon_lat(position)
            tags = self.node_tags.get(position, {})
            elements.append({"type": "node", "id": id_, "lon": lon, "lat": lat, "tags": tags})
        for id_, (course, tags) in enumerate(self.ways, 1):
            elements.append(
                {"type": "way", "id": id_, "nodes": [self.nodes[each] for each in course], "tags": tags}
            )
        return {"version": 0.6, "elements": elements}

    def save(self, path):
        """Write .osm, .osm.gz, .osm.bz2 or .osm.pbf, by the name."""
        content = self.xml().encode()
        if path.suffix == ".pbf":
            import osmium

            from milkshed.roads.osm.ascii_paths import scratch_folder

            with scratch_folder() as folder:
                with osmium.SimpleWriter(str(folder / "roads.osm.pbf")) as writer:
                    for each in osmium.FileProcessor(osmium.io.FileBuffer(content, "osm")):
                        writer.add(each)
                path.write_bytes((folder / "roads.osm.pbf").read_bytes())
        else:
            path.write_bytes({".gz": gzip.compress, ".bz2": bz2.compress}.get(path.suffix, bytes)(content))
        return path

    def edit(self, action, *positions, **more):
        """A road edit for `roads.edits`: one position for close and speed, two or more for link."""
        points = [list(self.lon_lat(position)) for position in positions]
        return {"action": action, **({"points": points} if action == "link" else {"at": points[0]}), **more}


def _osm_tags(tags):
    return {key.replace("__", ":"): str(value) for key, value in tags.items() if value is not None}


def _tag_elements(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())


def road_study(folder, roads, *, farms, sites, file="roads.osm", **settings):
    """Write and load a study. `farms` and `sites` map ids to positions; a farm's third number is its supply.

    `settings` are keys of [haul], [plant] or [roads], such as limit_km=20, fixed_cost=5 or ferries=True.
    """
    folder.mkdir(parents=True, exist_ok=True)
    roads.save(folder / file)
    return study_at(
        folder,
        file,
        farms={id_: (*roads.lon_lat(position), *position[2:]) for id_, position in farms.items()},
        sites={id_: roads.lon_lat(position) for id_, position in sites.items()},
        **settings,
    )


def study_at(folder, road_file, *, farms, sites, **settings):
    """As `road_study`, for an existing road file (or None), with positions as lon and lat."""
    folder.mkdir(parents=True, exist_ok=True)
    farm_rows = [(id_, *farm, 10)[:4] for id_, farm in farms.items()]
    _write_csv(folder / "farms.csv", [("id", "lon", "lat", "supply"), *farm_rows])
    _write_csv(folder / "sites.csv", [("id", "lon", "lat"), *((id_, *site) for id_, site in sites.items())])
    sections = {
        "inputs": {"farms": "farms.csv", "sites": "sites.csv"}
        | ({"roads": str(road_file)} if road_file else {}),
        "haul": {"cost_per_t_km": 1},
    }
    for key, value in settings.items():
        in_plant = key.endswith(("_cost", "_capacity"))
        section = "haul" if key.startswith(("limit_", "cost_")) else "plant" if in_plant else "roads"
        sections.setdefault(section, {})[key] = value
    (folder / "study.toml").write_text(tomlkit.dumps(sections), encoding="utf-8")
    return load_study(folder)


def add_land(study, roads, *boxes):
    """The study with land: rectangles, each as west, south, east and north in km."""
    shapes = [shapely.box(*roads.lon_lat(box[:2]), *roads.lon_lat(box[2:])) for box in boxes]
    (study.folder / "land.geojson").write_text(
        shapely.to_geojson(shapely.union_all(shapes)), encoding="utf-8"
    )
    return study.with_settings({"inputs.land": "land.geojson"})


def _write_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def two_islands(folder, *, origin=ESTONIA, **settings):
    """Roads and a study: two street grids joined by one causeway, whose middle is at CAUSEWAY."""
    roads = Roads(origin).grid(8, 6).grid(4, 6, corner=(14, 0)).way((8, 3), (14, 3), highway="primary")
    farms = {"F1": (0.5, 1.1, 12), "F2": (2.1, 5.5, 8), "F3": (6.5, 0.1, 10), "F4": (7.1, 4.5, 6)}
    farms |= {"F5": (15.5, 1.1, 4), "F6": (17.1, 5.5, 3)}
    sites = {"West": (2, 3), "Middle": (6, 3), "East": (16, 3)}
    return roads, road_study(folder, roads, farms=farms, sites=sites, **{"fixed_cost": 120, **settings})


CAUSEWAY = (11, 3)
"""In `two_islands`, Middle alone is the best plan; with this closed, East must open too."""
MUHU_CAUSEWAY = {"action": "close", "name": "Muhu causeway", "at": [23.15908, 58.5645]}
"""The edit that cuts Muhu off on the real Saaremaa roads."""
