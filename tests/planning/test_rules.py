"""Sizes, seasons, locks, pins and uncollected milk: what a plan says of them, and how it is checked."""

from dataclasses import replace

import pytest

from milkshed import InputError, load_study, solve
from milkshed.planning.audit import plan_faults
from support.dairies import Dairy, X
from support.plans import EXAMPLE

SEASONS = [{"name": "Winter", "days": 265, "factor": 0.5}, {"name": "Summer", "days": 100, "factor": 1}]
SIZES = [("Small", 5, 3, 1), ("Large", 10, 4, 1)]
NEAR_AND_FAR = Dairy([8, 6], [[1, 4], [2, 3]])


def study_with(folder, settings=None, **changes):
    return replace(NEAR_AND_FAR, settings=settings or {}, **changes).study(folder)


def test_each_season_has_its_own_hauls_and_prices(tmp_path):
    plan = solve(study_with(tmp_path, {"seasons": SEASONS, "plant.max_capacity": 10}))
    winter, summer = plan.seasons
    assert plan.fullest is summer is plan.in_season("summer")
    assert plan.intake_by_season["intake"].tolist() == [7, 0, 10, 4]
    assert [each.plants["capacity_price"].tolist() for each in (winter, summer)] == [[0, 0], [1, 0]]
    assert plan.plants["capacity_price"].tolist() == pytest.approx([100 / 365, 0])
    assert (winter.total_cost, summer.total_cost) == (10, 24)
    assert plan.total_cost == pytest.approx((265 * 10 + 100 * 24) / 365)
    assert summer.verdict == plan.verdict == "Proved: no cheaper plan exists."
    told = plan.to_dict()["seasons"][1]
    assert (told["name"], told["days"], told["total_cost"], len(told["flows"])) == ("Summer", 100, 24, 3)
    with pytest.raises(InputError, match="Choose from Winter and Summer"):
        plan.in_season("Spring")


def test_milk_out_of_reach_is_free_and_listed_while_other_milk_is_left_at_its_price(tmp_path):
    settings = {"plan.leave_unreachable": True, "plan.uncollected_cost_per_t": 1.5, "haul.limit_km": 5}
    plan = solve(study_with(tmp_path, settings, supply=[8, 6, 2], km=[[1, 4], [2, 3], [9, X]]))
    assert plan.uncollected[["farm", "tonnes", "cost", "reason"]].to_numpy().tolist() == [
        ["F1", 6, 9, "not worth collecting"],
        ["F2", 2, 0, "out of reach"],
    ]
    assert (plan.total_cost, plan.to_dict()["uncollected_cost"], plan.cost_per_t) == (17, 9, 17 / 14)
    assert plan.warnings[0].endswith("out of reach of every site, and not collected: F2 (2 t/day).")


@pytest.mark.parametrize("whole_farms", [False, True])
def test_milk_left_at_a_high_price_is_not_called_worthless(tmp_path, whole_farms):
    settings = {"plan.uncollected_cost_per_t": 99, "plan.plants": 1, "plant.max_capacity": 9}
    dairy = Dairy([8, 6, 2], [[1, X], [2, X], [X, 1]], settings=settings)
    left = solve(dairy.study(tmp_path), whole_farms=whole_farms).uncollected
    assert left["reason"].tolist() == ["no room at a plant", "no open plant in reach"]


def test_a_farm_that_only_a_closed_site_reaches_is_not_left_out(tmp_path):
    settings, status = {"plan.leave_unreachable": True}, {"status": ["", "closed"]}
    plan = solve(study_with(tmp_path, settings, km=[[1, 4], [X, 3]], sites=status))
    assert plan.verdict.endswith("given that S1 must stay closed.")


