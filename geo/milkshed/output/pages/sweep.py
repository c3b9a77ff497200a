"""A sweep as a table or a page. The report shows the page's body too."""

import json
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup

from milkshed.analysis.sweeps.sweeping import Sweep
from milkshed.files import write_text
from milkshed.output.export.csv_files import write_csv
from milkshed.output.pages import charts
from milkshed.output.pages.page import Frame, write_page
from milkshed.output.pages.scene_map import SceneMap
from milkshed.output.provenance import study_provenance
from milkshed.output.scene.inputs import sweep_scene
from milkshed.output.wording import money_per
from milkshed.phrases import counted
from milkshed.progress import Progress, silent
from milkshed.study.outputs import check_output


@dataclass(frozen=True)
class SweepView:
    sweep: Sweep
    names: dict[str, str]
    charts: list[Markup]
    map: SceneMap | None


def sweep_view(sweep: Sweep) -> SweepView:
    study, rows = sweep.study, sweep.rows
    against = {key: key for key in sweep.keys} | (
        {"supply": "Total supply, t/day"} if "supply_case" in rows else {}
    )
    drawn = [
        charts.cost_against(
            rows,
            key,
            others=[other for other in sweep.keys if other != key],
            x=label,
            unit=money_per(study, "day"),
        )
        for key, label in against.items()
    ]
    shares = SceneMap(sweep_scene(sweep)) if study.has_coordinates else None
    return SweepView(sweep, study.names("site"), drawn, shares)


def write_sweep(sweep: Sweep, path: str | Path, *, progress: Progress = silent) -> Path:
    """Save a sweep as a .csv file with a row for each case, or else as one offline page.

    The page shows cost against each setting, how often each site is chosen, and the least regret.

    Args:
        sweep: What `sweep` returned.
        path: The file to write or replace.
        progress: Told of each step.
    """
    if Path(path).suffix.lower() == ".csv":
        return _write_rows(sweep, Path(path))
    progress("Drawing the sweep", None, "")
    view, title = sweep_view(sweep), f"{sweep.study.name}: {counted(len(sweep.rows), 'case')}"
    frame = Frame("sweep.html", title=title, records=[study_provenance(sweep.study)], view=view)
    return write_page(path, frame, [view.map], studies=[sweep.study])


def _write_rows(sweep: Sweep, path: Path) -> Path:
    record = path.with_name(f"{path.stem}-provenance.json")
    for output in (path, record):
        check_output(sweep.study, output)
    between = "; " if sweep.study.sites["id"].str.contains(" ").any() else " "
    write_csv(sweep.rows.assign(sites=sweep.rows["sites"].map(between.join)), path)
    write_text(record, json.dumps(study_provenance(sweep.study), ensure_ascii=False, indent=2))
    return path
