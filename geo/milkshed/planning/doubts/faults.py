"""Doubts that rest on a tag or a gap in the roads."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from milkshed.arrays import Bools, Floats, Ints
from milkshed.distances.estimating import USUAL_FACTOR
from milkshed.distances.inspection import LEAST_SAVING_KM
from milkshed.phrases import isolated
from milkshed.planning.doubt import Doubt
from milkshed.planning.doubts.hauls import NO_ROUTE_KM, Hauls, Weighed
from milkshed.roads import defects
from milkshed.roads.defects import Defect
from milkshed.roads.obstacles import Obstacles
from milkshed.roads.restrictions import SIZE_SETTINGS, Restriction
from milkshed.study.settings.roads import ORDINARY_TANKER

FEW_SITES = 30
"""Among no more sites than this, the hauls to those that stay closed are looked at too."""
CLOSED_SITE_SHARE = 0.5
"""Such a haul counts if a cut has doubled it, and for half as much."""
WIDEST_GAP_KM = 3
SWITCHES = {Restriction.FERRY: "roads.ferries", Restriction.TRACK: "roads.tracks"}


def cuts(hauls: Hauls) -> tuple[list[Weighed], Bools]:
    """The cuts of main roads that lengthen hauls or take them away, and the farms that they do this to."""
    count, measured = len(hauls.km), hauls.measured
    needless = _needless_plants(hauls)
    defect_of: dict[str, Defect] = {}
    saved: dict[str, Floats] = defaultdict(lambda: np.zeros(count))
    freed: dict[str, Bools] = defaultdict(lambda: np.zeros(count, dtype=bool))
    for site in (hauls.may_open if len(hauls.may_open) <= FEW_SITES else hauls.plants).tolist():
        found = measured._inspection.findings(site)
        for row, defect in enumerate(found.defects):
            rows = np.flatnonzero((found.cut == row) & (hauls.tonnes > 0) & hauls.limits.allow(*found.mended))
            mended = found.mended[0, rows]
            saving = np.minimum(hauls.km[rows], mended + NO_ROUTE_KM) - mended
            saving[saving < LEAST_SAVING_KM] = 0
            if site in hauls.plants:
                freed[defect.what][rows] |= ~hauls.allowed[rows, site] & (hauls.site[rows] != site)
            else:
                saving *= CLOSED_SITE_SHARE * (mended <= CLOSED_SITE_SHARE * measured.km[rows, site])
            defect_of[defect.what] = defect
            saved[defect.what][rows] = np.maximum(saved[defect.what][rows], saving)

    doubts, explained = [], np.zeros(count, dtype=bool)
    for what, defect in defect_of.items():
        rows = np.flatnonzero(saved[what])
        forced = [plant for plant in needless if freed[what][_captives(hauls, plant)].all()]
        stranded = rows[np.isinf(hauls.km[rows])]
        if forced:
            rows = np.flatnonzero(freed[what] | (saved[what] > 0))
            effect = f"It splits the roads, and {hauls.site_name(forced[0])} may be open only for that reason"
        elif len(stranded):
            effect = f"It keeps {hauls.some_farms(stranded)} from every plant"
        elif len(rows):
            effect = f"Without it, {hauls.some_farms(rows)} could have a shorter haul"
        else:
            continue
        explained[rows] = True
        kind = "gap" if defect.edit["action"] == "link" else "cut"
        words = f"A main road is cut by {isolated(what)}. {effect}. If the tanker can pass, add "
        doubt = hauls.doubt_at(defect, f"{words}{_edit(defect)}.", kind=kind)
        km = saved[what][rows] + NO_ROUTE_KM * bool(forced)
        doubts.append(Weighed(float(hauls.tonnes[rows] @ km), doubt))
    return doubts, explained


def _edit(defect: Defect) -> str:
    key = "points" if "points" in defect.edit else "at"
    return f'the road edit {{ action = "{defect.edit["action"]}", {key} = {defect.edit[key]} }}'


def _captives(hauls: Hauls, plant: int) -> Ints:
    """The plant's farms that can reach no other plant."""
    others = hauls.plants[hauls.plants != plant]
    return np.flatnonzero((hauls.site == plant) & ~hauls.allowed[:, others].any(axis=1))


def _needless_plants(hauls: Hauls) -> list[int]:
    """The plants, smallest first, that have captive farms and would not pay on roads of the usual kind."""
    plan, needless = hauls.plan, []
    if not plan.found or len(hauls.plants) < 2 or hauls.study.settings.plan.sites:
        return []
    plants = plan.plants
    room = (plants["max_capacity"].fillna(np.inf) - plants["intake"]).to_numpy()
    for column in np.argsort(plants["intake"].to_numpy(), kind="stable").tolist():
        plant = int(hauls.plants[column])
        if hauls.site_table["status"].iloc[plant] == "open" or not len(_captives(hauls, plant)):
            continue
        rows = np.flatnonzero(hauls.site == plant)
        elsewhere = USUAL_FACTOR * np.delete(hauls.straight_km[rows], column, axis=1).min(axis=1)
        extra = hauls.study.settings.haul.cost_per_t_km * hauls.tonnes[rows] @ (elsewhere - hauls.km[rows])
        fits = np.delete(room, column).sum() >= plants["intake"].iloc[column]
        if fits and elsewhere.max() <= hauls.limits.km and extra < plants["fixed_cost"].iloc[column]:
            needless.append(plant)
    return needless


