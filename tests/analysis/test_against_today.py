"""Comparisons, runners-up and sweeps with today's plants, sizes and seasons, and with inputs that differ."""

import pytest

import milkshed
from milkshed import best_by_count, comparison_table, copy_example, plan_difference, solve, sweep
from support.dairies import Dairy
from support.roads import EQUATOR, Roads, road_study


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return copy_example(tmp_path_factory.mktemp("example"), today=True)


def test_a_comparison_measures_from_today(study):
    plans = milkshed.with_today(best_by_count(study)[:2])
    table = comparison_table(plans, baseline=milkshed.baseline_of(plans))
    assert (table["name"][0], table["baseline"].tolist()) == ("Today", [True, False, False])
    assert (-table["total_cost_change"][1:]).tolist() == [plan.change.saving for plan in plans[1:]]
    assert table["differs"].tolist() == ["", "", ""]
    assert plan_difference(*plans[:2]).tonnes_moved == plans[1].change.tonnes_moved


def test_a_comparison_says_that_one_plan_has_less_milk(study):
    fewer = study.with_farms(study.farms[2:]).with_settings({"haul.limit_km": 50})
    plans = [solve(study), solve(fewer)]
    table = comparison_table(plans)
    assert (
        table["differs"][1] == "13 t/day less milk; haul.limit_km is 50, not 45; without Allikalahe and Ansi"
    )
    assert table["cost_per_t"].tolist() == pytest.approx(
        [plans[0].total_cost / 468, plans[1].total_cost / 455]
    )
    assert table["total_cost_change"][1] < 0 < table["cost_per_t_change"][1]
    assert milkshed.baseline_of(plans) == 1


def test_changed_cells_are_named_by_their_column(study):
    sites = study.sites.assign(status=["open"] + ["candidate"] * 8)
    changed = study.with_sites(sites).with_settings({"inputs.sizes": "sizes.csv"})
    assert milkshed.input_differences(study, changed) == (
        "another status for Kuressaare",
        "with the standard sizes",
    )


def test_runners_up_are_the_next_best_and_say_when_time_ran_out(study):
    plan = solve(study.with_settings({"inputs.sizes": "sizes.csv"}), limit_km=35)
    found = milkshed.runners_up(plan, 2)
    assert found.complete
    assert [each.sites for each in found.plans] == [each.sites for each in milkshed.next_best(plan, 2)]
    first = found.plans[0]
    assert first.total_cost == pytest.approx(solve(plan.study, sites=first.sites).total_cost)
    assert first.change.saving == pytest.approx(plan.change.saving - found.extra_shares[0] * plan.total_cost)
    hurried = milkshed.runners_up(plan, seconds=0)
    assert (hurried.complete, hurried.sentence) == (False, "No runner-up was found in the time allowed.")


def test_a_sweep_of_growth_carries_sizes_and_the_saving_and_resumes(study, tmp_path):
    seasons = [{"name": "Summer", "days": 92}, {"name": "Winter", "days": 273, "factor": 0.5}]
    study = study.with_settings({"inputs.sizes": "sizes.csv", "seasons": seasons, "haul.limit_km": 26})
    vary, options = {"plan.supply_factor": [1, 1.8]}, {"workers": 1, "journal": tmp_path / "journal"}
    rows = sweep(study, vary, **options).rows
    grown = solve(study.with_settings({"plan.supply_factor": 1.8}))
    assert rows.loc[1, ["total_cost", "supply", "saving"]].tolist() == pytest.approx(
        [grown.total_cost, grown.tonnes, grown.change.saving]
    )
    assert rows["sizes"][1] == tuple(grown.plants["size"])
    again = sweep(study, vary, **options)
    assert (again.resumed, again.rows.equals(rows)) == (2, True)
    assert sweep(study.with_settings({"seasons": seasons[:1]}), vary, **options).resumed == 0


def test_a_swept_setting_takes_effect_or_is_named(tmp_path):
    dairy = Dairy([1000], [[2]], sites={"max_capacity": [9]}, settings={"read.farms.supply_unit": "l/day"})
    vary = {"read.farms.kg_per_litre": [1, 1.05], "plant.max_capacity": [5, 6], "plant.fixed_cost": [0, 1]}
    swept = sweep(dairy.study(tmp_path), vary, workers=1)
    assert swept.rows["total_cost"].tolist() == pytest.approx([2, 3, 2, 3, 2.1, 3.1, 2.1, 3.1])
    assert {warning.split()[0] for warning in swept.warnings} == {"plant.max_capacity"}
    assert "sizes" not in swept.rows


def test_rounds_are_swept_and_compared_through_their_own_search(study):
    tanker = {"tanker.capacity_t": 25, "tanker.cost_per_km": 0.4, "plan.iterations": 30, "plan.rounds": True}
    study = study.with_settings({"inputs.measurement": None, "roads.straight_lines": 1.3, **tanker})
    plan, swept = solve(study), sweep(study, {"plant.close_cost": [0, 1e5]})
    assert swept.rows["total_cost"].tolist() == [plan.total_cost] * 2
    assert swept.rows["saving"][0] == plan.change.saving
    assert swept.rows["payback_years"].is_monotonic_increasing
    assert all(each.rounds is not None for each in best_by_count(study))


def test_a_season_is_ranked_as_its_year(study):
    seasons = [{"name": "Summer", "days": 92}, {"name": "Winter", "days": 273, "factor": 0.5}]
    plan = solve(study.with_settings({"seasons": seasons}))
    assert milkshed.runners_up(plan.in_season("Winter"), 1).sentence == milkshed.runners_up(plan, 1).sentence


def test_having_no_runner_up_names_what_that_rests_on(tmp_path):
    plan = solve(Dairy([1], [[1, 2]]).study(tmp_path), plants=2)
    sentence = milkshed.runners_up(plan).sentence
    assert sentence == "No other set of sites works, given that exactly 2 plants must open."


def test_a_sweep_names_the_farms_that_it_leaves_out(tmp_path):
    study = Dairy([1, 2], [[1], [7]], settings={"plan.leave_unreachable": True}).study(tmp_path)
    [warning] = sweep(study, {"haul.limit_km": [9, 5]}, workers=1).warnings
    assert warning.startswith("Where haul.limit_km is 5: 1 farm") and warning.endswith("F1 (2 t/day).")


def test_a_sweep_carries_the_doubts_of_a_case(tmp_path):
    roads = Roads(EQUATOR).way((0, 0), (5, 0), highway="primary").way((5.008, 0), (10, 0), highway="primary")
    places = {"farms": {"A": (1, 0, 20), "B": (9, 0, 5)}, "sites": {"West": (0, 0), "East": (10, 0)}}
    study = road_study(tmp_path, roads, fixed_cost=500, **places)
    [doubt] = solve(study).doubts
    swept = sweep(study, {"plan.supply_factor": [1, 2]}, workers=1)
    assert f"Where plan.supply_factor is 1: {doubt.message}" in swept.warnings
