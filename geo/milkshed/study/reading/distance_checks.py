"""Comparing a table's distances with the straight lines between the same places."""

import numpy as np
import pandas as pd

from milkshed.arrays import Floats
from milkshed.phrases import counted
from milkshed.study.reading.distances import KM_IN
from milkshed.study.reading.findings import Findings, quoted
from milkshed.study.reading.places.strays import km_from

UNIT_NAMES = {"km": "kilometres", "m": "metres", "mi": "miles"}
SHORTEST_RATIO, LONGEST_RATIO = 0.9, 5
"""The lower quartile and the median of road km to straight km lie within these, even among fjords."""
WALKS_KM = 4
"""A router may leave out the way from each end to its road."""
LONGEST_DETOUR_KM = 500


def check_against_lines(
    hauls: pd.DataFrame, farms: pd.DataFrame, sites: pd.DataFrame, unit: str, findings: Findings
) -> None:
    """Warn of distances that no road could have: of all together if they share a cause, else of the worst."""
    if farms["lon"].isna().all() or sites["lon"].isna().all():
        return
    start, end = _places(farms, hauls["farm"]), _places(sites, hauls["site"])
    km, line = hauls["km"].to_numpy(), km_from(start[0], start[1], (end[0], end[1]))
    telling = (line > 1) & (km > 0)
    ratios = km[telling] / line[telling]
    if len(ratios) and not _plausible(ratios):
        meant = next((each for each in KM_IN if _plausible(ratios * KM_IN[each] / KM_IN[unit])), None)
        usual = np.median(ratios)
        # A few pairs among good ones are no question of units.
        if meant or not SHORTEST_RATIO <= usual <= LONGEST_RATIO:
            remedy = "Check their unit, that they are not times, and the places of the farms and sites."
            if meant:
                remedy = f"Are they {UNIT_NAMES[meant]}? If so, set {findings.option('unit', meant)}."
            times = f"{usual:,.0f}" if usual > 100 else f"{usual:.2g}"
            findings.warn(f"its distances are about {times} times the straight line. {remedy}")
            return
    short = (km < SHORTEST_RATIO * line - WALKS_KM) | ((km == 0) & (line > 1))
    long = km > LONGEST_RATIO * line + LONGEST_DETOUR_KM
    for how, found in (("shorter than", short), ("impossibly far over", long)):
        if found.any():
            worst = np.flatnonzero(found)[np.argmax(abs(km - line)[found])]
            farm, site = hauls["farm"].iloc[worst], hauls["site"].iloc[worst]
            findings.warn(
                f"for {counted(int(found.sum()), 'pair')} the distance is {how} the straight line. Farm "
                f"{quoted(farm)} to site {quoted(site)} is {km[worst]:,.6g} km, but they are "
                f"{line[worst]:,.1f} km apart. Leave a distance empty where there is no route, or else "
                "check the two places."
            )


def _plausible(ratios: Floats) -> bool:
    low, middle = np.quantile(ratios, [0.25, 0.5])
    return bool(low >= SHORTEST_RATIO and middle <= LONGEST_RATIO)


def _places(table: pd.DataFrame, ids: pd.Series) -> Floats:
    """The longitudes of these ids, and their latitudes."""
    rows, distinct = pd.factorize(ids, use_na_sentinel=False)
    places = table.drop_duplicates("id").set_index("id")[["lon", "lat"]].reindex(distinct)
    return np.asarray(places.to_numpy(dtype=float)[rows].T)
