"""What each setting of the tanker means, on a road where the answers can be worked out by hand."""

import sys
from dataclasses import fields, replace
from itertools import permutations

import pytest

import milkshed
from milkshed.planning.rounds.audit import round_faults
from milkshed.planning.rounds.fleet import roster
from milkshed.progress import silent
from milkshed.rounds.problem import RULES
from milkshed.rounds.reassigning import Reassigner
from milkshed.siting.exact.feasibility import PlanFinder
from milkshed.siting.problem import Problem
from milkshed.stopping import UnsettledError
from support.commands import start
from support.rounds import Case, check
from support.studies import DISTANCES, small_study

KM = {"West": 0, "A": 10, "B": 20, "C": 30, "East": 100}
TIMES = {"stop_minutes": 5, "pump_t_per_minute": 2, "unload_minutes": 30}


def road(supplies=(4, 4, 4), *, timed=True, current=(None,) * 3, **tanker):
    """Three farms and two sites on one road, driven at 60 km/h."""
    drives = {(a, b): (abs(KM[a] - KM[b]),) * 2 for a, b in permutations(KM, 2)}
    return Case(
        [
            {"id": farm, "supply": supply, "current_site": site}
            for farm, supply, site in zip("ABC", supplies, current, strict=True)
        ],
        [{"id": site, "fixed_cost": 100} for site in ("West", "East")],
        drives if timed else {pair: (km, None) for pair, (km, _) in drives.items()},
        {f"tanker.{key}": value for key, value in {"capacity_t": 12, "cost_per_km": 1, **tanker}.items()}
        | {"plan.iterations": 50},
    )


def test_a_round_has_its_stops_times_loads_and_cost(tmp_path):
    case = road(**TIMES, milk_minutes=51, cost_per_hour=60, cost_per_round=7)
    plan = milkshed.solve(case.study(tmp_path))
    stops = plan.rounds.stops[["farm", "aboard", "km", "arrive", "leave"]]
    assert stops.values.tolist() == [["C", 4, 30, 30, 37], ["B", 8, 40, 47, 54], ["A", 12, 50, 64, 71]]
    [row] = plan.rounds.table.to_dict("records")
    assert (row["km"], row["minutes"], row["milk_minutes"], row["fill"], row["cost"]) == (60, 111, 51, 1, 178)
    assert (plan.status, plan.total_cost, plan.lower_bound) == ("feasible", 278, None)
    assert plan.verdict.startswith("Not proved")
    assert [leg.shape for leg in plan.rounds.legs()[1]] == [(0, 2)] * 4


@pytest.mark.parametrize(
    ("limit", "rounds"),
    [({"round_minutes": 111}, 1), ({"round_minutes": 110.9}, 2), ({"milk_minutes": 50.9}, 2)],
)
def test_a_limit_may_be_met_exactly(limit, rounds, tmp_path):
    assert len(milkshed.solve(road(**TIMES, **limit).study(tmp_path)).rounds.table) == rounds


def test_a_large_farm_fills_tankers_and_shares_one_for_the_rest(tmp_path):
    case = road((0, 1, 14), every_days=2)
    plan = milkshed.solve(case.study(tmp_path))
    check(case, plan.to_dict())
    assert sorted(plan.rounds.table["tonnes"]) == [6, 12, 12]
    assert plan.haul_cost == 3 * 60 / 2
    assert plan.flows["tonnes"].tolist() == [1, 14]


def test_tankers_are_counted_for_the_working_day(tmp_path):
    study = road((12, 12, 12), unload_minutes=40).study(tmp_path)  # rounds of 60, 80 and 100 minutes
    plans = {day: milkshed.solve(study.with_settings({"tanker.day_minutes": day})) for day in (240, 140, 90)}
    assert [plan.rounds.plants["tankers"][0] for plan in plans.values()] == [1, 2, 4]
    assert [any("working day" in each for each in plan.warnings) for plan in plans.values()] == [0, 0, 1]
    assert roster([500, 500, 500], 600, 3) == ([(1, 1), (2, 1), (3, 1)], 1)


def test_rounds_choose_other_sites_than_direct_hauls_and_say_what_that_saves(tmp_path):
    case = road(cost_per_km=10)
    case.sites[1]["fixed_cost"], case.sites[0]["fixed_cost"] = 0, 200
    plan = milkshed.solve(case.study(tmp_path))
    assert (plan.sites, plan.total_cost) == (("West",), 800)
    assert plan.to_dict()["direct_haul"] == {"sites": ["East"], "total_cost": 1800}
    assert "saves 1000.00 per day (55.6%)" in plan.rounds.resiting


