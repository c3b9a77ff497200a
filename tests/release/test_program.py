"""A user's program, as it was written for the first release. Do not adapt it to later code."""

import pytest

import milkshed


def test_a_users_program_runs(samples, expected, tmp_path):
    steps = []
    study = milkshed.load_study(str(samples / "roads"))
    measured = milkshed.measure(study)
    plan = milkshed.solve(study, measured, progress=lambda step, share, detail: steps.append(step))
    assert steps
    assert plan.status == "optimal"
    assert plan.total_cost == pytest.approx(expected["roads"]["study"]["plan"]["total_cost"])
    assert plan.plants["intake"].sum() == pytest.approx(study.farms["supply"].sum())
    assert milkshed.plan_accounts(plan).total_cost == pytest.approx(plan.total_cost)
    assert set(milkshed.plan_zones(plan).catchments["site"]) == set(plan.sites)
    assert milkshed.next_best(plan, 1)[0].total_cost > plan.total_cost

    central = milkshed.solve(study, measured, sites=["Kesk"])
    assert milkshed.plan_difference(plan, central).closed == tuple(s for s in plan.sites if s != "S2")
    stranded = milkshed.solve(study.with_settings({"haul.limit_km": 0.1}), measured)
    assert not stranded.found
    assert "Mäe" in stranded.reason
    with pytest.raises(milkshed.InputError) as refusal:
        study.with_settings({"haul.limit_km": -1})
    assert "limit_km" in refusal.value.faults[0]

    report = milkshed.write_report(plan, tmp_path / "report.html").read_text("utf-8")
    assert "Kesk" in report
    assert milkshed.format_number(plan.total_cost) in report
    assert "Lääne" in milkshed.write_map(plan, str(tmp_path / "map.html")).read_text("utf-8")
    compared = milkshed.write_comparison([plan, central], tmp_path / "both.html", names=["Best", "Central"])
    assert "Central" in compared.read_text("utf-8")
    assert milkshed.export_plan(plan, tmp_path / "plan.xlsx")[0].read_bytes().startswith(b"PK")

    milkshed.save_scenario(central.study, "Central")
    assert milkshed.solve(milkshed.load_scenario(study, "Central")).sites == ("S2",)
    milkshed.delete_scenario(study, "Central")
    assert "Central" not in milkshed.list_scenarios(study)


@pytest.mark.parametrize("method", ["exact", "drop", "reprice", "enumerate"])
def test_a_users_shell_script_runs(run, samples, method):
    solved = run("solve", samples / "table", "--method", method, "--set", "plant.fixed_cost=80", "--json")
    assert (solved.status, solved.json["method"]) == (0, method)
    assert run("solve", samples / "table", "--method", method, "--limit-km", 0.1).status == 3
