"""A sweep, and what its cases say together."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from milkshed import isolated
from milkshed_app.wording import counted
from milkshed_app.workbench.state import edits, jobs
from milkshed_app.workbench.state.columns import Column
from milkshed_app.workbench.state.fields import FIELDS, number_text
from milkshed_app.workbench.state.rewording import reworded
from milkshed_app.workbench.state.scene_json import SceneJson
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.views.export import save_page
from milkshed_app.workbench.views.messages import warning_list
from milkshed_app.workbench.views.sweep_form import SweepForm
from milkshed_app.workbench.views.wording import site_changes, site_list
from milkshed_app.workbench.widgets import charts
from milkshed_app.workbench.widgets.controls import (
    box,
    button,
    change_props,
    empty_state,
    link_button,
    plain_table,
    section,
    table_row,
    text,
)
from milkshed_app.workbench.widgets.data_table import DataTable
from milkshed_app.workbench.widgets.map_view import MapView, shared_legend

MOST_REGRETS = 6


class SweepView:
    def __init__(self, session: Session, use: Callable[[Sequence[str]], object]) -> None:
        self._session, self._use = session, use
        with box("side left form"):
            self._form = SweepForm(session, self._run)
        with box("work scroll"):
            self._stale = text(
                "The study has changed since this sweep. Run it again to bring it up to date.",
                "remark warning",
                "p",
            )
            self._results = box("sweep-results")
        session.document.changed.subscribe(self._mark_stale)
        self._show()

    async def _run(self) -> None:
        session, study = self._session, edits.without_choice(self._session.study)
        if (asked := self._form.read()) is None:
            return
        self._form.run_button.disable()
        try:
            session.sweep = await session.activities.run_aside("Sweeping", jobs.sweep, study, *asked)
        finally:
            self._form.run_button.enable()
        self._show()

    def _mark_stale(self) -> None:
        """An old sweep can still be read, but its sites may be gone, so none can be applied."""
        stale = self._session.sweep is not None and self._session.current_sweep() is None
        self._stale.set_visibility(stale)
        change_props(self._results, {"data-stale": stale})

    def _show(self) -> None:
        self._mark_stale()
        with self._results.clear():
            if self._session.sweep is None:
                words = (
                    "Costs and supplies are estimates. A sweep solves the study for many of them, "
                    "and shows which sites hold up."
                )
                empty_state("tune", "What if the assumptions are wrong?", words)
                return
            sweep, scene = self._session.sweep
            self._headline(sweep)
            if sweep.assumes:
                text(f"Every case assumes: {'; '.join(sweep.assumes)}.", "remark", "p")
            warning_list(self._session, sweep.warnings, most=2)
            with box("panels"):
                for varied in _varied(sweep):
                    how = "in each" if varied.key == "supply_case" else "against"
                    with section(f"Cost {how} {varied.title.lower()}"):
                        charts.cost_against(sweep.rows, varied, sweep.study.units.cost)
            with box("panels"):
                self._shares(sweep, scene)
                self._regrets(sweep)
            self._cases(sweep)

    def _headline(self, sweep: Any) -> None:
        costs, unit = sweep.rows["total_cost"].dropna(), sweep.study.units.cost
        words = f"{len(costs):,} of {counted(len(sweep.rows), 'case')} have a plan"
        if len(costs):
            words += f", from {unit.number(costs.min())} to {unit.text(costs.max())}"
        with box("line"):
            text(words, "grow", "h2")
            button(
                "Save as a page…",
                partial(save_page, self._session, "write_sweep", sweep, "sweep.html"),
                icon="download",
            )

    def _shares(self, sweep: Any, scene: SceneJson) -> None:
        with section("How often each site is chosen"):
            if scene.layers:
                MapView("Map of how often each site is chosen", group="sweep").show(scene)
                shared_legend("sweep")
            shares = sweep.site_shares[sweep.site_shares["share"] > 0].sort_values(
                "share", ascending=False, kind="stable"
            )
            text(
                " · ".join(f"{isolated(site.name)} {site.share:.0%}" for site in shares.itertuples()),
                "small",
                "p",
            )

    def _regrets(self, sweep: Any) -> None:
        study, unit, best = sweep.study, sweep.study.units.cost, sweep.regrets.head(MOST_REGRETS)
        safest = next(iter(best["sites"]), ())
        with section("Least regret"):
            text(
                "Regret is what a set of sites costs above the best plan of a case. "
                "The safest set comes first.",
                "small",
                "p",
            )
            headings = ["Sites", "Best in\ncases", "Fails in\ncases", f"Worst regret\n{unit.label}", ""]
            with plain_table("Least regret", headings):
                for row, regret in zip(best.itertuples(), unit.column(best["max_regret"]), strict=True):
                    cut_short = len(row.sites) > 5 and row.sites != safest
                    note = site_changes(study, safest, row.sites) if cut_short else ""
                    with table_row(
                        site_list(study, row.sites, 4), note, title=site_list(study, row.sites, 200)
                    ):
                        text(str(row.chosen), tag="td")
                        text(str(row.failed), tag="td")
                        text(regret, "strong", "td")
                        with box(tag="td"):
                            link_button("Show", partial(self._use, row.sites)).classes("if-fresh")

    def _cases(self, sweep: Any) -> None:
        rows = sweep.rows
        columns = [
            *_varied(sweep),
            Column("status", "Status"),
            Column("total_cost", "Total cost", sweep.study.units.cost),
            Column("outcome", "Sites, or why there is no plan"),
        ]
        outcome = [
            reworded(sweep.study, reason) if reason else site_list(sweep.study, sites, 200)
            for reason, sites in zip(rows["reason"], rows["sites"], strict=True)
        ]
        with section("Every case"):
            table = DataTable("Every case").style(f"--rows: {len(rows)}")
            table.fill(columns, rows.assign(outcome=outcome))


def _varied(sweep: Any) -> list[Column]:
    """A column for each thing in which the cases differ."""
    study, rows = sweep.study, sweep.rows
    columns = [
        Column(key, FIELDS[key].title, FIELDS[key].unit(study), _places(rows[key])) for key in sweep.keys
    ]
    return columns + [Column("supply_case", "Random case", study.units.plain, 0)] * ("supply_case" in rows)


def _places(values: Iterable[float]) -> int:
    """The decimals that tell the values apart as they were typed."""
    return max(len(number_text(float(f"{value:.4g}")).partition(".")[2]) for value in values)
