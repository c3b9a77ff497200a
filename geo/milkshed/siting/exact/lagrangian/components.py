"""Splitting a problem into connected components, which share no farm, such as islands."""

from dataclasses import dataclass

import numpy as np

from milkshed.arrays import Bools, Ints
from milkshed.siting.problem import TOLERANCE, Problem
from milkshed.siting.solution import Solution, priced


@dataclass(frozen=True, eq=False)
class Component:
    problem: Problem  # only farms with milk, and only sites that can open
    farms: Ints  # their places in the whole problem
    sites: Ints
    site_component: Ints  # differs between sites only where `plants` binds several components together


def split(problem: Problem) -> list[Component] | None:
    """The components that can be solved one by one, or None if there is plainly no plan."""
    farms = np.flatnonzero(problem.supply > 0)
    allowed = np.isfinite(problem.haul[farms])
    within_reach = (allowed * problem.supply[farms, None]).sum(axis=0)
    can_fill = problem.min_capacity * (1 - TOLERANCE) <= within_reach * (1 + TOLERANCE)
    usable = ~problem.must_close & can_fill & (problem.min_capacity <= problem.max_capacity)
    if problem.plants is None:
        usable &= problem.must_open | (np.minimum(problem.max_capacity, within_reach) > 0)
    sites = np.flatnonzero(usable)
    allowed = allowed[:, sites]
    if (problem.must_open & ~usable).any() or not allowed.any(axis=1).all():
        return None
    label = _connected(allowed)
    if problem.plants is not None:
        if not problem.must_open.sum() <= problem.plants <= len(sites):
            return None
        return [_component(problem, farms, sites, label)] if len(sites) else []
    return [
        _component(problem, farms[allowed[:, own].any(axis=1)], sites[own], label[own])
        for own in (label == value for value in sorted(set(label.tolist())))
    ]


def joined(problem: Problem, components: list[Component], plans: list[Solution | None]) -> Solution | None:
    """The components' plans as one, less the sites that are open for no reason. None if one has no plan."""
    sites, farm, site, tonnes = [], [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
    for component, plan in zip(components, plans, strict=True):
        if plan is None:
            return None
        needed = (plan.intake > 0) | component.problem.must_open | (problem.plants is not None)
        sites += [component.sites[j] for j in plan.sites if needed[j]]
        farm.append(component.farms[plan.flow_farm])
        site.append(component.sites[plan.flow_site])
        tonnes.append(plan.flow_tonnes.astype(float))
    return priced(problem, sites, np.concatenate(farm), np.concatenate(site), np.concatenate(tonnes))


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


def _component(problem: Problem, farms: Ints, sites: Ints, site_component: Ints) -> Component:
    return Component(problem.subset(farms, sites), farms, sites, site_component)
