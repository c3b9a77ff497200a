"""The costs and sizes that hold at each site of a study."""

import numpy as np

from milkshed.arrays import Bools, Floats
from milkshed.costs.curve import CostCurve, fit_cost_curve
from milkshed.errors import InputError
from milkshed.study.study import Study


def site_values(study: Study, key: str) -> Floats:
    """A cost or size for every site: its own, else the study's, else the cost table's, else none."""
    own = study.sites[key].to_numpy(dtype=float)
    default = getattr(study.settings.plant, key)
    if default is None and np.isnan(own).any():
        default = np.inf if key == "max_capacity" else _fitted_cost(study, key)
    return np.where(np.isnan(own), default or 0.0, own)


def sizes_by_site(study: Study) -> Bools:
    """Site by row of the sizes table: its own rows if it has any, and else those that name no site."""
    named = np.array([] if study.sizes is None else study.sizes["site"].tolist(), dtype=object)
    own = study.sites["id"].to_numpy(dtype=object)[:, None] == named
    return np.where(own.any(axis=1, keepdims=True), own, named == "")


def one_off_costs(study: Study) -> dict[str, Floats]:
    """Those of building, extending, closing and added capacity that the study gives, each by site."""
    sites, plant, given = study.sites, study.settings.plant, {}
    for key in ("build_cost", "extend_cost", "close_cost"):
        own = sites[key].to_numpy(dtype=float) if key in sites else np.full(len(sites), np.nan)
        if (default := getattr(plant, key)) is not None or not np.isnan(own).all():
            given[key] = np.nan_to_num(own, nan=default or 0)
    if plant.capacity_cost is not None:
        given["capacity_cost"] = np.full(len(sites), plant.capacity_cost)
    return given


def study_curve(study: Study) -> CostCurve | None:
    """The fit to the study's cost table. Standard sizes take its place."""
    if study.cost_table is None or study.sizes is not None:
        return None
    return fit_cost_curve(study.cost_table, capital_charge=study.settings.economics.capital_charge)


def _fitted_cost(study: Study, key: str) -> float:
    curve = study_curve(study)
    cost: float = 0.0 if curve is None else getattr(curve, key)
    if cost < 0:
        raise InputError(
            f"{study.settings.inputs.cost_table}: the fitted {key} is {cost:.4g}, and a cost cannot be "
            f"negative. Check that its costs are per tonne and fall with size, or set plant.{key}."
        )
    return cost
