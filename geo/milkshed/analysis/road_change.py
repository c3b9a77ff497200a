"""What new roads, or edits to the roads, do to the distances and the plan."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from milkshed.analysis.comparing import Difference, plan_difference
from milkshed.distances.measuring import measure
from milkshed.frozen import immutable
from milkshed.planning.formulating import within_limits
from milkshed.planning.json_rows import json_rows
from milkshed.planning.plan import Plan
from milkshed.planning.solving import solve_among_many
from milkshed.progress import Progress, silent
from milkshed.study.study import Study

_SAME_KM = 0.001  # tables of distances are rounded to the metre
_SAME_MINUTES = 0.01
_COLUMNS = ["farm", "site", "km_before", "km_after", "minutes_before", "minutes_after"]


@immutable
@dataclass(frozen=True, eq=False)
class RoadChange:
    """What `diff_roads` returns. In its tables, NaN stands for no route."""

    before: Plan
    after: Plan
    kept: Plan | None
    """The old plan's sites on the new roads, with new sizes and hauls. None if there was no plan."""
    changed: pd.DataFrame
    """farm, site, km_before, km_after, minutes_before, minutes_after: each pair whose distance changed
    by more than a metre, or whose time changed where limit_minutes is set."""
    crossed: pd.DataFrame
    """The same columns and `allowed` (now), for each pair that came within the limit or went beyond it."""
    cut_off: tuple[str, ...]
    """Farms that can no longer reach any of the old plan's plants within the limit."""
    difference: Difference

    def to_dict(self) -> dict[str, Any]:
        """What `milkshed diff --json` prints."""
        return {
            "before": self.before.to_dict(),
            "after": self.after.to_dict(),
            "kept": self.kept and self.kept.to_dict(),
            "changed": json_rows(self.changed),
            "crossed": json_rows(self.crossed),
            "cut_off": list(self.cut_off),
            **self.difference.to_dict(),
        }


def diff_roads(before_study: Study, after_study: Study, *, progress: Progress = silent) -> RoadChange:
    """Measure and solve two versions of a study that differ in their roads, and compare them.

    Args:
        before_study: The study on the old roads.
        after_study: The study on the new or edited roads.
        progress: Called with the step, the share done and a detail.
    """
    before, after = _solved(before_study, progress), _solved(after_study, progress)
    pairs = _pairs(before).merge(_pairs(after), on=["farm", "site"], suffixes=("_before", "_after"))
    pairs["allowed"] = pairs["allowed_after"]
    crossed = pairs["allowed_before"] != pairs["allowed_after"]
    changed = _differs(pairs, "km", _SAME_KM)
    if after_study.settings.haul.limit_minutes is not None:
        changed |= _differs(pairs, "minutes", _SAME_MINUTES)
    # Where one side could not be searched in full, a missing distance need not be a changed one.
    changed &= (pairs["known_before"] & pairs["known_after"]) | crossed
    old_sites = before.plants["site"][before.plants["site"].isin(after_study.sites["id"])]
    reaches = pairs[pairs["site"].isin(old_sites)] if before.found else pairs
    reaches = reaches.groupby("farm", sort=False)[["allowed_before", "allowed_after"]].any()
    keeping = after_study.with_settings({"plan.sites": tuple(old_sites), "plan.plants": None})
    return RoadChange(
        before=before,
        after=after,
        kept=solve_among_many(keeping, after.measured, progress) if before.found else None,
        changed=pairs.loc[changed, _COLUMNS].reset_index(drop=True),
        crossed=pairs.loc[crossed, [*_COLUMNS, "allowed"]].reset_index(drop=True),
        cut_off=tuple(reaches.index[reaches["allowed_before"] & ~reaches["allowed_after"]]),
        difference=plan_difference(before, after),
    )


def _solved(study: Study, progress: Progress) -> Plan:
    # Every pair, so that a haul that grew past the limit is not taken for one with no route.
    return solve_among_many(study, measure(study, progress=progress).widened(progress=progress), progress)


def _pairs(plan: Plan) -> pd.DataFrame:
    measured = plan.measured
    found, minutes = np.isfinite(measured.km), np.nan if measured.minutes is None else measured.minutes
    return pd.DataFrame(
        {
            "km": np.where(found, measured.km, np.nan).ravel(),
            "minutes": np.where(found, minutes, np.nan).ravel(),
            "allowed": within_limits(plan.study.settings.haul, measured).ravel(),
            "known": (found | np.isinf([measured.searched_km, measured.searched_minutes]).all()).ravel(),
        },
        index=pd.MultiIndex.from_product([measured.farm_ids, measured.site_ids], names=["farm", "site"]),
    ).reset_index()


def _differs(pairs: pd.DataFrame, unit: str, same: float) -> "pd.Series[bool]":
    before, after = pairs[f"{unit}_before"], pairs[f"{unit}_after"]
    return (before.isna() != after.isna()) | ((before - after).abs() > same)