def test_a_study_without_these_rules_has_no_columns_for_them():
    plan = solve(load_study(EXAMPLE))
    assert not {"size", "fullness", "peak_intake", "current_site", "locked_site"} & {
        *plan.plants,
        *plan.farms,
    }
    assert (plan.today, plan.change, plan.seasons, plan.assumes, len(plan.uncollected)) == (
        None,
        None,
        (),
        (),
        0,
    )


def test_a_verdict_names_the_pins_locks_and_count(tmp_path):
    changes = {"farms": {"locked_site": ["", "S1"]}, "sites": {"status": ["open", ""]}}
    study = study_with(tmp_path, {"plan.plants": 2}, **changes)
    assert solve(study).verdict == (
        "Proved: no cheaper plan with 2 plants exists, given that S0 must stay open and F1 is locked to S1. "
        "Lifting one of those may lower the cost."
    )
    assert (
        "exactly 2 plants must open, S0 must stay open and F1 is locked"
        in solve(study, method="drop").verdict
    )


@pytest.mark.parametrize(
    ("settings", "changes", "cause", "remedy"),
    [
        (
            {"plan.plants": 1},
            {"km": [[1, 4], [X, 3]], "sites": {"status": ["open", ""]}},
            "no set of 1 site can reach every farm, given that S0 must stay open",
            "let S0 close",
        ),
        (
            {"seasons": SEASONS, "plant.max_capacity": 6},
            {},
            "2 t/day of capacity is lacking in Summer",
            "raise max_capacity to 7",
        ),
        (
            {"seasons": SEASONS},
            {"sites": {"max_capacity": [6, 6]}},
            "lacking in Summer",
            "enlarge S0 to 8 t/day",
        ),
        (
            {"plan.plants": 1, "seasons": SEASONS},
            {"sizes": SIZES},
            "at the largest size (Large), which is 4 short of the 14 supplied in Summer",
            "enlarge the size Large to 14 t/day",
        ),
        ({"plant.max_capacity": 4}, {"sizes": SIZES}, "no size for any site", "raise max_capacity to 10"),
        (
            {"plant.max_capacity": 9},
            {"sizes": SIZES},
            "at the largest size that is allowed (Small)",
            "raise max_capacity to 10",
        ),
        (
            {},
            {"sizes": [("Only", 10, 1, 1, 9)]},
            "fill every plant to the least intake of its size",
            "let every size run at 7 t/day",
        ),
        (
            {"plant.max_capacity": 10},
            {"farms": {"locked_site": ["S0", "S0"]}},
            "4 t/day of capacity is lacking, given that F0 and F1 are locked to S0",
            "unlock F0 and F1 from S0",
        ),
        (
            {"plant.max_capacity": 3},
            {"km": [[1, 1], [X, X]]},
            "1 farm has no route to any site",
            "set plan.uncollected_cost_per_t = 10 to see what milk would be left",
        ),
        (
            {"plan.sites": ["S0"]},
            {"farms": {"locked_site": ["", "S1"]}},
            "F1 is locked to S1, which is not among the chosen sites",
            "open S1 as well",
        ),
    ],
)
def test_a_cause_names_the_rule_and_its_remedies_work(tmp_path, settings, changes, cause, remedy):
    plan = solve(study_with(tmp_path, settings, **changes))
    assert cause in plan.verdict
    assert remedy in [each.text for each in plan.remedies]
    assert all(solve(each.apply(plan.study)).found for each in plan.remedies)


@pytest.mark.parametrize(
    ("settings", "changes", "words"),
    [
        ({}, {"sites": {"status": ["", "closed"]}}, "locked_site of F0 is S1, which is marked closed"),
        ({}, {"km": [[1, X], [2, 3]]}, "no route to the locked_site: F0 to S1"),
        ({"haul.limit_km": 3}, {}, "F0, 4.00 km from S1. Raise limit_km to 4,"),
    ],
)
def test_a_lock_that_cannot_be_kept_is_bad_input(tmp_path, settings, changes, words):
    with pytest.raises(InputError, match=f"^farms.csv: .*{words}"):
        solve(study_with(tmp_path, settings, farms={"locked_site": ["S1", ""]}, **changes))


