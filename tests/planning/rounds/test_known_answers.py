"""Plans by rounds against brute force, a check written apart, and published values."""

import math

import pytest

import milkshed
from milkshed.rounds import pool
from support.rounds import Case, brute_force, check, random_case


def solved(case, folder, iterations=100):
    return milkshed.solve(case.study(folder).with_settings({"plan.iterations": iterations}))


@pytest.mark.parametrize("seed", range(40))
def test_small_cases_agree_with_brute_force(seed, tmp_path):
    case = random_case(seed)
    plan, best = solved(case, tmp_path), brute_force(case)
    if best == math.inf:
        assert plan.status == "infeasible"
        for remedy in plan.remedies:
            assert milkshed.solve(remedy.apply(plan.study)).found, remedy.text
        return
    check(case, plan.to_dict())
    assert plan.total_cost == pytest.approx(best, rel=1e-9)
    if plan.rounds.direct_cost is not None:
        assert plan.rounds.direct_cost == pytest.approx(brute_force(case, only=plan.rounds.direct_sites))


def test_the_search_finds_small_optima_without_listing_every_round(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "_FEW_FARMS", 0)
    for seed in range(100, 106):
        case = random_case(seed, 6, 2, chance=0.2)
        plan = solved(case, tmp_path / str(seed), 2500)
        assert (plan.total_cost or math.inf) == pytest.approx(brute_force(case)), seed


def test_larger_cases_with_every_rule_pass_the_check(tmp_path):
    kept = set()
    for seed in range(10):
        case = random_case(seed, 30, 6, chance=0.55)
        plan = solved(case, tmp_path / str(seed), 600)
        if plan.found:
            check(case, plan.to_dict())
            rows = [*case.farms, *case.sites]
            kept |= {*case.settings, *(key for row in rows for key in row if row[key]), len(case.sizes)}
    assert kept >= {"tanker.round_minutes", "tanker.milk_minutes", "tanker.every_days", "haul.limit_km"}
    assert kept >= {"plan.plants", "plan.uncollected_cost_per_t", "locked_site", "status"}
    assert kept >= {"min_capacity", "max_capacity", 0, 3}


@pytest.mark.parametrize(("tonnes", "money"), [(1e-6, 1e9), (1e6, 1e-7)])
def test_the_units_do_not_change_the_plan(tonnes, money, tmp_path):
    case = random_case(3, 14, 3, chance=0)
    farms = [farm | {"supply": farm["supply"] * tonnes} for farm in case.farms]
    sites = [site | {"fixed_cost": site["fixed_cost"] * money} for site in case.sites]
    tanker = {"tanker.capacity_t": case.tanker("capacity_t") * tonnes}
    tanker["tanker.cost_per_km"] = case.tanker("cost_per_km") * money
    scaled = solved(Case(farms, sites, case.drives, tanker), tmp_path / "scaled", 1500)
    assert scaled.total_cost == pytest.approx(solved(case, tmp_path, 1500).total_cost * money, rel=1e-6)


def test_a_published_optimum(shared):
    study = milkshed.load_study(shared / "benchmarks" / "prodhon_20-5-1")
    assert milkshed.solve(study.with_settings({"plan.iterations": 2500}), rounds=True).total_cost == 54793


@pytest.mark.parametrize("few", [0, 12])
def test_at_a_vast_price_as_much_is_collected_as_the_plants_hold(few, tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "_FEW_FARMS", few)
    case = random_case(1, 5, 2, chance=0)
    case.settings["plan.uncollected_cost_per_t"] = 1e12
    case.sites = [site | {"max_capacity": 6} for site in case.sites]
    assert solved(case, tmp_path, 400).total_cost == pytest.approx(brute_force(case))
