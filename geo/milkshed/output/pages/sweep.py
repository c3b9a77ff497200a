"""A sweep as a table or a page. The report shows the page's body too."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from markupsafe import Markup

from milkshed.analysis.sweeps.sweeping import Sweep
from milkshed.files import write_together
from milkshed.output.assumptions import constraints
from milkshed.output.pages import charts
from milkshed.output.pages.page import Frame, check_html, write_page
from milkshed.output.pages.scene_map import SceneMap
from milkshed.output.provenance import study_provenance
from milkshed.output.scene.inputs import sweep_scene
from milkshed.output.tables import COUNT, SHARE, Column, Table
from milkshed.phrases import counted, isolated, listed
from milkshed.progress import Progress, silent
from milkshed.study.csv_text import csv_bytes
from milkshed.study.formatting import Unit
from milkshed.study.outputs import check_output

_MOST_REGRETS, _MOST_NAMED = 10, 6


@dataclass(frozen=True)
class SweepView:
    sweep: Sweep
    charts: list[Markup]
    map: SceneMap | None
    safest: str
    """The set of sites with the least regret."""
    constraints: dict[str, str]
    regrets: Table
    shares: Table
    cases: Table


def sweep_view(sweep: Sweep) -> SweepView:
    study, names, cost = sweep.study, sweep.study.names("site"), sweep.study.units.cost
    units = {key: study.units.of_setting(key) for key in sweep.keys}
    labels = {key: f"{key}, {unit.label}" if unit.label else key for key, unit in units.items()}
    rows = sweep.rows.copy()
    if "supply_case" in rows:
        labels["supply"] = f"Total supply, {study.units.milk.label}"
        rows["supply"] *= study.units.milk.factor
    for key, unit in units.items():
        rows[key] = rows[key].map(unit.to_field)
    drawn = [
        charts.cost_against(rows, key, others=[each for each in units if each != key], x=label, unit=cost)
        for key, label in labels.items()
    ]
    regrets, shares = sweep.regrets.head(_MOST_REGRETS), sweep.site_shares.query("share > 0")
    shares = shares.sort_values("share", ascending=False)
    safest = next(iter(regrets["sites"]), ())

    def named(sites: tuple[str, ...]) -> str:
        """A long list is told by how it differs from the safest."""
        if len(sites) <= _MOST_NAMED or not safest:
            return listed(map(names.__getitem__, sites))
        more = listed(names[site] for site in sites if site not in safest)
        fewer = listed(names[site] for site in safest if site not in sites)
        parts = ["The set of least regret", more and f"with {more}", fewer and f"without {fewer}"]
        return "; ".join(filter(None, parts))

    unvaried = study.with_settings({"plan.plants": None}) if "plan.plants" in units else study
    return SweepView(
        sweep=sweep,
        charts=drawn,
        map=SceneMap(sweep_scene(sweep, compact=True)) if study.has_coordinates else None,
        safest=listed(map(names.__getitem__, safest), most=len(safest)),
        constraints=constraints(unvaried),
        regrets=Table(
            Column("Sites", regrets["sites"].map(named)),
            Column("Chosen in", regrets["chosen"], Unit("cases", places=0)),
            Column("Fails in", regrets["failed"], Unit("cases", places=0)),
            Column("Worst regret", regrets["max_regret"], cost),
            Column("Mean regret", regrets["mean_regret"], cost),
        ),
        shares=Table(Column("Site", shares["name"]), Column("Cases that choose it", shares["share"], SHARE)),
        cases=Table(
            *(Column(key, rows[key], _as_typed(unit, rows[key])) for key, unit in units.items()),
            Column("supply_case", rows.get("supply_case", ()), COUNT),
            Column("Total cost", rows["total_cost"], cost),
            Column("Saving against today", rows.get("saving", ()), cost),
            Column("Payback", rows.get("payback_years", ()), Unit("years", places=1)),
            Column("Not collected", rows.get("uncollected", ()), study.units.milk),
            Column("Status", rows["status"]),
            Column("Sites", [case["reason"] or named(case["sites"]) for case in rows.to_dict("records")]),
            Column("Sizes", map(_sizes_text, rows.get("sizes", ()))),
        ),
    )


def _sizes_text(sizes: tuple[str, ...] | None) -> str:
    """In the order of the sites or, for many plants, counted."""
    if len(sizes := sizes or ()) <= _MOST_NAMED:
        return ", ".join(map(isolated, sizes))
    return ", ".join(f"{count} × {isolated(size)}" for size, count in Counter(sizes).most_common())


def _as_typed(unit: Unit, shown: Iterable[float]) -> Unit:
    """For values that are converted already: as many decimals as tell them all."""
    places = max(len(np.format_float_positional(value, trim="-").partition(".")[2]) for value in shown)
    return Unit(unit.label, places=places, grouped=unit.grouped)


def write_sweep(sweep: Sweep, path: str | Path, *, progress: Progress = silent) -> Path:
    """Save a sweep as a .csv file with a row for each case, or as one offline .html page.

    The page shows cost against each setting, how often each site is chosen, and the least regret.

    Args:
        sweep: What `sweep` returned.
        path: The file to write or replace.
        progress: Told of each step.
    """
    if Path(path).suffix.lower() == ".csv":
        return _write_rows(sweep, Path(path))
    check_html(path, "Use .html or .csv.")
    progress("Drawing the sweep", None, "")
    view = sweep_view(sweep)
    frame = Frame("sweep.html", sweep.study, counted(len(sweep.rows), "case"), [_record(sweep)], view=view)
    return write_page(path, frame, [view.map], studies=[sweep.study])


def _write_rows(sweep: Sweep, path: Path) -> Path:
    record = path.with_name(f"{path.stem}-provenance.json")
    for output in (path, record):
        check_output(sweep.study, output)
    between = "; " if sweep.study.sites["id"].str.contains(" ").any() else " "
    rows = sweep.rows.assign(sites=sweep.rows["sites"].map(between.join))
    if "sizes" in rows:
        rows["sizes"] = ["; ".join(sizes or ()) for sizes in rows["sizes"]]
    text = json.dumps(_record(sweep), ensure_ascii=False, indent=2)
    write_together({path: csv_bytes(rows), record: text.encode()})
    return path


def _record(sweep: Sweep) -> dict[str, Any]:
    return study_provenance(sweep.study, sweep.measured, sweep.warnings)
