"""All that a planner should know before trusting a plan."""

from collections.abc import Iterator

from milkshed.costs.sites import one_off_costs, site_values, sizes_by_site
from milkshed.distances.measurement import Measurement
from milkshed.phrases import counted, figure, isolated, joined, listed
from milkshed.planning.formulating import settled_sites
from milkshed.planning.plan import OUT_OF_REACH, Plan
from milkshed.planning.wording import about, are
from milkshed.study.study import Study

_ESTIMATED = "Distances are estimates, not measured on roads, and so are the costs of hauling."


def plan_warnings(plan: Plan) -> tuple[str, ...]:
    """Those of reading, measuring and solving, each once. The weightiest lead, as pages show only a few."""
    solving = (*_off_the_curve(plan), *plan.warnings, *(doubt.message for doubt in plan.doubts))
    return tuple(dict.fromkeys((*out_of_reach(plan), *input_warnings(plan.study, plan.measured), *solving)))


def input_warnings(study: Study, measured: Measurement) -> tuple[str, ...]:
    """Those that are known before solving: made-up costs and distances first."""
    estimates = [each for each in measured.warnings if "estimate" in each] or [_ESTIMATED]
    made_up = [each for each in study.warnings if "placeholder" in each] + estimates * measured.estimated
    of_settings = (*_sites_that_cannot_open(study), *_unused_costs(study))
    return tuple(dict.fromkeys((*made_up, *of_settings, *study.warnings, *measured.warnings)))


def _sites_that_cannot_open(study: Study) -> Iterator[str]:
    names, wanted = study.sites["name"], ~settled_sites(study)[1]
    least, most = site_values(study, "min_capacity"), site_values(study, "max_capacity")
    if (barred := wanted & (least > most)).any():
        yield f"{listed(names[barred])} cannot open: min_capacity is above max_capacity."
    if study.sizes is None:
        return
    capacity, own = study.sizes["capacity"].to_numpy(), sizes_by_site(study)
    fitting = own & (least[:, None] <= capacity) & (capacity <= most[:, None])
    if (unlisted := wanted & ~own.any(axis=1)).any():
        yield f"{listed(names[unlisted])} cannot open: the sizes table has no row for them."
    if (unfit := wanted & ~fitting.any(axis=1) & ~barred & ~unlisted).any():
        yield f"{listed(names[unfit])} cannot open: min_capacity or max_capacity bars every size."


def _unused_costs(study: Study) -> Iterator[str]:
    if study.sizes is not None:
        costs = ("fixed_cost", "unit_cost")
        unused = [f"plant.{key}" for key in costs if getattr(study.settings.plant, key) is not None]
        unused += [f"the sites' {key}" for key in costs if study.sites[key].notna().any()]
        unused += ["inputs.cost_table"] * (study.cost_table is not None)
        if unused:
            yield f"Each plant has the costs of its size, so these are not used: {listed(unused)}."
    if not study.current_sites and (one_off := one_off_costs(study)):
        yield f"No farm has a current_site, so these one-off costs are not used: {listed(one_off)}."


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
            f"{are(len(left))} out of reach of every site, and not collected: {joined(farms, 4)}."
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
