"""Writing a plan in the format that a file's extension names."""

from contextlib import ExitStack
from pathlib import Path

from milkshed.errors import InputError
from milkshed.files import replacing
from milkshed.planning.plan import Plan
from milkshed.progress import Progress, silent
from milkshed.study.outputs import check_output


def export_plan(plan: Plan, path: str | Path, *, progress: Progress = silent) -> list[Path]:
    """Write a plan as a GeoPackage (.gpkg), GeoJSON (.geojson), CSV (.csv) or an Excel workbook (.xlsx).

    Args:
        plan: A plan that was found.
        path: The file to write or replace. Its extension chooses the format.
        progress: Told of each step.

    Returns:
        The files written: `path` and, for CSV, more beside it.
    """
    path = Path(path)
    if not plan.found:
        raise InputError(f"There is no plan to export. {plan.reason}")
    check_output(plan.study, path)
    progress("Exporting", None, path.name)
    contents = _contents(plan, path)
    for file in contents:
        check_output(plan.study, file)
    # Every file is written in full before any takes its place.
    with ExitStack() as stack:
        for file, content in contents.items():
            stack.enter_context(replacing(file)).write_bytes(content)
    return list(contents)


def _contents(plan: Plan, path: Path) -> dict[Path, bytes]:
    match path.suffix.lower():
        case ".gpkg":
            from milkshed.output.export.geopackage import geopackage_bytes

            return {path: geopackage_bytes(plan)}
        case ".geojson" | ".json":
            from milkshed.output.export.geojson import geojson_bytes

            return {path: geojson_bytes(plan)}
        case ".xlsx":
            from milkshed.output.export.workbook import workbook_bytes

            return {path: workbook_bytes(plan)}
        case ".csv":
            from milkshed.output.export.csv_files import csv_files

            return csv_files(plan, path)
    raise InputError(f"{path}: the extension chooses the format. Use .gpkg, .geojson, .csv or .xlsx.")
