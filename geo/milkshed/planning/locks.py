"""Locks that no plan can keep: to a closed site, or to one out of the farm's reach."""

import math
from collections.abc import Iterator

import numpy as np

from milkshed.distances.measurement import Measurement
from milkshed.errors import InputError
from milkshed.phrases import beyond, counted, isolated, joined, listed
from milkshed.planning.formulating import haul_limits, site_by_farm, supplies, within_limits
from milkshed.progress import Progress
from milkshed.study.study import Study


def check_locks(study: Study, measured: Measurement, progress: Progress) -> None:
    if study.locked_sites and (faults := list(_faults(study, measured, progress))):
        raise InputError(*(f"{study.settings.inputs.farms or 'The farms'}: {fault}" for fault in faults))


def _faults(study: Study, measured: Measurement, progress: Progress) -> Iterator[str]:
    site, allowed = site_by_farm(study, study.locked_sites), within_limits(study.settings.haul, measured)
    planned = supplies(study).any(axis=0)
    if study.settings.plan.leave_unreachable:
        planned &= allowed.any(axis=1)
    farms = np.flatnonzero((site >= 0) & planned)
    farm_ids, site_names = study.farms["id"].to_numpy(), study.sites["name"].to_numpy()
    closed = (study.sites["status"] == "closed").to_numpy()[site[farms]]
    for shut in np.unique(site[farms[closed]]):
        ids = farm_ids[farms[site[farms] == shut]]
        yield (
            f"the locked_site of {listed(ids)} is {isolated(site_names[shut])}, which is marked closed. "
            "Change its status in the sites table, or clear the lock."
        )
    farms = farms[~closed & ~allowed[farms, site[farms]]]
    if not len(farms):
        return
    measured = measured.widened(progress=progress)
    routed = np.isfinite(measured.km[farms, site[farms]])
    if not routed.all():
        pairs = (
            f"{isolated(farm_ids[farm])} to {isolated(site_names[site[farm]])}" for farm in farms[~routed]
        )
        yield f"there is no route to the locked_site: {joined(pairs)}. Mend the distances, or clear the lock."
    farms = farms[routed]
    for unit, limit, spans in haul_limits(study.settings.haul, measured):
        if not len(over := farms[spans[farms, site[farms]] > limit]):
            continue
        far = over[spans[over, site[over]].argmax()]
        span = float(spans[far, site[far]])
        yield (
            f"{counted(len(over), 'farm')} cannot reach the locked_site within the limit; the furthest is "
            f"{isolated(farm_ids[far])}, {beyond(span, limit)} {unit} from "
            f"{isolated(site_names[site[far]])}. "
            f"Raise limit_{unit} to {math.ceil(span * 10) / 10:g}, or clear the lock."
        )
