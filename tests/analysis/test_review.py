"""The further plans of a report."""

import pytest

import milkshed
from milkshed.analysis.review import review_plan


def test_a_ranking_cut_short_still_has_the_closest_plan_that_the_report_shows(example):
    plan = milkshed.solve(example)
    closest = review_plan(plan, seconds=0).runners_up
    assert not closest.complete
    assert closest.plans[0].total_cost == pytest.approx(milkshed.next_best(plan, 1)[0].total_cost)
    assert "in the time allowed, which adds Kihelkonna, costs 15.8% more" in closest.sentence
