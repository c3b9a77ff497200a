"""Saving maps, reports and exports, through the library calls that the command line uses."""

import webbrowser
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import run

import milkshed
from milkshed_app.workbench.state import jobs
from milkshed_app.workbench.state.session import Session
from milkshed_app.workbench.widgets.controls import box, button, text
from milkshed_app.workbench.widgets.dialogs import dialog
from milkshed_app.workbench.widgets.file_picker import choose_output


@dataclass(frozen=True)
class Output:
    title: str
    hint: str
    icon: str
    file_name: str
    writer: str
    """The name of the library's function."""
    other_suffixes: tuple[str, ...] = ()


OF_A_PLAN = (
    Output("Summary", "One page for a board", "summarize", "summary.pdf", "write_summary", (".html",)),
    Output("Picture", "The map as PNG, PDF or SVG", "image", "map.png", "write_map", (".pdf", ".svg")),
    Output("Map", "One page that works offline", "map", "map.html", "write_map"),
    Output("Report", "To read, print or send", "description", "report.html", "write_report"),
    Output("Excel workbook", "Summary, plants, hauls, economics", "table", "plan.xlsx", "export_plan"),
    Output("GeoPackage", "Styled layers for QGIS", "layers", "plan.gpkg", "export_plan"),
    Output("GeoJSON", "For web maps", "data_object", "plan.geojson", "export_plan"),
    Output("CSV", "Plain tables", "csv", "plan.csv", "export_plan"),
)


async def save_plan(session: Session, output: Output) -> None:
    path = await _where(session, f"Export: {output.title}", output.file_name, output.other_suffixes)
    if path is None:
        return
    plan = (await session.settled()).plan
    if plan is None:
        raise milkshed.InputError("There is no plan to export yet. The Plan panel says why.")
    job = partial(jobs.write_plan, output.writer)
    if output.writer == "write_report":
        job = partial(job, sweep=session.current_sweep())
    elif output.writer == "write_map":
        job = partial(job, colours=session.colours_for([plan]))
        if path.suffix.lower() != ".html":  # a page has every season, and a picture the one on the screen
            plan = session.for_a_map(plan)
    await _write(session, job, plan, path)


async def save_page(session: Session, writer: str, subject: object, file_name: str, **options: Any) -> None:
    """Save a page by the library's function of the name `writer`."""
    if path := await _where(session, "Save as a page", file_name):
        await _write(session, partial(jobs.call, writer, **options), subject, path)


async def _where(session: Session, title: str, file_name: str, others: tuple[str, ...] = ()) -> Path | None:
    session.activities.side_worker.start()  # it gets ready while a name is chosen
    check = partial(milkshed.check_output, session.study)
    path = await choose_output(title, session.output_folder / file_name, check, others)
    if path is not None:
        session.output_folder = path.parent
    return path


async def _write(session: Session, job: Callable[..., Any], subject: object, path: Path) -> None:
    written = await session.activities.run_aside(f"Writing {path.name}", job, subject, path)
    paths = written if isinstance(written, list) else [path]
    with dialog("Saved") as made:
        for path in paths:
            text(str(path), "path")
        with box("actions end"):
            if paths[0].suffix.lower() in (".html", ".pdf", ".png", ".svg"):
                button("Open it", lambda: run.io_bound(webbrowser.open, paths[0].as_uri()))
            button("Done", made.close, look="primary").props("autofocus")
    made.open()
