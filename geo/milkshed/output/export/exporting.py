"""Writing a plan in the format that a file's extension names."""

from pathlib import Path

from milkshed.errors import InputError
from milkshed.files import write_together
from milkshed.output.export.csv_files import csv_files, earlier_files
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
    # A table that this plan lacks would otherwise stay, and pass for one of its own.
    outdated = dict.fromkeys(earlier_files(path) if path.suffix.lower() == ".csv" else [])
    for file in outdated | contents:
        check_output(plan.study, file)
    write_together(outdated | contents)
    return list(contents)


def _contents(plan: Plan, path: Path) -> dict[Path, bytes]:
    match path.suffix.lower():
        case ".gpkg":
            from milkshed.output.export.geopackage import check_closed, geopackage_bytes

            content = geopackage_bytes(plan)
            check_closed(path)
            return {path: content}
        case ".geojson" | ".json":
            from milkshed.output.export.geojson import geojson_bytes

            return {path: geojson_bytes(plan)}
        case ".xlsx":
            from milkshed.output.export.workbook import workbook_bytes

            return {path: workbook_bytes(plan)}
        case ".csv":
            return csv_files(plan, path)
    raise InputError(f"{path}: the extension chooses the format. Use .gpkg, .geojson, .csv or .xlsx.")
