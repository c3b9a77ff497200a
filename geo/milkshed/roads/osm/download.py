"""Downloading the roads around some points into a dated file."""

import shutil
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

from milkshed.arrays import Floats
from milkshed.errors import InputError
from milkshed.files import replacing
from milkshed.progress import Progress
from milkshed.roads.osm.ascii_paths import scratch_folder
from milkshed.roads.osm.profile import HIGHWAYS, Profile
from milkshed.roads.sphere import degrees_around
from milkshed.study.settings.roads import Roads

MOST_REQUESTS = 100
LEAST_MARGIN_KM = 0.1

Tags = dict[str, str]
Nodes = dict[int, tuple[float, float, Tags | None]]
WaysById = dict[int, tuple[list[int], Tags]]


def download_into(folder: Path, points: Floats, settings: Roads, progress: Progress) -> Path:
    """Save the roads around these rows of lon and lat, or of `settings.place`, under a new name."""
    from milkshed.roads.osm import servers

    path = _unused_name(folder)
    # Opened first, so that a folder that cannot be written costs the server nothing.
    with replacing(path) as scratch:
        with servers.osmnx_for(settings):
            nodes, ways = _fetch(_area(points, settings, progress), progress)
        progress(servers.STEP, 1, f"saving {path.name}")
        _write(scratch, nodes, ways)
    return path


def _unused_name(folder: Path) -> Path:
    names = (f"roads-{date.today()}{f'-{number}' * (number > 1)}.osm.pbf" for number in count(1))
    return next(folder / name for name in names if not (folder / name).exists())


def _fetch(whole: Any, progress: Progress) -> tuple[Nodes, WaysById]:
    from milkshed.roads.osm.servers import STEP, UNCHANGED, ask_overpass, query_areas

    areas = query_areas(whole)
    if len(areas) > MOST_REQUESTS:
        raise _too_large()
    nodes: Nodes = {}
    ways: WaysById = {}
    for number, area in enumerate(areas):
        progress(STEP, number / len(areas), f"part {number + 1} of {len(areas)}")
        # Tracks and ferries come too, so that switching them on needs no new download.
        roads = f'way["highway"~"^({"|".join(HIGHWAYS)})$"](poly:"{area}");'
        elements = ask_overpass(f'({roads}way["route"="ferry"](poly:"{area}"););(._;>;);out;', progress)
        try:
            _gather(elements, nodes, ways)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(
                f"The server sent a partial reply: roads without their nodes. Try again later. {UNCHANGED}"
            ) from error
    rules = (Profile(tracks=True).way_rule(tags) for _, tags in ways.values())
    if not any(rule and not rule.restriction for rule in rules):
        raise InputError(
            f"The server sent no roads for this area. Check lon and lat, or roads.place. {UNCHANGED}"
        )
    return nodes, ways


def _area(points: Floats, settings: Roads, progress: Progress) -> Any:
    """The hull of the points or of the named place, with the margin for detours."""
    import shapely
    from shapely.affinity import scale

    from milkshed.roads.osm.servers import STEP, look_up_place

    if settings.place:
        progress(STEP, None, f"looking up {settings.place}")
        hull = look_up_place(settings.place, progress).convex_hull
    else:
        hull = shapely.multipoints(points).convex_hull
    west, south, east, north = hull.bounds
    lon, lat = degrees_around(max(-south, north), max(settings.margin_km, LEAST_MARGIN_KM))
    if east - west > 180 or max(-west, east) + lon > 180:
        raise InputError(
            "Roads cannot be downloaded across the date line (longitude 180). Use a .osm.pbf extract."
        )
    if east - west + 2 * lon > 30 or north - south + 2 * lat > 20:
        raise _too_large()
    grown = scale(hull, 1 / lon, 1 / lat, origin=(0, 0)).buffer(1.02, quad_segs=4)
    return scale(grown, lon, lat, origin=(0, 0))


def _too_large() -> InputError:
    return InputError(
        "The area is too large to ask of an Overpass server. Check that no farm or site is misplaced, "
        "or use a .osm.pbf extract of the country."
    )


def _gather(elements: list[dict[str, Any]], nodes: Nodes, ways: WaysById) -> None:
    for element in elements:
        if element["type"] == "node":
            nodes[int(element["id"])] = (float(element["lon"]), float(element["lat"]), element.get("tags"))
    for element in elements:
        if element["type"] == "way":
            if missing := [node for node in element["nodes"] if node not in nodes]:
                raise KeyError(missing[0])
            ways[int(element["id"])] = (element["nodes"], element.get("tags", {}))


def _write(path: Path, nodes: Nodes, ways: WaysById) -> None:
    import osmium
    from osmium.osm.mutable import Node, Way

    with scratch_folder() as folder:
        written = folder / "roads.osm.pbf"
        try:
            with osmium.SimpleWriter(osmium.io.File(str(written), "pbf,add_metadata=false")) as writer:
                for id_, (lon, lat, tags) in sorted(nodes.items()):
                    writer.add_node(Node(id=id_, location=(lon, lat), tags=tags))
                for id_, (members, tags) in sorted(ways.items()):
                    writer.add_way(Way(id=id_, nodes=members, tags=tags))
        except RuntimeError as error:  # how osmium reports a full disk
            raise OSError(str(error)) from error
        shutil.copyfile(written, path)
