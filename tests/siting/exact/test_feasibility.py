"""One PlanFinder asked about many variants of a problem."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from milkshed.siting.exact import feasibility
from milkshed.siting.exact.feasibility import PlanFinder
from milkshed.siting.exact.lagrangian import search
from milkshed.siting.exact.mip import set_cover
from milkshed.stopping import OutOfTimeError, Stop, UnsettledError
from support.mixes import assert_obeys, mixed, separate_optimum
from support.problems import make_problem, random_problem
from support.regions import tight_region


def variants(seed):
    """Other limits, sizes, numbers of plants and pins, in no order, and without costs."""
    rng = np.random.default_rng(seed)
    km = np.linalg.norm(rng.random((20, 1, 2)) - rng.random((1, 9, 2)), axis=2)
    supply = rng.uniform(1, 9, 20)
    for _ in range(12):
        plants, status = int(rng.integers(3, 6)), rng.choice(3, 9, p=[0.9, 0.05, 0.05])
        problem = make_problem(
            supply,
            np.where(km < rng.uniform(0.4, 0.6), 0, np.inf),
            max_capacity=supply.sum() / plants * rng.uniform(0.9, 1.4),
            must_open=status == 1,
            must_close=status == 2,
            plants=plants,
        )
        yield mixed(problem, seed, sizes=0, uncollected=0, whole_farms=0)


@pytest.mark.parametrize("swaps", [0, 60])
def test_what_it_learns_from_one_variant_never_misleads_it_on_another(monkeypatch, swaps):
    monkeypatch.setattr(set_cover, "_SWAPS", swaps)
    answers = []
    for seed in range(swaps, swaps + 6):
        finder = PlanFinder()
        for problem in variants(seed):
            found = finder.any_plan(problem)
            answers.append(found is not None)
            assert answers[-1] == (separate_optimum(problem) is not None), seed
            if found:
                assert_obeys(problem, found)
    assert 10 < sum(answers) < len(answers) - 10


# Each pair of sites reaches every farm, but only the last two have room for them all.
PAIRS = make_problem([4, 4], [[0, 0, 0, np.inf], [0, 0, np.inf, 0]], max_capacity=[1, 1, 4, 4], plants=2)


def test_it_keeps_what_it_has_learnt(monkeypatch):
    finder = PlanFinder()
    assert finder.any_plan(PAIRS).sites == {2, 3}
    monkeypatch.setattr(set_cover, "_MOST_SETS", 1)
    assert finder.any_plan(PAIRS).sites == {2, 3}
    with pytest.raises(UnsettledError):
        PlanFinder().any_plan(PAIRS)


def test_running_out_of_work_is_told_from_running_out_of_time(monkeypatch):
    with pytest.raises(OutOfTimeError) as late:
        PlanFinder(Stop(0)).any_plan(PAIRS)
    assert late.type is OutOfTimeError
    monkeypatch.setattr(feasibility, "_WORK", 0)
    supply = np.random.default_rng(0).uniform(1, 2, 14)
    tight = make_problem(supply, np.zeros((14, 4)), max_capacity=supply.sum() / 4 * (1 + 1e-6))
    with pytest.raises(UnsettledError):
        PlanFinder().any_plan(replace(tight, whole_farms=True))


def test_the_lagrangian_search_answers_truly_or_not_at_all(monkeypatch):
    monkeypatch.setattr(search, "_WORTHWHILE_PAIRS", 0)
    answered = 0
    for seed in range(80):
        problem = mixed(random_problem(seed), seed, whole_farms=0.7)
        with suppress(UnsettledError):
            found = PlanFinder().any_plan(problem)
            assert (found is None) == (separate_optimum(problem) is None), seed
            answered += 1
            if found:
                assert_obeys(problem, found)
    assert answered > 70


def test_a_large_question_in_whole_farms_ends_and_is_heard_from():
    """The milk would just fit if farms could split, but every size is odd and every supply even."""
    region, heard = tight_region(0, 300, 20), []
    supply = 2 * (region.supply // 2)
    size = (supply.sum() // 20) // 2 * 2 + 1
    supply[0] += 20 * size - supply.sum()
    problem = replace(region, supply=supply, max_capacity=np.full(20, size), whole_farms=True)
    with pytest.raises(UnsettledError):
        PlanFinder(report=lambda: heard.append(True)).any_plan(problem)
    assert heard
