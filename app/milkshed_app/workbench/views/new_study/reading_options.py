"""The options for reading a table, under the titles that the new-study form gives them."""

from collections.abc import Iterable
from typing import Any

from milkshed import settings_named
from milkshed_app.workbench.state.tables import SITE_COLUMNS

COLUMNS = {
    "id": "Id",
    "name": "Name",
    "supply": "Supply",
    "lon": "Longitude",
    "lat": "Latitude",
    "x": "Easting (x)",
    "y": "Northing (y)",
    "lat_lon": "Latitude, longitude",
    "lon_lat": "Longitude, latitude",
    "wkt": "Shape as WKT",
    "crs": "EPSG code",
    **SITE_COLUMNS,
    "fixed_cost": "Fixed cost",
    "unit_cost": "Processing cost",
    "min_capacity": "Least size",
    "max_capacity": "Largest size",
    "status": "Status",
    "build_cost": "Cost of building",
    "extend_cost": "Cost of extending",
    "close_cost": "Cost of closing",
}
OPTIONS = {
    "sheet": "Sheet",
    "supply_unit": "Supply is in",
    "kg_per_cow_day": "Milk of a cow",
    "crs": "Coordinate system",
    "encoding": "Text encoding",
    "decimal": "Decimal mark",
    "skip_totals": "Leave out rows of totals",
    "skip_incomplete": "Leave out incomplete rows",
    "repeats": "Rows with one id",
    "keep": "Only rows where",
    "join": "Joined file",
    "join.on": "Match on",
    "join.to": "Its column",
    "join.sheet": "Its sheet",
    "join.encoding": "Its encoding",
    **{f"columns.{name}": f"{title} column" for name, title in COLUMNS.items()},
}
SUPPLY_UNITS = (
    *(f"{mass}/{period}" for period in ("day", "year") for mass in ("t", "kg", "l", "lb", "cwt")),
    "cows",
)
DECIMALS = {"": "As it seems", ".": "Point (1.5)", ",": "Comma (1,5)"}
REPEATS = {"": "Are a fault", "first": "Take the first", "sum": "Add them up"}
REMEDIES = {
    "skip_incomplete": OPTIONS["skip_incomplete"],
    "skip_totals": OPTIONS["skip_totals"],
    "keep": "Keep only those",
}


def with_titles(kind: str, message: str) -> str:
    """With each option of the farms or the sites under its title."""
    for each in reversed(settings_named(message)):
        if title := OPTIONS.get(each.key.removeprefix(f"read.{kind}.")):
            message = (
                f"{message[: each.start]}“{title}”{_as_chosen(each.key, each.value)}{message[each.end :]}"
            )
    return message.replace(', or "sum" to add them up', ', or "sum"').replace(
        'or "sum"', f"or {REPEATS['sum']}"
    )


def advised_options(messages: Iterable[str]) -> dict[str, object]:
    """The values that the messages advise, for the options that one button can set."""
    advised = {
        each.key.rpartition(".")[2]: each.value for each in settings_named("\n".join(messages)) if each.value
    }
    return {option: value for option, value in advised.items() if option in REMEDIES}


def _as_chosen(key: str, value: Any) -> str:
    """The words for giving a field this value."""
    if value is None or value is True:
        return ""
    if isinstance(value, dict):
        return " to " + "; ".join(f"{name}: {', '.join(map(str, values))}" for name, values in value.items())
    return f" to {REPEATS.get(value, value) if key.endswith('repeats') else value or 'none'}"