def test_today_is_priced_by_rounds_and_lists_what_it_breaks(tmp_path):
    plan = milkshed.solve(road(current=("West", "West", "East"), round_minutes=100).study(tmp_path))
    assert (plan.today.haul_cost, plan.today.plant_cost, plan.change.saving) == (40 + 140, 200, 380 - 160)
    [breach] = plan.today.breaches
    assert "round_minutes of 100" in breach and "C (140.00 minutes)" in breach


def test_ctrl_c_while_today_is_priced_leaves_a_plan(tmp_path):
    def interrupt(step, *_):
        if step == "Pricing today's network":
            raise KeyboardInterrupt

    case = road(current=("West", "West", "East"))
    case.settings["plan.plants"] = 1
    plan = milkshed.solve(case.study(tmp_path), progress=interrupt)
    check(case, plan.to_dict())
    assert plan.stopped == "interrupt" and plan.today.rounds is not None


@pytest.mark.parametrize(
    ("limits", "advice"),
    [
        ({"round_minutes": 90}, "Raise round_minutes to 97."),
        ({"milk_minutes": 30}, "Raise milk_minutes to 37."),
        ({"round_minutes": 90, "milk_minutes": 30}, "Raise round_minutes to 97 and milk_minutes to 37."),
    ],
)
def test_a_farm_that_no_round_can_serve_is_named_with_a_value_that_works(limits, advice, tmp_path):
    plan = milkshed.solve(road(**TIMES, **limits).study(tmp_path))
    assert (plan.status, plan.stranded) == ("infeasible", ("C",))
    assert plan.reason.startswith("No plan exists: no round can serve C.") and plan.reason.endswith(advice)
    assert milkshed.solve(plan.remedies[0].apply(plan.study)).found


@pytest.mark.parametrize("idle_farms", [0, 200])
@pytest.mark.parametrize("from_east", [70, 5])
def test_a_farm_that_is_reached_in_time_only_by_way_of_others_is_served(idle_farms, from_east, tmp_path):
    case = road(round_minutes=70)
    case.drives |= {("West", "C"): (30, 80), ("East", "C"): (70, from_east), ("C", "East"): (70, from_east)}
    case.settings["plan.plants"] = 1
    for farm in map(str, range(idle_farms)):
        case.farms.append({"id": farm, "supply": 0, "current_site": None})
        case.drives |= {(farm, "West"): (1, 1), ("West", farm): (1, 1)}
    plan = milkshed.solve(case.study(tmp_path))
    assert (plan.sites, plan.total_cost) == (("West",), 160), plan.reason
    check(case, plan.to_dict())


def test_a_lock_that_no_round_can_keep_may_be_lifted(tmp_path):
    case = road(round_minutes=100)
    for farm, site in zip(case.farms, (None, None, "East"), strict=True):
        farm["locked_site"] = site
    plan = milkshed.solve(case.study(tmp_path))
    assert plan.verdict == "No plan exists: no round can serve C, given that C is locked to East."
    assert [each.text for each in plan.remedies] == ["raise round_minutes to 140", "unlock C from East"]


def test_a_farm_that_no_round_can_serve_may_be_left_at_a_price(tmp_path):
    study = road(round_minutes=50).study(tmp_path).with_settings({"plan.uncollected_cost_per_t": 90})
    left = milkshed.solve(study).uncollected
    assert left[["farm", "reason"]].values.tolist() == [["C", "no round can serve it"]]


def test_a_bounded_search_that_cannot_tell_is_no_time_limit_and_no_cause(tmp_path, monkeypatch):
    def unsettled(*_):
        raise UnsettledError

    monkeypatch.setattr(PlanFinder, "any_plan", unsettled)
    monkeypatch.setattr(Reassigner, "to", lambda *_: None)
    plan = milkshed.solve(road().study(tmp_path))
    assert (plan.status, plan.stopped) == ("feasible", None)
    plan = milkshed.solve(road(round_minutes=100).study(tmp_path), max_capacity=8)
    assert (plan.status, plan.stopped) == ("infeasible", None)
    assert "within the tanker's round_minutes of 100" in plan.verdict


def test_other_sites_are_ranked_and_forced_by_rounds(tmp_path):
    plan = milkshed.solve(road().study(tmp_path))
    others = milkshed.next_best(plan, 3)
    assert [(each.sites, each.total_cost) for each in others] == [(("West", "East"), 260), (("East",), 280)]
    assert all(each.status == "feasible" and "may be missing" in each.warnings[-1] for each in others)
    assert milkshed.site_costs(plan)["extra_cost"].tolist() == [120, 100]


