"""A sweep: which assumptions to vary, and what the cases say together."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from nicegui import ui

from milkshed import InputError, format_number
from milkshed_app.wording import counted, money
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.scene_json import SceneJson
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.state.typed_numbers import number_text, typed_number, typed_numbers
from milkshed_app.workbench.views.export import save_page
from milkshed_app.workbench.views.settings import HAULS, PLANT_COUNT, PLANTS
from milkshed_app.workbench.views.wording import site_list
from milkshed_app.workbench.widgets import charts
from milkshed_app.workbench.widgets.controls import (
    box,
    button,
    empty_state,
    field,
    plain_table,
    section,
    text,
)
from milkshed_app.workbench.widgets.data_table import Column, DataTable, figure_column
from milkshed_app.workbench.widgets.map_view import MapView, shared_legend

VARIABLE = {setting.key: setting for setting in (*PLANTS, *HAULS, PLANT_COUNT)}
SUGGESTED = {"plant.max_capacity": (0.5, 1, 1.5), "haul.cost_per_t_km": (0.5, 1, 2)}
"""The values that the form starts with, as multiples of the study's own."""
MOST_REGRETS = 6


class SweepView:
    def __init__(self, session: Session, use: Callable[[Sequence[str]], None]) -> None:
        self._session, self._use = session, use
        with box("side left form"):
            with box("scroll"):
                self._form()
            with box("panel-foot"):
                self._count = text("", "small grow", role="status", aria_label="Cases")
                self._run_button = button("Run the sweep", self._run, look="primary")
        with box("work scroll"):
            self._stale = text(
                "The study has changed since this sweep. Run it again to bring it up to date.",
                "remark warning",
                "p",
            )
            self._results = box("sweep-results")
        for entry in (*self._values.values(), self._draws):
            entry.on_value_change(self._recount)
        session.document.changed.subscribe(self._mark_stale)
        self._recount()
        self._show()

    def _form(self) -> None:
        study = self._session.study
        with section("Values to try"):
            text(
                "Separate them with commas, as in 30, 45, 60. Every combination is solved. "
                "An empty field stays as it is.",
                "small",
                "p",
            )
            self._values: dict[str, ui.input] = {}
            for key, setting in VARIABLE.items():
                own: Any = setting.value_in(study)
                values = [float(f"{own * factor:.6g}") for factor in SUGGESTED.get(key, ()) if own]
                self._values[key] = field(
                    setting.title,
                    ", ".join(map(number_text, values)),
                    unit=setting.unit_in(study),
                    placeholder=number_text(own),
                ).props("input-class=number")
                self._values[key].props["aria-label"] = f"{setting.title}: values to try"
        with section("Random changes in each farm's supply"):
            self._draws = field("Random cases", unit="cases", placeholder="none")
            self._spread = field("Largest change", "20", unit="%")
            self._seed = field("Seed", "0").props("input-class=number")

    def _vary(self) -> dict[str, list[float]]:
        typed = {
            key: typed_numbers(entry.value or "", VARIABLE[key].title) for key, entry in self._values.items()
        }
        return {key: values for key, values in typed.items() if values}

    def _recount(self) -> None:
        try:
            cases = math.prod(map(len, self._vary().values())) * max(_whole(self._draws, "Random cases"), 1)
            self._count.text = counted(cases, "case")
        except InputError:
            self._count.text = ""

    async def _run(self) -> None:
        session, study = self._session, edits.unchosen(self._session.study)
        options = {
            "supply_cases": _whole(self._draws, "Random cases"),
            "supply_spread": (typed_number(self._spread.value or "", "Largest change") or 0) / 100,
            "seed": _whole(self._seed, "Seed"),
        }
        self._run_button.disable()
        try:
            session.sweep = await session.activities.assist(
                "Sweeping", jobs.sweep, study, self._vary(), options
            )
        finally:
            self._run_button.enable()
        self._show()

    def _mark_stale(self) -> None:
        self._stale.set_visibility(self._session.sweep is not None and self._session.current_sweep() is None)

    def _show(self) -> None:
        self._mark_stale()
        with self._results.clear():
            if self._session.sweep is None:
                words = (
                    "Costs and supplies are estimates. A sweep solves the study for many of them, "
                    "and shows which sites hold up."
                )
                with empty_state("tune", "What if the assumptions are wrong?", words):
                    return
            sweep, scene = self._session.sweep
            self._headline(sweep)
            with box("panels"):
                self._charts(sweep)
            with box("panels"):
                self._shares(sweep, scene)
                self._regrets(sweep)
            self._cases(sweep)

    def _headline(self, sweep: Any) -> None:
        costs, per_day = sweep.rows["total_cost"].dropna(), money(sweep.study, "day")
        words = f"{len(costs):,} of {counted(len(sweep.rows), 'case')} have a plan"
        if len(costs):
            words += f", from {format_number(costs.min())} to {format_number(costs.max())} {per_day}"
        with box("line"):
            text(words, "grow", "h2")
            button(
                "Save as a page…",
                partial(save_page, self._session, "write_sweep", sweep, "sweep.html"),
                icon="download",
            )

    def _title(self, key: str, sweep: Any) -> str:
        return ", ".join(filter(None, [VARIABLE[key].title, VARIABLE[key].unit_in(sweep.study)]))

    def _charts(self, sweep: Any) -> None:
        per_day = money(sweep.study, "day")
        for key in sweep.keys:
            with section(f"Cost against {VARIABLE[key].title.lower()}"):
                charts.cost_against(sweep.rows, key, self._title(key, sweep), per_day)
        if "supply_case" in sweep.rows:
            with section("Cost in each random case"):
                charts.cost_against(sweep.rows, "supply_case", "Random case", per_day)

    def _shares(self, sweep: Any, scene: SceneJson) -> None:
        with section("How often each site is chosen"):
            if scene.layers:
                MapView("Map of how often each site is chosen", group="sweep").show(scene)
                shared_legend("sweep")
            shares = sweep.site_shares[sweep.site_shares["share"] > 0].sort_values(
                "share", ascending=False, kind="stable"
            )
            text(" · ".join(f"{site.name} {site.share:.0%}" for site in shares.itertuples()), "small", "p")

    def _regrets(self, sweep: Any) -> None:
        per_day = money(sweep.study, "day")
        with section("Least regret"):
            text(
                "Regret is what a set of sites costs above the best plan of a case. "
                "The safest set comes first.",
                "small",
                "p",
            )
            with plain_table(
                "Least regret", ["Sites", "Best in\ncases", "Fails in\ncases", f"Worst regret\n{per_day}", ""]
            ):
                for row in sweep.regrets.head(MOST_REGRETS).itertuples():
                    with box(tag="tr"):
                        text(
                            site_list(sweep.study, row.sites, 4),
                            tag="th",
                            scope="row",
                            title=site_list(sweep.study, row.sites, 200),
                        )
                        text(str(row.chosen), tag="td")
                        text(str(row.failed), tag="td")
                        text(format_number(row.max_regret), "strong", "td")
                        with box(tag="td"):
                            button("Show", partial(self._use, row.sites), look="plain").classes("compact")

    def _cases(self, sweep: Any) -> None:
        rows = sweep.rows
        columns = [Column(key, self._title(key, sweep), numeric=True) for key in sweep.keys]
        columns += [figure_column("supply_case", "Random case", 0)] * ("supply_case" in rows)
        columns += [
            Column("status", "Status"),
            figure_column("total_cost", f"Total cost, {money(sweep.study, 'day')}", 2),
            Column("outcome", "Sites, or why there is no plan"),
        ]
        outcome = [
            reason or site_list(sweep.study, sites, 200)
            for reason, sites in zip(rows["reason"], rows["sites"], strict=True)
        ]
        with section("Every case"):
            DataTable("Every case").fill(columns, rows.assign(outcome=outcome), rows.index)


def _whole(entry: ui.input, what: str) -> int:
    number = typed_number(entry.value or "", what) or 0.0
    if number < 0 or not number.is_integer():
        raise InputError(f"{what}: give a whole number, 0 or more.")
    return int(number)
