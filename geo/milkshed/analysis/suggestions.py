"""Candidate sites for a planner who has only farms.

Clusters of farms give a pool of places. Those are kept that bring every farm within the limit, then those
that a plan on the whole pool opens, and then those that shorten the hauls most.
"""

from contextlib import suppress
from itertools import count as numbers

import numpy as np
import pandas as pd

from milkshed.arrays import Bools, Floats, Ints
from milkshed.distances.estimating import USUAL_FACTOR
from milkshed.distances.measurement import Measurement
from milkshed.distances.measuring import measure
from milkshed.errors import InputError
from milkshed.phrases import counted
from milkshed.planning.solving import solve
from milkshed.progress import Progress, silent
from milkshed.roads.haul_limits import HaulLimits
from milkshed.roads.sphere import to_space
from milkshed.study.study import Study

POOL_PER_SITE, LEAST_POOL = 3, 100
KMEANS_STEPS = 15
POOL_GAP = 0.005
POOL_SECONDS = 120
"""The plan on the pool stops at its gap, so that a seed repeats. This only keeps it from running for ever."""


def suggest_sites(study: Study, count: int, *, seed: int = 0, progress: Progress = silent) -> pd.DataFrame:
    """Propose candidate sites, as a table for `Study.with_sites` whose column `origin` says "suggested".

    Each is at a farm, on its road if the study has roads. Every farm that can have one has one within the
    haul limits. The study's own sites play no part, and no id of theirs is used.

    Args:
        study: Its farms, distances, costs and limits are used.
        count: How many. There are fewer only where the farms have fewer places.
        seed: The same seed gives the same sites.
        progress: Called as the work goes on.

    >>> import milkshed
    >>> study = milkshed.copy_example(getfixture("tmp_path")).with_settings({"roads.straight_lines": 1.3})
    >>> milkshed.solve(study.with_sites(milkshed.suggest_sites(study, 6))).status
    'optimal'
    """
    if count < 1 or seed < 0:
        raise InputError("Ask for 1 or more suggested sites, with a seed of 0 or more.")
    trial = _plain(study)
    places = _places(trial, progress)
    supply = trial.farms["supply"].to_numpy()
    pool = _cluster_centres(places, max(POOL_PER_SITE * count, LEAST_POOL), seed)
    needed = trial.farms["id"].isin(places.index).to_numpy() & (supply > 0)
    measured, km = _measured(trial, places.iloc[pool], progress)
    missed = places.index.get_indexer(trial.farms["id"][needed & np.isinf(km).all(axis=1)])
    if len(np.setdiff1d(missed, pool)):
        pool = np.union1d(pool, missed)
        measured, km = _measured(trial, places.iloc[pool], progress)

    within = np.isfinite(km[needed & np.isfinite(km).any(axis=1)])
    planned = _opened(measured, progress)
    chosen = _with_cover(within, planned if len(planned) <= count else [])
    if len(chosen) > count:
        chosen = _least_cover(within)
    if len(chosen) > count:
        if not study.settings.plan.leave_unreachable:
            raise InputError(
                f"No way was found for {counted(count, 'site')} to bring every farm within reach. Ask for "
                f"{len(chosen)} or more, raise the haul limit, or set plan.leave_unreachable = true."
            )
        chosen = planned[:count]
    sites = places.iloc[np.sort(pool[_filled(km, supply, chosen, count)])]
    taken = set(study.sites["id"])
    ids = (name for number in numbers(1) if (name := f"SUG{number:0{len(str(count))}}") not in taken)
    rows = [(next(ids), f"Near {site.name}", site.lon, site.lat) for site in sites.itertuples()]
    return pd.DataFrame(rows, columns=["id", "name", "lon", "lat"]).assign(origin="suggested")


def _plain(study: Study) -> Study:
    """The study without the rules that speak of its own sites, or that would make the plan slow."""
    farms = study.farms[["id", "name", "supply", "lon", "lat"]].dropna()
    if not (farms["supply"] > 0).any():
        raise InputError(
            "Sites are suggested from the farms' places. Give the farms with milk a lon and lat."
        )
    inputs, rules = study.settings.inputs, ("sites", "plants", "whole_farms", "rounds", "method")
    changes: dict[str, object] = {f"plan.{rule}": None for rule in rules}
    changes |= {"seasons": None, "plan.leave_unreachable": True, "roads.estimate_unmeasured": True}
    if not (inputs.roads or inputs.measurement or study.settings.roads.straight_lines):
        changes["roads.straight_lines"] = USUAL_FACTOR
    sizes = study.sizes
    if sizes is not None:
        general = sizes[sizes["site"] == ""]
        study = study.with_sizes(general if len(general) else None)
    return study.with_settings(changes).with_farms(farms)