def test_a_method_for_direct_hauls_is_said_to_be_unused(tmp_path):
    case = road()
    case.sizes = [{"size": "Only", "capacity": 20, "fixed_cost": 5}]
    plan = milkshed.solve(case.study(tmp_path), method="drop")
    assert plan.total_cost == 65 and "The method drop is not used" in plan.warnings[-1]


def test_a_farm_with_no_way_to_it_is_named(tmp_path):
    case = road()
    case.drives = {pair: drive for pair, drive in case.drives.items() if pair[1] != "B"}
    plan = milkshed.solve(case.study(tmp_path))
    assert plan.stranded == ("B",) and "No route leads" in plan.reason


def test_farms_are_never_advised_to_split(tmp_path):
    plan = milkshed.solve(road().study(tmp_path), max_capacity=6)
    assert plan.status == "infeasible" and "split" not in plan.reason.rpartition("\n")[2]
    assert {"plant.max_capacity": 8} in [remedy.settings for remedy in plan.remedies]


def test_without_driving_times_there_are_no_times_and_no_limits_on_them(tmp_path):
    case = road(timed=False)
    plan = milkshed.solve(case.study(tmp_path))
    check(case, plan.to_dict())
    assert plan.to_dict()["fleet"][0]["tankers"] is None
    with pytest.raises(milkshed.InputError, match=r"tanker\.milk_minutes cannot be used.* no driving times"):
        milkshed.solve(plan.study.with_settings({"tanker.milk_minutes": 500}))


def test_with_nothing_worth_collecting_there_are_no_rounds(tmp_path):
    plan = milkshed.solve(road().study(tmp_path).with_settings({"plan.uncollected_cost_per_t": 0}))
    assert (plan.total_cost, plan.to_dict()["rounds"], plan.rounds.lines()) == (0, [], {})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"tanker.capacity_t": None}, "Set tanker.capacity_t"),
        ({"tanker.capacity_t": 1e-6}, "are in tonnes"),
        ({"seasons": [{"name": "Summer", "days": 365, "factor": 1}]}, "with seasons"),
    ],
)
def test_what_cannot_be_planned_is_refused(settings, message, tmp_path):
    with pytest.raises(milkshed.InputError, match=message):
        milkshed.solve(road().study(tmp_path).with_settings(settings))


def test_distances_of_hauls_alone_are_refused_with_what_to_supply(tmp_path, example):
    for study in (small_study(tmp_path / "table", distances=DISTANCES), example):
        with pytest.raises(milkshed.RoadsNeededError, match=r"between farms.*--roads.*table of all points"):
            milkshed.solve(study.with_settings({"tanker.capacity_t": 25}), rounds=True)


def test_without_pyvrp_rounds_say_why_they_cannot(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvrp", None)
    study = road().study(tmp_path)
    with pytest.raises(milkshed.InputError, match=r"PyVRP.*no wheel"):
        milkshed.solve(study)
    assert milkshed.solve(study, rounds=False).found


def test_pyvrp_is_not_imported_without_rounds(tmp_path, monkeypatch):
    road().study(tmp_path)
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    _, imports = start("solve", tmp_path, "--json").communicate(timeout=120)
    assert b"milkshed.planning.audit" in imports and b"pyvrp" not in imports


def test_rounds_answer_for_every_rule():
    assert set(RULES) == {field.name for field in fields(Problem)}


@pytest.mark.parametrize(
    ("table", "column", "fault"),
    [
        ("stops", "tonnes", "a tanker is overloaded"),
        ("stops", "tonnes", "a farm's load is not collected"),
        ("stops", "arrive", "a stop's time is wrong"),
        ("table", "km", "a round's length is wrong"),
        ("table", "minutes", "a round's time is wrong"),
        ("table", "cost", "a round's cost is wrong"),
        ("table", "tanker", "a round has no tanker"),
        ("plants", "hours", "a plant's hours are wrong"),
        ("tanker", "round_minutes", "a round is too long"),
        ("tanker", "milk_minutes", "milk is aboard too long"),
    ],
)
def test_the_audit_finds_a_wrong_figure(table, column, fault, tmp_path):
    plan = milkshed.solve(road(**TIMES).study(tmp_path))
    if table == "tanker":
        wrong = replace(plan, study=plan.study.with_settings({f"tanker.{column}": 50}))
    else:
        frame = getattr(plan.rounds, table)
        wrong = replace(
            plan, rounds=replace(plan.rounds, **{table: frame.assign(**{column: frame[column] + 1})})
        )
    assert fault in round_faults(wrong, plan.measured._legs(silent))
