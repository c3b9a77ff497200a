"""Write docs/paper.md, which sets the 1962 paper's figures beside those that Milkshed computes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

import milkshed
from milkshed import Plan, Study
from milkshed.study.settings.planning import Method

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "paper.md"
TEMPLATE = ROOT / "scripts" / "paper_template.md"

# The paper's figures, by number of plants.
LARGEST_PLANT = {9: 400, 4: 150, 3: 200, 2: 400}  # t/day
HAUL = {9: 229.9, 4: 332.2, 3: 387.7, 2: 446.3}
STANDING = {9: "Calibrated", 4: "Free", 3: "Free", 2: "Calibrated"}
TOTAL = {9: 4004.6, 4: 2366.0, 3: 2073.4, 2: 1783.8}
INTAKE_PER_SHIFT: dict[int, dict[str, float]] = {
    4: {"Kuressaare": 68.2, "Pöide": 61.8, "Kärla": 54.5, "Valjala": 49.5},
    3: {"Kuressaare": 75, "Pöide": 100, "Kärla": 59},
    2: {"Kuressaare": 129, "Pöide": 105},
}
ACCOUNTS: list[tuple[str, str, str, Sequence[float | None]]] = [
    ("Mean intake, t/shift", "mean_intake_per_shift", ".1f", (26, 58.5, 78, 117)),
    ("Plant cost, rub/day", "plant_cost", ".1f", (3774.7, 2033.8, 1685.7, 1337.5)),
    ("Capital, rub", "capital", ".0f", (4.28e6, 2.20e6, 1.79e6, 1.40e6)),
    ("Capital, rub per yearly tonne", "capital_per_t", ".1f", (36.5, 18.9, 15.3, 11.9)),
    ("Processing, rub/t", "processing_per_t", ".2f", (2.58, 1.52, 1.29, 1.07)),
    ("Haul, rub/t", "haul_per_t", ".2f", (0.49, 0.71, 0.83, 0.95)),
    ("Processing and haul, rub/t", "running_per_t", ".2f", (3.07, 2.23, 2.12, 2.02)),
    ("Saving on 7.25, rub/t", "saving_per_t", ".2f", (None, 5.02, 5.13, 5.23)),
    ("Payback, years", "payback_years", ".2f", (None, 3.8, 3.0, 2.3)),
]
TABLE_1 = pd.DataFrame({"capacity": [50, 100, 200, 400], "total_per_t": [8.27, 5.02, 3.06, 2.19]})


def page() -> str:
    study = milkshed.load_study(ROOT / "data" / "saaremaa")
    papers = {count: papers_plan(study, count) for count in HAUL}
    optima = {count: milkshed.solve(study, max_capacity=LARGEST_PLANT[count]) for count in INTAKE_PER_SHIFT}
    accounts, worst = account_table(papers)
    return TEMPLATE.read_text(encoding="utf-8").format(
        curves=curve_rows(study),
        hauls=haul_table(papers),
        optima=optimum_table(papers, optima),
        rivals=rivals(study),
        dearer=" and ".join(f"{cost(papers[count]) / cost(optima[count]) - 1:.1%}" for count in (3, 4)),
        methods=method_table(study, optima),
        accounts=accounts,
        worst=worst,
    )


def papers_plan(study: Study, count: int) -> Plan:
    sites = INTAKE_PER_SHIFT.get(count, study.sites["id"])
    return milkshed.solve(study, sites=list(sites), max_capacity=LARGEST_PLANT[count])


def cost(plan: Plan) -> float:
    assert plan.total_cost is not None, plan.reason
    return plan.total_cost


def curve_rows(study: Study) -> str:
    assert study.cost_table is not None
    tables = {
        "Milkshed, from Table 1's totals": TABLE_1,
        "Milkshed, from its capital and processing": study.cost_table,
    }
    curves = {label: milkshed.fit_cost_curve(table) for label, table in tables.items()}
    return "\n".join(
        f"| {label} | {curve.unit_cost:.3f} | {curve.fixed_cost:.2f} | {curve.correlation:.4f} |"
        for label, curve in curves.items()
    )


def haul_table(papers: dict[int, Plan]) -> str:
    rows = (
        [count, HAUL[count], f"{plan.haul_cost:.1f}", TOTAL[count], f"{cost(plan):.2f}", STANDING[count]]
        for count, plan in papers.items()
    )
    return table(
        ["Plants", "Haul, paper", "Haul, Milkshed", "Total, paper", "Total, Milkshed", "Comparison"], rows
    )


def optimum_table(papers: dict[int, Plan], optima: dict[int, Plan]) -> str:
    def intakes(plan: Plan) -> str:
        per_shift = zip(
            plan.plants["name"], milkshed.plan_accounts(plan).intake_per_shift.values(), strict=True
        )
        return ", ".join(f"{name} {tonnes:.2f}" for name, tonnes in per_shift)

    rows: list[list[object]] = []
    for count in sorted(optima):
        printed = ", ".join(f"{name} {tonnes}" for name, tonnes in INTAKE_PER_SHIFT[count].items())
        rows += [
            [LARGEST_PLANT[count], "Paper (Table 3)", printed, TOTAL[count]],
            ["", "Milkshed, the paper's sites", intakes(papers[count]), f"{cost(papers[count]):.2f}"],
            ["", "Milkshed, optimum", intakes(optima[count]), f"{cost(optima[count]):.2f}"],
        ]
    return table(["Largest plant, t/day", "Plan", "Intake", "Total, rub/day"], rows)


def rivals(study: Study) -> str:
    workable = len(milkshed.solve(study, method="enumerate", plants=2).steps)
    return "the only one" if workable == 1 else f"one of only {workable}"


def method_table(study: Study, optima: dict[int, Plan]) -> str:
    def result(method: Method, count: int) -> str:
        total = cost(milkshed.solve(study, method=method, max_capacity=LARGEST_PLANT[count]))
        return f"{total:.2f} ({max(total / cost(optima[count]) - 1, 0):.3%})"

    methods: list[Method] = ["drop", "reprice", "enumerate"]
    rows = (
        [LARGEST_PLANT[count], *(result(method, count) for method in methods)] for count in sorted(optima)
    )
    return table(["Largest plant, t/day", *(f"`{method}`" for method in methods)], rows)


def account_table(papers: dict[int, Plan]) -> tuple[str, float]:
    """The table, and the largest relative difference in it."""
    ours = [milkshed.plan_accounts(replace(plan, haul_cost=HAUL[count])) for count, plan in papers.items()]
    rows, worst = [], 0.0
    for label, name, style, printed in ACCOUNTS:
        pairs = [(theirs, getattr(accounts, name)) for theirs, accounts in zip(printed, ours, strict=True)]
        worst = max(worst, *(abs(value / theirs - 1) for theirs, value in pairs if theirs))
        rows.append(
            [
                label,
                *(f"{f'{theirs:,.10g}' if theirs else 'none'} / {value:,{style}}" for theirs, value in pairs),
            ]
        )
    return table(["", *(f"{count} plants" for count in papers)], rows), worst


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [headings, ["---"] * len(headings), *rows])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