def _places(study: Study, progress: Progress) -> pd.DataFrame:
    """By id, the farms where a site could be, each moved onto its road."""
    farms = study.farms.set_index("id")
    nowhere = farms[["lon", "lat"]].head(1).reset_index().assign(status="closed")
    measured = measure(study.with_sites(nowhere), progress=progress)
    if measured.has_roads and measured.snaps is not None:
        snaps = measured.snaps.query("kind == 'farm'").set_index("id")
        farms = farms[["name", "supply"]].join(snaps[["lon", "lat"]].round(6), how="inner")
    if not (farms["supply"] > 0).any():
        raise InputError("No farm is near a road, so no site can be suggested. Check the farms' places.")
    return farms


def _cluster_centres(places: pd.DataFrame, most: int, seed: int) -> Ints:
    """The rows nearest to the centres of k-means clusters, weighted by supply."""
    from scipy.spatial import KDTree

    points = to_space(places["lon"].to_numpy(), places["lat"].to_numpy())
    distinct = np.unique(points, axis=0, return_index=True)[1]
    if len(distinct) <= most:
        return np.sort(distinct)
    weights = places["supply"].to_numpy() + 1e-6 * places["supply"].mean()
    # Starts are spread by the root of supply, so that thinly farmed ground gets some too.
    odds = np.sqrt(weights[distinct])
    centres = points[np.random.default_rng(seed).choice(distinct, most, replace=False, p=odds / odds.sum())]
    for _ in range(KMEANS_STEPS):
        cluster = KDTree(centres).query(points)[1]
        totals = np.bincount(cluster, weights, most)
        sums = np.column_stack([np.bincount(cluster, weights * axis, most) for axis in points.T])
        centres[totals > 0] = sums[totals > 0] / totals[totals > 0, None]
    return np.unique(distinct[KDTree(points[distinct]).query(centres)[1]])


def _measured(study: Study, pool: pd.DataFrame, progress: Progress) -> tuple[Measurement, Floats]:
    """The measurement with the pool as sites, and its km, which are inf past the limits."""
    measured = measure(study.with_sites(pool[["lon", "lat"]].reset_index()), progress=progress)
    allowed = HaulLimits.of(study.settings.haul).allow(measured.km, measured.minutes)
    return measured, np.where(allowed, measured.km, np.inf)


def _opened(measured: Measurement, progress: Progress) -> list[int]:
    """The sites of a good plan on the pool, the largest first. None where costs and rules give no plan."""
    with suppress(InputError):
        study = measured._study.with_settings({"plan.gap": POOL_GAP, "plan.time_limit": POOL_SECONDS})
        plants = solve(study, measured, progress=progress).plants
        largest_first = plants.sort_values("intake", ascending=False, kind="stable")
        return [measured.site_ids.index(site) for site in largest_first["site"]]
    return []


def _with_cover(within: Bools, chosen: list[int]) -> list[int]:
    """The chosen sites and, while any farm is out of their reach, the one that reaches most of those."""
    chosen, left = list(chosen), within[~within[:, chosen].any(axis=1)]
    while len(left):
        chosen.append(int(left.sum(axis=0).argmax()))
        left = left[~left[:, chosen[-1]]]
    return chosen


def _least_cover(within: Bools) -> list[int]:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    ones, rows = np.ones(within.shape[1]), LinearConstraint(csr_array(np.unique(within, axis=0)), lb=1)
    found = milp(ones, constraints=rows, integrality=ones, bounds=Bounds(0, 1), options={"node_limit": 200})
    return _with_cover(within, [] if found.x is None else np.flatnonzero(found.x > 0.5).tolist())


def _filled(km: Floats, supply: Floats, chosen: list[int], count: int) -> list[int]:
    """Add sites up to the count, each the one that saves most tonne-km."""
    km = np.where(np.isfinite(km), km, 2 * km[np.isfinite(km)].max(initial=1))
    chosen, nearest = list(chosen), km[:, chosen].min(axis=1, initial=km.max())
    while len(chosen) < min(count, km.shape[1]):
        saved = supply @ np.maximum(nearest[:, None] - km, 0)
        saved[chosen] = -1
        chosen.append(int(saved.argmax()))
        nearest = np.minimum(nearest, km[:, chosen[-1]])
    return chosen
