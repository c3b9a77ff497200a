"""The study's own changes to the roads: closures, new links, speeds and lifted bans."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.errors import InputError
from milkshed.roads.components import adjoining
from milkshed.roads.cuts import Cuts
from milkshed.roads.locator import Locator
from milkshed.roads.network import Network
from milkshed.roads.osm.profile import MINOR_RANK
from milkshed.roads.restrictions import SIZE_SETTINGS, Restriction
from milkshed.roads.sphere import apart_km, degrees_around, norms, to_space
from milkshed.study.settings.roads import RoadEdit, Roads

MATCH_KM = 0.1
ON_IT_KM = 0.005
CARRIAGEWAYS_APART_KM = 0.06
OPPOSITE_COSINE = -0.8
LINK_KMH = 50

Position = tuple[int, float]  # an edge, and km along it


class Touched(NamedTuple):
    edit: RoadEdit
    courses: list[Floats]


def edit_label(number: int, edit: RoadEdit) -> str:
    return f'road edit {number}, "{edit.name}"' if edit.name else f"road edit {number}"


def apply_edits(network: Network, settings: Roads) -> tuple[Network, list[Touched]]:
    """The edited network, and the roads that each edit touched."""
    touched, faults = [], []
    for number, edit in enumerate(settings.edits, 1):
        try:
            change = {"close": _close, "speed": _set_speed, "link": _link, "open": _open}[edit.action]
            network, courses = change(network, edit, settings)
            touched.append(Touched(edit, courses))
        except InputError as error:
            faults.append(f"study.toml, {edit_label(number, edit)} ({edit.action}): {error}")
    if faults:
        raise InputError(*faults)
    return network, touched


def _close(network: Network, edit: RoadEdit, settings: Roads) -> tuple[Network, list[Floats]]:
    """Cut the road at one position, so that farms along it can still leave by their own side."""
    positions = _carriageways(network, edit)
    courses = _courses(network, _stretch(network, positions))
    for edge, along in sorted(positions, reverse=True):  # dividing an edge renumbers the later ones
        network, junction = network.with_junction(edge, along)
        ends = np.flatnonzero((network.ends == junction) & np.tile(network.is_driven, 2))
        network = network.severed(ends, restriction=Restriction.CLOSED)
    return network, courses


def _set_speed(network: Network, edit: RoadEdit, settings: Roads) -> tuple[Network, list[Floats]]:
    if edit.speed_kmh is None:
        raise InputError("it has no speed_kmh. Add one, such as speed_kmh = 30.")
    edges = _stretch(network, _carriageways(network, edit))
    kmh = np.where(network.ferry[edges], edit.speed_kmh, min(edit.speed_kmh, settings.tanker_speed_kmh))
    forward, backward = network.forward_kmh.copy(), network.backward_kmh.copy()
    for speeds in (forward, backward):
        speeds[edges] = np.where(speeds[edges] > 0, kmh, 0)
    return replace(network, forward_kmh=forward, backward_kmh=backward), _courses(network, edges)


def _open(network: Network, edit: RoadEdit, settings: Roads) -> tuple[Network, list[Floats]]:
    """Lift a ban, barrier or limit from all that adjoins it with the same tag; or else a one-way rule."""
    at = np.array(edit.at)
    nearest, _ = _match(network, network.km > 0, at.tolist(), MATCH_KM)
    barred = network.is_barred | (network.unchecked != Restriction.OPEN)
    position = _nearest(network, barred, at, ON_IT_KM if network.is_one_way[nearest] else MATCH_KM)
    if position is None:  # on a two-way road this does nothing: a new download may have mended it
        same_way = network.is_one_way & _same_way(network, nearest)
        lifted = adjoining(network, Cuts(network).one_way, nearest) | same_way
        return network.made_two_way(lifted), _courses(network, np.flatnonzero(lifted))
    edge = position[0]
    alike = barred & (network.restriction == network.restriction[edge]) & (network.tag == network.tag[edge])
    if not network.tag[edge]:  # tracks and ferries, of which only the one way is meant
        alike &= _same_way(network, edge)
    lifted = adjoining(network, alike, edge)
    cleared = {name: getattr(network, name) * ~lifted for name in ("restriction", "unchecked", "tag")}
    edges = np.flatnonzero(lifted) if network.km[edge] else np.array([nearest])
    return replace(network, **cleared), _courses(network, edges)


def _same_way(network: Network, edge: int) -> Bools:
    return (network.osm_id == network.osm_id[edge]) & (network.osm_id > 0)


def _link(network: Network, edit: RoadEdit, settings: Roads) -> tuple[Network, list[Floats]]:
    if edit.points is None or len(edit.points) < 2:
        raise InputError("it needs two or more points, as points = [[lon, lat], [lon, lat]].")
    junctions: list[int] = []
    ends, in_one_place = [], apart_km(*np.array(edit.points)[[0, -1]]) < ON_IT_KM
    for end in (edit.points[0], edit.points[-1]):
        position = _match(network, network.is_road, end, max(settings.max_snap_km, MATCH_KM))
        if junctions and in_one_place:  # two roads touch there and share no node
            others = network.is_road & (network.tail != junctions[0]) & (network.head != junctions[0])
            position = _nearest(network, others, np.array(end), ON_IT_KM) or position
        ends.append(_lon_lat(network, position))
        network, junction = network.with_junction(*position)
        junctions.append(junction)
    course = np.vstack([ends[0], edit.points, ends[1]])
    kmh = min(edit.speed_kmh or LINK_KMH, settings.tanker_speed_kmh)
    linked = network.with_edges(
        course[:, 0],
        course[:, 1],
        np.array([len(course)]),
        tail=junctions[0],
        head=junctions[1],
        forward_kmh=kmh,
        backward_kmh=kmh,
        rank=MINOR_RANK,
    )
    return linked, [course]


def _carriageways(network: Network, edit: RoadEdit) -> list[Position]:
    """The position that an edit names; on a divided road, that beside it on the other carriageway too."""
    if edit.at is None:
        raise InputError("it does not say where. Add at = [lon, lat].")
    # A road that the tanker's settings bar is still the road that was meant: its neighbour is not.
    barred_by_choice = np.isin(network.restriction, [Restriction.FERRY, *SIZE_SETTINGS])
    position = _match(network, (network.is_driven | barred_by_choice) & (network.km > 0), edit.at, MATCH_KM)
    one_way = network.is_driven & (network.km > 0) & network.is_one_way
    if not one_way[position[0]]:
        return [position]
    alike = one_way & (network.rank == network.rank[position[0]])
    alike[position[0]] = False
    here, heading = _lon_lat(network, position), _heading(network, position)
    while other := _nearest(network, alike, here, CARRIAGEWAYS_APART_KM):
        if heading @ _heading(network, other) < OPPOSITE_COSINE and not _leads_into(network, position, other):
            return [position, other]
        alike[other[0]] = False
    return [position]


def _leads_into(network: Network, position: Position, other: Position) -> bool:
    """Whether `other` is only the end of a road that meets this one, as in a hairpin or a roundabout."""
    edge, along = other
    end = network.tail[edge] if along == 0 else network.head[edge] if along == network.km[edge] else -1
    return end in (network.tail[position[0]], network.head[position[0]])


def _heading(network: Network, position: Position) -> Floats:
    edge, along = position
    behind, ahead = to_space(*network.lon_lat(np.full(2, edge), along + np.array([-0.01, 0.01])).T)
    step = ahead - behind if network.forward_kmh[edge] > 0 else behind - ahead
    return step / max(float(norms(step)), 1e-12)


def _lon_lat(network: Network, position: Position) -> Floats:
    return network.lon_lat(np.array([position[0]]), np.array([position[1]]))[0]


def _match(network: Network, among: Bools, point: Sequence[float], within_km: float) -> Position:
    position = _nearest(network, among, np.array(point), within_km)
    if position is None:
        raise InputError(
            f"no road lies within {within_km * 1000:,.0f} m of [{point[0]}, {point[1]}] in these roads. "
            "Move it onto the road, as [lon, lat], or remove it."
        )
    return position


def _nearest(network: Network, among: Bools, point: Floats, within_km: float) -> Position | None:
    starts = network.offsets[:-1]
    margins = degrees_around(point[1], within_km + 1)
    for values, centre, margin in zip((network.lon, network.lat), point, margins, strict=True):
        among = among & (np.minimum.reduceat(values, starts) < centre + margin)
        among &= np.maximum.reduceat(values, starts) > centre - margin
    if not among.any():
        return None
    found = Locator(network, np.flatnonzero(among)).nearest(to_space(point[:1], point[1:]), within_km)
    return (int(found.edge[0]), float(found.along[0])) if np.isfinite(found.walk[0]) else None


def _stretch(network: Network, positions: list[Position]) -> Ints:
    """The edges from each position to the nearest junctions either side where roads really meet."""
    edges = {edge for edge, _ in positions}
    pending = list(edges)
    is_met = network.is_public | (network.restriction == network.restriction[pending[0]])
    open_ends = np.where(np.tile(is_met, 2), network.ends, -1)
    while pending:
        edge = pending.pop()
        for junction in (network.tail[edge], network.head[edge]):
            meeting = np.flatnonzero(open_ends == junction) % len(network.km)
            if len(meeting) == 2 and network.ferry[meeting[0]] == network.ferry[meeting[1]]:
                pending += set(meeting.tolist()) - edges
                edges.update(meeting.tolist())
    return np.array(sorted(edges))


def _courses(network: Network, edges: Ints) -> list[Floats]:
    return [network.coordinates(slice(*network.offsets[edge : edge + 2])) for edge in edges]
