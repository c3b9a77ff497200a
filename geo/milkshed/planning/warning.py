"""All that a planner should know before trusting a plan."""

from collections.abc import Iterator

import numpy as np

from milkshed.costs.sites import one_off_costs, site_values, sizes_by_site
from milkshed.distances.measurement import Measurement
from milkshed.phrases import counted, figure, isolated, joined, listed
from milkshed.planning.plan import OUT_OF_REACH, Plan
from milkshed.planning.wording import about
from milkshed.study.study import Study

_ESTIMATED = "Distances are estimates, not measured on roads, and so are the costs of hauling."
_ONE_OFF = ("build_cost", "extend_cost", "close_cost")


def plan_warnings(plan: Plan) -> tuple[str, ...]:
    """Those of reading, measuring and solving, each once. The weightiest lead, as pages show only a few."""
    solving = (*_off_the_curve(plan), *plan.warnings, *(doubt.message for doubt in plan.doubts))
    return tuple(dict.fromkeys((*out_of_reach(plan), *input_warnings(plan.study, plan.measured), *solving)))


def input_warnings(study: Study, measured: Measurement) -> tuple[str, ...]:
    """Those that are known before solving: made-up costs and distances first."""
    estimates = [each for each in measured.warnings if "estimate" in each] or [_ESTIMATED]
    made_up = [each for each in study.warnings if "placeholder" in each] + estimates * measured.estimated
    return tuple(dict.fromkeys((*made_up, *_of_settings(study), *study.warnings, *measured.warnings)))


def _of_settings(study: Study) -> Iterator[str]:
    """Settings that have no effect, and sites that they keep from opening."""
    sites, plant = study.sites, study.settings.plant
    least, most = site_values(study, "min_capacity"), site_values(study, "max_capacity")
    wanted = (sites["status"] != "closed").to_numpy()
    if study.settings.plan.sites is not None:
        wanted = wanted & sites["id"].isin(study.site_ids(study.settings.plan.sites)).to_numpy()
    if (barred := wanted & (least > most)).any():
        yield f"{listed(sites['name'][barred])} cannot open: min_capacity is above max_capacity."
    if study.sizes is not None:
        capacity, own = study.sizes["capacity"].to_numpy(), sizes_by_site(study)
        fitting = own & (least[:, None] <= capacity) & (capacity <= most[:, None])
        if (unlisted := wanted & ~own.any(axis=1)).any():
            yield f"{listed(sites['name'][unlisted])} cannot open: the sizes table has no row for them."
        if (unfit := wanted & ~fitting.any(axis=1) & ~barred & ~unlisted).any():
            names = listed(sites["name"][unfit])
            yield f"{names} cannot open: min_capacity or max_capacity bars every size."
        costs = ("fixed_cost", "unit_cost")
        unused = [f"plant.{key}" for key in costs if getattr(plant, key) is not None]
        unused += [f"the sites' {key}" for key in costs if sites[key].notna().any()]
        unused += ["inputs.cost_table"] * (study.cost_table is not None)
        if unused:
            yield f"Each plant has the costs of its size, so these are not used: {listed(unused)}."
    if not study.current_sites:
        unused = [key for key in _ONE_OFF if not np.isnan(one_off_costs(study, key)).all()]
        if unused := unused + ["capacity_cost"] * (plant.capacity_cost is not None):
            yield f"No farm has a current_site, so these one-off costs are not used: {listed(unused)}."


def out_of_reach(plan: Plan) -> Iterator[str]:
    left = plan.uncollected
    left = left[left["reason"] == OUT_OF_REACH].sort_values("tonnes", ascending=False, kind="stable")
    if len(left):
        farms = (
            f"{isolated(name)} ({about(plan.study, tonnes)})"
            for name, tonnes in zip(left["name"], left["tonnes"], strict=True)
        )
        yield (
            f"{counted(len(left), 'farm')} with {about(plan.study, left['tonnes'].sum())} "
            f"{'is' if len(left) == 1 else 'are'} out of reach of every site, and not collected: "
            f"{joined(farms, 4)}."
        )


def _off_the_curve(plan: Plan) -> Iterator[str]:
    table, plants = plan.study.cost_table, plan.plants
    if table is None or plan.study.sizes is not None:
        return
    least, most = table["capacity"].min(), table["capacity"].max()
    size = plants.get("peak_intake", plants["intake"])
    outside = ~size.between(least * (1 - 1e-9), most * (1 + 1e-9))
    if outside.any():
        sizes = (
            f"{isolated(name)} ({intake:,.1f})"
            for name, intake in zip(plants["name"][outside], size[outside], strict=True)
        )
        yield (
            f"The cost curve was fitted to plants of {figure(least)} to {figure(most)} t/day. "
            f"Outside that range, and so less sure: {joined(sizes)}."
        )
