"""Today's network and the change from it, on studies small enough to work out by hand."""

from dataclasses import replace

import pytest

from milkshed import InputError, copy_example, load_study, plan_accounts, solve
from support.dairies import Dairy, X

SIZES = [("Small", 10, 20, 1), ("Large", 30, 30, 1)]
SEASONS = [{"name": "Wet", "days": 100, "factor": 2}, {"name": "Dry", "days": 265, "factor": 1}]
# Today costs 2 x 20 + 14 + (8 + 6) = 68. One large plant at S0 costs 30 + 14 + (8 + 12) = 64.
TWO_PLANTS = Dairy([8, 6], [[1, 4, 9], [2, 1, 9]], farms={"current_site": ["S0", "S1"]}, sizes=SIZES)


def solved(folder, settings=None, **changes):
    return solve(replace(TWO_PLANTS, settings=settings or {}, **changes).study(folder))


def test_the_change_names_plants_farms_and_the_saving(tmp_path):
    plan = solved(tmp_path)
    change = plan.change
    assert (plan.today.total_cost, plan.total_cost, change.saving, change.saving_per_year) == (
        68,
        64,
        4,
        1460,
    )
    assert (change.kept, change.resized, change.closed, change.built) == ((), ("S0",), ("S1",), ())
    assert change.moved.to_numpy().tolist() == [["F1", "F1", "S1", "S0", 6]]
    assert plan.today.plants["size"].tolist() == ["Small", "Small"]
    assert plan.plants[["size", "fullness"]].to_numpy().tolist() == [["Large", 14 / 30]]
    assert (change.one_off_cost, change.payback_years, change.caveats) == (None, None, ())
    assert "It resizes S0; closes S1." in change.summary


def test_one_off_costs_give_the_payback_and_leave_the_choice_alone(tmp_path):
    costs = {
        "plant.extend_cost": 1000,
        "plant.close_cost": 5,
        "plant.capacity_cost": 46,
        "plant.build_cost": 7,
    }
    plan = solved(tmp_path, costs, sites={"close_cost": [None, 1000, None]})
    assert (plan.total_cost, plan.change.one_off_cost) == (64, 1000 + 20 * 46 + 1000)
    assert plan.change.payback_years == plan_accounts(plan).payback_years == 2
    built = solve(plan.study, sites=["S2"]).change
    assert (built.built, built.one_off_cost, built.payback_years) == (("S2",), 7 + 30 * 46 + 5 + 1000, None)
    assert "never paid back" in built.summary


def test_without_sizes_a_plant_is_as_large_as_its_intake_or_its_own_capacity(tmp_path):
    settings = {"plant.fixed_cost": 20, "plant.capacity_cost": 1}
    change = solved(tmp_path / "a", settings, sizes=None).change
    assert (change.resized, change.one_off_cost) == (("S0",), 6)
    change = solved(tmp_path / "b", settings, sizes=None, sites={"max_capacity": [15, 15, 15]}).change
    assert (change.kept, change.one_off_cost) == (("S0",), 0)


def test_today_takes_the_size_that_its_fullest_season_needs(tmp_path):
    plan = solved(tmp_path, {"seasons": SEASONS})
    assert plan.today.plants["size"].tolist() == ["Large", "Large"]
    assert plan.in_season("wet").today.total_cost == 60 + 28 + 28
    assert plan.today.total_cost == pytest.approx(60 + 28 * 465 / 365)


@pytest.mark.parametrize(
    ("settings", "changes", "words"),
    [
        ({"haul.limit_km": 0.5}, {}, "2 hauls are over the limit of 0.5 km: F0 to S0 (1.00 km)"),
        ({"plan.supply_factor": 4}, {}, "S0 takes 32 t/day, over its largest size, Large, of 30 t/day"),
        ({"plant.max_capacity": 15, "seasons": SEASONS}, {"sizes": None}, "S0 takes 16 t/day in Wet, over"),
        (
            {"plant.max_capacity": 15, "seasons": SEASONS},
            {},
            "S0 needs the size Large, over its max_capacity",
        ),
        ({"plant.min_capacity": 7}, {}, "S1 takes 6 t/day, under its least size of 7 t/day"),
        ({}, {"sites": {"status": ["", "closed", ""]}}, "Milk goes to S1, which must stay closed"),
        ({}, {"sites": {"status": ["", "", "open"]}}, "No milk goes to S2, which must stay open"),
        ({}, {"farms": {"current_site": ["S0", "S1"], "locked_site": ["S1", ""]}}, "F0 is locked to S1, and"),
        ({}, {"farms": {"current_site": ["S0", ""]}}, "1 farm (F1) has no current_site, so 6 t/day"),
        ({}, {"km": [[1, 4, 9], [2, X, 9]]}, "1 farm (F1) has no route to the current_site"),
    ],
)
def test_each_rule_that_today_breaks_is_listed(tmp_path, settings, changes, words):
    assert words in solved(tmp_path, settings, **changes).today.breaches[0]


def test_a_saving_on_other_milk_is_not_called_like_for_like(tmp_path):
    plan = solved(tmp_path, {"haul.limit_km": 1.5, "plan.leave_unreachable": True}, km=[[1, 4, 9], [2, 3, 9]])
    assert (plan.today.tonnes, plan.tonnes) == (14, 8)
    assert "not like for like: today's network collects 14 t/day, and the plan 8 t/day" in plan.change.summary
    assert plan.change.moved["after"].tolist() == [None]


def test_a_plant_of_today_with_no_size_is_refused(tmp_path):
    with pytest.raises(InputError, match="today's plants at S1 have no size"):
        solved(tmp_path, sizes=[("Own", 30, 1, 1, 0, "S0")])


def test_todays_hauls_are_measured_beyond_the_limit(shared):
    today = solve(load_study(shared / "studies" / "saaremaa-today"), limit_km=25.2, sites=["S1"]).today
    assert today.total_cost == pytest.approx(3361.01, abs=0.01)
    assert today.longest_km > 25.2


def test_the_examples_variant_goes_beside_a_changed_copy(tmp_path):
    copy_example(tmp_path)
    with (tmp_path / "study.toml").open("a") as file:
        file.write("# mine\n")
    plan = solve(copy_example(tmp_path, today=True))
    assert (round(plan.today.total_cost, 2), round(plan.total_cost, 2)) == (3361.01, 1782.33)
    assert (tmp_path / "study.toml").read_text("utf-8").endswith("# mine\n")
