"""Splitting a problem into connected components, which share no farm, such as islands."""

from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Bools, Ints
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.solution import Solution, over_seasons, priced


@dataclass(frozen=True, eq=False)
class Component:
    problem: Problem  # only farms with milk, and only sites that can open
    farms: Ints  # their places in the whole problem
    sites: Ints
    site_component: Ints  # differs between sites only where `plants` binds several components together

    @classmethod
    def of(cls, problem: Problem, farms: Ints, sites: Ints, site_component: Ints) -> "Component":
        return cls(problem.subset(farms, sites), farms, sites, site_component)


def split(problem: Problem) -> list[Component] | None:
    """The components that can be solved one by one, or None if there is plainly no plan."""
    farms = np.flatnonzero(problem.supply > 0)
    allowed = np.isfinite(problem.haul[farms])
    fill = problem.fullest_supply[farms] @ allowed * (1 + TOLERANCE) / (1 - TOLERANCE)
    if (sizes := problem.sizes) is not None:
        problem = problem.with_sizes(
            sizes._replace(offered=sizes.offered & (sizes.min_capacity <= fill[:, None]))
        )
    usable = ~problem.must_close & (problem.min_capacity <= np.minimum(problem.max_capacity, fill))
    if problem.plants is None:
        usable &= problem.must_open | ((problem.max_capacity > 0) & allowed.any(axis=0))
    sites = np.flatnonzero(usable)
    allowed = allowed[:, sites]
    if (problem.must_open & ~usable).any() or (problem.must_collect[farms] & ~allowed.any(axis=1)).any():
        return None
    label = _connected(allowed)
    if problem.plants is not None:
        if not problem.must_open.sum() <= problem.plants <= len(sites):
            return None
        return [Component.of(problem, farms, sites, label)] if len(sites) else []
    return [
        Component.of(problem, farms[allowed[:, own].any(axis=1)], sites[own], label[own])
        for own in (label == value for value in sorted(set(label.tolist())))
    ]


def cost_outside(problem: Problem, components: list[Component]) -> float:
    """The price of the milk that is in no component, since no site can take it."""
    if problem.uncollected_cost is None:
        return 0.0
    outside = problem.supply > 0
    for component in components:
        outside[component.farms] = False
    return float(problem.supply[outside] @ problem.uncollected_cost[outside])


def joined(problem: Problem, components: list[Component], plans: list[Solution | None]) -> Solution | None:
    """The components' plans as one, less the sites that are open for no reason. None if one has no plan."""
    planned = [(component, plan) for component, plan in zip(components, plans, strict=True) if plan]
    if len(planned) < len(components):
        return None
    sites, size = [], None if problem.sizes is None else np.full(len(problem.must_open), -1)
    for component, plan in planned:
        needed = (plan.intake > 0) | component.problem.must_open | (problem.plants is not None)
        sites += [component.sites[j] for j in plan.sites if needed[j]]
        if size is not None:
            size[component.sites] = plan.size
    seasons = []
    for number, season in enumerate(problem.by_season):
        farm, site, tonnes = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
        for component, plan in planned:
            hauls = plan.by_season[number]
            farm.append(component.farms[hauls.flow_farm])
            site.append(component.sites[hauls.flow_site])
            tonnes.append(hauls.flow_tonnes.astype(float))
        seasons.append(
            priced(season, sites, np.concatenate(farm), np.concatenate(site), np.concatenate(tonnes), size)
        )
    return over_seasons(problem, seasons)


def _connected(allowed: Bools) -> Ints:
    """Label sites alike if shared farms connect them. (Importing SciPy for this takes longer.)"""
    label = np.arange(allowed.shape[1])
    farm, site = np.nonzero(allowed)
    while True:
        farm_label = np.full(len(allowed), len(label))
        np.minimum.at(farm_label, farm, label[site])
        lowest = label.copy()
        np.minimum.at(lowest, site, farm_label[farm])
        if (lowest == label).all():
            return label
        label = lowest[lowest]
