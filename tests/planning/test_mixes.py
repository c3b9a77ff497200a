"""Seeded mixes of all the rules, from files to plans, against a model that is written apart."""

import json

import pytest

from milkshed import next_best, solve
from milkshed.planning.formulating import make_problem
from milkshed.siting.exact.lagrangian.search import suits
from support.dairies import cost_today, least_cost, random_dairy


def check(dairy, folder):
    study = dairy.study(folder)
    plan, best = solve(study), least_cost(dairy)
    assert plan.status == ("infeasible" if best is None else "optimal")
    assert plan.total_cost == (None if best is None else pytest.approx(best, rel=5e-6))
    if "current_site" in dairy.farms:
        assert plan.today.total_cost == pytest.approx(cost_today(dairy))
        if plan.found and not plan.today.breaches and "plan.plants" not in dairy.settings:
            assert plan.change.saving >= -2e-6 * best
    for remedy in plan.remedies:
        assert solve(remedy.apply(study)).found, remedy.text
    json.dumps(plan.to_dict(), allow_nan=False)
    return plan


@pytest.mark.parametrize("seed", range(40))
def test_a_small_mix(tmp_path, seed):
    plan = check(random_dairy(seed), tmp_path)
    if seed % 10 == 0:
        for other in next_best(plan, 2):
            assert other.total_cost == pytest.approx(solve(other.study).total_cost, rel=5e-6)
            assert other.total_cost >= plan.total_cost * (1 - 2e-6)


@pytest.mark.parametrize("seed", [31, 115])
def test_a_mix_that_is_large_enough_for_the_fast_search(tmp_path, seed):
    plan = check(random_dairy(seed, farms=90, sites=14), tmp_path)
    assert suits(make_problem(plan.study, plan.measured))