def splits(hauls: Hauls, explained: Bools) -> Iterator[Weighed]:
    """The plants that are open because no road leads from them to another. A true island is no doubt."""
    told = set[int]()
    for plant in _needless_plants(hauls):
        rows, others = _captives(hauls, plant), hauls.plants != plant
        if explained[rows].all() or len(rows) < (hauls.site == plant).sum():
            continue
        apart = hauls.straight_km[np.ix_(rows, others)]
        row, column = np.unravel_index(apart.argmin(), apart.shape)
        farm, other = int(rows[row]), int(hauls.plants[others][column])
        # Each of two plants would be needless beside the other, and one doubt says so.
        if other not in told and (doubt := _split(hauls, plant, farm, other, apart.min())):
            told.add(plant)
            yield Weighed(float(NO_ROUTE_KM * hauls.tonnes[rows].sum()), doubt)


def _split(hauls: Hauls, plant: int, farm: int, other: int, km: float) -> Doubt | None:
    """What parts the plant's farm from the other plants, of which `other` is `km` away in a straight line."""
    roads, edge = hauls.measured._roads, int(hauls.farms.edge[farm])
    obstacles = Obstacles(roads, hauls.sites.positions.take(hauls.plants[hauls.plants != plant]))
    words = f"{hauls.site_name(plant)} may be open only because the roads are split: "
    if (found := obstacles.between(edge)) is not None:
        barred, meant = found[0], [Restriction.CLOSED, Restriction.BOAT]
        if not len(barred) or np.isin(roads.network.restriction[barred], meant).any():
            return None
        defect = defects.tagged(roads.network, int(barred[0]), "open")
        clause = str(obstacles.explain(edge)).removeprefix("its way to a site ")
        words += f"the way to another plant {isolated(clause)}."
        switch = SWITCHES.get(Restriction(defect.restriction))
        return hauls.doubt_at(defect, words, kind="split", settings={switch: True} if switch else {})
    if hauls.is_across_water(np.array([farm]), np.array([other]))[0]:
        return None
    words += (
        f"none leads from its farms to another plant, though {hauls.farm_name(farm)} is "
        f"{km:.1f} km from {hauls.site_name(other)}. "
    )
    if gap := _gap_between(hauls, farm, other):
        words += f"There is {gap.what}. If a road crosses it, add {_edit(gap)}."
        return hauls.doubt_at(gap, words, kind="split")
    words += "If a road is missing, add it as a road edit."
    return hauls.doubt(words, *hauls.farms.on_road[farm], kind="split")


def _gap_between(hauls: Hauls, farm: int, site: int) -> Defect | None:
    roads = hauls.measured._roads
    part = roads.snapper.component[roads.network.tail]
    ours, theirs = (
        roads.network.is_road & (part == part[edge])
        for edge in (hauls.farms.edge[farm], hauls.sites.edge[site])
    )
    return defects.narrowest_gap(roads.network, ours, theirs, WIDEST_GAP_KM)


def limits(hauls: Hauls) -> Iterator[Weighed]:
    """For each kind of limit that the study does not check, the one that most of the plan's milk passes."""
    if not hauls.plan.found:
        return
    flows, measured = hauls.plan.flows, hauls.measured
    farms, sites = measured._farm_rows(flows["farm"]), measured._site_rows(flows["site"])
    users: dict[int, dict[str, tuple[Defect, list[int]]]] = defaultdict(dict)
    for site in np.unique(sites).tolist():
        found = measured._inspection.findings(site)
        for farm in farms[(sites == site) & (found.unchecked[farms] >= 0)].tolist():
            defect = found.defects[found.unchecked[farm]]
            users[defect.restriction].setdefault(defect.what, (defect, []))[1].append(farm)
    for cause, by_defect in users.items():
        defect, _ = max(by_defect.values(), key=lambda each: hauls.tonnes[each[1]].sum())
        rows = np.unique([farm for _, each in by_defect.values() for farm in each])
        passes = f"The milk of {hauls.some_farms(rows)} passes"
        where = f"{'such as ' * (len(by_defect) > 1)}{isolated(defect.what)}"
        if key := SIZE_SETTINGS.get(Restriction(cause)):
            settings = {f"roads.{key}": ORDINARY_TANKER[key]}
            words = (
                f"{passes} a {Restriction(cause).name.lower()} limit that an ordinary tanker is over "
                f"({where}). Set roads.{key}, for instance to {ORDINARY_TANKER[key]}."
            )
        else:
            settings = {}
            words = (
                f"{passes} along a lane that is closed to motors ({where}). Check that the tanker may use it."
            )
        doubt = hauls.doubt_at(defect, words, kind="limit", settings=settings)
        yield Weighed(float(hauls.tonnes[rows] @ hauls.km[rows]), doubt)
