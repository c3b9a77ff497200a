import numpy as np
import pandas as pd
import pytest

import milkshed
from support.roads import study_at


@pytest.fixture
def scattered(tmp_path):
    """Dense farming, and a few small farms far out that no cluster would pick."""
    random = np.random.default_rng(3)
    dense = random.normal((25, 58), (0.2, 0.1), (120, 2))
    remote = [(23, 58), (27, 58), (25, 59.2)]
    farms = {f"F{n}": (*place, 10) for n, place in enumerate(dense)}
    farms |= {f"R{n}": (*place, 0.01) for n, place in enumerate(remote)}
    settings = {"straight_lines": 1.3, "limit_km": 45, "fixed_cost": 4000}
    return study_at(tmp_path, None, farms=farms, sites={"SUG01": (25, 58)}, **settings)


def test_every_farm_has_a_site_within_the_limit_and_a_seed_repeats(scattered):
    sites = milkshed.suggest_sites(scattered, 10, seed=1)
    assert (len(sites), set(sites["origin"])) == (10, {"suggested"})
    assert "SUG01" not in set(sites["id"])
    assert milkshed.measure(scattered.with_sites(sites)).km.min(axis=1).max() <= 45
    pd.testing.assert_frame_equal(sites, milkshed.suggest_sites(scattered, 10, seed=1))


def test_too_few_sites_get_a_number_that_works(scattered):
    with pytest.raises(milkshed.InputError, match=r"Ask for [45] or more") as refusal:
        milkshed.suggest_sites(scattered, 3)
    advised = int(str(refusal.value).partition("Ask for ")[2][0])
    assert milkshed.solve(scattered.with_sites(milkshed.suggest_sites(scattered, advised))).found
    assert len(milkshed.suggest_sites(scattered.with_settings({"plan.leave_unreachable": True}), 3)) == 3


def test_rules_that_name_the_studys_own_sites_play_no_part(tmp_path):
    study = milkshed.copy_example(tmp_path, today=True).with_settings({"plan.sites": ["S1", "S2"]})
    assert len(milkshed.suggest_sites(study, 5)) == 5


def test_estonia_costs_no_more_than_with_its_towns(shared):
    study = milkshed.load_study(shared / "studies" / "estonia")
    plan = milkshed.solve(study.with_sites(milkshed.suggest_sites(study, 120)), gap=1e-3)
    assert plan.total_cost <= 17968.33
