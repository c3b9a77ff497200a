"""How the search runs: repeating, stopping, reporting, and dividing a large problem."""

import os
import threading

import numpy as np
import pytest

import milkshed
from milkshed.distances.legs import Legs
from milkshed.planning.formulating import make_problem
from milkshed.progress import silent
from milkshed.rounds import improving
from milkshed.rounds.attaching import attach, turned
from milkshed.rounds.problem import RoundsProblem
from support.rounds import check, random_case

CASE = random_case(7, 40, 5, chance=0)
CASE.settings |= {"tanker.capacity_t": 20, "tanker.stop_minutes": 6, "tanker.milk_minutes": 90}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return CASE.study(tmp_path_factory.mktemp("rounds"))


def test_a_seed_and_fixed_work_repeat_exactly_on_any_number_of_cores(study, monkeypatch):
    def rounds(seed, cores):
        monkeypatch.setattr(os, "cpu_count", lambda: cores)
        return milkshed.solve(study.with_settings({"plan.iterations": 500}), seed=seed).to_dict()["rounds"]

    assert rounds(1, 1) == rounds(1, 4) != rounds(2, 4)


@pytest.mark.parametrize("seconds", [0, 0.5])
def test_the_time_limit_leaves_a_lawful_plan(study, seconds):
    plan = milkshed.solve(study, time_limit=seconds)
    check(CASE, plan.to_dict())
    assert plan.stopped == "time_limit"
    assert len(plan.rounds.table) < len(CASE.farms) / 2


def stopping(error, heard):
    def progress(step, done, detail):
        heard.append((threading.current_thread(), done, detail))
        if detail.startswith("Improving the rounds"):
            raise error

    return progress


def test_ctrl_c_leaves_the_best_plan_so_far(study):
    heard = []
    plan = milkshed.solve(study, time_limit=60, progress=stopping(KeyboardInterrupt, heard))
    check(CASE, plan.to_dict())
    assert plan.stopped == "interrupt"
    assert {thread for thread, _, _ in heard} == {threading.current_thread()}
    assert plan.total_cost <= float(heard[-1][2].rpartition("best ")[2].replace(",", "")) + 0.01


def test_cancelling_leaves_no_thread_running(study):
    with pytest.raises(milkshed.Cancelled):
        milkshed.solve(study, time_limit=60, progress=stopping(milkshed.Cancelled, []))
    assert not [each for each in threading.enumerate() if each.name.startswith("milkshed-rounds")]


def test_regions_that_change_at_once_keep_the_plants_sizes(study, monkeypatch):
    monkeypatch.setattr(improving, "_MOST_FARMS_POOLED", 0)
    monkeypatch.setattr(improving, "_MOST_FARMS_UNDIVIDED", 0)
    monkeypatch.setattr(improving, "_REGION_FARMS", 10)
    most = round(sum(farm["supply"] for farm in CASE.farms) / 2.9)
    plan = milkshed.solve(study.with_settings({"plan.iterations": 1500}), max_capacity=most)
    check(CASE, plan.to_dict())
    assert plan.plants["intake"].max() <= most


def test_a_loop_is_cut_where_trying_every_cut_would(study):
    measured = milkshed.measure(study)
    legs, siting = measured._legs(silent), make_problem(study, measured)
    known = np.arange(len(legs.km)) % 7 > 0
    legs = Legs(
        legs.out_km,
        legs.out_minutes,
        *(each[known] for each in (legs.start, legs.end, legs.km, legs.minutes)),
    )
    problem = RoundsProblem(siting, study.settings.tanker, legs, measured.km, measured.minutes)
    rng, small = np.random.default_rng(0), np.flatnonzero(siting.supply < 5)
    loops = [tuple(rng.choice(small, rng.integers(1, 5), replace=False).tolist()) for _ in range(60)]
    cost, first = attach(problem, loops, np.arange(5))
    assert np.isinf(cost).any() and np.isfinite(cost).any()
    for (row, site), least in np.ndenumerate(cost):
        cuts = problem.priced([(site, turned(loops[row], stop)) for stop in range(len(loops[row]))])
        assert least == pytest.approx(min(each.cost for each in cuts))
        assert least == pytest.approx(cuts[first[row, site]].cost)