def test_settings_that_have_no_effect_are_named_in_the_json(tmp_path):
    settings = {"plant.fixed_cost": 5, "plant.close_cost": 1}
    warnings = " ".join(solve(study_with(tmp_path / "a", settings, sizes=SIZES)).to_dict()["warnings"])
    assert "not used: plant.fixed_cost" in warnings
    assert "one-off costs are not used: close_cost" in warnings
    plan = solve(study_with(tmp_path / "b", sites={"max_capacity": [9, 9]}), max_capacity=3)
    assert any("plant.max_capacity has no effect" in each for each in plan.to_dict()["warnings"])


@pytest.fixture(scope="module")
def rich_plan(tmp_path_factory):
    settings = {"seasons": SEASONS, "plan.uncollected_cost_per_t": 6}
    changes = {"supply": [8, 6, 2], "km": [[1, 4], [2, 3], [9, 9]], "farms": {"locked_site": ["", "S1", ""]}}
    return solve(study_with(tmp_path_factory.mktemp("rich"), settings, sizes=SIZES, **changes))


def everywhere(change):
    """The same forgery in the year and in each season."""
    return lambda plan: replace(change(plan), seasons=tuple(map(change, plan.seasons)))


def with_study(change):
    return everywhere(lambda plan: replace(plan, study=change(plan.study)))


def with_setting(key, value):
    return with_study(lambda study: study.with_settings({key: value}))


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (with_setting("plan.supply_factor", 1.001), "does not ship its supply"),
        (with_setting("plan.uncollected_cost_per_t", None), "must be collected"),
        (with_setting("plan.uncollected_cost_per_t", 7), "cost of uncollected milk"),
        (with_setting("plan.uncollected_cost_per_t", 1), "cheaper plant"),
        (with_setting("plant.max_capacity", 9), "size is over max_capacity"),
        (with_setting("plant.min_capacity", 7), "under its least size"),
        (with_setting("seasons", [SEASONS[0] | {"days": 200}, SEASONS[1]]), "not the mean of its seasons"),
        (with_study(lambda study: study.with_farms(study.farms.assign(locked_site="S0"))), "locked farm"),
        (
            with_study(lambda study: study.with_sizes(study.sizes.assign(capacity=[5, 7.9]))),
            "over its largest",
        ),
        (with_study(lambda study: study.with_sizes(study.sizes.assign(fixed_cost=9))), "plant cost"),
        (everywhere(lambda plan: replace(plan, plants=plan.plants.assign(size="Huge"))), "unknown size"),
        (lambda plan: replace(plan, plants=plan.plants.assign(size="Small")), "season has other plants"),
        (lambda plan: replace(plan, seasons=plan.seasons[:1]), "season is missing"),
    ],
)
def test_the_check_covers_each_rule(rich_plan, forge, fault):
    assert not plan_faults(rich_plan)
    assert fault in "; ".join(plan_faults(forge(rich_plan)))


def test_a_huge_distance_that_no_milk_travels_does_not_blunt_the_check(tmp_path):
    study = study_with(tmp_path, supply=[8, 6, 1], km=[[1, 4], [2, 3], [1e14, 1]])
    forged = solve(study.with_farms(study.farms.assign(locked_site=["S1", "", ""])), sites=["S0", "S1"])
    assert plan_faults(replace(forged, study=study)) == ["a farm has a cheaper plant at these prices"]


def test_a_remedy_in_tonnes_is_also_given_in_the_studys_units(tmp_path):
    plan = solve(study_with(tmp_path, {"display.milk": "kg", "plant.max_capacity": 6}))
    assert "2,000 kg/day of capacity is lacking" in plan.reason
    assert "Raise max_capacity to 7 (that is 7,000 kg/day)" in plan.reason
