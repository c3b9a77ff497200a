"""The study's own changes to the roads: closures, new links and speeds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.errors import InputError
from milkshed.roads.locator import Locator
from milkshed.roads.network import Network
from milkshed.roads.osm.profile import MINOR_RANK, Shut
from milkshed.roads.sphere import degrees_around, norms, to_space
from milkshed.study.settings.roads import RoadEdit, Roads

MATCH_KM = 0.1
CARRIAGEWAYS_APART_KM = 0.06
OPPOSITE_COSINE = -0.8
LINK_KMH = 50

Place = tuple[int, float]  # a chain, and km along it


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
            change = {"close": _close, "speed": _set_speed, "link": _link}[edit.action]
            network, courses = change(network, edit, settings)
            touched.append(Touched(edit, courses))
        except InputError as error:
            faults.append(f"study.toml, {edit_label(number, edit)} ({edit.action}): {error}")
    if faults:
        raise InputError(*faults)
    return network, touched


def _close(network: Network, edit: RoadEdit, settings: Roads) -> tuple[Network, list[Floats]]:
    """Cut the road at one place, so that farms along it can still leave by their own side."""
    places = _carriageways(network, edit)
    courses = _courses(network, _stretch(network, places))
    for chain, along in sorted(places, reverse=True):  # dividing a chain renumbers the later ones
        network, junction = network.with_junction(chain, along)
        ends = np.flatnonzero((network.ends == junction) & np.tile(network.is_open, 2))
        network = network.severed(ends, Shut.CLOSED)
    return network, courses


def _set_speed(network: Network, edit: RoadEdit, settings: Roads) -> tuple[Network, list[Floats]]:
    if edit.speed_kmh is None:
        raise InputError("it has no speed_kmh. Add one, such as speed_kmh = 30.")
    chains = _stretch(network, _carriageways(network, edit))
    kmh = np.where(network.ferry[chains], edit.speed_kmh, min(edit.speed_kmh, settings.tanker_speed_kmh))
    forward, backward = network.forward_kmh.copy(), network.backward_kmh.copy()
    for speeds in (forward, backward):
        speeds[chains] = np.where(speeds[chains] > 0, kmh, 0)
    return replace(network, forward_kmh=forward, backward_kmh=backward), _courses(network, chains)


def _link(network: Network, edit: RoadEdit, settings: Roads) -> tuple[Network, list[Floats]]:
    if edit.points is None or len(edit.points) < 2:
        raise InputError("it needs two or more points, as points = [[lon, lat], [lon, lat]].")
    junctions, joins = [], []
    for end in (edit.points[0], edit.points[-1]):
        place = _match(network, network.is_road, end, max(settings.max_snap_km, MATCH_KM))
        joins.append(_position(network, place))
        network, junction = network.with_junction(*place)
        junctions.append(junction)
    course = np.vstack([joins[0], edit.points, joins[1]])
    kmh = min(edit.speed_kmh or LINK_KMH, settings.tanker_speed_kmh)
    linked = network.with_chains(
        course[:, 0],
        course[:, 1],
        np.array([len(course)]),
        tail=junctions[0],
        head=junctions[1],
        forward_kmh=kmh,
        backward_kmh=kmh,
        rank=MINOR_RANK,
        ferry=False,
        shut=Shut.OPEN,
    )
    return linked, [course]


def _carriageways(network: Network, edit: RoadEdit) -> list[Place]:
    """The place that an edit names; on a divided road, the place beside it on the other carriageway too."""
    if edit.at is None:
        raise InputError("it does not say where. Add at = [lon, lat].")
    # A road that the tanker's settings shut is still the road that was meant: its neighbour is not.
    shut_by_choice = np.isin(network.shut, [Shut.FERRY, Shut.TRACK, Shut.WEIGHT])
    place = _match(network, (network.is_open | shut_by_choice) & (network.km > 0), edit.at, MATCH_KM)
    one_way = network.is_open & (network.km > 0) & ((network.forward_kmh > 0) != (network.backward_kmh > 0))
    if not one_way[place[0]]:
        return [place]
    alike = one_way & (network.rank == network.rank[place[0]])
    alike[place[0]] = False
    here, heading = _position(network, place), _heading(network, place)
    while other := _nearest(network, alike, here, CARRIAGEWAYS_APART_KM):
        if heading @ _heading(network, other) < OPPOSITE_COSINE and not _leads_into(network, place, other):
            return [place, other]
        alike[other[0]] = False
    return [place]


def _leads_into(network: Network, place: Place, other: Place) -> bool:
    """Whether `other` is only the end of a road that meets this one, as in a hairpin or a roundabout."""
    chain, along = other
    end = network.tail[chain] if along == 0 else network.head[chain] if along == network.km[chain] else -1
    return end in (network.tail[place[0]], network.head[place[0]])


def _heading(network: Network, place: Place) -> Floats:
    chain, along = place
    behind, ahead = to_space(*network.position(np.full(2, chain), along + np.array([-0.01, 0.01])).T)
    step = ahead - behind if network.forward_kmh[chain] > 0 else behind - ahead
    return step / max(float(norms(step)), 1e-12)


def _position(network: Network, place: Place) -> Floats:
    return network.position(np.array([place[0]]), np.array([place[1]]))[0]


def _match(network: Network, among: Bools, point: Sequence[float], within_km: float) -> Place:
    place = _nearest(network, among, np.array(point), within_km)
    if place is None:
        raise InputError(
            f"no road lies within {within_km * 1000:,.0f} m of [{point[0]}, {point[1]}] in these roads. "
            "Move it onto the road, as [lon, lat], or remove it."
        )
    return place


def _nearest(network: Network, among: Bools, point: Floats, within_km: float) -> Place | None:
    starts = network.offsets[:-1]
    margins = degrees_around(point[1], within_km + 1)
    for values, centre, margin in zip((network.lon, network.lat), point, margins, strict=True):
        among = among & (np.minimum.reduceat(values, starts) < centre + margin)
        among &= np.maximum.reduceat(values, starts) > centre - margin
    if not among.any():
        return None
    found = Locator(network, np.flatnonzero(among)).nearest(to_space(point[:1], point[1:]), within_km)
    return (int(found.chain[0]), float(found.along[0])) if np.isfinite(found.walk[0]) else None


def _stretch(network: Network, places: list[Place]) -> Ints:
    """The chains from each place to the nearest junctions either side where roads really meet."""
    chains = {chain for chain, _ in places}
    pending = list(chains)
    open_ends = np.where(np.tile(network.is_open, 2), network.ends, -1)
    while pending:
        chain = pending.pop()
        for junction in (network.tail[chain], network.head[chain]):
            meeting = np.flatnonzero(open_ends == junction) % len(network.km)
            if len(meeting) == 2 and network.ferry[meeting[0]] == network.ferry[meeting[1]]:
                pending += set(meeting.tolist()) - chains
                chains.update(meeting.tolist())
    return np.array(sorted(chains))


def _courses(network: Network, chains: Ints) -> list[Floats]:
    spans = (slice(*network.offsets[chain : chain + 2]) for chain in chains)
    return [np.column_stack([network.lon[span], network.lat[span]]) for span in spans]
